"""Reading tables of times and chords.

These are .lab and .csv files, and the exports of Sonic Visualiser, Sonic Annotator,
vamp-simple-host and Audacity. A header says what the columns mean; without one, `time_columns`
finds the times. A cell that could change a chord or its time is used, or an error names it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile
from typing import NamedTuple

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.cells import Line, split_table, to_number
from chordplugins.formats.readers.chord_columns import (
    VOCABULARIES,
    Column,
    assemble,
    names_chord,
    refuse_other_parts,
    refuse_other_roots,
    vocabularies_among,
)
from chordplugins.formats.readers.column_headings import (
    Heading,
    headings_above,
    headings_of,
    stated_unit,
)
from chordplugins.formats.readers.relative_chords import is_numeral
from chordplugins.formats.readers.rows import SLIP_SECONDS, Document, Layer, Row
from chordplugins.formats.readers.time_columns import Numbers, find_timing

_TIMES = ("start", "end", "duration")
_OUR_TABLE = {"label", "root", "quality", "bass", "numeral"}


class _Parts(NamedTuple):
    """A row without a header, as indices of its cells: the first run of numbers, and the label."""

    line: Line
    numbers: list[int]
    label_index: int

    @property
    def label(self) -> str:
        return _cell(self.line, self.label_index)

    @property
    def others(self) -> list[int]:
        """The cells after the label, then the text before it."""
        before = [index for index in range(self.label_index) if self.line.cells[index]]
        indices = [*range(self.label_index + 1, len(self.line.cells)), *before]
        return [index for index in indices if index not in self.numbers]


def read(text: str) -> Document:
    """The chords in the ``text`` of a table."""
    lines, comments = split_table(text)
    if not any(_is_label(cell) for line in lines for cell in line.cells):
        _refuse_other_labels(lines)
        return Document([])
    first = next((line for line in lines if _is_data(line)), lines[-1])
    above = sorted(line for line in (*comments, *lines) if line.number < first.number)
    for header in sorted(above, key=lambda line: line in comments):
        if _is_header(header, first, is_comment=header in comments):
            body = [line for line in lines if line > header and line.cells != header.cells]
            return _under_header(header, body, stated_unit(above))
    return Document([Layer("", _rows_without_header(lines, above))])


def _refuse_other_labels(lines: Sequence[Line]) -> None:
    """If the table has labelled intervals but no chord, name its first label in an error."""
    if lines and all(len(_parts(line).numbers) == 2 for line in lines):
        label = _parts(lines[0]).label
        if label:
            raise AnnotationError(f"line {lines[0].number}: {label[:80]!r} is not a chord")


def _is_label(cell: str) -> bool:
    return names_chord(cell) or is_numeral(cell)


def _is_data(line: Line) -> bool:
    has_time = any(to_number(cell) is not None for cell in line.cells)
    return has_time and any(map(_is_label, line.cells))


def _cell(line: Line, index: int) -> str:
    return line.cells[index] if index < len(line.cells) else ""


def _is_header(line: Line, first_row: Line, is_comment: bool) -> bool:
    meanings = [heading.meaning for heading in headings_of(line)]
    has_vocabulary = any(word in VOCABULARIES for h in headings_of(line) for word in h.words)
    if "start" not in meanings or not ({"label", "root"} & set(meanings) or has_vocabulary):
        return False
    # In a comment, or a line that is not split into cells, further words make it a title.
    if is_comment:
        return all(meanings) and len(_widen(first_row, len(meanings)).cells) == len(meanings)
    return len(line.cells) > 1 or all(meanings)


def _widen(line: Line, width: int) -> Line:
    """``line`` split at all its spaces, if that is what fills the header's ``width``."""
    words = " ".join(line.cells).split()
    is_short = len(line.cells) < len(words) <= width and all(line.cells)
    return Line(line.number, words) if is_short and len(line.cells) < width else line


def _under_header(header: Line, body: Sequence[Line], unit: str) -> Document:
    headings = headings_of(header)
    if len(header.cells) == 1 and any(h.meaning in ("quality", "bass") for h in headings):
        body = [_widen(line, len(headings)) for line in body]
    units = [unit] * len(headings)
    if body and not any(to_number(cell) is not None or names_chord(cell) for cell in body[0].cells):
        units = [*(heading.text for heading in headings_of(body[0])), *units]
        body = body[1:]
    for line in body:
        if any(line.cells[len(headings) :]):
            cause = f"has more columns than the header in line {header.number}"
            raise AnnotationError(f"line {line.number}: {cause}")
    places = [f"line {line.number}" for line in body]
    columns = [
        Column(
            _in_unit(heading, unit) if heading.meaning in _TIMES else heading,
            [_cell(line, index) for line in body],
        )
        for index, (heading, unit) in enumerate(zip(headings, units, strict=False))
    ]

    def with_meaning(*meanings: str) -> list[Column]:
        found = [column for column in columns if column.heading.meaning in meanings]
        return sorted(found, key=lambda column: column.heading.rank)

    vocabularies = vocabularies_among(columns)
    candidates = [*with_meaning("label"), *vocabularies, *with_meaning("root")]
    if not candidates:
        raise AnnotationError(f"line {header.number}: no column is headed label, chord or root")
    chords = candidates[0]
    if with_meaning("root") and not any(map(names_chord, chords.cells)):
        chords = with_meaning("root")[0]
    others = [c for c in columns if c is not chords and c.heading.meaning not in _TIMES]
    repeats = [column for column in vocabularies if column is not chords]
    refuse_other_roots(places, chords, repeats)
    if {heading.text for heading in headings} >= _OUR_TABLE:
        refuse_other_parts(places, chords, with_meaning("root", "quality", "bass"))
    others = [column for column in others if column not in repeats]
    starts, ends = _named_times(places, *map(with_meaning, _TIMES))
    confidence = next((c.cells for c in with_meaning("confidence")), [""] * len(body))
    labels = assemble(places, chords, others)
    rows = list(map(Row, places, starts, ends, labels, map(to_number, confidence)))
    left = ", ".join(repr(column.heading.text[:80]) for column in repeats)
    choice = f"line {header.number}: using the column {chords.heading.text[:80]!r}, not {left}"
    return Document([Layer("", rows)], asides=[choice] if repeats else [])


def _in_unit(heading: Heading, unit: str) -> Heading:
    """A time's heading, with the unit that stands above the header or on the line below it."""
    joined = Heading(f"{heading.text} {unit}".strip())
    if joined.meaning != heading.meaning:
        raise AnnotationError(f"{unit[:80]!r} is not a unit for the column {heading.text[:80]!r}")
    return joined


def _named_times(
    places: Sequence[str], starts: list[Column], ends: list[Column], durations: list[Column]
) -> tuple[list[float], list[float]]:
    """Each row's start and end, from the columns with those meanings, best first."""

    def seconds(column: Column) -> list[float]:
        column.heading.require_seconds()
        times = []
        for place, cell in zip(places, column.cells, strict=True):
            if (time := column.heading.seconds(cell)) is None:
                cause = f"its {column.heading.meaning} {cell[:80]!r} is not a time"
                raise AnnotationError(f"{place}: {cause}")
            times.append(time)
        return times

    def agreed(columns: list[Column], origins: list[float]) -> list[float]:
        """Columns in other units only repeat one in seconds; those in seconds must agree."""
        usable = [column for column in columns if not column.heading.other_unit] or columns[:1]
        readings = [
            [origin + time for origin, time in zip(origins, seconds(column), strict=True)]
            if column.heading.meaning == "duration"
            else seconds(column)
            for column in usable
            if column is usable[0] or all(to_number(cell) is not None for cell in column.cells)
        ]
        for place, *times in zip(places, *readings, strict=True):
            if max(times) - min(times) > SLIP_SECONDS:
                names = " and ".join(repr(column.heading.text[:80]) for column in usable)
                raise AnnotationError(f"{place}: the columns {names} disagree; keep one of them")
        return readings[0]

    start_times = agreed(starts, [])
    return start_times, agreed(
        [*ends, *durations], start_times
    ) if ends or durations else start_times


def _rows_without_header(lines: Sequence[Line], above: Sequence[Line]) -> list[Row]:
    rows = [_parts(line) for line in lines]
    counts = Counter(len(row.numbers) for row in rows if row.numbers and _is_label(row.label))
    if not counts:
        raise AnnotationError(f"line {lines[0].number}: expected a start, an end and a chord")
    count = max(counts, key=lambda count: (counts[count], count))
    rows = list(dropwhile(lambda row: _is_title(row.line, count), rows))
    for row in rows:
        if len(row.numbers) != count:
            times = "a time" if count == 1 else f"{count} numbers"
            found = f"found {len(row.numbers)} before {row.label[:80]!r}"
            raise AnnotationError(
                f"line {row.line.number}: expected {times} and a chord, but {found}"
            )

    places = [f"line {row.line.number}" for row in rows]
    widest = max(rows, key=lambda row: len(row.line.cells))
    headings = headings_above(above, len(widest.line.cells))
    numbers = [
        Numbers(headings[index], [row.line.cells[row.numbers[nth]] for row in rows], leads=True)
        for nth, index in enumerate(widest.numbers)
    ]
    others = _other_columns(rows, headings)
    numbers += [
        Numbers(column.heading, column.cells, leads=False)
        for column in others
        if all(to_number(cell) is not None for cell in column.cells)
    ]
    timing = find_timing(numbers, places[0])
    unused = [c for c in others if c.cells not in (timing.start.cells, timing.until.cells)]
    labels = assemble(places, Column(Heading(), [row.label for row in rows]), unused)
    return [
        Row(place, start, end, label)
        for place, (start, end), label in zip(places, timing.spans(), labels, strict=True)
    ]


def _other_columns(rows: Sequence[_Parts], headings: Sequence[Heading]) -> list[Column]:
    indices = [row.others for row in rows]
    longest = max(indices, key=len)
    return [
        Column(
            headings[index],
            [
                row.line.cells[own[nth]] if nth < len(own) else ""
                for row, own in zip(rows, indices, strict=True)
            ],
        )
        for nth, index in enumerate(longest)
    ]


def _is_title(line: Line, count: int) -> bool:
    """Whether ``line`` is a title, and not a damaged first row with ``count`` numbers."""
    leading = [to_number(cell) for cell in line.cells[:count]]
    has_times = len(line.cells) > count and None not in leading
    has_chord = len(line.cells) == count + 1 and names_chord(line.cells[-1])
    words = Line(line.number, " ".join(line.cells).split())
    in_words = len(words.cells) == count + 1 and _is_data(words)
    return not (has_times or has_chord or in_words or _is_data(line))


def _parts(line: Line) -> _Parts:
    """The label is the text after the first run of numbers, or else the first chord before it.

    Sonic Annotator may put the audio's name in front.
    """
    numbers: list[int] = []
    before: list[int] = []
    for index, cell in enumerate(line.cells):
        if to_number(cell) is not None:
            numbers.append(index)
        elif cell and numbers:
            return _Parts(line, numbers, index)
        elif cell:
            before.append(index)
    chords = [index for index in before if names_chord(line.cells[index])]
    return _Parts(line, numbers, (chords or before[-1:] or [len(line.cells)])[0])
