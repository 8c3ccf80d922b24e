"""Beats grouped into bars, and chords moved onto beats.

Beats are `Events` whose value is the position in the bar, from 1. Where the music has no steady
beat there are none, so a recording falls into passages with beats and stretches without.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from chordplugins.results import Events, Regions
from chordplugins.timeline import merge_neighbours

#: A change later than this share of a beat anticipates the next beat, and is written there.
BEAT_REACH = 0.4
#: Beats further apart than this, and than twice their usual distance, belong to two passages.
PAUSE_SECONDS = 2.5


@dataclass(frozen=True, eq=False)
class Bar:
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
    def tempo(self) -> float:
        return 60 * self.beats / (self.end - self.start)


def numbered_beats(times: np.ndarray, positions: np.ndarray) -> Events:
    return Events(times, [str(position) for position in positions], positions.astype(float))


def unbroken_runs(times: np.ndarray) -> list[slice]:
    """The runs of two or more beats without a pause."""
    if len(times) < 2:
        return []
    intervals = np.diff(times)
    usual = np.sort(intervals)[(len(intervals) - 1) // 2]
    pauses = np.flatnonzero(intervals > max(PAUSE_SECONDS, 2 * usual)) + 1
    runs = zip([0, *pauses], [*pauses, len(times)], strict=True)
    return [slice(first, last) for first, last in runs if last - first > 1]


def find_passages(beats: Events) -> list[list[Bar]]:
    """The bars of each unbroken run of ``beats``; none if they have no positions."""
    if beats.values is None:
        return []
    return [_bars(beats.times[run], beats.values[run]) for run in unbroken_runs(beats.times)]


def _bars(times: np.ndarray, positions: np.ndarray) -> list[Bar]:
    edges = np.append(times, 2 * times[-1] - times[-2])
    starts = [0, *(np.flatnonzero(positions[1:] == 1) + 1)]
    return [
        Bar(edges[first : last + 1], int(positions[first]))
        for first, last in zip(starts, [*starts[1:], len(times)], strict=True)
    ]


def usual_metre(passages: list[list[Bar]]) -> int:
    """The commonest number of beats in a bar. A passage's last bar may be cut off."""
    bars = (bar for passage in passages for bar in passage[:-1] or passage)
    return int(np.bincount([bar.first_position - 1 + bar.beats for bar in bars]).argmax())


def snap_to_beats(chords: Regions, times: np.ndarray) -> Regions:
    """Move the changes of gapless ``chords`` onto beats, wherever there are beats."""
    edges = np.append(chords.intervals[:, 0], chords.intervals[-1, 1])
    changes = edges[1:-1]
    for run in unbroken_runs(times):
        beats = times[run]
        reach = beats[:-1] + BEAT_REACH * np.diff(beats)
        near = (changes > 2 * beats[0] - beats[1]) & (changes < 2 * beats[-1] - beats[-2])
        changes[near] = beats[np.searchsorted(reach, changes[near])]
    kept = np.flatnonzero(np.diff(edges) > 0)
    return merge_neighbours(
        Regions(
            np.column_stack([edges[kept], edges[kept + 1]]),
            [chords.labels[index] for index in kept],
            None if chords.confidence is None else chords.confidence[kept],
        )
    )
