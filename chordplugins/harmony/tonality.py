"""How strongly chords speak for each of the 24 keys, by a small network that learnt from records.

The network sees every chord as a step above a trial tonic, so it favours no key over another.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from chordplugins.harmony.chord import Chord
from chordplugins.harmony.keys import KEYS, Key
from chordplugins.models.modelfile import load_model

#: ``[tonic, step]``: the pitch class that lies so many semitones above each tonic.
ABOVE_TONIC = (np.arange(12)[:, None] + np.arange(12)) % 12

_BAR_SECONDS = 2.0
_LONGEST_BARS = 4  # a drone says no more than this
_CONTEXT_BARS = (4, 24)
# Songs often lean towards a related key without going there; a distant key is plain at once.
_TO_A_RELATED_KEY, _TO_A_DISTANT_KEY = 36.0, 18.0
# Shares of a passage: that a minor tonic takes, and that a stray chord may.
_TONIC_SHARE, _STRAY_SHARE = 0.2, 0.03
# Besides the tonic's: ii, iii, IV, V and vi, as semitones above it.
_CHORDS_OF_A_MAJOR_KEY = ((2, "min"), (4, "min"), (5, "maj"), (7, "maj"), (9, "min"))


def key_evidence(
    chords: Sequence[Chord], seconds: np.ndarray, weights: Mapping[str, np.ndarray] | None = None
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
    hidden = (features.reshape(len(bars), -1) @ by_tonic.T).reshape(-1, len(stem))
    hidden = np.maximum(hidden + weights["stem.bias"], 0)
    logits = (hidden @ weights["head.weight"].T + weights["head.bias"]).reshape(-1, 12, 2)
    evidence = np.zeros((len(chords), 24))
    evidence[sounding] = logits.swapaxes(1, 2).reshape(-1, 24) * bars[:, None]
    return evidence


@cache
def key_change_costs() -> np.ndarray:
    """What a change of key must gain, in the units of `key_evidence`.

    Returns
    -------
    numpy.ndarray
        (24, 24) from one of the `KEYS` to another.
    """
    notes = np.array([[(n - key.tonic) % 12 in key.scale for n in range(12)] for key in KEYS], int)
    tonics = np.array([key.tonic for key in KEYS])
    intervals = (tonics[:, None] - tonics) % 12
    is_related = (notes @ notes.T >= 6) | (intervals == 0) | (intervals == 5) | (intervals == 7)
    costs = np.where(is_related, _TO_A_RELATED_KEY, _TO_A_DISTANT_KEY)
    np.fill_diagonal(costs, 0)
    return costs


def settle_key_changes(chords: Sequence[Chord], path: np.ndarray) -> np.ndarray:
    """Move each change of key past the nearby chords whose notes fit the other key better.

    The network weighs a chord with its surroundings, so it can be a chord or two out.

    Parameters
    ----------
    chords
        In the order in which they are played.
    path
        (chords,) each one's index in `KEYS`.

    Returns
    -------
    numpy.ndarray
        The corrected ``path``.
    """
    path = path.copy()
    for change in np.flatnonzero(np.diff(path)).tolist():
        old, new = path[change : change + 2]
        nearby = range(max(change - 2, 1), min(change + 4, len(chords) - 1))
        if not all(path[index] in (old, new) for index in nearby):
            continue
        gains = [_outside(chords[i], KEYS[new]) - _outside(chords[i], KEYS[old]) for i in nearby]
        moves = np.abs(np.arange(nearby.start, nearby.start + len(gains) + 1) - change - 1)
        totals = np.cumsum([0, *gains]) - 0.1 * moves
        first_new = nearby.start + int(totals.argmax())
        path[nearby.start : first_new], path[first_new : nearby.stop] = old, new
    return path


def resolve_dominants(chords: Sequence[Chord], seconds: np.ndarray, path: np.ndarray) -> np.ndarray:
    """Give a passage its minor key where the network took that key's dominant for the tonic.

    Few of the records that it learnt from are in harmonic minor, so it can hear ``Am Bb E E`` in
    E major, although no other chord of that key is played.

    Parameters
    ----------
    chords
        In the order in which they are played.
    seconds
        (chords,) how long each lasts.
    path
        (chords,) each one's index in `KEYS`.

    Returns
    -------
    numpy.ndarray
        The corrected ``path``.
    """
    path = path.copy()
    for passage in np.split(np.arange(len(path)), np.flatnonzero(np.diff(path)) + 1):
        key = KEYS[path[passage[0]]]
        times: defaultdict[tuple[int, str | None], float] = defaultdict(float)
        for index in passage:
            if (root := chords[index].root) is not None:
                times[(root - key.tonic) % 12, chords[index].triad] += seconds[index]
        total = sum(times.values())
        dwells_on_minor_fourth = times[5, "min"] > _TONIC_SHARE * total
        sounds_major = sum(times[chord] for chord in _CHORDS_OF_A_MAJOR_KEY) > _STRAY_SHARE * total
        if key.mode == "major" and dwells_on_minor_fourth and not sounds_major:
            path[passage] = KEYS.index(Key((key.tonic + 5) % 12, "minor"))
    return path


def _outside(chord: Chord, key: Key) -> int:
    return sum((note - key.tonic) % 12 not in key.scale for note in chord.pitch_classes)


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
