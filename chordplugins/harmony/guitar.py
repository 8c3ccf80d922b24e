"""Where a guitarist would put the capo."""

from collections.abc import Mapping

from chordplugins.harmony.chord import Chord
from chordplugins.harmony.pitch import pitch_class

HIGHEST_SUGGESTED_FRET = 7

# How easy the first-position shapes are, from 0 to 1; a full barre is 0.
_EASE = {
    "maj": {"C": 1, "D": 1, "E": 1, "G": 1, "A": 1, "F": 0.6, "B": 0.2},
    "min": {"D": 1, "E": 1, "A": 1, "B": 0.5, "F#": 0.3},
}
_EASE_BY_ROOT = {
    (triad, pitch_class(root)): ease for triad in _EASE for root, ease in _EASE[triad].items()
}
_COST_OF_A_CAPO = 0.13
_COST_OF_A_FRET = 0.015


def suggest_capo(seconds: Mapping[Chord, float]) -> int:
    """Choose the capo's fret that lets most of a song be played with open chord shapes.

    Parameters
    ----------
    seconds
        How long each chord sounds in the song, in seconds.

    Returns
    -------
    int
        A fret up to `HIGHEST_SUGGESTED_FRET`; 0 if a capo would not help.

    Examples
    --------
    >>> suggest_capo({Chord.parse(label): 4.0 for label in ("Ab:maj", "Db:maj", "Eb:maj")})
    1
    """
    sounding = [
        ("maj" if chord.triad == "sus" else chord.triad, chord.root, length)
        for chord, length in seconds.items()
        if chord.root is not None
    ]
    total = sum(length for _, _, length in sounding)

    def merit(fret: int) -> float:
        ease = sum(
            length * _EASE_BY_ROOT.get((triad, (root - fret) % 12), 0)
            for triad, root, length in sounding
        )
        return ease - total * ((_COST_OF_A_CAPO if fret else 0) + _COST_OF_A_FRET * fret)

    return max(range(HIGHEST_SUGGESTED_FRET + 1), key=merit)
