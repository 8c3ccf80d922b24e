"""Viterbi decoding of the network's posteriors into chords with basses and times."""

from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chordplugins.decoding.viterbi import viterbi_switching
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS, Chord, Vocabulary
from chordplugins.methods.leadsheet.network import Posteriors
from chordplugins.networks.layers import sigmoid
from chordplugins.networks.spans import in_spans

# The qualities that add notes to each triad.
_EXTENSIONS = {
    "maj": ("7", "maj7", "maj6", "9", "maj9", "maj(9)"),
    "min": ("min7", "min6", "minmaj7", "min9"),
    "dim": ("dim7", "hdim7"),
    "sus4": ("sus4(b7)",),
}
_TRIAD_OF = {quality: quality for quality in FULL.qualities} | {
    quality: triad for triad, qualities in _EXTENSIONS.items() for quality in qualities
}
# The nearest major or minor triad of those that have a third; the others may be either.
_BY_THIRD = {"dim": "min", "aug": "maj"}
_CACHED_FRAMES = 1024

# In nats for each frame. They were chosen on Billboard's dev split.
_NO_CHORD_REWARD = 0.6  # the network is slow to admit N
_NO_THIRD_COST = 1.0  # a third that is merely faint is still there
_PLAINNESS = 2.0  # the cost of anything but a major or minor triad, at a richness of 0
_COLOURFULNESS = 1.5  # the reward for a quality beyond the sevenths, at a richness of 2
# In nats for each change, on top of the network's logit against it.
_STEADY_CHANGE_COST = 3.0  # for each unit of steadiness above 1, so that sure changes go too
_BASS_CHANGE_COST = 7.0


class Decoded(NamedTuple):
    """``n`` chords: their ``n + 1`` edges in fractional frames, and their mean probabilities."""

    edges: np.ndarray
    chords: list[Chord]
    probabilities: np.ndarray


def decode(
    posteriors: Posteriors,
    vocabulary: Vocabulary,
    *,
    inversions: bool = True,
    steadiness: float = 1.0,
    richness: float = 1.0,
    no_chord_reward: float = _NO_CHORD_REWARD,
) -> Decoded:
    """The likeliest chords. ``steadiness`` scales the cost of every change, and ``richness``
    leans towards plain chords below 1 and colourful ones above."""
    probabilities = sum_to(vocabulary, posteriors.chords)
    scores = chord_scores(probabilities, vocabulary, richness, no_chord_reward)
    switch_costs = steadiness * np.maximum(-posteriors.change, 0)
    switch_costs += _STEADY_CHANGE_COST * max(steadiness - 1, 0)
    path = viterbi_switching(scores, switch_costs)

    starts, chords = [], []
    for start, stop in pairwise(_run_bounds(path)):
        chord = vocabulary.chords[path[start]]
        basses = [(0, 0)]
        if inversions and chord.root is not None and chord.quality != "1":
            logits = posteriors.bass[start:stop, chord.root]
            basses = _basses(logits, switch_costs[start:stop])
        starts += [start + offset for offset, _ in basses]
        chords += [with_bass(chord, bass) for _, bass in basses]

    edges = np.array([*starts, len(path)])
    chosen = probabilities[np.arange(len(path)), path]
    means = np.add.reduceat(chosen, starts) / np.diff(edges)
    return Decoded(_refine(edges, posteriors.change), chords, means)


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
        index = vocabulary.index(Chord(0, _BY_THIRD.get(_TRIAD_OF[quality], quality)))
        matrix[-1 if index is None else index // 12, column] = 1
    return matrix


def chord_scores(
    probabilities: np.ndarray,
    vocabulary: Vocabulary,
    richness: float,
    no_chord_reward: float = _NO_CHORD_REWARD,
) -> np.ndarray:
    """The log of each class's weighted probability, averaged with that of its triad's whole family
    so that doubt between C and C7 cannot help Am."""
    weights, families, members = _weights_and_families(vocabulary, richness)

    def score(frames: np.ndarray) -> np.ndarray:
        by_root = frames[:, :-1].reshape(len(frames), -1, 12) * weights[:, None]
        by_root *= (members @ by_root)[:, families]
        chords = np.log(by_root).reshape(len(frames), -1) / 2
        return np.column_stack([chords, np.log(frames[:, -1]) + no_chord_reward])

    return in_spans(score, probabilities, _CACHED_FRAMES)


@lru_cache(maxsize=16)
def _weights_and_families(
    vocabulary: Vocabulary, richness: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each quality's weight, the number of its triad, and a (triads, qualities) matrix of that."""
    triads = [_TRIAD_OF[quality] for quality in vocabulary.qualities]
    nats = -_NO_THIRD_COST * ~np.isin(triads, (*MAJMIN.qualities, *_BY_THIRD))
    slope, usual = (_PLAINNESS, MAJMIN) if richness < 1 else (_COLOURFULNESS, SEVENTHS)
    nats += slope * (richness - 1) * ~np.isin(vocabulary.qualities, usual.qualities)
    names = list(dict.fromkeys(triads))
    families = np.array([names.index(triad) for triad in triads])
    members = np.arange(len(names))[:, None] == families
    return np.exp(nats).astype(np.float32), families, members.astype(np.float32)


def _basses(logits: np.ndarray, switch_costs: np.ndarray) -> list[tuple[int, int]]:
    """In one chord, the frame where each bass starts, and its interval above the root."""
    if not logits.argmax(axis=1).any():
        return [(0, 0)]
    path = viterbi_switching(logits, switch_costs + _BASS_CHANGE_COST)
    return [(start, int(path[start])) for start in _run_bounds(path)[:-1]]


def with_bass(chord: Chord, bass: int) -> Chord:
    """A ninth that is the bass is written once: A/B, not Aadd9/B."""
    quality = "maj" if (chord.quality, bass) == ("maj(9)", 2) else chord.quality
    return Chord(chord.root, quality, bass)


def _run_bounds(path: np.ndarray) -> list[int]:
    return np.flatnonzero(np.diff(path, prepend=-1, append=-1)).tolist()


def shifts_to_changes(frames: np.ndarray, logits: np.ndarray) -> np.ndarray:
    """From each of ``frames`` to the centre of the predicted change around it: a frame at most."""
    nearby = np.arange(-2, 3)
    weights = sigmoid(logits.take(frames[:, None] + nearby, mode="clip"))
    return np.clip(weights @ nearby / weights.sum(axis=1), -1, 1)


def _refine(edges: np.ndarray, change: np.ndarray) -> np.ndarray:
    """Place the inner edges between frames, keeping their order."""
    room = 0.45 * np.diff(edges)
    shifts = np.clip(shifts_to_changes(edges[1:-1], change), -room[:-1], room[1:])
    return edges + np.pad(shifts, 1)
