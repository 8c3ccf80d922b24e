"""Posteriors that no network gave."""

import numpy as np

from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet.network import Posteriors


def posteriors(frames, basses=0, change=-6.0):
    """Each of ``frames`` is a label, or {label: probability}; ``basses`` are their intervals."""
    chords = np.full((len(frames), len(FULL)), 1e-9, np.float32)
    for row, frame in zip(chords, frames, strict=True):
        for label, probability in ({frame: 1} if isinstance(frame, str) else frame).items():
            row[FULL.labels.index(label)] = probability
    bass = np.zeros((len(frames), 12, 12), np.float32)
    bass[np.arange(len(frames)), :, basses] = 1
    return Posteriors(chords, bass, np.full(len(frames), change, np.float32))
