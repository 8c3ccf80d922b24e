"""A song's form: sections that start on bar lines, with one letter for the same music."""

from itertools import pairwise
from string import ascii_uppercase

import numpy as np

from chordplugins.networks.layers import sigmoid
from chordplugins.rhythm.similarity import FormLogits

_EDGE_BIAS = 0.6
_SHORTEST_BARS = 2


def divide(logits: FormLogits) -> tuple[list[int], list[int]]:
    """The bar at which each section starts, and the number of its music from 0."""
    starts = _best_starts(logits.edge + _EDGE_BIAS)
    return starts, _group(sigmoid(logits.same), starts)


def letter(number: int) -> str:
    """``A`` to ``Z``, then ``A2`` and so on. ``N`` is left out: it means that there is no music."""
    letters = ascii_uppercase.replace("N", "")
    round_, index = divmod(number, len(letters))
    return f"{letters[index]}{round_ + 1}" if round_ else letters[index]


def _best_starts(gains: np.ndarray) -> list[int]:
    count = len(gains)
    totals, origins = np.full(count + 1, -np.inf), np.zeros(count + 1, int)
    totals[0] = 0
    for end in range(_SHORTEST_BARS, count + 1):
        scores = (totals[:count] + gains)[: end - _SHORTEST_BARS + 1]
        totals[end], origins[end] = scores.max(), scores.argmax()
    chosen = [int(origins[count])]
    while chosen[0]:
        chosen.insert(0, int(origins[chosen[0]]))
    return chosen


def _group(same: np.ndarray, starts: list[int]) -> list[int]:
    """Join the likest two groups of sections until none are alike: average linkage, by bars."""
    sums = np.add.reduceat(np.add.reduceat(same, starts, axis=0), starts, axis=1)
    sizes = np.array([end - start for start, end in pairwise([*starts, len(same)])], float)
    groups = np.arange(len(starts))
    while True:
        likeness = np.triu(sums / np.outer(sizes, sizes), 1)
        kept, joined = np.unravel_index(likeness.argmax(), likeness.shape)
        if likeness[kept, joined] < 1 / 2:
            return np.unique(groups, return_inverse=True)[1].tolist()
        sums[kept] += sums[joined]
        sums[:, kept] += sums[:, joined]
        sums[joined] = sums[:, joined] = 0
        sizes[kept] += sizes[joined]
        groups[groups == joined] = kept
