"""Reading Sonic Visualiser's layers (.svl) and sessions (.sv).

Every model of regions or instants that has a chord among its labels is a chord annotation.
"""

from __future__ import annotations

import re
from collections import defaultdict
from contextlib import suppress
from xml.parsers import expat

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.beat_table import bar_positions
from chordplugins.formats.readers.cells import to_number
from chordplugins.formats.readers.column_headings import refuse_unread_fields
from chordplugins.formats.readers.rows import (
    Document,
    Row,
    contradicts,
    is_chord,
    to_beats,
    to_keys,
)
from chordplugins.formats.readers.text import MAX_DEPTH, MAX_ROWS

_MAX_ELEMENTS = 8 * MAX_ROWS

Element = tuple[int, dict[str, str]]


def read(text: str) -> Document:
    """The chord layers, beats and key in the ``text`` of a layer or session."""
    models, points = _parse(text)
    document = Document([])
    for model in models:
        _, attributes = model
        if attributes.get("type") != "sparse":
            continue
        rate = _number(model, "sampleRate")
        if not 1 <= rate < 1e7:
            raise AnnotationError(f"line {model[0]}: {rate:g} is not a sample rate")
        own_points = points.pop(attributes.get("dataset", ""), [])
        rows = [_row(point, rate) for point in own_points]
        name = attributes.get("name", "")
        kind = name.rpartition(": ")[2].lower()
        # Notes, keys and sections may have labels such as C too.
        other = attributes.get("subtype") == "note" or kind in ("key", "sections")
        if not other and any(is_chord(row.label) for row in rows):
            _refuse_incomplete_chords(own_points)
            document.layers.append((name, rows))
            document.details.setdefault("source_rate", rate)
        elif attributes.get("dimensions") == "1" and kind in ("", "time instants"):
            kind = "beats"  # tapped by hand
        # A fault outside the chords does not keep them from being read.
        with suppress(AnnotationError):
            if kind == "key":
                document.outputs["key"] = to_keys(rows)
            elif kind == "beats" and rows:
                labels = [row.label for row in rows]
                numbers = [to_number(label) or 0 for label in labels]
                positions = bar_positions(labels) or numbers
                document.outputs["beats"] = to_beats([row.start for row in rows], positions)
    return document


def _refuse_incomplete_chords(points: list[Element]) -> None:
    has_durations = any("duration" in attributes for _, attributes in points)
    for line, attributes in points:
        refuse_unread_fields(f"line {line}", attributes, ("frame", "duration", "value", "label"))
        if has_durations and "duration" not in attributes:
            raise AnnotationError(f"line {line}: it has no duration, though other points have")
        harte, label = attributes.get("harte", ""), attributes.get("label", "")
        if contradicts(harte, label):
            raise AnnotationError(f"line {line}: its label {label} is not its harte, {harte}")


def _row(point: Element, rate: float) -> Row:
    line, attributes = point
    start = _number(point, "frame")
    end = start + (_number(point, "duration") if "duration" in attributes else 0)
    label = attributes.get("harte", attributes.get("label", ""))
    return Row(f"line {line}", start / rate, end / rate, label)


def _number(element: Element, name: str) -> float:
    line, attributes = element
    try:
        return float(attributes.get(name, ""))
    except ValueError:
        raise AnnotationError(f"line {line}: {name} is missing or not a number") from None


def _parse(text: str) -> tuple[list[Element], dict[str, list[Element]]]:
    """The models, and the points of each dataset."""
    parser = expat.ParserCreate()
    models: list[Element] = []
    points: dict[str, list[Element]] = defaultdict(list)
    open_ids: list[str] = []
    count = 0

    def refuse(cause: str) -> None:
        raise AnnotationError(f"line {parser.CurrentLineNumber}: {cause}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if not open_ids and tag != "sv":
            refuse("is XML, but not a layer or session of Sonic Visualiser")
        if len(open_ids) >= MAX_DEPTH:
            refuse(f"nested deeper than the limit of {MAX_DEPTH} levels")
        if count > _MAX_ELEMENTS:
            refuse(f"over the limit of {_MAX_ELEMENTS:,} elements")
        if tag == "model":
            models.append((parser.CurrentLineNumber, attributes))
        elif tag == "point":
            points[open_ids[-1]].append((parser.CurrentLineNumber, attributes))
        open_ids.append(attributes.get("id", ""))

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: open_ids.pop()
    parser.EntityDeclHandler = lambda *_: refuse("XML entities are not read")
    try:
        # The text is decoded already, and expat allows nothing before a declaration.
        parser.Parse(re.sub(r"<\?xml[^>\n]{0,200}\?>", "", text, count=1), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise AnnotationError(f"line {error.lineno}: broken XML: {cause}") from error
    return models, points
