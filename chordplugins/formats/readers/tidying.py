"""Turning rows, as people leave them, into `Regions`: in order and without overlaps."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.rows import MAX_SECONDS, SLIP_SECONDS, Row
from chordplugins.formats.readers.text import MAX_ROWS
from chordplugins.harmony import Key
from chordplugins.harmony.keys import NO_KEY
from chordplugins.results import Regions

# Start plus duration may miss the next start by this much.
_ROUNDING = 1e-5
_JAMS_KEY = re.compile(r"N|[A-G][b#]?(:major|:minor|:[a-z]+ian)?")
_DRAG_SECONDS = 0.02
_LONE_CHORD_SECONDS = 2.0


def tidy(rows: Sequence[Row], end: float | None = None) -> tuple[Regions, list[str]]:
    """Sort ``rows``, and cut off overlaps and times before 0. Also returns warnings for the user.

    If the rows only mark changes, the last lasts until ``end``, unless it is a closing ``N``.
    """
    if len(rows) > MAX_ROWS:
        raise AnnotationError(f"is over the limit of {MAX_ROWS:,} rows")
    for row in rows:
        _check_times(row)
    rows = sorted(rows, key=lambda row: row.start)
    remarks = []
    if rows and all(row.end == row.start for row in rows):
        starts = [row.start for row in rows]
        if rows[-1].label == "N":
            end = starts[-1]
        elif end is None:
            end = starts[-1] + (np.median(np.diff(starts)) if rows[1:] else _LONE_CHORD_SECONDS)
            remarks.append(f"{rows[-1].place}: the last chord has no end; taking {end:.3f} s")
        rows = [row._replace(end=at) for row, at in zip(rows, [*starts[1:], end], strict=True)]
    rows = [row for row in rows if row.end > max(row.start, 0)]
    _refuse_bars_and_beats(rows)
    rows = _around_insertions(_after_dragging(rows, remarks))
    overlapping = [
        a for a, b in pairwise(rows) if a.end - b.start > SLIP_SECONDS and a.label != b.label
    ]
    if overlapping:
        remarks.append(f"{overlapping[0].place} overlaps the next chord; the later one counts")
    return _regions(rows), remarks


def to_regions(rows: Sequence[Row], end: float | None = None) -> Regions:
    """As `tidy`, for what a file holds beside its chords."""
    regions, _ = tidy(rows, end)
    if not len(regions):
        raise AnnotationError("no region lasts any time")
    return regions


def to_keys(rows: Sequence[Row], end: float | None = None) -> Regions:
    """As `to_regions`, for keys such as ``F#:minor`` or ``E:phrygian``."""
    check_keys(rows)
    named = (row if _JAMS_KEY.fullmatch(row.label) else _as_jams_key(row) for row in rows)
    return to_regions(list(named), end)


def check_keys(rows: Sequence[Row]) -> None:
    """Raise `AnnotationError` at the first label that is not a key."""
    for row in rows:
        try:
            if row.label != NO_KEY:
                Key.parse(row.label)
        except ValueError:
            cause = f"{row.label[:80]!r} is not a key such as B:major"
            raise AnnotationError(f"{row.place}: {cause}") from None


def _as_jams_key(row: Row) -> Row:
    return row._replace(label=Key.parse(row.label).label)


def _refuse_bars_and_beats(rows: Sequence[Row]) -> None:
    """Refuse starts such as 2.3, for bar 2 and beat 3, where the durations count those beats."""
    starts = np.array([row.start for row in rows])
    lengths = np.array([row.end - row.start for row in rows])[:-1]
    bars, beats = np.divmod(np.round(starts * 10, 3), 10)
    if len(rows) < 4 or np.any(beats % 1) or np.mean(lengths > np.diff(starts) + 0.5) < 0.8:
        return
    for metre in range(2, 13):
        if np.mean(np.isclose(np.diff(bars * metre + beats), lengths)) >= 0.8:
            cause = f"{starts[0]:g} seems to be a bar and a beat; give times in seconds"
            raise AnnotationError(f"{rows[0].place}: {cause}")


def _after_dragging(rows: list[Row], remarks: list[str]) -> list[Row]:
    """Close the gap that a region leaves on one side by overlapping as much on the other."""
    rows = list(rows)
    for index in range(1, len(rows) - 1):
        before, moved, after = rows[index - 1 : index + 2]
        shift = moved.start - before.end
        if abs(shift) > _DRAG_SECONDS and abs(moved.end - after.start - shift) < _DRAG_SECONDS / 10:
            rows[index - 1] = before._replace(end=moved.start)
            rows[index] = moved._replace(end=after.start)
            cause = f"{moved.label} was moved by {shift:+.2f} s, leaving a gap"
            remarks.append(f"{moved.place}: {cause}; each chord now lasts until the next")
    return rows


def _around_insertions(rows: list[Row]) -> list[Row]:
    """Let a region go on after a shorter one that was drawn on top of it."""
    pieces: list[Row] = []
    outer: Row | None = None
    for row, following in zip(rows, [*(row.start for row in rows[1:]), np.inf], strict=False):
        pieces.append(row)
        if outer is None or row.end >= outer.end - SLIP_SECONDS:
            outer = row
        elif following - row.end > SLIP_SECONDS:
            pieces.append(outer._replace(start=row.end, end=min(outer.end, following)))
    return pieces


def _regions(rows: Sequence[Row]) -> Regions:
    intervals = np.array([(row.start, row.end) for row in rows], float).reshape(-1, 2).clip(0)
    ends, next_starts = intervals[:-1, 1], intervals[1:, 0]
    intervals[:-1, 1] = np.where(next_starts - ends < _ROUNDING, next_starts, ends)
    kept = np.flatnonzero(intervals[:, 1] > intervals[:, 0]).tolist()
    confidence = np.array([rows[index].confidence for index in kept], np.float64)
    if 2 * np.isnan(confidence).sum() < len(kept):  # somebody has added rows without one
        confidence[np.isnan(confidence)] = 1
    probable = len(kept) and np.all((confidence >= 0) & (confidence <= 1))
    names = [rows[index].label for index in kept]
    return Regions(intervals[kept], names, confidence if probable else None)


def _check_times(row: Row) -> None:
    for time in (row.start, row.end):
        if not abs(time) <= MAX_SECONDS:
            raise AnnotationError(
                f"{row.place}: {time:g} is not a time in seconds within {MAX_SECONDS // 3600} hours"
            )
    if row.end < row.start - SLIP_SECONDS:
        raise AnnotationError(
            f"{row.place}: ends at {row.end:g} s, before its start at {row.start:g} s"
        )
