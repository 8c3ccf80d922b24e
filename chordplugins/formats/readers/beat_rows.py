"""Turning the rows of any file of beats into `Events`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers import labels
from chordplugins.formats.readers.bar_positions import bar_positions
from chordplugins.formats.readers.cells import to_number
from chordplugins.formats.readers.rows import MAX_SECONDS, Row
from chordplugins.formats.readers.text import MAX_ROWS
from chordplugins.results import Events
from chordplugins.rhythm.bars import LONGEST_BAR, numbered_beats


def labelled_beats(rows: Sequence[Row], remarks: list[str]) -> Events:
    """Beats with the positions that their labels give. Doubts are added to ``remarks``."""
    rows = sorted(rows, key=lambda row: row.start)
    times, cells = [row.start for row in rows], [row.label for row in rows]
    if positions := bar_positions(cells):
        remarks += positions.remarks([row.place for row in rows], cells)
        return to_beats(times, positions.counts)
    # Too few to show a pattern, or each the first of its bar.
    is_short = len(cells) <= LONGEST_BAR or len(set(cells)) == 1
    if is_short and all(cell.isdecimal() and len(cell) < 3 for cell in cells):
        return to_beats(times, list(map(int, cells)))
    remarks += unread_positions(rows)
    return to_beats(times, [0] * len(rows))


def unread_positions(rows: Sequence[Row]) -> list[str]:
    """A warning about labels that gave no positions, unless they are plainly something else."""
    cells = [row.label for row in rows]
    filled = [row for row in rows if row.label]
    values = [to_number(row.label) for row in filled]
    numbers = [value for value in values if value is not None]
    if 2 * len(numbers) > len(filled):  # a running count, a later time, a strength or a tempo
        rises = 2 * len(numbers) > len(rows) and all(a < b for a, b in pairwise(numbers))
        is_measured = max(numbers) < 1 or (min(numbers) > 20 and any(n % 1 for n in numbers))
        is_other = rises or is_measured or 2 * len(set(numbers)) > len(rows) > 32
    else:
        is_other = all(row.label.endswith("bpm") or labels.is_chord(row.label) for row in filled)
    if is_other or len(set(cells)) < 2:
        return []
    cause = f"cannot tell a place in the bar from {filled[0].label[:80]!r} and those after it"
    return [f"{filled[0].place}: {cause}, so the bars are guessed; count each bar from 1"]


def to_beats(times: Sequence[float], positions: Sequence[float]) -> Events:
    """Beats in order, numbered if every position is a place in a bar."""
    if len(times) > MAX_ROWS:
        raise AnnotationError(f"is over the limit of {MAX_ROWS:,} rows")
    ordered, first = np.unique(times, return_index=True)
    if not np.all(np.abs(ordered) <= MAX_SECONDS):
        raise AnnotationError("a beat is not at a time in seconds")
    if np.isin(positions, range(1, LONGEST_BAR + 1)).all():
        return numbered_beats(ordered, np.array(positions, int)[first])
    return Events(ordered, [""] * len(ordered))
