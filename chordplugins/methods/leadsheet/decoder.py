"""Viterbi decoding of the network's frame probabilities into chords with basses and times."""

from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chordplugins.decoding.viterbi import viterbi_switching
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS, Chord, Vocabulary
from chordplugins.methods.leadsheet.network import Prediction
from chordplugins.methods.leadsheet.qualities import SHARES, TRIAD_OF
from chordplugins.networks.spans import in_spans

# The nearest major or minor triad of those that have a third; the others may be either.
_BY_THIRD = {"dim": "min", "aug": "maj"}
_CHUNK = 1024
_PLAINNESS = 2.0  # the cost in nats of anything but a triad, at a richness of 0
_COLOURFULNESS = 0.6  # the reward in nats for a sixth, ninth or the like, at a richness of 2
_REWARD_POWER = 3  # a richness of 2 rewards rarity eight times as much as the default


class Costs(NamedTuple):
    """The decoder's constants, in nats. They were chosen on Billboard's dev split."""

    change: float = 0.0  # where the network thinks a change as likely as not
    change_slope: float = 1.0  # how far the network's change logit moves that cost
    steady_change: float = 3.0  # for each unit of steadiness above 1, so that sure changes go too
    triad_weight: float = 0.5  # the share of a chord's score that comes from its whole triad family
    rare_quality: float = 0.3  # for each frame of a chord outside the sevenths vocabulary
    no_third: float = 1.0  # of a chord without one; a third that is merely faint is still there
    rarity_reward: float = 0.001  # how much it is worth to find rare qualities; see `_worth`
    no_chord_reward: float = 0.6  # for each frame of N, which the network is slow to admit
    inversion: float = 0.1  # for each frame with a bass other than the root
    foreign_bass: float = 0.3  # on top of that, for a bass that is not one of the chord's notes
    bass_change: float = 7.0


COSTS = Costs()


class Decoded(NamedTuple):
    """``n`` chords: their ``n + 1`` edges in fractional frames, and their mean probabilities."""

    edges: np.ndarray
    chords: list[Chord]
    probabilities: np.ndarray


def decode(
    prediction: Prediction,
    vocabulary: Vocabulary,
    *,
    inversions: bool = True,
    steadiness: float = 1.0,
    richness: float = 1.0,
    costs: Costs = COSTS,
) -> Decoded:
    """The likeliest chords. ``steadiness`` scales the cost of every change, and ``richness``
    leans towards plain chords below 1 and colourful ones above."""
    probabilities = sum_to(vocabulary, prediction.chords)
    scores = chord_scores(probabilities, vocabulary, richness, costs)
    switch_costs = np.maximum(costs.change - costs.change_slope * prediction.change, 0.1)
    switch_costs = steadiness * switch_costs + costs.steady_change * max(steadiness - 1, 0)
    path = viterbi_switching(scores, switch_costs)

    starts, chords = [], []
    for start, stop in pairwise(_run_bounds(path)):
        chord = vocabulary.chords[path[start]]
        basses = [(0, 0)]
        if inversions and chord.root is not None and chord.quality != "1":
            logits = prediction.bass[start:stop, chord.root]
            basses = _basses(chord, logits, switch_costs[start:stop], costs)
        starts += [start + offset for offset, _ in basses]
        chords += [with_bass(chord, bass) for _, bass in basses]

    edges = np.array([*starts, len(path)])
    chosen = probabilities[np.arange(len(path)), path]
    means = np.add.reduceat(chosen, starts) / np.diff(edges)
    return Decoded(_refine(edges, prediction.change), chords, means)


def sum_to(vocabulary: Vocabulary, probabilities: np.ndarray) -> np.ndarray:
    """(frames, classes) of the full vocabulary, summed into the classes of a smaller one."""
    if vocabulary == FULL:
        return probabilities
    frames = len(probabilities)
    summed = _reduction(vocabulary) @ probabilities[:, :-1].reshape(frames, -1, 12)
    # A chord without a third goes to major and minor in the proportion that they already have.
    triads = summed[:, :2]
    triads += summed[:, -1:] * (triads / triads.sum(axis=1, keepdims=True))
    return np.concatenate([summed[:, :-1].reshape(frames, -1), probabilities[:, -1:]], axis=1)


@cache
def _reduction(vocabulary: Vocabulary) -> np.ndarray:
    """(qualities + 1, full qualities); the last row collects those without a third."""
    matrix = np.zeros((len(vocabulary.qualities) + 1, len(FULL.qualities)), np.float32)
    for column, quality in enumerate(FULL.qualities):
        index = vocabulary.index(Chord(0, _BY_THIRD.get(TRIAD_OF[quality], quality)))
        matrix[-1 if index is None else index // 12, column] = 1
    return matrix


@lru_cache(maxsize=16)
def _worth(vocabulary: Vocabulary, richness: float, costs: Costs) -> np.ndarray:
    """(qualities,): what a second of each is worth when it is named rightly, a triad's being 1.

    A reward in inverse proportion to a quality's share of the time is what raises the mean recall
    over qualities at the least cost in time that is right.
    """
    shares = SHARES[[FULL.qualities.index(quality) for quality in vocabulary.qualities]]
    triads = np.array([TRIAD_OF[quality] for quality in vocabulary.qualities])
    coloured = ~np.isin(vocabulary.qualities, MAJMIN.qualities)
    rare = ~np.isin(vocabulary.qualities, SEVENTHS.qualities)
    thirdless = ~np.isin(triads, (*MAJMIN.qualities, *_BY_THIRD))
    penalties = (costs.rare_quality * rare + costs.no_third * thirdless) * (2 - richness)
    penalties[coloured] += _PLAINNESS * max(1 - richness, 0)
    penalties[rare & ~thirdless] -= _COLOURFULNESS * max(richness - 1, 0)
    reward = costs.rarity_reward * richness**_REWARD_POWER * coloured
    return (np.exp(-penalties) * (1 + reward / shares)).astype(np.float32)


def chord_scores(
    probabilities: np.ndarray, vocabulary: Vocabulary, richness: float, costs: Costs = COSTS
) -> np.ndarray:
    """The log of each class's worth times its probability, pooled with its triad's so that doubt
    between C and C7 cannot help Am."""
    worth = _worth(vocabulary, richness, costs)
    names = [TRIAD_OF[quality] for quality in vocabulary.qualities]
    triads = np.array([list(dict.fromkeys(names)).index(name) for name in names])
    members = (np.arange(triads.max() + 1)[:, None] == triads).astype(np.float32)

    def score(frames: np.ndarray) -> np.ndarray:
        by_root = frames[:, :-1].reshape(-1, len(triads), 12)
        pooled = costs.triad_weight * np.log((members * worth) @ by_root)
        scores = np.log(frames)
        scores[:, -1] += costs.no_chord_reward
        own = scores[:, :-1]
        own += np.log(worth).repeat(12)
        own *= 1 - costs.triad_weight
        own += pooled[:, triads].reshape(own.shape)
        return scores

    return in_spans(score, probabilities, _CHUNK)


def bass_scores(chord: Chord, logits: np.ndarray, costs: Costs = COSTS) -> np.ndarray:
    """(frames, 12) logits of the bass's interval above the root, less what each bass costs."""
    penalties = np.full(12, costs.inversion + costs.foreign_bass)
    penalties[np.array(chord.intervals) % 12] = costs.inversion
    penalties[0] = 0
    return logits - penalties


def _basses(
    chord: Chord, logits: np.ndarray, switch_costs: np.ndarray, costs: Costs
) -> list[tuple[int, int]]:
    """In one chord, the frame where each bass starts, and its interval above the root."""
    scores = bass_scores(chord, logits, costs)
    if not scores.argmax(axis=1).any():
        return [(0, 0)]
    path = viterbi_switching(scores, switch_costs + costs.bass_change)
    return [(start, int(path[start])) for start in _run_bounds(path)[:-1]]


def with_bass(chord: Chord, bass: int) -> Chord:
    """A ninth that is the bass is written once: A/B, not Aadd9/B."""
    quality = "maj" if (chord.quality, bass) == ("maj(9)", 2) else chord.quality
    return Chord(chord.root, quality, bass)


def _run_bounds(path: np.ndarray) -> list[int]:
    return np.flatnonzero(np.diff(path, prepend=-1, append=-1)).tolist()


def _refine(edges: np.ndarray, change: np.ndarray) -> np.ndarray:
    """Move each inner edge to the centre of the predicted change around it, between frames."""
    nearby = np.arange(-2, 3)
    frames = np.clip(edges[1:-1, None] + nearby, 0, len(change) - 1)
    weights = 1 / (1 + np.exp(-np.clip(change[frames], -30, 30)))
    room = np.minimum(0.45 * np.diff(edges), 1)
    shifts = np.clip(weights @ nearby / weights.sum(axis=1), -room[:-1], room[1:])
    return edges + np.concatenate([[0], shifts, [0]])
