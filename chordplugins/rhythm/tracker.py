"""Beats and bars for a recording, or for chords that come without one."""

import numpy as np

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.results import Events, Regions
from chordplugins.rhythm.bars import numbered_beats, unbroken_runs
from chordplugins.rhythm.downbeats import count_beats


def bars_for_chords(chords: Regions, beats: np.ndarray) -> Events:
    """A user's (n, 2) ``beats``, counted by the changes of chord where they have no positions."""
    times, positions = beats[:, 0], beats[:, 1].astype(int)
    if not positions.all():
        changes = np.array([start for start, _, label in chords if label != "N"])
        no_onsets = np.zeros((int(times[-1] * FRAME_RATE) + 1, 3))
        for run in unbroken_runs(times):
            positions[run] = count_beats(times[run], no_onsets, changes)
    return numbered_beats(times[positions > 0], positions[positions > 0])
