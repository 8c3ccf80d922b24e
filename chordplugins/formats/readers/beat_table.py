"""Tables of beats: a time on each line, and perhaps a position in the bar.

Sonic Visualiser, Sonic Annotator and Audacity export such tables, with further columns.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import dropwhile, pairwise

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.cells import Line, is_counting, split_table, to_number
from chordplugins.formats.readers.chord_columns import Column
from chordplugins.formats.readers.column_headings import Heading, headings_above
from chordplugins.formats.readers.rows import SLIP_SECONDS, Document, is_chord, to_beats

# 3, 3.0, NumPy's 3.0e+00, or Sonic Visualiser's 12.3 for the third beat of bar 12.
_POSITIONS = (re.compile(r"(\d{1,2})(?:[.,]0*(?:e\+0+)?)?"), re.compile(r"\d+[.,](\d{1,2})"))
_DECIMAL_COMMA = re.compile(r'(?m)^[ "]*(\d+),(\d\d+|[05])[ "]*$')


def read(text: str) -> Document:
    """The beats in the ``text`` of a table."""
    # Alone on its line, 1,25 is one number.
    if len(_DECIMAL_COMMA.findall(text)) > text.count(",") / 2:
        text = text.replace(",", ".")
    table, comments = split_table(text)
    lines = list(dropwhile(lambda line: not _has_number(line), table))
    if not lines:
        return Document([])
    if all(any(map(is_chord, line.cells)) for line in lines):
        raise AnnotationError("holds chords, not beats")
    width = max(len(line.cells) for line in lines)
    above = sorted(line for line in (*comments, *table) if line.number < lines[0].number)
    columns = [
        Column(heading, [(line.cells + [""] * width)[index] for line in lines])
        for index, heading in enumerate(headings_above(above, width))
    ]
    timing = _time_column(columns)
    times = [_time(timing.heading, *row) for row in zip(timing.cells, lines, strict=True)]
    order = sorted(range(len(times)), key=times.__getitem__)
    others = ([c.cells[index] for index in order] for c in columns if c is not timing)
    positions = next((found for cells in others if (found := bar_positions(cells))), None)
    return Document([], {"beats": to_beats(sorted(times), positions or [0] * len(times))})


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
    return not is_counting(column.cells) and bar_positions(column.cells) is None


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


def bar_positions(cells: Sequence[str]) -> list[int] | None:
    """The column's positions from 1, if it mostly counts up and starts again."""
    for pattern in _POSITIONS:
        counts = [int(match[1]) for cell in cells if (match := pattern.fullmatch(cell))]
        if len(counts) == len(cells) and min(counts) <= 1:
            counts = [count + 1 - min(counts) for count in counts]
            rises = sum(after == before + 1 for before, after in pairwise(counts))
            restarts = counts[1:].count(1)
            if restarts and rises >= restarts and rises + restarts >= 0.8 * (len(cells) - 1):
                return counts
    return None
