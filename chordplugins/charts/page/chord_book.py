"""The chords and keys of a page, each with its names and shapes at all twelve pitches."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any

from chordplugins.harmony import NO_CHORD, Chord, Key
from chordplugins.harmony.notation import nashville_parts, write_chord
from chordplugins.harmony.pitch import LETTERS, note_name
from chordplugins.harmony.shapes import guitar_shape, piano_keys, ukulele_shape
from chordplugins.harmony.simpler import simplify
from chordplugins.harmony.voicing import voice_chords

Json = dict[str, Any]

_SHIFTS = range(12)
# The editor describes the same song again after each correction.
_CHORDS_REMEMBERED = 8192
_ROOT = re.compile(r"(?:[A-G][♭♯]*(?:m(?!aj))?|[♭♯]*[IViv]+)")
_FLAT = re.compile(r"(?<=[A-G])b+|b+(?=[\dIViv])")
_WORDS = {
    **{"♯": "sharp", "♭": "flat", "/": "over", "maj": "major", "m": "minor"},
    **{"dim": "diminished", "aug": "augmented", "sus": "suspended", "add": "add"},
    **{"(": "", ")": "", ",": ""},
}
_SIGN = re.compile("|".join(map(re.escape, _WORDS)))


class ChordBook:
    """Numbers each chord that the page mentions, so that it is described only once.

    Attributes
    ----------
    chords
        For each chord in a key: its Harte ``label``, the MIDI ``notes`` that sound it, the number
        of its ``simpler`` form, and its ``roman`` and ``nashville`` numerals. ``names`` and
        ``shapes`` have an item for each semitone that it may be moved up.
    shapes
        How each instrument plays a chord.
    """

    def __init__(self) -> None:
        self.chords: list[Json] = []
        self.shapes: list[Json] = []
        self._chord_numbers: dict[tuple[Chord, Key], int] = {}
        self._shape_numbers: dict[Chord, int] = {}

    def add(self, chord: Chord, key: Key) -> int:
        """The number of a chord that is played, and so needs shapes."""
        number = self.mention(chord, key)
        entry = self.chords[number]
        if chord.root is not None and not entry["shapes"]:
            entry["shapes"] = [self._shape(chord.transpose(shift)) for shift in _SHIFTS]
            entry["simpler"] = self.add(simplify(chord, key), key)
        return number

    def mention(self, chord: Chord, key: Key) -> int:
        """The number of a chord that is only named and sounded."""
        if (chord, key) in self._chord_numbers:
            return self._chord_numbers[chord, key]
        number = self._chord_numbers[chord, key] = len(self.chords)
        entry: Json = {**_description(chord, key), "shapes": []}
        self.chords.append(entry)
        entry["simpler"] = self.mention(simplify(chord, key), key)
        return number

    def _shape(self, chord: Chord) -> int:
        if chord not in self._shape_numbers:
            self._shape_numbers[chord] = len(self.shapes)
            self.shapes.append(_shapes(chord))
        return self._shape_numbers[chord]


def key_names(key: Key) -> list[str]:
    """The key's name for each semitone that it may be moved up."""
    return [_with_signs(str(key.transpose(shift))) for shift in _SHIFTS]


@lru_cache(_CHORDS_REMEMBERED)
def _description(chord: Chord, key: Key) -> Json:
    return {
        "label": chord.harte(),
        "notes": next(voice_chords([chord])),
        "roman": _parts(chord, write_chord(chord, key, "roman")),
        "nashville": _nashville(chord, key),
        "names": [_name(chord.transpose(shift), key.transpose(shift)) for shift in _SHIFTS],
    }


@lru_cache(_CHORDS_REMEMBERED)
def _shapes(chord: Chord) -> Json:
    return {
        "guitar": guitar_shape(chord)._asdict(),
        "ukulele": ukulele_shape(chord)._asdict(),
        "piano": piano_keys(chord),
    }


@lru_cache(_CHORDS_REMEMBERED)
def _name(chord: Chord, key: Key) -> Json:
    parts = _parts(chord, write_chord(chord, key, "leadsheet"))
    if chord.root is None:
        return parts | {"spoken": "no chord" if chord == NO_CHORD else "unknown chord"}
    text = parts["root"] + parts["quality"].replace("6/9", "6 9") + parts["bass"]
    spoken = _SIGN.sub(lambda sign: f" {_WORDS[sign[0]]} ", text)
    return parts | {"spoken": " ".join(spoken.split()), "keys": _piano_note_names(chord, key)}


def _nashville(chord: Chord, key: Key) -> Json:
    root, quality, bass = map(_with_signs, nashville_parts(chord, key))
    if quality.startswith("m") and not quality.startswith("maj"):
        root, quality = f"{root}m", quality[1:]
    # Without the raised type, a 5 with its 7 would read as 57.
    text = _with_signs(write_chord(chord, key, "nashville"))
    return {"root": root, "quality": quality, "bass": bass, "text": text}


def _parts(chord: Chord, name: str) -> Json:
    """A name cut for typesetting: ``F♯m``, a raised ``7``, and ``/A``."""
    name, bass = _with_signs(name), ""
    if chord.bass and "/" in name:
        name, _, note = name.rpartition("/")
        bass = f"/{note}"
    root = match[0] if chord.root is not None and (match := _ROOT.match(name)) else name
    return {"root": root, "quality": name.removeprefix(root), "bass": bass}


def _piano_note_names(chord: Chord, key: Key) -> list[str]:
    root = chord.root or 0
    letter = LETTERS.index(key.note_name(root, chord.triad)[0])
    spelled = {}
    for degree, interval in zip(chord.degrees, chord.intervals, strict=True):
        pitch = (root + interval) % 12
        name = note_name(letter + int(degree.lstrip("b#")) - 1, pitch)
        if len(name) <= 2:  # a double accidental only puzzles somebody who looks for a key
            spelled[pitch] = name
    pitches = (note % 12 for note in piano_keys(chord))
    return [_with_signs(spelled.get(pitch) or key.note_name(pitch)) for pitch in pitches]


def _with_signs(text: str) -> str:
    return _FLAT.sub(lambda flats: "♭" * len(flats[0]), text).replace("#", "♯")
