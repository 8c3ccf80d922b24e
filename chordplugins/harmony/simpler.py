"""Chords for a beginner: triads over their own roots."""

from chordplugins.harmony.chord import Chord
from chordplugins.harmony.keys import Key

_DOMINANT = 7


def simplify(chord: Chord, key: Key) -> Chord:
    """The triad or the power chord that can stand for a chord.

    Parameters
    ----------
    chord
        It loses its bass, its seventh and its added notes.
    key
        Tells whether a suspension resolves to a major or a minor third.

    Examples
    --------
    >>> [str(simplify(Chord.parse(x), Key(0))) for x in ("F:maj7/3", "A:sus2", "B:hdim7")]
    ['F:maj', 'A:min', 'B:dim']
    """
    if chord.root is None:
        return chord
    degrees = set(chord.degrees)
    if degrees <= {"1", "5"}:
        return Chord(chord.root, "5")
    if chord.triad == "maj" and "#5" in degrees and "5" not in degrees:
        return Chord(chord.root, "aug")
    if chord.triad != "sus":
        return Chord(chord.root, chord.triad)
    step = (chord.root - key.tonic) % 12
    is_minor = step in key.scale and step != _DOMINANT and (step + 4) % 12 not in key.scale
    return Chord(chord.root, "min" if is_minor else "maj")
