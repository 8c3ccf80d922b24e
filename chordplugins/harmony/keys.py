"""Keys, and the key that a sequence of chords suggests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from chordplugins.harmony.chord import Chord
from chordplugins.harmony.pitch import LETTERS, MAJOR_SCALE, note_name, pitch_class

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

    @property
    def tonic_name(self) -> str:
        return _TONIC_NAMES[self.mode][self.tonic]

    @property
    def scale(self) -> tuple[int, ...]:
        """Semitones above the tonic; a minor key's are those of its signature."""
        return MAJOR_SCALE if self.mode == "major" else (0, 2, 3, 5, 7, 8, 10)

    def step(self, chord: Chord) -> int:
        """The step of the scale, from 0, on whose letter the root of ``chord`` is written."""
        return _LETTER_STEPS[((chord.root or 0) - self.tonic) % 12]

    def root_name(self, chord: Chord) -> str:
        return note_name(LETTERS.index(self.tonic_name[0]) + self.step(chord), chord.root or 0)

    def spell(self, chord: Chord) -> str:
        """The Harte label of ``chord`` as it is written in this key."""
        return chord.harte(self.root_name(chord))


def find_keys(chords: Sequence[Chord], seconds: Sequence[float]) -> list[Key]:
    """The key in force at each chord."""

    def fit(tonic: int) -> float:
        scale = {(tonic + step) % 12 for step in MAJOR_SCALE}
        pairs = zip(chords, seconds, strict=True)
        return sum(length * len(chord.pitch_classes & scale) for chord, length in pairs)

    return [Key(max(range(12), key=fit))] * len(chords)
