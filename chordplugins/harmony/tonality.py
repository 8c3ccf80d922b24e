"""How strongly chords speak for each of the 24 keys, as log likelihoods."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from chordplugins.harmony.chord import Chord
from chordplugins.harmony.keys import KEYS

#: What a change of key must gain: about three bars in a distant key, or twelve in a close one.
KEY_CHANGE_COST = 10.0

# Rough percentages of the time that popular music spends on each triad, by mode and by the root's
# semitones above the tonic.
_SHARES = {
    "major": {
        "maj": (34, 0.2, 2, 1, 1, 19, 0.1, 16, 1, 1, 3, 0.3),
        "min": (0.4, 0.05, 6, 0.05, 3.5, 1, 0.15, 0.7, 0.05, 8, 0.1, 0.3),
        "dim": (0.1, 0.2, 0.2, 0.15, 0.1, 0.05, 0.3, 0.05, 0.15, 0.05, 0.05, 0.6),
    },
    "minor": {
        "maj": (1.5, 1, 0.6, 7, 0.1, 3.5, 0.2, 9, 12, 0.1, 11, 0.1),
        "min": (36, 0.1, 0.8, 0.2, 0.1, 10, 0.1, 5, 0.1, 0.1, 0.5, 0.1),
        "dim": (0.1, 0.05, 1.5, 0.05, 0.1, 0.15, 0.2, 0.1, 0.15, 0.2, 0.05, 0.4),
    },
}
_FOREIGN_TONE = -0.5  # a seventh or sixth from outside the scale
_CADENCE = 0.4
_OPENS_OR_CLOSES = 1.5
_BAR_SECONDS = 2.0
_LONGEST_BARS = 4  # a drone says no more than this


def key_evidence(chords: Sequence[Chord], seconds: np.ndarray) -> np.ndarray:
    """(chords, keys) evidence, in the order of `KEYS`. ``N`` and ``X`` give none."""
    bars = np.minimum(seconds / _BAR_SECONDS, _LONGEST_BARS)
    evidence = np.array([_fit(chord) for chord in chords]) * bars[:, None]
    sounding = [index for index, chord in enumerate(chords) if chord.root is not None]
    for before, index in zip([None, *sounding], sounding, strict=False):
        bonus = _OPENS_OR_CLOSES if index in (sounding[0], sounding[-1]) else 0.0
        if before is not None and _is_dominant_of(chords[before], chords[index]):
            bonus += _CADENCE
        home = _home(chords[index])
        if home is not None:
            evidence[index, home] += bonus * min(2 * bars[index], 1)
    return evidence


@lru_cache(maxsize=4096)
def _fit(chord: Chord) -> np.ndarray:
    """The log likelihood of one bar of ``chord`` in each key."""
    fit = np.zeros(len(KEYS))
    if chord.root is None:
        return fit
    triads = [chord.triad] if chord.triad in _SHARES["major"] else ["maj", "min"]
    added = [interval for interval in chord.intervals if interval > 8 or chord.triad == "sus"]
    for index, key in enumerate(KEYS):
        root = (chord.root - key.tonic) % 12
        foreign = any((root + interval) % 12 not in key.scale for interval in added)
        share = sum(_SHARES[key.mode][triad][root] for triad in triads)
        fit[index] = np.log(share) + _FOREIGN_TONE * foreign
    # Diminished chords are at home in many keys, whatever the shares say.
    return fit / 2 if chord.triad == "dim" else fit


def _home(chord: Chord) -> int | None:
    """The key of which ``chord`` is the tonic."""
    if chord.root is None or chord.triad not in ("maj", "min"):
        return None
    return chord.root + 12 * (chord.triad == "min")


def _is_dominant_of(dominant: Chord, tonic: Chord) -> bool:
    return dominant.triad == "maj" and dominant.transpose(5).root == tonic.root
