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


def circle_of_fifths_transitions() -> np.ndarray:
    """Build (24, 24) transitions between triads from the circle of fifths.

    Triads are likelier the nearer they lie on the doubly nested circle C e G b D f# and so on.
    """
    majors = np.arange(12) * 14
    places = np.concatenate([majors, majors + 17])
    distances = np.abs((places[:, None] - places + 12) % 24 - 12)
    return normalise(12 - distances + _EPSILON, 1)


def key_profile_transitions(offset: float = 3) -> np.ndarray:
    """Build (24, 24) transitions between triads from their key profiles' correlation.

    Parameters
    ----------
    offset
        Added to each correlation before the rows are normalised. At least 1; more is flatter.
    """
    return normalise(np.corrcoef(at_all_roots(np.array(_KEY_PROFILES))) + offset, 1)


def random_transitions(states: int) -> np.ndarray:
    """Build a random transition matrix, the same one at every call.

    Parameters
    ----------
    states
        The number of rows and of columns.
    """
    return normalise(np.random.default_rng(0).random((states, states)), 1)


def with_durations(changes: np.ndarray, mean_frames: float, copies: int) -> np.ndarray:
    """Model durations by making each chord a left-to-right chain of states.

    Parameters
    ----------
    changes
        (chords, chords) probabilities of the next chord, once a chord ends.
    mean_frames
        The mean length of a chord, in frames.
    copies
        The number of states in each chain.

    Returns
    -------
    np.ndarray
        (chords * copies, chords * copies) probabilities. State ``s`` is chord ``s // copies``.
    """
    advance = copies / max(mean_frames, copies + 1)
    leaving = np.eye(copies, k=1 - copies)
    within = (1 - advance) * np.eye(copies) + advance * np.eye(copies, k=1)
    return np.kron(np.eye(len(changes)), within) + advance * np.kron(changes, leaving)
