"""What all corrections share: writing over a stretch of regions, and noting that a person did."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.errors import UsageError
from chordplugins.results import Regions, Result

#: Times that are closer than this, in seconds, are one.
SAME_TIME = 0.001
NO_REGIONS = Regions(np.empty((0, 2)), [])
_TIME_DIGITS = 6  # as JAMS keeps them


def checked_time(analysis: Analysis, time: float) -> float:
    """``time`` as a file will keep it. One outside the recording is a `UsageError`."""
    if not (math.isfinite(time) and -SAME_TIME <= time <= analysis.duration + SAME_TIME):
        raise UsageError(f"{time:g} s is outside the song, which lasts {analysis.duration:.1f} s")
    return round(min(max(float(time), 0), analysis.duration), _TIME_DIGITS)


def overlay(regions: Regions, start: float, end: float, label: str) -> Regions:
    """``regions`` with ``label`` from ``start`` to ``end``, where the confidence is 1."""
    start, end = (_on_an_edge(regions, time) for time in (start, end))
    starts, ends = regions.intervals.T
    before, after = np.flatnonzero(starts < start), np.flatnonzero(ends > end)
    intervals = np.vstack(
        [
            regions.intervals[before].clip(max=start),
            [[start, end]],
            regions.intervals[after].clip(min=end),
        ]
    )
    labels = [*(regions.labels[i] for i in before), label, *(regions.labels[i] for i in after)]
    sureness = regions.confidence
    confidence = None if sureness is None else np.r_[sureness[before], 1.0, sureness[after]]
    return Regions(intervals, labels, confidence)


def _on_an_edge(regions: Regions, time: float) -> float:
    edges = regions.intervals.ravel()
    near = edges[np.abs(edges - time) < SAME_TIME]
    return float(near[0]) if len(near) else time


def marks(analysis: Analysis, kind: str) -> Regions:
    """What a person has set of one kind."""
    return analysis.corrections.get(kind, NO_REGIONS)


def with_marks(analysis: Analysis, kind: str, regions: Regions) -> Analysis:
    """``analysis`` with ``regions`` as all that a person has set of one kind."""
    return replace(analysis, corrections={**analysis.corrections, kind: regions})


def with_mark(analysis: Analysis, kind: str, start: float, end: float, label: str) -> Analysis:
    """``analysis`` with a note that a person set ``label`` from ``start`` to ``end``."""
    return with_marks(analysis, kind, overlay(marks(analysis, kind), start, end, label))


def with_outputs(analysis: Analysis, **outputs: Result) -> Analysis:
    """``analysis`` with these outputs in place of its own, or besides them."""
    return replace(analysis, outputs={**analysis.outputs, **outputs})


def reach_of(analysis: Analysis, kind: str, start: float) -> float:
    """Where a setting "from here" ends: at the next that a person made, or with the song."""
    later = [time for time, _, _ in marks(analysis, kind) if time > start + SAME_TIME]
    return min(later, default=round(analysis.duration, _TIME_DIGITS))


def overlaps(regions: Regions, start: float, end: float) -> np.ndarray:
    """(n,) the seconds that each region shares with a stretch."""
    return np.diff(regions.intervals.clip(start, end), axis=1).ravel()
