"""The four shapes that a plugin's output can have. Times are in seconds."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from chordplugins._support.display import Columns, first_few, html_table

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

# Sonic Visualiser rounds a grid's hop to whole samples; 25 divides every common sample rate.
GRID_RATE = 25


class _Table(ABC):
    """What the results share: each is a table with a row for every region, frame, event or note."""

    _PLOT_INCHES = 1.5

    def to_dataframe(self) -> pandas.DataFrame:
        """Give the rows as a data frame of pandas."""
        import pandas

        return pandas.DataFrame(self._columns())

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the result against time, with Matplotlib.

        Parameters
        ----------
        ax
            Where to draw; by default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from chordplugins._support.drawing import time_axes

        ax = time_axes(ax, self._PLOT_INCHES)
        self._draw(ax)
        return ax

    def __bool__(self) -> bool:
        """``if outputs.get(name)`` asks whether there is such an output, even an empty one."""
        return True

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        return html_table(self._summary(), self._columns())

    @abstractmethod
    def _summary(self) -> str: ...

    @abstractmethod
    def _columns(self) -> Columns: ...

    @abstractmethod
    def _draw(self, axes: Axes) -> None: ...


@dataclass(frozen=True, eq=False, repr=False)
class Regions(_Table):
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

    def __bool__(self) -> bool:
        return bool(self.labels)

    @overload
    def __getitem__(self, index: int) -> tuple[float, float, str]: ...

    @overload
    def __getitem__(self, index: slice) -> Regions: ...

    def __getitem__(self, index: int | slice) -> tuple[float, float, str] | Regions:
        if isinstance(index, slice):
            confidence = None if self.confidence is None else self.confidence[index]
            return Regions(self.intervals[index], self.labels[index], confidence).copy()
        start, end = self.intervals[operator.index(index)].tolist()
        return start, end, self.labels[index]

    def __iter__(self) -> Iterator[tuple[float, float, str]]:
        for (start, end), label in zip(self.intervals.tolist(), self.labels, strict=True):
            yield start, end, label

    def _summary(self) -> str:
        return _describe("Regions", len(self), self.intervals, self.labels)

    def _columns(self) -> Columns:
        sure = {} if self.confidence is None else {"confidence": self.confidence.tolist()}
        return {**_spans(self.intervals), "label": list(self.labels), **sure}

    def _draw(self, axes: Axes) -> None:
        from chordplugins._support.drawing import draw_spans

        draw_spans(axes, self)
        axes.set(ylim=(0, 1), yticks=[], xmargin=0)


@dataclass(frozen=True, eq=False, repr=False)
class Grid(_Table):
    """(frames, bins) ``values``; frame ``i`` starts at ``start + i / frame_rate``."""

    values: np.ndarray
    frame_rate: float = GRID_RATE
    start: float = 0.0

    _PLOT_INCHES = 3.0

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
        return self.start + np.arange(len(self.values)) / self.frame_rate

    @property
    def end(self) -> float:
        """The end of the last frame, in seconds."""
        return self.start + len(self.values) / self.frame_rate

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int | slice) -> Any:
        if not isinstance(index, slice):
            return self.values[operator.index(index)]
        first, _, step = index.indices(len(self))
        start = self.start + first / self.frame_rate
        return Grid(self.values[index].copy(), self.frame_rate / step, start)

    def _summary(self) -> str:
        size = f"{len(self)} frames of {self.values.shape[1]} bins"
        return _describe("Grid", size, np.array([self.start, self.end]))

    def _columns(self) -> Columns:
        bins = {str(number): column for number, column in enumerate(self.values.T.tolist())}
        return {"time": self.times.tolist(), **bins}

    def _draw(self, axes: Axes) -> None:
        from chordplugins._support.drawing import draw_frames

        draw_frames(axes, self.values, self.start, self.end)


@dataclass(frozen=True, eq=False, repr=False)
class Events(_Table):
    """Instants, each with a label, and with one of (n,) ``values`` if the output has a value."""

    times: np.ndarray
    labels: list[str]
    values: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, index: int | slice) -> Any:
        if not isinstance(index, slice):
            return float(self.times[operator.index(index)]), self.labels[index]
        values = None if self.values is None else self.values[index].copy()
        return Events(self.times[index].copy(), self.labels[index], values)

    def _summary(self) -> str:
        return _describe("Events", len(self), self.times, self.labels)

    def _columns(self) -> Columns:
        values = {} if self.values is None else {"value": self.values.tolist()}
        return {"time": self.times.tolist(), "label": list(self.labels), **values}

    def _draw(self, axes: Axes) -> None:
        axes.vlines(self.times, 0, 1 if self.values is None else self.values, linewidth=0.8)


@dataclass(frozen=True, eq=False, repr=False)
class Notes(_Table):
    """(n, 2) starts and ends, and (n,) MIDI note numbers."""

    intervals: np.ndarray
    pitches: np.ndarray

    _PLOT_INCHES = 3.0

    def __len__(self) -> int:
        return len(self.pitches)

    def __getitem__(self, index: int | slice) -> Any:
        if not isinstance(index, slice):
            return (*self.intervals[operator.index(index)].tolist(), self.pitches[index].item())
        return Notes(self.intervals[index].copy(), self.pitches[index].copy())

    def _summary(self) -> str:
        return _describe("Notes", len(self), self.intervals, self.pitches.tolist())

    def _columns(self) -> Columns:
        return {**_spans(self.intervals), "pitch": self.pitches.tolist()}

    def _draw(self, axes: Axes) -> None:
        axes.hlines(self.pitches, *self.intervals.T, linewidth=3)
        axes.set_ylabel("MIDI note")


Result = Regions | Grid | Events | Notes


def _describe(kind: str, size: object, times: np.ndarray, labels: Sequence[object] = ()) -> str:
    span = f" from {times.min():.2f} to {times.max():.2f} s" if times.size else ""
    return f"{kind}: {size}{span}" + (f": {first_few(labels)}" if any(labels) else "")


def _spans(intervals: np.ndarray) -> Columns:
    return {"start": intervals[:, 0].tolist(), "end": intervals[:, 1].tolist()}
