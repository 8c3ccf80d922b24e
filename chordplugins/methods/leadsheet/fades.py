"""Labelling the end of a fade-out ``N``. The network cannot, since whitening hides the level."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_BLOCK_FRAMES = 8
_MEMORY_BLOCKS = 40  # half a minute, after which a quiet piece counts as it is
_FADING_DB, _FADED_DB = -35, -43  # below the loudest of that time


def find_fades(levels: np.ndarray) -> np.ndarray:
    """(frames,) how far ``levels`` have died away, from 0 to nearly 1."""
    blocks = np.maximum.reduceat(levels, np.arange(0, len(levels), _BLOCK_FRAMES)) + 1e-12
    remembered = np.append(np.zeros(_MEMORY_BLOCKS), blocks)
    loudest = sliding_window_view(remembered, _MEMORY_BLOCKS + 1).max(axis=1)
    decibels = 20 * np.log10(blocks / loudest)
    faded = np.clip((decibels - _FADING_DB) / (_FADED_DB - _FADING_DB), 0, 0.99)
    return faded.repeat(_BLOCK_FRAMES)[: len(levels)]


def mute_fades(faded: np.ndarray, chords: np.ndarray) -> None:
    """Move (frames, classes) probabilities to ``N``, in place, as far as they have ``faded``."""
    frames = np.flatnonzero(faded)
    chords[frames] *= 1 - faded[frames, None]
    chords[frames, -1] += faded[frames]
