"""Beats grouped into bars, and chords moved onto beats.

Beats are `Events` whose value is the position in the bar, from 1. Where the music has no steady
beat there are none, so a recording falls into passages with beats and stretches without.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from chordplugins.decoding.timeline import merge_neighbours
from chordplugins.errors import AnnotationError, UsageError
from chordplugins.results import Events, Regions

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: A change later than this share of a beat anticipates the next beat, and is written there.
BEAT_REACH = 0.4
_DOWNBEAT_REACH = 0.7  # few chords change on the second beat, and many are heard late
#: Beats further apart than this, and than twice their usual distance, belong to two passages.
PAUSE_SECONDS = 2.5
LONGEST_BAR = 64
#: So many bars of another length in a row are a change of metre; fewer are odd bars.
BARS_OF_A_NEW_METRE = 4
_CLOSEST_SECONDS, _FURTHEST_SECONDS = 0.1, 5.0


@dataclass(frozen=True, eq=False)
class BarTimes:
    """The times of a bar's beats and of its end; an upbeat's ``first_position`` is above 1."""

    edges: np.ndarray
    first_position: int = 1

    @property
    def start(self) -> float:
        return float(self.edges[0])

    @property
    def end(self) -> float:
        return float(self.edges[-1])

    @property
    def beats(self) -> int:
        return len(self.edges) - 1

    @property
    def reaches(self) -> np.ndarray:
        """For each beat, the latest time at which a change of chord still belongs to it."""
        positions = self.first_position + np.arange(self.beats)
        shares = np.where(positions == 1, _DOWNBEAT_REACH, BEAT_REACH)
        return self.edges[:-1] + shares * np.diff(self.edges)

    @property
    def tempo(self) -> float:
        return 60 * self.beats / (self.end - self.start)


def numbered_beats(times: np.ndarray, positions: np.ndarray) -> Events:
    return Events(times, [str(position) for position in positions], positions.astype(float))


def check_beats(beats: ArrayLike) -> np.ndarray:
    """A user's (n,) times, or (n, 2) times and positions, as `Signal.beats` holds them."""
    try:
        table = np.array(beats, float)
    except (TypeError, ValueError):
        table = np.array(np.nan)
    if table.ndim == 1:
        table = np.column_stack([table, np.zeros(len(table))])
    if table.shape[1:] != (2,) or not np.isfinite(table).all():
        raise AnnotationError("beats must be times in seconds, or pairs of time and position")
    table = table[table[:, 0] >= 0]
    table = table[np.unique(table[:, 0], return_index=True)[1]]
    if len(table) < 2:
        raise AnnotationError("there must be at least two beats")
    if not _CLOSEST_SECONDS <= (usual := _usual_interval(table[:, 0])) <= _FURTHEST_SECONDS:
        raise AnnotationError(f"the beats are {usual:g} apart, so their times are not in seconds")
    # Numbers that never come back to 1 count something else than the beats of a bar.
    if not (np.isin(table[:, 1], range(1, LONGEST_BAR + 1)).all() and 1 in table[1:, 1]):
        table[:, 1] = 0
    return table


def check_downbeats(downbeats: Iterable[float] | float, duration: float) -> tuple[float, ...]:
    """A user's bar lines in order, or a `UsageError` unless all are seconds within ``duration``."""
    try:
        times = np.array(list(downbeats) if isinstance(downbeats, Iterable) else downbeats, float)
    except (TypeError, ValueError):
        times = None
    if times is None or times.ndim > 1 or isinstance(downbeats, str):
        raise UsageError(f"downbeats must be times in seconds, not {downbeats!r}")
    for time in times.ravel():
        if not 0 <= time <= duration:
            raise UsageError(f"no bar can start at {time:g} s: the music lasts {duration:.1f} s")
    return tuple(sorted(times.ravel().tolist()))


def _usual_interval(times: np.ndarray) -> float:
    # np.median imports numpy.ma, which costs more than tracking the beats.
    return np.sort(np.diff(times))[(len(times) - 2) // 2]


def unbroken_runs(times: np.ndarray) -> list[slice]:
    """The runs of two or more beats without a pause."""
    if len(times) < 2:
        return []
    pauses = np.flatnonzero(np.diff(times) > max(PAUSE_SECONDS, 2 * _usual_interval(times))) + 1
    runs = zip([0, *pauses], [*pauses, len(times)], strict=True)
    return [slice(first, last) for first, last in runs if last - first > 1]


def usual_bpm(times: np.ndarray) -> float:
    """The median tempo, over four beats at a time so that jitter counts for little; 0 if none."""
    lengths = []
    for run in unbroken_runs(times):
        step = min(4, run.stop - run.start - 1)
        lengths += ((times[run][step:] - times[run][:-step]) / step).tolist()
    return 60 / sorted(lengths)[len(lengths) // 2] if lengths else 0.0


def find_passages(beats: Events) -> list[list[BarTimes]]:
    """The bars of each unbroken run of ``beats``; none if they have no positions."""
    if beats.values is None:
        return []
    times, positions = beats.times[beats.times >= 0], beats.values[beats.times >= 0]
    return [_bars(times[run], positions[run]) for run in unbroken_runs(times)]


def _bars(times: np.ndarray, positions: np.ndarray) -> list[BarTimes]:
    edges = np.append(times, 2 * times[-1] - times[-2])
    starts = [0, *(np.flatnonzero(positions[1:] == 1) + 1)]
    # A stray beat lengthens the bar before it, unless that has two and would pass for a waltz's.
    triples = zip(starts, starts[1:], starts[2:], strict=False)
    strays = {own for before, own, after in triples if after - own == 1 and own - before > 2}
    starts = [start for start in starts if start not in strays]
    return [
        BarTimes(edges[first : last + 1], int(positions[first]))
        for first, last in zip(starts, [*starts[1:], len(times)], strict=True)
    ]


def usual_metre(passages: list[list[BarTimes]]) -> int:
    """The commonest number of beats in a bar. A passage's last bar may be cut off."""
    bars = (bar for passage in passages for bar in passage[:-1] or passage)
    return int(np.bincount([bar.first_position - 1 + bar.beats for bar in bars]).argmax())


def metres_in_force(lengths: Sequence[int]) -> list[int]:
    """For bars of so many beats, the length in force at each, which an odd bar does not change."""
    runs = [(length, len(list(bars))) for length, bars in groupby(lengths)]
    settled = (length for length, count in runs if count >= BARS_OF_A_NEW_METRE)
    usual, in_force = next(settled, max(lengths, key=lengths.count)), []
    for length, count in runs:
        usual = length if count >= BARS_OF_A_NEW_METRE else usual
        in_force += [usual] * count
    return in_force


def bar_lengths_in_force(positions: np.ndarray) -> list[int]:
    """`metres_in_force` at each beat, from their ``positions``. The last bar may be cut off."""
    if not len(positions):
        return []
    bars = np.split(positions.astype(int), np.flatnonzero(positions[1:] == 1) + 1)
    lengths = [int(bar[-1]) for bar in bars]
    if len(bars) > 1:
        lengths[-1] = max(lengths[-2:])
    return np.repeat(metres_in_force(lengths), [len(bar) for bar in bars]).tolist()


def snap_to_beats(chords: Regions, beats: Events) -> Regions:
    """Move the changes of gapless ``chords`` onto beats, wherever there are beats."""
    edges = np.append(chords.intervals[:, 0], chords.intervals[-1, 1])
    changes = edges[1:-1]
    for bars in find_passages(beats):
        times = np.concatenate([bar.edges[:-1] for bar in bars])
        reaches = np.concatenate([bar.reaches for bar in bars])
        near = (changes > 2 * times[0] - times[1]) & (changes < bars[-1].end)
        changes[near] = times[np.searchsorted(reaches[:-1], changes[near])]
    kept = np.flatnonzero(np.diff(edges) > 0)
    return merge_neighbours(
        Regions(
            np.column_stack([edges[kept], edges[kept + 1]]),
            [chords.labels[index] for index in kept],
            None if chords.confidence is None else chords.confidence[kept],
        )
    )
