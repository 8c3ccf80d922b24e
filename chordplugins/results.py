"""The four shapes that a plugin's output can have. Times are in seconds."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

# Sonic Visualiser rounds a grid's hop to whole samples; 25 divides every common sample rate.
GRID_RATE = 25


@dataclass(frozen=True, eq=False)
class Regions:
    """Labelled stretches of time, in the form that mir_eval takes.

    Attributes
    ----------
    intervals
        (n, 2) starts and ends.
    confidence
        (n,) probabilities that each label is right, where the method has them.
    """

    intervals: np.ndarray
    labels: list[str]
    confidence: np.ndarray | None = None

    @classmethod
    def from_frames(cls, edges: np.ndarray, classes: np.ndarray, names: Sequence[str]) -> Regions:
        """Make one region for each run of frames of the same class.

        Parameters
        ----------
        edges
            (frames + 1,) the frames' boundaries, in seconds.
        classes
            (frames,) indices into ``names``.
        names
            The label of each class.

        Examples
        --------
        >>> list(Regions.from_frames(np.arange(4), np.array([0, 0, 1]), ["C:maj", "G:7"]))
        [(0.0, 2.0, 'C:maj'), (2.0, 3.0, 'G:7')]
        """
        starts = np.flatnonzero(np.diff(classes, prepend=-1))
        ends = np.append(starts[1:], len(classes))[: len(starts)]
        intervals = np.column_stack([edges[starts], edges[ends]]).astype(float)
        return cls(intervals, [names[index] for index in classes[starts]])

    @property
    def durations(self) -> np.ndarray:
        """(n,) the length of each region, in seconds."""
        return self.intervals[:, 1] - self.intervals[:, 0]

    def index_at(self, times: np.ndarray) -> np.ndarray:
        """Find the region that holds each time.

        Parameters
        ----------
        times
            (m,) times in seconds.

        Returns
        -------
        np.ndarray
            (m,) indices of regions, or -1 where there is none.
        """
        if not self.labels:
            return np.full(np.shape(times), -1)
        index = np.searchsorted(self.intervals[:, 0], times, side="right") - 1
        return np.where(times < self.intervals[index, 1], index, -1)

    def copy(self) -> Regions:
        """Make a copy that shares nothing, so that a change in place affects only one of them."""
        confidence = None if self.confidence is None else self.confidence.copy()
        return Regions(self.intervals.copy(), list(self.labels), confidence)

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: int) -> tuple[float, float, str]:
        start, end = self.intervals[operator.index(index)].tolist()
        return start, end, self.labels[index]

    def __iter__(self) -> Iterator[tuple[float, float, str]]:
        for (start, end), label in zip(self.intervals.tolist(), self.labels, strict=True):
            yield start, end, label


@dataclass(frozen=True, eq=False)
class Grid:
    """(frames, bins) ``values``; frame ``i`` starts at ``i / frame_rate``."""

    values: np.ndarray
    frame_rate: float = GRID_RATE

    @classmethod
    def from_frames(cls, edges: np.ndarray, values: np.ndarray, duration: float) -> Grid:
        """Resample frames or beats to 25 frames a second, by holding their values.

        Parameters
        ----------
        edges
            (frames + 1,) the frames' boundaries, in seconds.
        values
            (frames, bins) the value of each frame.
        duration
            The length to cover, in seconds.
        """
        centres = (np.arange(max(1, int(np.ceil(duration * GRID_RATE - 1e-6)))) + 0.5) / GRID_RATE
        index = np.clip(np.searchsorted(edges, centres, side="right") - 1, 0, len(values) - 1)
        return cls(values.astype(np.float32)[index])

    @property
    def times(self) -> np.ndarray:
        """(frames,) the start of each frame, in seconds."""
        return np.arange(len(self.values)) / self.frame_rate


@dataclass(frozen=True, eq=False)
class Events:
    """Instants, each with a label, and with one of (n,) ``values`` if the output has a value."""

    times: np.ndarray
    labels: list[str]
    values: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Notes:
    """(n, 2) starts and ends, and (n,) MIDI note numbers."""

    intervals: np.ndarray
    pitches: np.ndarray


Result = Regions | Grid | Events | Notes
