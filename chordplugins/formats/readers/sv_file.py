"""Reading Sonic Visualiser's layers (.svl) and sessions (.sv).

Every model of regions or instants that has a chord among its labels is a chord annotation.
"""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from xml.parsers import expat

from chordplugins.errors import AnnotationError
from chordplugins.formats.layer_names import split_off_keys
from chordplugins.formats.readers.beat_rows import labelled_beats
from chordplugins.formats.readers.column_headings import refuse_unread_fields
from chordplugins.formats.readers.labels import contradicts, is_chord
from chordplugins.formats.readers.relative_chords import first_edited, is_numeral, is_relative
from chordplugins.formats.readers.rows import Document, Layer, Row
from chordplugins.formats.readers.text import MAX_DEPTH, MAX_ROWS
from chordplugins.formats.readers.tidying import to_keys, to_regions

_MAX_ELEMENTS = 8 * MAX_ROWS
_OF_THE_SONG = ("beats", "key", "sections")
# Their labels may look like chords.
_NOT_CHORDS = ("key", "sections", "alternatives", "notes", "lyrics")

Element = tuple[int, dict[str, str]]


@dataclass
class _Session:
    """The models, the points of each dataset, and by a model's id what else names it."""

    models: list[Element] = field(default_factory=list)
    points: dict[str, list[Element]] = field(default_factory=lambda: defaultdict(list))
    transforms: dict[str, str] = field(default_factory=dict)
    renamed: dict[str, str] = field(default_factory=dict)


def read(text: str) -> Document:
    """The chord layers, beats, key and sections in the ``text`` of a layer or session."""
    session, document = _parse(text), Document([])
    for model in session.models:
        _, attributes = model
        if attributes.get("type") != "sparse":
            continue
        rate = _number(model, "sampleRate")
        if not 1 <= rate < 1e7:
            raise AnnotationError(f"line {model[0]}: {rate:g} is not a sample rate")
        points = session.points.pop(attributes.get("dataset", ""), [])
        rows = [_row(point, rate) for point in points]
        name, keys = split_off_keys(attributes.get("name", ""))
        *_, plugin, output = f":{session.transforms.get(attributes.get('id', ''), '')}".split(":")
        kind = output if output in (*_OF_THE_SONG, "chords") else name.rpartition(": ")[2].lower()
        is_other = attributes.get("subtype") == "note" or kind in _NOT_CHORDS
        # A bare number is a chord only in a layer that is known to hold chords.
        takes_numbers = keys is not None or kind == "chords"
        is_degree = is_relative if takes_numbers else is_numeral
        if not is_other and any(is_chord(row.label) or is_degree(row.label) for row in rows):
            _refuse_incomplete_chords(points)
            made_by = plugin if kind == "chords" else plugin and f"{plugin}:{output}"
            names = [*filter(None, (session.renamed.get(attributes.get("id", "")), made_by)), name]
            layer = Layer(names[0], rows, aliases=tuple(names[1:]), keys=keys)
            layer.takes_numbers = takes_numbers
            document.layers.append(layer)
            document.details.setdefault("source_rate", rate)
        elif attributes.get("dimensions") == "1" and kind in ("", "time instants"):
            _add_output(document, "beats", rows)  # tapped by hand
        elif kind in _OF_THE_SONG:
            _add_output(document, kind, rows)
    return document


def _add_output(document: Document, identifier: str, rows: list[Row]) -> None:
    if not rows:
        return
    try:
        if identifier == "beats":
            document.outputs[identifier] = labelled_beats(rows, document.asides)
        else:
            document.outputs[identifier] = (to_keys if identifier == "key" else to_regions)(rows)
    except AnnotationError as error:
        document.faults[identifier] = str(error)


def _refuse_incomplete_chords(points: list[Element]) -> None:
    has_durations = any("duration" in attributes for _, attributes in points)
    for line, attributes in points:
        refuse_unread_fields(f"line {line}", attributes, ("frame", "duration", "value", "label"))
        if has_durations and "duration" not in attributes:
            raise AnnotationError(f"line {line}: it has no duration, though other points have")
        harte, label = attributes.get("harte", ""), attributes.get("label", "")
        if contradicts(harte, label):
            raise AnnotationError(f"line {line}: its label {label} is not its harte, {harte}")
    shown, exact = ([own.get(name, "") for _, own in points] for name in ("label", "harte"))
    if any(exact) and (index := first_edited(shown, exact)) is not None:
        cause = f"its label {shown[index]} is not its harte, {exact[index]}"
        raise AnnotationError(f"line {points[index][0]}: {cause}")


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


def _parse(text: str) -> _Session:
    parser = expat.ParserCreate()
    session = _Session()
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
            session.models.append((parser.CurrentLineNumber, attributes))
        elif tag == "point":
            session.points[open_ids[-1]].append((parser.CurrentLineNumber, attributes))
        elif tag == "transform":
            session.transforms[open_ids[-1]] = attributes.get("id", "")
        elif tag == "layer" and attributes.get("presentationName"):
            session.renamed[attributes.get("model", "")] = attributes["presentationName"]
        open_ids.append(attributes.get("model" if tag == "derivation" else "id", ""))

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: open_ids.pop()
    parser.EntityDeclHandler = lambda *_: refuse("XML entities are not read")
    try:
        # The text is decoded already, and expat allows nothing before a declaration.
        parser.Parse(re.sub(r"<\?xml[^>\n]{0,200}\?>", "", text, count=1), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise AnnotationError(f"line {error.lineno}: broken XML: {cause}") from error
    return session
