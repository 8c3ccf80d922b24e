"""Tables of beats: a time on each line, and perhaps a position in the bar.

Sonic Visualiser, Sonic Annotator and Audacity export such tables, with further columns.
"""

from __future__ import annotations

import re
from itertools import dropwhile, pairwise

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.cells import Line, split_table, to_number
from chordplugins.formats.readers.rows import Document, is_chord, to_beats

# 3, 3.0, NumPy's 3.0e+00, or Sonic Visualiser's 12.3 for the third beat of bar 12.
_POSITIONS = (re.compile(r"(\d{1,2})(?:[.,]0*(?:e\+0+)?)?"), re.compile(r"\d+[.,](\d{1,2})"))
_DECIMAL_COMMA = re.compile(r'(?m)^[ "]*(\d+),(\d\d+|[05])[ "]*$')


def read(text: str) -> Document:
    # Alone on its line, 1,25 is one number.
    if len(_DECIMAL_COMMA.findall(text)) > text.count(",") / 2:
        text = text.replace(",", ".")
    lines = list(dropwhile(lambda line: not _has_number(line), split_table(text)))
    if not lines:
        return Document([])
    if all(any(map(is_chord, line.cells)) for line in lines):
        raise AnnotationError("holds chords, not beats")
    width = max(len(line.cells) for line in lines)
    columns = [[(line.cells + [""] * width)[index] for line in lines] for index in range(width)]
    timing = _time_column(columns)
    times = [_time(cell, line) for cell, line in zip(timing, lines, strict=True)]
    order = sorted(range(len(times)), key=times.__getitem__)
    others = ([column[index] for index in order] for column in columns if column is not timing)
    positions = next((found for cells in others if (found := _positions(cells))), None)
    return Document([], {"beats": to_beats(sorted(times), positions or [0] * len(times))})


def _has_number(line: Line) -> bool:
    return any(to_number(cell) is not None for cell in line.cells)


def _time(cell: str, line: Line) -> float:
    if (time := to_number(cell)) is None:
        raise AnnotationError(f"line {line.number}: {cell[:80]!r} is not a time in seconds")
    return time


def _time_column(columns: list[list[str]]) -> list[str]:
    """The first with fractions in it; whole numbers before it count rows or bars."""
    numeric = [column for column in columns if any(to_number(c) is not None for c in column)]
    timed = (c for c in numeric if any(to_number(cell) and not cell.isdigit() for cell in c))
    return next(timed, numeric[0])


def _positions(cells: list[str]) -> list[int] | None:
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
