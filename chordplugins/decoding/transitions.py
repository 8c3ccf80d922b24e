"""Matrices of (from, to) probabilities between chords, in the order of a `Vocabulary`."""

import numpy as np

from chordplugins.features.templates import at_all_roots

# Krumhansl and Kessler's probe-tone ratings (1982), for C major and C minor.
_KEY_PROFILES = (
    (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
)


def key_profile_transitions() -> np.ndarray:
    """Between the 24 triads, by the correlation of their keys' profiles, plus 1."""
    closeness = np.corrcoef(at_all_roots(np.array(_KEY_PROFILES))) + 1
    return closeness / closeness.sum(axis=1, keepdims=True)
