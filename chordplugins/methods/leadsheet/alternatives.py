"""The ``alternatives`` output: each chord's runners-up, with their probabilities."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from chordplugins.decoding import timeline
from chordplugins.harmony import Chord, Vocabulary
from chordplugins.results import Events, Regions

_MOST = 3
_BESIDE_A_CHANGE = np.arange(-2, 3)
_WORTH_NAMING = 0.01  # the first runner-up is named however unlikely it is


class Stretches(NamedTuple):
    """Runs of frames: the (n,) first frame of each, and its (n, classes) summed probabilities."""

    firsts: np.ndarray
    sums: np.ndarray

    @classmethod
    def cut(
        cls, probabilities: np.ndarray, first: int, times: np.ndarray, edges: np.ndarray
    ) -> Stretches:
        """Cut the (frames, classes) ``probabilities`` from frame ``first`` on at ``times``."""
        cuts = _frames_at(times, edges) - first
        cuts = np.array(sorted({0, *cuts[(cuts > 0) & (cuts < len(probabilities))].tolist()}))
        # The frames beside a change hear both chords, and would make each the other's runner-up.
        weights = np.ones((len(probabilities), 1), np.float32)
        weights[np.clip(cuts[:, None] + _BESIDE_A_CHANGE, 0, len(weights) - 1)] = 1e-4
        return cls(first + cuts, np.add.reduceat(probabilities * weights, cuts))


def runners_up(
    chords: Regions, keys: Regions, stretches: Stretches, edges: np.ndarray, vocabulary: Vocabulary
) -> Events:
    """At the start of each chord, the next likeliest ones, best first.

    They share out what the chord's confidence leaves, in the proportions of their probabilities
    in the chord's ``stretches``; frame ``i`` spans ``edges[i : i + 2]``. Silence has none.
    """
    assert chords.confidence is not None
    starts = chords.intervals[:, 0]
    # A change that was moved to a beat still belongs to the nearest cut.
    halfway = (stretches.firsts[:-1] + stretches.firsts[1:]) / 2
    sums = np.add.reduceat(stretches.sums, np.searchsorted(halfway, _frames_at(starts, edges)))
    in_force = timeline.keys_at(keys, starts)
    times, labels, values = [], [], []
    for (start, _, label), others, confidence, key in zip(
        chords, sums, chords.confidence, in_force, strict=True
    ):
        others[vocabulary.index(Chord.parse(label))] = 0
        others *= (1 - confidence) / (others.sum() + 1e-30)
        for rank, index in enumerate(np.argsort(-others)[:_MOST]):
            if others[index] > (_WORTH_NAMING if rank else 1e-9):
                times.append(start)
                labels.append(key.spell(vocabulary.chords[index]))
                values.append(others[index])
    return Events(np.array(times, float), labels, np.array(values, float))


def _frames_at(times: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return np.searchsorted(edges[1:-1], times, side="right")
