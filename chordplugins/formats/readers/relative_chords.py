"""Reading Roman numerals and Nashville numbers, as our notations write them, back into chords."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from chordplugins.formats.readers.labels import LONGEST_LABEL, read_label
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.chord import QUALITY_DEGREES
from chordplugins.harmony.keys import KEYS
from chordplugins.harmony.notation import write_chord
from chordplugins.harmony.pitch import degree_semitones
from chordplugins.harmony.symbols import read_symbol

_STEPS = ("i", "ii", "iii", "iv", "v", "vi", "vii")
_STEP = r"[b#]{0,2}(?:VII|VI|V|IV|III|II|I|vii|vi|v|iv|iii|ii|i)"
_NUMERAL = re.compile(
    rf"(?P<step>{_STEP})(?P<quality>.*?(?:6/9)?)"
    rf"(?:/(?P<bass>[b#]{{0,2}}[1-7]))?(?:/(?P<applied_to>{_STEP}))?"
)
_NUMBER = re.compile(r"(?P<root>[b#]{0,2}[1-7])(?P<quality>\D.*?)??(?:/(?P<bass>[b#]{0,2}[1-7]))?")
_MODES = ("major", "minor", "dorian", "phrygian", "lydian", "mixolydian", "locrian")
_EVERY_KEY = [Key(tonic, mode) for mode in _MODES for tonic in range(12)]
_SIGNS = str.maketrans({"♯": "#", "♭": "b", "°": "o"})


def is_numeral(text: str) -> bool:
    """Whether ``text`` is a Roman numeral such as ``vi65``."""
    return bool(_NUMERAL.match(_plain(text))) and is_relative(text)


def is_relative(text: str) -> bool:
    """Whether ``text`` is a Roman numeral, or a Nashville number such as ``6m7``."""
    return read_relative(text, KEYS[0]) is not None


@lru_cache(maxsize=4096)
def read_relative(text: str, key: Key) -> Chord | None:
    """The chord that a numeral or a number stands for in ``key``, or None."""
    return _read_numeral(_plain(text), key) or _read_number(_plain(text), key)


def _plain(text: str) -> str:
    return text.strip().translate(_SIGNS) if len(text) <= LONGEST_LABEL else ""


def _read_number(text: str, key: Key) -> Chord | None:
    if match := _NUMBER.fullmatch(text):
        root = degree_semitones(match["root"])
        bass = degree_semitones(match["bass"]) - root if match["bass"] else 0
        with suppress(ValueError):
            quality = read_symbol((match["quality"] or "").removeprefix("("))
            return Chord((key.tonic + root) % 12, quality, bass % 12)
    return None


def _read_numeral(text: str, key: Key) -> Chord | None:
    """A person may also have typed an applied chord: ``V7/vi``."""
    match = _NUMERAL.fullmatch(text)
    if match is None:
        return None
    if applied_to := match["applied_to"]:
        key = Key(_root(applied_to, key), "minor" if applied_to[-1].islower() else "major")
    is_minor = match["step"][-1].islower()
    chord = _on_the_tonic(is_minor, match["quality"])
    if chord is None:
        return None
    root = _root(match["step"], key)
    if applied_to and match["step"] == "vii":  # a leading note, in a minor key too
        root = (key.tonic - 1) % 12
    bass = degree_semitones(match["bass"]) % 12 if match["bass"] else chord.bass
    return Chord(root, chord.quality, bass)


def first_edited(numerals: Sequence[str], harte: Sequence[str]) -> int | None:
    """The first numeral that is not the Harte label beside it in any key of its neighbours."""
    fitting = {
        index: _keys_of(numeral, label)
        for index, (numeral, label) in enumerate(zip(numerals, harte, strict=True))
        if label and is_relative(numeral)
    }
    order = list(fitting)
    for place, index in enumerate(order):
        neighbours = [*order[max(place - 1, 0) : place], *order[place + 1 : place + 2]]
        around = set().union(*(fitting[other] for other in neighbours))
        if not fitting[index] or (around and not fitting[index] & around):
            is_next_at_fault = place == 0 and len(order) > 2 and fitting[index] & fitting[order[2]]
            return order[1] if is_next_at_fault else index
    return None


@lru_cache(maxsize=4096)
def _keys_of(numeral: str, label: str) -> frozenset[Key]:
    def sound(chord: Chord | None) -> object:
        return chord and (chord.root, chord.bass, chord.pitch_classes)

    exact = sound(read_label(label))
    return frozenset(key for key in _EVERY_KEY if sound(read_relative(numeral, key)) == exact)


def _root(step: str, key: Key) -> int:
    numeral = step.lstrip("b#")
    shift = step.count("#") - step.count("b")
    return (key.tonic + key.scale[_STEPS.index(numeral.lower())] + shift) % 12


def _on_the_tonic(is_minor: bool, symbol: str) -> Chord | None:
    if chord := _figured().get(("i" if is_minor else "I") + symbol):
        return chord
    symbol = re.sub(r"^add(?=6)", "", symbol)
    with suppress(ValueError):
        has_third = symbol.startswith(("dim", "o", "ø"))
        return Chord(0, read_symbol("m" + symbol if is_minor and not has_third else symbol))
    return None


@lru_cache(maxsize=1)
def _figured() -> dict[str, Chord]:
    """Each shorthand on the tonic, in each inversion, by its numeral."""
    shorthands = (Chord(0, quality) for quality in QUALITY_DEGREES)
    chords = (Chord(0, c.quality, step % 12) for c in shorthands for step in c.intervals)
    return {write_chord(chord, KEYS[0], "roman"): chord for chord in chords}
