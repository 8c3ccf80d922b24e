"""Writing JAMS, without the jams package, which takes two seconds to import.

JSON ignores white space, so tabs and line breaks also make the file a table of time, duration
and chord, which Sonic Visualiser's CSV importer opens. The importer skips the last line, because
it has another number of columns, so everything but the chords is written on that line.
"""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.formats.catalogue import FORMATS
from chordplugins.formats.checksums import checksum
from chordplugins.formats.options import Options
from chordplugins.results import Events, Grid, Notes, Regions, Result

JAMS_VERSION = "0.3.5"
#: The version of what we keep in the sandboxes.
LAYOUT_VERSION = 2
NAMESPACES = {
    "chords": "chord",
    "recognised": "chord",
    "subchords": "chord",
    "beats": "beat",
    "key": "key_mode",
    "tuning": "pitch_hz",
    "tempo": "tempo",
    "lyrics": "lyrics",
    # In a segment or chord namespace, other programs would take these for sections or true chords.
    "metre": "tag_open",
    "alternatives": "tag_open",
}
# These outputs' labels can mark a close call, which a JAMS value cannot, so the sandbox keeps them.
_LABELLED = ("tuning", "tempo")
_CORRECTED = {"annotator": {"name": "corrected"}, "data_source": "manual correction"}
# Sonic Visualiser drops a row at time 0, so a copy in the sandbox starts just after it.
_NUDGE = 0.0001
_MIDDLING_BPM = 110

Observation = dict[str, Any]


def write(analysis: Analysis, options: Options) -> bytes:
    """Write one annotation for each method's chords, and one for each other output."""
    wanted = options.outputs_of_each(analysis, FORMATS["jams"].outputs)
    chords, *others = [
        *(annotation for each, _ in wanted for annotation in _chord_annotations(each)),
        *(
            _annotation(each, name, each.outputs[name])
            for each, names in wanted
            for name in names[1:]
        ),
    ]
    others += _lyrics_annotations(analysis)
    observations = chords.pop("data")
    title, duration = options.title_of(analysis), round(analysis.duration, 6)
    metadata = {"title": title, "duration": duration, "jams_version": JAMS_VERSION}
    if artist := options.artist_of(analysis):
        metadata["artist"] = artist
    ours = {"layout": LAYOUT_VERSION, **options.provenance}
    if analysis.source:
        ours |= {"audio": analysis.source.name, "sample_rate": analysis.source_rate}
    rows = "\n},".join(map(_row, observations)) + ("\n}" if observations else "")
    return (
        '{"sandbox":{"sonic_visualiser":[\t"time"\t,\t"duration"\t,\t"label"\n'
        f"{_first_row_again(observations)}"
        f'],"chordplugins":{_json(ours)}}},"annotations":[{{"data":[{rows}]\t,\t'
        f'{_json([chords, *others])[2:]},"file_metadata":{_json(metadata)}}}\n'
    ).encode()


def _row(observation: Observation) -> str:
    time, duration = (
        np.format_float_positional(observation[field], min_digits=6)
        for field in ("time", "duration")
    )
    confidence, value = (_json(observation[field]) for field in ("confidence", "value"))
    times = f'"time":\t{time}\t,"duration":\t{duration}\t'
    return f'{{{times},"confidence":{confidence},"value":\t{value}'


def _first_row_again(observations: list[Observation]) -> str:
    if not observations or observations[0]["time"] >= _NUDGE:
        return ""
    duration, label = observations[0]["duration"], observations[0]["value"]
    return f",\t{_NUDGE:.6f}\t,\t{max(duration - _NUDGE, 0):.6f}\t,\t{_json(label)}\n"


def _chord_annotations(analysis: Analysis) -> list[dict[str, Any]]:
    """The chords; if they were corrected, the recogniser's follow them."""
    chords, own = _annotation(analysis, "chords", analysis.chords), analysis.recognised
    if own is not None:
        starts, ends = own.intervals.astype(float).round(6).T
        chords["sandbox"]["checksums"] = " ".join(map(checksum, starts, ends, own.labels))
    if not analysis.is_corrected:
        return [chords]
    chords["annotation_metadata"] |= _CORRECTED
    chords["sandbox"]["corrections"] = {
        kind: [list(row) for row in regions] for kind, regions in analysis.corrections.items()
    }
    return [chords, _annotation(analysis, "recognised", own)] if own else [chords]


def _lyrics_annotations(analysis: Analysis) -> list[dict[str, Any]]:
    if analysis.lyrics is None:
        return []
    from chordplugins.formats.lyrics_layer import line_details, line_regions

    lines = _annotation(analysis, "lyrics", line_regions(analysis.lyrics, analysis.duration))
    lines["sandbox"] = {"output": "lyrics", **line_details(analysis.lyrics)}
    lines["annotation_metadata"] |= {"annotator": {}, "data_source": ""}
    return [lines]


def _annotation(analysis: Analysis, name: str, result: Result) -> dict[str, Any]:
    namespace, observations = _observations(name, result)
    sandbox: dict[str, Any] = {
        "output": name,
        "method": analysis.method,
        "parameters": analysis.parameters,
    }
    if analysis.weights:
        sandbox["weights"] = analysis.weights
    if name in _LABELLED and isinstance(result, Events):
        sandbox["labels"] = result.labels
    tool = f"chordplugins {analysis.version}"
    return {
        "data": observations,
        "namespace": NAMESPACES.get(name, namespace),
        "time": 0,
        "duration": round(analysis.duration, 6),
        "annotation_metadata": {
            "annotator": {"name": analysis.method},
            "annotation_tools": f"{tool} {analysis.method}".strip(),
            "version": analysis.version,
            "data_source": "program" if analysis.method else "",
        },
        "sandbox": sandbox,
    }


def _observations(name: str, result: Result) -> tuple[str, list[Observation]]:
    """The namespace that suits the shape of ``result``, and its observations."""
    if isinstance(result, Regions):
        return "segment_open", _observe(result.intervals, result.labels, result.confidence)
    if isinstance(result, Notes):
        return "note_midi", _observe(result.intervals, result.pitches.tolist())
    if isinstance(result, Grid):
        frames = np.column_stack([result.times, result.times + 1 / result.frame_rate])
        return "vector", _observe(frames, result.values.astype(float).round(4).tolist())
    instants = np.column_stack([result.times, result.times])
    if name == "alternatives":
        return "tag_open", _observe(instants, result.labels, result.values)
    values: list[Any] = [None if name == "beats" else label for label in result.labels]
    if result.values is not None:
        values = [int(v) if v.is_integer() else round(v, 4) for v in map(float, result.values)]
    return "onset", _tempi(instants, values) if name == "tempo" else _observe(instants, values)


def _tempi(instants: np.ndarray, values: list[Any]) -> list[Observation]:
    """mir_eval needs two tempi. A close call's share the weight; else the second has none."""
    if len(values) == 1:
        other = values[0] * (2 if values[0] < _MIDDLING_BPM else 0.5)
        return _observe(instants[[0, 0]], [*values, other], np.array([1.0, 0.0]))
    return _observe(instants, values, np.ones(len(values)) / max(len(values), 1))


def _observe(
    intervals: np.ndarray, values: list[Any], confidence: np.ndarray | None = None
) -> list[Observation]:
    sureness = [None] * len(values) if confidence is None else confidence.astype(float).round(4)
    return [
        {"time": start, "duration": _duration(start, end), "confidence": sure, "value": value}
        for (start, end), value, sure in zip(
            intervals.astype(float).round(6).tolist(), values, sureness, strict=True
        )
    ]


def _duration(start: float, end: float) -> float:
    """Readers add this to the start, and mir_eval refuses a sum that passes the next start."""
    duration = round(end - start, 6)
    if start + duration != end:
        duration = end - start
    return math.nextafter(duration, 0) if start + duration > end else duration


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)
