"""Matrices of (from, to) probabilities between chords, in the order of a `Vocabulary`."""

import numpy as np

from chordplugins.features.chroma import normalise
from chordplugins.features.templates import at_all_roots

_EPSILON = 1
# Krumhansl and Kessler's probe-tone ratings (1982), for C major and C minor.
_KEY_PROFILES = (
    (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
)
_CORRELATION_OFFSET = 3


def circle_of_fifths_transitions() -> np.ndarray:
    """Between the 24 triads, by their distance on the doubly nested circle C e G b D f# ..."""
    majors = np.arange(12) * 14
    places = np.concatenate([majors, majors + 17])
    distances = np.abs((places[:, None] - places + 12) % 24 - 12)
    return normalise(12 - distances + _EPSILON, 1)


def key_profile_transitions() -> np.ndarray:
    """Between the 24 triads, by the correlation of their keys' profiles, made positive."""
    return normalise(np.corrcoef(at_all_roots(np.array(_KEY_PROFILES))) + _CORRELATION_OFFSET, 1)


def random_transitions(states: int) -> np.ndarray:
    """Uniform random numbers, the same ones at every call."""
    return normalise(np.random.default_rng(0).random((states, states)), 1)


def with_durations(changes: np.ndarray, mean_frames: float, copies: int) -> np.ndarray:
    """Make each chord a left-to-right chain of ``copies`` states, from ``copies * chord`` on.

    Durations are then gamma-distributed. ``changes`` leads from one chain's end to the others.
    """
    advance = copies / max(mean_frames, copies + 1)
    leaving = np.eye(copies, k=1 - copies)
    within = (1 - advance) * np.eye(copies) + advance * np.eye(copies, k=1)
    return np.kron(np.eye(len(changes)), within) + advance * np.kron(changes, leaving)
