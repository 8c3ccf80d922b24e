"""Keys, and the key that a sequence of chords suggests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from chordplugins.harmony.chord import Chord
from chordplugins.harmony.pitch import LETTERS, MAJOR_SCALE, pitch_class

_TONIC_NAMES = {
    "major": ("C", "Db", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"),
    "minor": ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B"),
}
_LETTER_STEPS = (0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6)


@dataclass(frozen=True)
class Key:
    tonic: int
    mode: str = "major"

    @staticmethod
    def parse(label: str) -> Key:
        tonic, _, mode = label.partition(":")
        return Key(pitch_class(tonic), mode or "major")

    @property
    def label(self) -> str:
        """As JAMS writes it: ``B:major``."""
        return f"{_TONIC_NAMES[self.mode][self.tonic]}:{self.mode}"

    def spell(self, chord: Chord) -> str:
        """The Harte label of ``chord`` as it is written in this key."""
        if chord.root is None:
            return chord.harte()
        step = _LETTER_STEPS[(chord.root - self.tonic) % 12]
        letter = LETTERS[(LETTERS.index(self.label[0]) + step) % 7]
        shift = (chord.root - pitch_class(letter) + 6) % 12 - 6
        return chord.harte(letter + "#" * shift + "b" * -shift)


def find_keys(chords: Sequence[Chord], seconds: Sequence[float]) -> list[Key]:
    """The key in force at each chord."""

    def fit(tonic: int) -> float:
        scale = {(tonic + step) % 12 for step in MAJOR_SCALE}
        pairs = zip(chords, seconds, strict=True)
        return sum(length * len(chord.pitch_classes & scale) for chord, length in pairs)

    return [Key(max(range(12), key=fit))] * len(chords)
