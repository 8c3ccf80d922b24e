"""Reading Sonic Visualiser's layers (.svl) and sessions (.sv).

Every model of regions or instants that has a chord among its labels is a chord annotation.
"""

from __future__ import annotations

import re
from collections import defaultdict
from contextlib import suppress
from xml.parsers import expat

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.cells import to_number
from chordplugins.formats.readers.rows import Document, Row, is_chord, to_beats, to_keys
from chordplugins.formats.readers.text import MAX_DEPTH, MAX_ROWS

_MAX_ELEMENTS = 8 * MAX_ROWS

Element = tuple[int, dict[str, str]]


def read(text: str) -> Document:
    models, points = _parse(text)
    document = Document([])
    for model in models:
        _, attributes = model
        if attributes.get("type") != "sparse":
            continue
        rate = _number(model, "sampleRate")
        if not 1 <= rate < 1e7:
            raise AnnotationError(f"line {model[0]}: {rate:g} is not a sample rate")
        rows = [_row(point, rate) for point in points.pop(attributes.get("dataset", ""), [])]
        name = attributes.get("name", "")
        kind = name.rpartition(": ")[2].lower()
        # Notes, keys and sections may have labels such as C too.
        other = attributes.get("subtype") == "note" or kind in ("key", "sections")
        if not other and any(is_chord(row.label) for row in rows):
            document.layers.append((name, rows))
            document.details.setdefault("source_rate", rate)
        elif attributes.get("dimensions") == "1" and kind in ("", "time instants"):
            kind = "beats"  # tapped by hand
        # A fault outside the chords does not keep them from being read.
        with suppress(AnnotationError):
            if kind == "key":
                document.outputs["key"] = to_keys(rows)
            elif kind == "beats" and rows:
                positions = [to_number(row.label) or 0 for row in rows]
                document.outputs["beats"] = to_beats([row.start for row in rows], positions)
    return document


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
