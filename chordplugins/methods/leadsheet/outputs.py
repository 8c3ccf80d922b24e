"""Finishing the outputs ``chords`` and ``tuning``."""

import numpy as np

from chordplugins.decoding import timeline
from chordplugins.features.chroma import pitch_to_hz
from chordplugins.features.signal import Signal
from chordplugins.features.tuning_curve import TuningCurve
from chordplugins.results import Events, Regions

# Experts label almost nothing under 0.15 s. The rest is room for the rounding of files and hosts.
_SHORTEST_SECONDS = 0.152
_CLOSE_CALL_SEMITONES = 0.4


def playable_chords(chords: Regions, signal: Signal) -> Regions:
    """``chords`` with the silences put in. One that is too short to have been played goes to the
    chord before it, unless it is the first or the last."""
    tiled = timeline.tile(chords, signal)
    is_kept = tiled.durations >= _SHORTEST_SECONDS
    is_kept[[0, -1]] = True
    kept = np.flatnonzero(is_kept)
    edges = np.append(tiled.intervals[kept, 0], signal.duration)
    labels = [tiled.labels[index] for index in kept]
    confidence = None if tiled.confidence is None else tiled.confidence[kept]
    intervals = np.column_stack([edges[:-1], edges[1:]])
    return timeline.merge_neighbours(Regions(intervals, labels, confidence))


def tuning_events(tuning: TuningCurve, edges: np.ndarray, *, is_given: bool) -> Events:
    """The frequency of A4 at each change; frame ``i`` spans ``edges[i : i + 2]``.

    About halfway between two semitones, the chords could as well be named from the other.
    """
    hertz = pitch_to_hz(69 + tuning.semitones)
    labels = [f"{value:.1f} Hz" for value in hertz]
    for index in np.flatnonzero(np.abs(tuning.semitones) >= _CLOSE_CALL_SEMITONES):
        labels[index] += "" if is_given else " (close call)"
    return Events(edges[tuning.starts], labels, hertz)
