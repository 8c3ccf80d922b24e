"""Reading JAMS.

The jams package is not used: it refuses a whole file for one odd label or annotation, and takes
two seconds to import.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats.checksums import checksum
from chordplugins.formats.readers.beat_rows import labelled_beats
from chordplugins.formats.readers.column_headings import is_unit, refuse_unread_fields
from chordplugins.formats.readers.jams_lyrics import read_lyrics
from chordplugins.formats.readers.jams_values import (
    Json,
    number_of,
    observations,
    parse_json,
    part_of,
    rows_of,
    text_of,
)
from chordplugins.formats.readers.rows import (
    MAX_SECONDS,
    Document,
    Layer,
    Row,
    in_harte,
)
from chordplugins.formats.readers.tidying import tidy, to_keys, to_regions
from chordplugins.results import Events, Grid, Notes, Regions, Result

_CHORD_NAMESPACES = ("chord", "chord_harte")
# The output as which each namespace is read, whichever program wrote it.
_IDENTIFIERS = {"beat": "beats", "beat_position": "beats", "key_mode": "key"}
_OF_THE_CHORDS = ("", "chords", "recognised")


def read(text: str) -> Document:
    """The chord annotations in the ``text`` of a JAMS file, and its other outputs."""
    root = parse_json(text)
    annotations = root.get("annotations") if isinstance(root, dict) else None
    if not isinstance(annotations, list) or not all(isinstance(a, dict) for a in annotations):
        raise AnnotationError("is JSON but not JAMS: it has no list of annotations")
    document = _about_the_recording(root)
    originals = {_method(a): a for a in annotations if _output(a) == "recognised"}
    by_method: dict[str, dict[str, Result]] = {}
    for index, annotation in enumerate(annotations):
        place = f"annotation {index}"
        namespace, output = text_of(annotation.get("namespace")), _output(annotation)
        own = by_method.setdefault(_method(annotation), {})
        if namespace in (*_CHORD_NAMESPACES, "beat", "beat_position"):
            _refuse_other_units(root, annotation, place)
        if namespace in _CHORD_NAMESPACES:
            _refuse_incomplete_chords(annotation, place)
            rows = rows_of(annotation, place)
            layer = Layer(_annotator(annotation) if output in _OF_THE_CHORDS else output, rows, own)
            layer.details = _origin(annotation) | _history(annotation, originals)
            layer.is_superseded = output == "recognised"
            document.layers.append(layer)
        identifier = _IDENTIFIERS.get(namespace, output)
        if identifier in (*_OF_THE_CHORDS, *own):
            continue
        try:
            if namespace == output == "lyrics":
                document.details["lyrics"] = read_lyrics(annotation, place)
                continue
            own[identifier] = _result(annotation, identifier, place, document)
        except (TypeError, ValueError, OverflowError) as error:
            document.faults.setdefault(identifier, str(error))
        else:
            if identifier != "alternatives":  # they belong to one method's chords
                document.outputs.setdefault(identifier, own[identifier])
    return document


def _about_the_recording(root: Json) -> Document:
    metadata, ours = part_of(root, "file_metadata"), part_of(root, "sandbox", "chordplugins")
    document = Document([], title=text_of(metadata.get("title")))
    document.recording = text_of(ours.get("audio"))
    document.details |= {"title": document.title, "artist": text_of(metadata.get("artist"))}
    if 0 < (duration := number_of(metadata.get("duration"))) <= MAX_SECONDS:
        document.details["duration"] = duration
    if 1 <= (rate := number_of(ours.get("sample_rate"))) < 1e7:
        document.details["source_rate"] = rate
    return document


def _refuse_other_units(root: Json, annotation: Json, place: str) -> None:
    """JAMS has only seconds, but a file made from a score may say that it breaks that rule."""
    for part in (annotation, part_of(annotation, "sandbox"), part_of(root, "sandbox")):
        for name in ("unit", "units", "time_unit", "time_units"):
            if is_unit(unit := text_of(part.get(name))):
                raise AnnotationError(f"{place}: its {name} is {unit}; give times in seconds")
    if part_of(root, "sandbox").get("type") == "score":  # as in the ChoCo corpus
        cause = "it is of a score, so its times count bars and beats; give times in seconds"
        raise AnnotationError(f"{place}: {cause}")


def _result(annotation: Json, identifier: str, place: str, document: Document) -> Result:
    namespace, items = text_of(annotation.get("namespace")), observations(annotation, place)
    pairs = list(zip(rows_of(annotation, place), items, strict=True))
    if namespace == "tempo":
        pairs = [(row, item) for row, item in pairs if row.confidence != 0]
    rows, values = [row for row, _ in pairs], [item.get("value") for _, item in pairs]
    intervals = np.array([(row.start, row.end) for row in rows]).reshape(-1, 2)
    if not np.all(np.abs(intervals) <= MAX_SECONDS):
        raise AnnotationError(f"{place}: a time is not in seconds")
    if not rows and not _output(annotation):
        raise AnnotationError(f"{place}: it is empty")
    if identifier == "beats":
        return labelled_beats(list(map(_beat, rows, values)), document.asides)
    end = document.details.get("duration", 0)
    end = end if end > intervals.max(initial=0) else None
    if namespace in (*_CHORD_NAMESPACES, "key_mode", "segment_open") or identifier == "metre":
        if not rows:
            return Regions(intervals, [])
        if namespace == "key_mode":
            return to_keys(rows, end)
        return to_regions(in_harte(rows) if namespace in _CHORD_NAMESPACES else rows, end)
    if identifier == "alternatives":
        probabilities = _finite([row.confidence for row in rows])
        return Events(intervals[:, 0], [row.label for row in in_harte(rows)], probabilities)
    if namespace == "vector":
        frames = _finite(values).astype(np.float32).reshape(len(rows), -1)
        if not frames.size:
            raise AnnotationError(f"{place}: it is empty")
        return Grid(frames, round(1 / max(rows[0].end - rows[0].start, 1e-6), 3))
    if namespace == "note_midi":
        return Notes(intervals, _finite(values))
    numbers = [number_of(value) for value in values]
    if np.isnan(numbers).any():
        return Events(intervals[:, 0], [row.label for row in rows])
    labels = part_of(annotation, "sandbox").get("labels")
    if not isinstance(labels, list) or len(labels) != len(numbers):
        labels = [f"{number:g}" for number in numbers]
    return Events(intervals[:, 0], [text_of(label) for label in labels], np.array(numbers))


def _beat(row: Row, value: Any) -> Row:
    position = value.get("position") if isinstance(value, dict) else value
    return row._replace(label="" if position is None else str(position))


def _history(annotation: Json, originals: dict[str, Json]) -> Json:
    """The recogniser's chords and a person's corrections, as far as the file still shows them."""
    history: Json = {"corrections": {}}
    with suppress(TypeError, ValueError, OverflowError):
        for kind, rows in part_of(annotation, "sandbox", "corrections").items():
            spans = _finite([(start, end) for start, end, _ in rows]).reshape(-1, 2)
            history["corrections"][kind] = Regions(spans, [text_of(label) for *_, label in rows])
        if known := set(text_of(part_of(annotation, "sandbox").get("checksums")).split()):
            rows = rows_of(originals.get(_method(annotation), annotation), "")
            own = [row for row in rows if checksum(row.start, row.end, row.label) in known]
            history["recognised"] = tidy(own)[0]
    return history


def _output(annotation: Json) -> str:
    return text_of(part_of(annotation, "sandbox").get("output"))


def _method(annotation: Json) -> str:
    return text_of(part_of(annotation, "sandbox").get("method"))


def _refuse_incomplete_chords(annotation: Json, place: str) -> None:
    items = observations(annotation, place)
    has_durations = any(item.get("duration") for item in items)
    for index, item in enumerate(items):
        here = f"{place}, observation {index}"
        refuse_unread_fields(here, item, ("time", "duration", "value", "confidence"))
        if has_durations and item.get("duration") in (None, "") and item.get("value") != "N":
            raise AnnotationError(f"{here}: it has no duration, though others have")


def _origin(annotation: Json) -> Json:
    """The method, parameters and version of an annotation that one of our plugins made."""
    method = _method(annotation)
    metadata = part_of(annotation, "annotation_metadata")
    if not method or not text_of(metadata.get("annotation_tools")).startswith("chordplugins"):
        return {}
    parameters = {
        name: value
        for name, value in part_of(annotation, "sandbox", "parameters").items()
        if name != "notation" and _is_plain(value)
    }
    return {
        "method": method,
        "parameters": parameters,
        "version": text_of(metadata.get("version")),
        "weights": text_of(part_of(annotation, "sandbox").get("weights")),
    }


def _is_plain(value: Any) -> bool:
    return isinstance(value, str | bool | None) or number_of(value) == value


def _annotator(annotation: Json) -> str:
    metadata = part_of(annotation, "annotation_metadata")
    annotator = part_of(metadata, "annotator")
    names = (annotator.get("name"), annotator.get("id"), metadata.get("annotator"))
    return next((str(name) for name in names if isinstance(name, str | int) and name != ""), "")


def _finite(values: list[Any]) -> np.ndarray:
    array = np.array(values, float)
    if not np.all(np.abs(array) < 1e30):
        raise AnnotationError("a value is not a number")
    return array
