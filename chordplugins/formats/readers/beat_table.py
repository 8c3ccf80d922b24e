"""Tables of beats: a time on each line, and perhaps a position in the bar.

Sonic Visualiser, Sonic Annotator and Audacity export such tables, with further columns.
"""

from __future__ import annotations

import math
import re
from itertools import dropwhile, pairwise

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.bar_positions import counted_positions, marked_positions
from chordplugins.formats.readers.beat_rows import to_beats, unread_positions
from chordplugins.formats.readers.cells import Line, is_counting, split_table, to_number
from chordplugins.formats.readers.chord_columns import Column
from chordplugins.formats.readers.column_headings import Heading, headings_above
from chordplugins.formats.readers.labels import is_chord
from chordplugins.formats.readers.rows import SLIP_SECONDS, Document, Row
from chordplugins.formats.readers.text import MAX_ROWS

_DECIMAL_COMMA = re.compile(r'(?m)^[ "]*\d+,(?:\d\d+|[05]|\d(?=[\t;]))[ "]*(?:$|[\t;])')
# A sequencer's 12|3|000 beside a time. Elsewhere a bar separates columns.
_BAR_AND_BEAT = re.compile(r'(?<![^\s,;"])\d+\|\d+(?:\|\d+)?(?![^\s,;"])')
# What a spreadsheet or a script leaves in place of a number; it is no title.
_FAILED = re.compile(r"#.*|nan|-?inf|n/a", re.IGNORECASE)
_NOT_POSITIONS = {"comment", "comments", "section", "lyrics", "chord", "velocity", "confidence"}


def read(text: str) -> Document:
    """The beats in the ``text`` of a table."""
    # Alone on its line, or before another separator, 1,25 is one number.
    if len(_DECIMAL_COMMA.findall(text)) > text.count(",") / 2:
        text = text.replace(",", ".")
    if re.search(r'\d"?[\t ,;]+"?\d+\|', text[:2000]):
        text = _BAR_AND_BEAT.sub(lambda match: match[0].replace("|", "."), text)
    table, comments = split_table(text)
    lines = list(dropwhile(_is_title, table))
    if not any(map(_has_number, lines)):
        return Document([])
    if len(lines) > MAX_ROWS:
        raise AnnotationError(f"is over the limit of {MAX_ROWS:,} rows")
    width = max(len(line.cells) for line in lines)
    above = sorted(line for line in (*comments, *table) if line.number < lines[0].number)
    columns = [
        Column(heading, [(line.cells + [""] * width)[index] for line in lines])
        for index, heading in enumerate(headings_above(above, width))
    ]
    has_chords = all(any(map(is_chord, line.cells)) for line in lines)
    if has_chords and not any(counted_positions(column.cells) for column in columns):
        raise AnnotationError("holds chords, not beats")
    timing = _time_column(columns)
    times = [_time(timing.heading, *row) for row in zip(timing.cells, lines, strict=True)]
    order = sorted(range(len(times)), key=times.__getitem__)
    places = [f"line {lines[index].number}" for index in order]
    others = [
        Column(column.heading, [column.cells[index] for index in order])
        for column in columns
        if column is not timing and not _NOT_POSITIONS & {*column.heading.words}
    ]
    positions, remarks = _positions(places, others)
    return Document([], {"beats": to_beats(sorted(times), positions)}, asides=remarks)


def _positions(places: list[str], columns: list[Column]) -> tuple[list[int], list[str]]:
    """The positions from the column that tells most, or else zeros; and any warnings."""
    flags = [column for column in columns if {"downbeat", "downbeats"} & {*column.heading.words}]
    readings = [
        *((marked_positions, column) for column in flags),
        *((way, column) for way in (counted_positions, marked_positions) for column in columns),
    ]
    for way, column in readings:
        if found := way(column.cells):
            return found.counts, found.remarks(places, column.cells)
    remarks = []
    for column in columns:
        if set(column.cells) == {"1"} and len(columns) == 1:
            cause = "every position is 1, so the bars are guessed; list each beat of a bar"
            remarks.append(f"{places[0]}: {cause}")
        rows = zip(places, column.cells, strict=True)
        remarks += unread_positions([Row(place, 0, 0, cell) for place, cell in rows])
    return [0] * len(places), remarks[:1]


def _is_title(line: Line) -> bool:
    return not _has_number(line) and not _FAILED.fullmatch(line.cells[0])


def _has_number(line: Line) -> bool:
    return any(to_number(cell) is not None for cell in line.cells)


def _time(heading: Heading, cell: str, line: Line) -> float:
    if (time := heading.seconds(cell)) is None:
        raise AnnotationError(f"line {line.number}: {cell[:80]!r} is not a time in seconds")
    return time


def _time_column(columns: list[Column]) -> Column:
    """The one that a heading names, or else the only one that can be times in seconds."""
    numeric = [c for c in columns if any(to_number(cell) is not None for cell in c.cells)]
    if named := [column for column in numeric if column.heading.meaning == "start"]:
        column = min(named, key=lambda column: column.heading.rank)
        column.heading.require_seconds()
        return column
    usable = [column for column in numeric if _may_be_times(column)]
    if not usable:
        numeric[0].heading.require_seconds()
        cause = f"the numbers {', '.join(numeric[0].cells[:3])[:80]} seem to count beats or bars"
        raise AnnotationError(f"{cause}; if they are seconds, add a header: time")
    # Beside times with decimals, whole numbers are frames or counts.
    usable = [column for column in usable if not _is_whole(column)] or usable
    first, *others = [column for column in usable if _rises(column)] or usable[:1]
    for other in others:
        if not _are_ends(_values(first), _values(other)) and _values(other)[-1] > 1:
            both = f"{first.cells[-1]} or {other.cells[-1]}"
            raise AnnotationError(f"cannot tell if the last beat is at {both}; add a header: time")
    return first


def _may_be_times(column: Column) -> bool:
    # Above times with decimals, "beats" says what the file lists.
    lists_beats = column.heading.words in (["beat"], ["beats"]) and not _is_whole(column)
    if column.heading.other_unit and not lists_beats:
        return False
    return not is_counting(column.cells) and counted_positions(column.cells) is None


def _is_whole(column: Column) -> bool:
    return all(cell.isdigit() or to_number(cell) is None for cell in column.cells)


def _values(column: Column) -> list[float]:
    return [value for cell in column.cells if (value := to_number(cell)) is not None]


def _rises(column: Column) -> bool:
    values = _values(column)
    steps = [after > before for before, after in pairwise(values)]
    return 2 * len(values) > len(column.cells) and sum(steps) > 0.9 * len(steps)


def _are_ends(starts: list[float], ends: list[float]) -> bool:
    rows = zip(starts, ends, [*starts[1:], math.inf], strict=False)
    return all(start <= end <= following + SLIP_SECONDS for start, end, following in rows)
