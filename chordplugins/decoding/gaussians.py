"""Multivariate Gaussians as the observation model of chords."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chordplugins.features.templates import at_all_roots, harmonic_intervals
from chordplugins.harmony import MAJMIN, Chord

# Covariances among a triad's root, third and fifth.
BELLO_TRIAD = ((1, 0.6, 0.8), (0.6, 1, 0.8), (0.8, 0.8, 1))
PAPADOPOULOS_TRIAD = ((1, 0.3, 0.6), (0.3, 1, 0.5), (0.6, 0.5, 1))
_WITH_OWN_TWELFTH = 0.1
_WITH_OTHER_HARMONICS = 0.05


class Gaussians(NamedTuple):
    """(n, dimensions) ``means`` and (n, dimensions, dimensions) ``covariances``."""

    means: np.ndarray
    covariances: np.ndarray

    @classmethod
    def fit(cls, observations: np.ndarray, weights: np.ndarray, floor: float) -> Gaussians:
        """Fit Gaussians to weighted observations.

        Parameters
        ----------
        observations
            (frames, dimensions) features.
        weights
            (frames, n) the weight of each frame in each Gaussian.
        floor
            Added to the variances, since normalised chroma has none in one direction.
        """
        weights = weights + 1e-300  # a state that explains nothing takes all frames alike
        means = [np.average(observations, 0, column) for column in weights.T]
        spreads = [
            (observations - mean).T * (column / column.sum()) @ (observations - mean)
            for mean, column in zip(means, weights.T, strict=True)
        ]
        return cls(np.array(means), np.array(spreads) + floor * np.eye(observations.shape[1]))

    def at_all_roots(self) -> Gaussians:
        """From chords on C to all twelve roots: Gaussian ``n`` becomes ``12 * n + root``."""
        return Gaussians(at_all_roots(self.means), at_all_roots(self.covariances))

    def log_densities(self, observations: np.ndarray) -> np.ndarray:
        """Score observations under each Gaussian.

        Parameters
        ----------
        observations
            (frames, dimensions) features.

        Returns
        -------
        np.ndarray
            (frames, n) log densities.
        """
        whiteners = np.linalg.inv(np.linalg.cholesky(self.covariances))
        distances = [
            np.square((observations - mean) @ whitener.T).sum(axis=1)
            for mean, whitener in zip(self.means, whiteners, strict=True)
        ]
        _, log_volumes = np.linalg.slogdet(2 * np.pi * self.covariances)
        return -(np.column_stack(distances) + log_volumes) / 2


def triad_covariances(among_notes: ArrayLike, elsewhere: float, harmonics: int = 1) -> np.ndarray:
    """(24, 12, 12) covariances from theory.

    Parameters
    ----------
    among_notes
        (3, 3) covariances of the root, the third and the fifth.
    elsewhere
        The variance of the other nine pitch classes.
    harmonics
        A pitch class that one of a note's first harmonics falls on varies with the triad.
    """
    on_c = np.zeros((2, 12, 12))
    for matrix, quality in zip(on_c, MAJMIN.qualities, strict=True):
        notes = np.array(Chord(0, quality).intervals)
        if harmonics > 1:
            overtones = (notes[:, None] + harmonic_intervals(harmonics)).ravel() % 12
            matrix[np.ix_(notes, overtones)] = _WITH_OTHER_HARMONICS
            matrix[notes, (notes + 7) % 12] = _WITH_OWN_TWELFTH
            np.maximum(matrix, matrix.T, out=matrix)
        np.fill_diagonal(matrix, elsewhere)
        matrix[np.ix_(notes, notes)] = among_notes
    return at_all_roots(on_c)
