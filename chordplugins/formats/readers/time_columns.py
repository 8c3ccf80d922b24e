"""Finding the times among the numeric columns of a table of chords that has no header.

Two rows "meet" if one ends where the next begins. The times are the pair of columns that makes the
most rows meet. Columns that count rows, bars or beats are not times. If two pairs are equally good
and give different times, the table is refused.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.cells import is_counting
from chordplugins.formats.readers.column_headings import Heading

_MEETING_SECONDS = 0.02
_MOST_COLUMNS = 12
_SONIC_VISUALISER_TIME = re.compile(r"\d+\.\d{9}")


class Numbers:
    """A column in which every cell is a number. It ``leads`` if it stands before the chords."""

    def __init__(self, heading: Heading, cells: Sequence[str], leads: bool) -> None:
        self.heading, self.cells, self.leads = heading, cells, leads
        self.values = np.array([heading.seconds(cell) for cell in cells], float)
        # Far beyond the longest recording, so that no sum overflows.
        self.clipped = self.values.clip(-1e12, 1e12)
        self.is_whole = all(cell.isdigit() for cell in cells)
        self.counts = is_counting(cells)
        self.rises = bool(np.all(np.diff(self.clipped) > 0))


class Timing(NamedTuple):
    """The columns of the start and of the end or duration; the same if there are only starts."""

    start: Numbers
    until: Numbers
    is_duration: bool = False

    def spans(self) -> list[tuple[float, float]]:
        """Each row's start and end, in seconds."""
        pairs = zip(self.start.values.tolist(), self.until.values.tolist(), strict=True)
        return [(start, start + until if self.is_duration else until) for start, until in pairs]

    def lengths(self) -> np.ndarray:
        """Each row's duration, in seconds."""
        return self.until.clipped if self.is_duration else self.until.clipped - self.start.clipped

    def gaps(self) -> np.ndarray:
        """From the end of each row to the next start; negative where they overlap."""
        order = np.argsort(self.start.clipped, kind="stable")
        return np.diff(self.start.clipped[order]) - self.lengths()[order][:-1]

    def meetings(self) -> int:
        """The number of rows that end where the next begins."""
        return int(np.sum(np.abs(self.gaps()) <= _MEETING_SECONDS))

    def is_orderly(self) -> bool:
        """Whether no row ends before it starts, and none overlaps the next."""
        return bool(np.all(self.lengths() >= 0) and np.all(self.gaps() >= -_MEETING_SECONDS))


def find_timing(columns: Sequence[Numbers], place: str) -> Timing:
    """Which of ``columns`` are the times. ``place`` is that of the first row, for refusals."""
    usable = [column for column in columns if not column.heading.other_unit]
    if not usable:
        columns[0].heading.require_seconds()
    timing = None
    # So many whole numbers may be halves of decimals, split at their commas.
    may_be_split = len(usable) > 3 and all(column.is_whole for column in usable)
    if len(usable) <= _MOST_COLUMNS and not may_be_split:
        timing = _from_meetings(usable) or _from_order(usable)
    if timing is None and len(usable) == 1:
        cause = f"the numbers {', '.join(usable[0].cells[:3])} seem to count rows or beats"
        raise AnnotationError(f"{place}: {cause}; if they are seconds, add a header: start,label")
    if timing is None:
        cause = f"cannot tell which of {len(columns)} numbers are times"
        raise AnnotationError(f"{place}: {cause}; add a header: start,end,label")
    return timing


def _pairs(columns: Sequence[Numbers]) -> list[Timing]:
    pairs = combinations(columns, 2)
    return [Timing(*pair, is_duration) for pair in pairs for is_duration in (False, True)]


def _from_meetings(columns: Sequence[Numbers]) -> Timing | None:
    rows = len(columns[0].cells)
    timings = [t for t in _pairs(columns) if t.meetings() >= max(1, (rows - 1) / 2)]
    # Rows with gaps between them can meet by chance when their ends are taken for durations.
    timings = [t for t in timings if not (t.is_duration and _could_be_ends(t, columns))]
    if any(column.rises and not column.is_whole and rows > 2 for column in columns):
        timings = [t for t in timings if not (t.start.counts and t.until.is_whole)]
    # Bar 1, 2, 3 and beat 1, 1, 1 meet as well.
    timings = [t for t in timings if not (t.is_duration and t.start.counts and t.start.values[0])]
    # Beside times with decimals, whole numbers are frames or beats.
    timings = [t for t in timings if not t.start.is_whole] or timings
    most = max((timing.meetings() for timing in timings), default=0)
    return _only([timing for timing in timings if timing.meetings() == most])


def _could_be_ends(timing: Timing, columns: Sequence[Numbers]) -> bool:
    return len(columns) == 2 and bool(np.all(timing.until.clipped >= timing.start.clipped))


def _from_order(columns: Sequence[Numbers]) -> Timing | None:
    """For a table whose rows do not meet: it has gaps, only starts, or only one row."""
    first = columns[0]
    if len(columns) == 3 and _SONIC_VISUALISER_TIME.fullmatch(first.cells[0]):
        return Timing(first, columns[2], is_duration=True)
    if first.counts and len(columns) > 1 and Timing(first, columns[1]).is_orderly():
        if first.values[0] and len(first.cells) > 2 and len(columns) == 2:
            return None
    elif first.counts and (len(first.cells) > 2 or not all(c.is_whole for c in columns)):
        columns = [column for column in columns if not column.counts]
        if not columns or not columns[0].rises:
            return None
    # After the chord, numbers from 0 to 1 are its confidence, and a count is no time.
    first, *others = columns
    others = [c for c in others if c.leads or not (c.counts or np.all(np.abs(c.values) <= 1))]
    if not others:
        return Timing(first, first)
    if len(others) == 1 and others[0].leads:
        return Timing(first, others[0])
    if sum(column.leads for column in others) == 1 and Timing(first, others[0]).is_orderly():
        is_alone = not any(t.meetings() for t in _pairs(others))
        return Timing(first, others[0]) if is_alone else None
    timings = [timing for timing in _pairs([first, *others]) if timing.is_orderly()]
    if len(others) == 1:
        timings = timings[:1]
    return _only(timings)


def _only(timings: Sequence[Timing]) -> Timing | None:
    """The first, if all give the same times."""
    for other in timings[1:]:
        starts = other.start.clipped - timings[0].start.clipped
        if np.abs([starts, other.lengths() - timings[0].lengths()]).max() > _MEETING_SECONDS:
            return None
    return timings[0] if timings else None
