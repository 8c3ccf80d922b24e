"""An analysis's beats as a chart reads them: the places on which a chord can be written."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.results import Events
from chordplugins.rhythm.bars import find_passages


class BeatGrid(NamedTuple):
    """For each beat in a bar: its start, its end, its position, and when its chord is read.

    A chord that starts a little after a beat is still written on it, so ``reaches`` are later
    than ``starts``.
    """

    starts: np.ndarray
    ends: np.ndarray
    positions: np.ndarray
    reaches: np.ndarray

    @classmethod
    def of(cls, analysis: Analysis) -> BeatGrid:
        """The grid of an analysis, which is empty if it has no bars."""
        beats = analysis.outputs.get("beats")
        if not isinstance(beats, Events) or beats.values is None:
            return cls(*np.empty((4, 0)))
        return cls(*_columns(tuple(beats.times.tolist()), tuple(beats.values.tolist())).copy())

    def holds(self, time: float) -> bool:
        """Whether there is a steady beat at ``time``."""
        return bool(np.any((self.starts <= time) & (time <= self.ends)))

    def between(self, start: float, end: float) -> np.ndarray:
        """The indices of the beats on which a chord from ``start`` to ``end`` is written."""
        return np.flatnonzero((start <= self.reaches) & (self.reaches < end))


@lru_cache(maxsize=4)  # one edit asks several times, and most edits leave the beats alone
def _columns(times: tuple[float, ...], positions: tuple[float, ...]) -> np.ndarray:
    columns = [
        (bar.edges[:-1], bar.edges[1:], bar.first_position + np.arange(bar.beats), bar.reaches)
        for passage in find_passages(Events(np.array(times), [], np.array(positions)))
        for bar in passage
    ]
    return np.concatenate([np.empty((4, 0)), *columns], axis=1)
