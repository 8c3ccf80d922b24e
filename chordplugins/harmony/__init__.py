"""Chords, vocabularies and keys. A pitch class is 0 to 11 from C; an interval is in semitones."""

from chordplugins.harmony.chord import NO_CHORD, UNKNOWN, Chord
from chordplugins.harmony.keys import Key
from chordplugins.harmony.pitch import PITCH_NAMES
from chordplugins.harmony.vocabulary import FULL, MAJMIN, SEVENTHS, Vocabulary

__all__ = [
    "FULL",
    "MAJMIN",
    "NO_CHORD",
    "PITCH_NAMES",
    "SEVENTHS",
    "UNKNOWN",
    "Chord",
    "Key",
    "Vocabulary",
]
