"""A CSV table for analysis: each chord with its place in the song, its parts and its numeral."""

from __future__ import annotations

import csv
import io
import re
from typing import Any

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.formats.options import Options
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.keys import NO_KEY
from chordplugins.harmony.numerals import analyst_numeral
from chordplugins.harmony.pitch import LETTERS, note_name
from chordplugins.results import Events, Regions

# A chord that comes this early still belongs to the section or key that it leads into.
_ANTICIPATION_SECONDS = 0.5
_DIGITS = {"start": 6, "end": 6, "confidence": 4}
# A spreadsheet would run a cell that starts so.
_FORMULA = re.compile(r"\s*[=+@-]")


def write(analysis: Analysis, options: Options) -> bytes:
    """Write the `columns` as comma-separated UTF-8, under a header."""
    table = columns(analysis)
    cells = ([_cell(name, value) for value in column] for name, column in table.items())
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([table, *zip(*cells, strict=True)])
    return text.getvalue().encode(errors="replace")


def columns(analysis: Analysis) -> dict[str, list[Any]]:
    """A value for each chord in each column: None for an unknown number, and empty for text."""
    chords = analysis.chords
    starts, ends = chords.intervals.T
    inside = starts + np.minimum(chords.durations / 2, _ANTICIPATION_SECONDS)
    parsed = [Chord.parse(label) for label in chords.labels]
    keys = _labels_at(analysis.keys, inside)
    bars, beats = _places(analysis.outputs.get("beats"), starts)
    roots = [_root(label) for label in chords.labels]
    confidence = [None] * len(chords) if chords.confidence is None else chords.confidence.tolist()
    return {
        "start": starts.tolist(),
        "end": ends.tolist(),
        "bar": bars,
        "beat": beats,
        "section": _labels_at(analysis.outputs.get("sections"), inside),
        "key": keys,
        "label": list(chords.labels),
        "root": roots,
        "quality": ["" if chord.root is None else chord.quality for chord in parsed],
        "bass": list(map(_bass, parsed, roots)),
        "numeral": list(map(_numeral, parsed, keys, [*parsed[1:], None])),
        "confidence": confidence,
    }


def _cell(column: str, value: Any) -> str:
    if value is None:
        return ""
    if column in _DIGITS:
        return f"{value:.{_DIGITS[column]}f}"
    text = " ".join(str(value).splitlines())
    return f"'{text}" if _FORMULA.match(text) else text


def _labels_at(regions: object, times: np.ndarray) -> list[str]:
    if not isinstance(regions, Regions):
        return [""] * len(times)
    labels = ["" if label == NO_KEY else label for label in (*regions.labels, "")]
    return [labels[index] for index in regions.index_at(times)]


def _places(beats: object, times: np.ndarray) -> tuple[list[int | None], list[int | None]]:
    """The bar and position of the nearest beat, if one is near. An upbeat is in bar 0."""
    if not isinstance(beats, Events) or beats.values is None or len(beats.times) < 2:
        return [None] * len(times), [None] * len(times)
    nearest = np.round(np.interp(times, beats.times, range(len(beats.times)))).astype(int)
    is_near = np.abs(beats.times[nearest] - times) < np.median(np.diff(beats.times))
    bars, positions = (
        [int(number) if near else None for number, near in zip(n[nearest], is_near, strict=True)]
        for n in (np.cumsum(beats.values == 1), beats.values)
    )
    return bars, positions


def _root(label: str) -> str:
    return "" if label in ("N", "X") else re.split("[:/]", label)[0]


def _bass(chord: Chord, root: str) -> str:
    if chord.root is None or not chord.bass:
        return root
    steps = int(chord.bass_degree.lstrip("b#")) - 1
    return note_name(LETTERS.index(root[0]) + steps, (chord.root + chord.bass) % 12)


def _numeral(chord: Chord, key: str, following: Chord | None) -> str:
    return analyst_numeral(chord, Key.parse(key), following) if key else ""
