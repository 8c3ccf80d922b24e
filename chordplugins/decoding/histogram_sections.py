"""A song's sections, from clusters of histograms of its chords."""

from collections.abc import Sequence

import numpy as np

from chordplugins.decoding.viterbi import viterbi_switching

# For each label in a histogram. The histograms that straddle a boundary are like neither side, and
# without a cost they would become a section of their own.
_CHANGE_COST = 0.2


def find_sections(labels: Sequence[str], types: int, length: int) -> np.ndarray:
    """Find sections by clustering local histograms of chords.

    Parameters
    ----------
    labels
        (n,) chord labels, in order of time.
    types
        The greatest number of different sections.
    length
        The number of labels in each histogram.

    Returns
    -------
    np.ndarray
        (n,) the section of each label, numbered in order of first appearance.
    """
    # Importing scikit-learn's k-means would take longer than analysing the song.
    from scipy.cluster.vq import kmeans
    from scipy.spatial.distance import cdist

    # Between square roots of histograms, Euclid's distance is Hellinger's.
    points = np.sqrt(_histograms(labels, length))
    centres, _ = kmeans(points, min(types, len(np.unique(points, axis=0))), seed=0)
    scores = -cdist(points, centres, "sqeuclidean")
    path = viterbi_switching(scores, np.full(len(points), _CHANGE_COST * length))
    in_order = list(dict.fromkeys(path.tolist()))
    return np.array([in_order.index(cluster) for cluster in path])


def _histograms(labels: Sequence[str], length: int) -> np.ndarray:
    names, codes = np.unique(labels, return_inverse=True)
    seen = np.cumsum(np.vstack([np.zeros(len(names)), np.eye(len(names))[codes]]), axis=0)
    length = min(length, len(labels))
    starts = np.clip(np.arange(len(labels)) - length // 2, 0, len(labels) - length)
    return (seen[starts + length] - seen[starts]) / length
