"""How strongly chords speak for each of the 24 keys, by a small network that learnt from records.

The network sees every chord as a step above a trial tonic, so it favours no key over another.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from chordplugins.harmony.chord import Chord
from chordplugins.models.modelfile import load_model
from chordplugins.networks.layers import Dense, Weights, relu

#: ``[tonic, step]``: the pitch class that lies so many semitones above each tonic.
ABOVE_TONIC = (np.arange(12)[:, None] + np.arange(12)) % 12

_BAR_SECONDS = 2.0
_LONGEST_BARS = 4  # a drone says no more than this
_CONTEXT_BARS = (4, 24)


def key_evidence(
    chords: Sequence[Chord], seconds: np.ndarray, weights: Weights | None = None
) -> np.ndarray:
    """Score every chord of a piece in every key.

    Parameters
    ----------
    chords
        In the order in which they are played. ``N`` and ``X`` give no evidence.
    seconds
        (chords,) how long each lasts.
    weights
        The network's arrays; by default, the shipped ones.

    Returns
    -------
    numpy.ndarray
        (chords, 24) scores that add up over a passage, in the order of `KEYS`.
    """
    weights = weights or _shipped_weights()
    sounding = np.array([chord.root is not None for chord in chords])
    features, bars = chord_features([c for c in chords if c.root is not None], seconds[sounding])
    stem = weights["stem.weight"].reshape(-1, 12, features.shape[2])
    by_tonic = stem[:, ABOVE_TONIC.argsort()].swapaxes(0, 1).reshape(12 * len(stem), -1)
    hidden = Dense(by_tonic, np.tile(weights["stem.bias"], 12))(features.reshape(len(bars), -1))
    logits = Dense.named(weights, "head")(relu(hidden).reshape(len(bars), 12, -1))
    evidence = np.zeros((len(chords), 24))
    evidence[sounding] = logits.swapaxes(1, 2).reshape(-1, 24) * bars[:, None]
    return evidence


def chord_features(chords: Sequence[Chord], seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Describe each chord and its surroundings by pitch class.

    Parameters
    ----------
    chords
        One or more chords that have a root.
    seconds
        (chords,) how long each lasts.

    Returns
    -------
    features : numpy.ndarray
        (chords, 12, features).
    bars : numpy.ndarray
        (chords,) each chord's weight, which is about its length in bars.
    """
    bars = np.clip(seconds / _BAR_SECONDS, 0.01, _LONGEST_BARS)
    described = np.array([_describe(chord) for chord in chords])
    triads = described[..., :2]
    before, after = (np.roll(triads, shift, axis=0) for shift in (1, -1))
    before[0] = after[-1] = 0
    roots, old_roots = triads.sum(axis=2), before.sum(axis=2)
    # Cadences: the root falls a fifth, falls a fourth, or rises a tone.
    arrivals = np.dstack([roots * np.roll(old_roots, -step, axis=1) for step in (7, 5, 10)])
    held = roots * np.log1p(bars)[:, None]
    pooled = np.dstack([described, arrivals / np.maximum(bars, 0.5)[:, None, None], held])

    ends = np.cumsum(bars)
    middles = ends - bars / 2
    totals = np.cumsum(np.concatenate([0 * pooled[:1], pooled * bars[:, None, None]]), axis=0)
    columns = [described, before, after, held]
    for reach in _CONTEXT_BARS:
        first = np.searchsorted(ends, middles - reach)
        last = np.searchsorted(ends - bars, middles + reach)
        length = ends[last - 1] - (ends - bars)[first]
        columns.append(2 * np.sqrt(np.abs(totals[last] - totals[first]) / length[:, None, None]))
    for end, distance in ((0, middles), (-1, ends[-1] - middles)):
        columns.append(triads[end] * np.exp(-distance / _CONTEXT_BARS[-1])[:, None, None])
    return np.dstack(columns).astype(np.float32), bars


@cache
def _describe(chord: Chord) -> np.ndarray:
    """(12, 5): the root as major, as minor and as a dominant seventh; the bass; all the notes."""
    root = chord.root or 0
    columns = np.zeros((12, 5), np.float32)
    columns[root, :2] = {"maj": (1, 0), "min": (0, 1), "dim": (0, 0.3)}.get(chord.triad, (0.5, 0.3))
    columns[root, 2] = chord.triad == "maj" and 10 in chord.intervals
    columns[(root + chord.bass) % 12, 3] = 1
    columns[sorted(chord.pitch_classes), 4] = 0.5
    return columns


@cache
def _shipped_weights() -> dict[str, np.ndarray]:
    return {name: array.astype(np.float32) for name, array in load_model(None, "keys", {}).items()}
