"""A key, and how it spells the roots of chords."""

from __future__ import annotations

import re
from dataclasses import dataclass

from chordplugins.harmony.chord import Chord
from chordplugins.harmony.pitch import LETTERS, MAJOR_SCALE, note_name, pitch_class

# Each mode starts on the next step of the major scale.
_MODES = ("major", "dorian", "phrygian", "lydian", "mixolydian", "minor", "locrian")
_SCALES = {
    mode: tuple(sorted((note - start) % 12 for note in MAJOR_SCALE))
    for mode, start in zip(_MODES, MAJOR_SCALE, strict=True)
}
_SAME_MODES = {"": "major", "maj": "major", "ionian": "major"}
_SAME_MODES |= {"m": "minor", "min": "minor", "aeolian": "minor"}
_MAJOR_TONICS = ("C", "Db", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")
_LABEL = re.compile(r"(?P<tonic>[A-Ga-g][b#]?)[: ]?(?P<mode>[A-Za-z]*)")

# The step on which each of the twelve roots is written. Outside the scale, major chords are
# borrowed from flatter keys (bII, bVI), and diminished ones lead upwards (#io, #vo).
_MAJOR_CHORD_STEPS = (0, 1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 6)
_MINOR_CHORD_STEPS = (0, 0, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6)
_DIMINISHED_STEPS = (0, 0, 1, 1, 2, 3, 3, 4, 4, 5, 5, 6)


@dataclass(frozen=True)
class Key:
    """A key.

    Attributes
    ----------
    tonic
        Its pitch class, 0 to 11 from C.
    mode
        ``major``, ``minor``, ``dorian``, ``phrygian``, ``lydian``, ``mixolydian`` or ``locrian``.

    Examples
    --------
    >>> Key.parse("B:major").spell(Chord(8, "min")), Key.parse("Eb:major").spell(Chord(8))
    ('G#:min', 'Ab:maj')
    """

    tonic: int
    mode: str = "major"

    @staticmethod
    def parse(label: str) -> Key:
        """Read a key; anything else is a ValueError.

        Parameters
        ----------
        label
            Such as ``B:major``, ``F#:minor``, ``F#m`` or ``E:phrygian``. A tonic alone is major.
        """
        match = _LABEL.fullmatch(label.strip())
        word = "maj" if match is None or match["mode"] == "M" else match["mode"].lower()
        mode = _SAME_MODES.get(word, word)
        if match is None or mode not in _MODES:
            raise ValueError(f"{label!r} is not a key such as B:major or F#:minor")
        return Key(pitch_class(match["tonic"].capitalize()), mode)

    @property
    def tonic_name(self) -> str:
        """The tonic as its signature spells it, with at most six sharps or five flats."""
        return note_name(LETTERS.index(self._major_name[0]) + _MODES.index(self.mode), self.tonic)

    @property
    def fifths(self) -> int:
        """The signature's number of sharps, or minus that of its flats."""
        name = self._major_name
        return "FCGDAEB".index(name[0]) - 1 + 7 * (name.count("#") - name.count("b"))

    @property
    def is_minor(self) -> bool:
        """Whether its third is minor, as it is in the dorian and phrygian modes too."""
        return 3 in self.scale

    @property
    def _major_name(self) -> str:
        """The tonic of the major key that has the same signature."""
        return _MAJOR_TONICS[(self.tonic - MAJOR_SCALE[_MODES.index(self.mode)]) % 12]

    @property
    def label(self) -> str:
        """As JAMS writes it: ``B:major``."""
        return f"{self.tonic_name}:{self.mode}"

    @property
    def symbol(self) -> str:
        """As ChordPro and MIDI write it: ``B``, ``F#m``."""
        return self.tonic_name + ("m" if self.is_minor else "")

    @property
    def scale(self) -> tuple[int, ...]:
        """Semitones above the tonic; a minor key's are those of its signature."""
        return _SCALES[self.mode]

    def transpose(self, semitones: int) -> Key:
        """The same mode on another tonic.

        Parameters
        ----------
        semitones
            How far up; a negative number moves it down.
        """
        return Key((self.tonic + semitones) % 12, self.mode)

    def step(self, root: int, triad: str = "maj") -> int:
        """The step of the scale, from 0 to 6, on which a chord is written.

        Parameters
        ----------
        root
            Its pitch class.
        triad
            The chord's `Chord.triad`, which decides between a sharp and a flat outside the scale.
        """
        interval = (root - self.tonic) % 12
        if interval in self.scale:
            return self.scale.index(interval)
        steps = {"min": _MINOR_CHORD_STEPS, "dim": _DIMINISHED_STEPS}.get(triad, _MAJOR_CHORD_STEPS)
        return steps[interval]

    def note_name(self, pitch: int, triad: str = "maj") -> str:
        """The name of a root: no double accidental, Cb or Fb, and E# only from the signature.

        Parameters
        ----------
        pitch
            Its pitch class.
        triad
            The chord's `Chord.triad`, which decides between a sharp and a flat outside the scale.
        """
        if pitch in MAJOR_SCALE and (pitch - self.tonic) % 12 not in self.scale:
            return LETTERS[MAJOR_SCALE.index(pitch)]
        return note_name(LETTERS.index(self.tonic_name[0]) + self.step(pitch, triad), pitch)

    def spell(self, chord: Chord) -> str:
        """A chord's Harte label as it is written in this key.

        Parameters
        ----------
        chord
            Any chord, or ``N`` or ``X``.
        """
        return chord.harte(None if chord.root is None else self.note_name(chord.root, chord.triad))

    def __str__(self) -> str:
        return f"{self.tonic_name} {self.mode}"


KEYS = tuple(Key(tonic, mode) for mode in ("major", "minor") for tonic in range(12))
#: The label where there are no chords to suggest a key.
NO_KEY = "N"
