"""Reading JAMS.

The jams package is not used: it refuses a whole file for one odd label or annotation, and takes
two seconds to import.
"""

from __future__ import annotations

import json
import math
from contextlib import suppress
from typing import Any

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats.checksums import checksum
from chordplugins.formats.readers.column_headings import is_unit, refuse_unread_fields
from chordplugins.formats.readers.rows import (
    MAX_SECONDS,
    Document,
    Row,
    in_harte,
    tidy,
    to_beats,
    to_keys,
    to_regions,
)
from chordplugins.formats.readers.text import MAX_DEPTH
from chordplugins.results import Events, Grid, Notes, Regions, Result

MAX_VALUES = 16_000_000
_CHORD_NAMESPACES = ("chord", "chord_harte")
# The output as which each namespace is read, whichever program wrote it.
_IDENTIFIERS = {"beat": "beats", "beat_position": "beats", "key_mode": "key"}

Json = dict[str, Any]


def read(text: str) -> Document:
    """The chord annotations in the ``text`` of a JAMS file, and its other outputs."""
    root = _parse(text)
    annotations = root.get("annotations") if isinstance(root, dict) else None
    if not isinstance(annotations, list) or not all(isinstance(a, dict) for a in annotations):
        raise AnnotationError("is JSON but not JAMS: it has no list of annotations")
    metadata = _part(root, "file_metadata")
    document = Document([], title=_text(metadata.get("title")))
    document.recording = _text(_part(root, "sandbox", "chordplugins").get("audio"))
    document.details["artist"] = _text(metadata.get("artist"))
    if 0 < (duration := _number(metadata.get("duration"))) <= MAX_SECONDS:
        document.details["duration"] = duration
    if 1 <= (rate := _number(_part(root, "sandbox", "chordplugins").get("sample_rate"))) < 1e7:
        document.details["source_rate"] = rate

    for index, annotation in enumerate(annotations):
        place = f"annotation {index}"
        namespace = _text(annotation.get("namespace"))
        output = _text(_part(annotation, "sandbox").get("output"))
        if namespace in (*_CHORD_NAMESPACES, "beat", "beat_position"):
            _refuse_other_units(root, annotation, place)
        if namespace in _CHORD_NAMESPACES:
            _refuse_incomplete_chords(annotation, place)
            if not document.layers:
                document.details |= _origin(annotation) | _history(annotation, annotations)
            name = output if output not in ("", "chords", "recognised") else _annotator(annotation)
            document.layers.append((name, _rows(annotation, place)))
        identifier = _IDENTIFIERS.get(namespace, output)
        if identifier not in ("", "chords", "recognised", *document.outputs):
            # A fault outside the chords does not keep them from being read.
            with suppress(TypeError, ValueError, OverflowError):
                document.outputs[identifier] = _result(annotation, namespace, duration)
    return document


def _parse(text: str) -> Any:
    if sum(map(text.count, ",[{")) > MAX_VALUES:
        raise AnnotationError(f"is over the limit of {MAX_VALUES:,} values")
    too_deep = AnnotationError(f"is nested deeper than the limit of {MAX_DEPTH} levels")
    try:
        root = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise AnnotationError(f"line {error.lineno}: broken JSON: {error.msg}") from error
    except ValueError as error:
        raise AnnotationError("broken JSON: a number is too long") from error
    except RecursionError:
        raise too_deep from None
    level = [root]
    for _ in range(MAX_DEPTH):
        inner = (part.values() if isinstance(part, dict) else part for part in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise too_deep
    return root


def _observations(annotation: Json, place: str) -> list[Json]:
    data = annotation.get("data")
    if isinstance(data, dict) and all(isinstance(column, list) for column in data.values()):
        if len({len(column) for column in data.values()}) > 1:
            raise AnnotationError(f"{place}: the lists in its data differ in length")
        return [dict(zip(data, row, strict=True)) for row in zip(*data.values(), strict=True)]
    if not isinstance(data, list) or not all(isinstance(item, dict) for item in data):
        raise AnnotationError(f"{place}: its data is not a list of observations")
    return data


def _refuse_other_units(root: Json, annotation: Json, place: str) -> None:
    """JAMS has only seconds, but a file made from a score may say that it breaks that rule."""
    for part in (annotation, _part(annotation, "sandbox"), _part(root, "sandbox")):
        for name in ("unit", "units", "time_unit", "time_units"):
            if is_unit(unit := _text(part.get(name))):
                raise AnnotationError(f"{place}: its {name} is {unit}; give times in seconds")


def _refuse_incomplete_chords(annotation: Json, place: str) -> None:
    items = _observations(annotation, place)
    has_durations = any(item.get("duration") for item in items)
    for index, item in enumerate(items):
        here = f"{place}, observation {index}"
        refuse_unread_fields(here, item, ("time", "duration", "value", "confidence"))
        if has_durations and item.get("duration") in (None, "") and item.get("value") != "N":
            raise AnnotationError(f"{here}: it has no duration, though others have")


def _rows(annotation: Json, place: str) -> list[Row]:
    rows = []
    for index, item in enumerate(_observations(annotation, place)):
        here = f"{place}, observation {index}"
        start, duration = _number(item.get("time")), _number(item.get("duration") or 0)
        if math.isnan(start + duration):
            raise AnnotationError(f"{here}: its time and duration must be numbers")
        confidence = _number(item.get("confidence"))
        rows.append(Row(here, start, start + duration, _text(item.get("value")), confidence))
    return rows


def _result(annotation: Json, namespace: str, duration: float) -> Result:
    rows = _rows(annotation, namespace)
    values = [item.get("value") for item in _observations(annotation, namespace)]
    if namespace == "tempo":
        values = [value for value, row in zip(values, rows, strict=True) if row.confidence != 0]
        rows = [row for row in rows if row.confidence != 0]
    intervals = np.array([(row.start, row.end) for row in rows])
    output = _part(annotation, "sandbox").get("output")
    if not rows and output == "beats":  # the tracker ran and found none
        return to_beats([], [])
    if not rows or not np.all(np.abs(intervals) <= MAX_SECONDS):
        raise ValueError("no usable times")
    end = duration if duration > intervals.max() else None
    if namespace in _CHORD_NAMESPACES:
        return to_regions(in_harte(rows), end)
    if namespace == "key_mode":
        return to_keys(rows, end)
    if namespace == "segment_open" or output == "metre":
        return to_regions(rows, end)
    if output == "alternatives":
        probabilities = _finite([row.confidence for row in rows])
        return Events(intervals[:, 0], [row.label for row in in_harte(rows)], probabilities)
    if namespace == "vector":
        frame_rate = round(1 / max(rows[0].end - rows[0].start, 1e-6), 3)
        return Grid(_finite(values).astype(np.float32).reshape(len(rows), -1), frame_rate)
    if namespace == "note_midi":
        return Notes(intervals, _finite(values))
    numbers = [_number(v.get("position") if isinstance(v, dict) else v) for v in values]
    if namespace in ("beat", "beat_position"):
        return to_beats([row.start for row in rows], numbers)
    if np.isnan(numbers).any():
        return Events(intervals[:, 0], [row.label for row in rows])
    labels = _part(annotation, "sandbox").get("labels")
    if not isinstance(labels, list) or len(labels) != len(numbers):
        labels = [f"{number:g}" for number in numbers]
    return Events(intervals[:, 0], [_text(label) for label in labels], np.array(numbers))


def _origin(annotation: Json) -> Json:
    """The method, parameters and version of an annotation that one of our plugins made."""
    method = _text(_part(annotation, "sandbox").get("method"))
    metadata = _part(annotation, "annotation_metadata")
    if not method or not _text(metadata.get("annotation_tools")).startswith("chordplugins"):
        return {}
    parameters = {
        name: value
        for name, value in _part(annotation, "sandbox", "parameters").items()
        if name != "notation" and (isinstance(value, str | bool | None) or _number(value) == value)
    }
    return {
        "method": method,
        "parameters": parameters,
        "version": _text(metadata.get("version")),
        "weights": _text(_part(annotation, "sandbox").get("weights")),
    }


def _history(annotation: Json, annotations: list[Json]) -> Json:
    """The recogniser's chords and a person's corrections, as far as the file still shows them."""
    history: Json = {"corrections": {}}
    with suppress(TypeError, ValueError, OverflowError):
        for kind, rows in _part(annotation, "sandbox", "corrections").items():
            spans = np.array([(start, end) for start, end, _ in rows], float).reshape(-1, 2)
            history["corrections"][kind] = Regions(spans, [_text(row[2]) for row in rows])
        known = set(_text(_part(annotation, "sandbox").get("checksums")).split())
        kept = (a for a in annotations if _part(a, "sandbox").get("output") == "recognised")
        own = [row for row in _rows(next(kept, annotation), "") if checksum(*row[1:4]) in known]
        if known:
            history["recognised"] = tidy(own)[0]
    return history


def _annotator(annotation: Json) -> str:
    metadata = _part(annotation, "annotation_metadata")
    annotator = _part(metadata, "annotator")
    names = (annotator.get("name"), annotator.get("id"), metadata.get("annotator"))
    return next((str(name) for name in names if isinstance(name, str | int) and name != ""), "")


def _part(parent: Json, *names: str) -> Json:
    for name in names:
        child = parent.get(name)
        parent = child if isinstance(child, dict) else {}
    return parent


def _text(value: Any) -> str:
    return value if isinstance(value, str) else ""


def _number(value: Any) -> float:
    """``value`` if it is a finite number, or one in quotes; otherwise NaN."""
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, bool) and math.isfinite(number := float(value)):
            return number
    return math.nan


def _finite(values: list[Any]) -> np.ndarray:
    array = np.array(values, float)
    if not array.size or not np.all(np.abs(array) < 1e30):
        raise ValueError("not finite")
    return array
