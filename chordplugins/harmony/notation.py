"""Chords as people write them: ``F#:min7/b3`` (Harte), ``F#m7/A`` (lead sheet), ``vi65``."""

import re
from functools import lru_cache

from chordplugins.harmony.chord import NO_CHORD, Chord
from chordplugins.harmony.keys import Key
from chordplugins.harmony.pitch import (
    LETTERS,
    MAJOR_SCALE,
    PITCH_NAMES,
    accidentals,
    note_name,
    pitch_class,
)
from chordplugins.harmony.symbols import read_symbol, write_symbol

_ACCIDENTALS = str.maketrans({"♯": "#", "♭": "b", "𝄪": "##", "𝄫": "bb", "♮": ""})
_NO_CHORD_WORDS = ("N", "NC", "N.C.", "N.C", "N/C")
_NOTE = r"[A-G](?:b+|#+)?"
_NAME = re.compile(rf"(?P<root>{_NOTE})(?P<quality>.*?)(?:/(?P<bass>{_NOTE}))?")

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII")
_USUAL_NUMBER = re.compile(r"[1-7]|b[23567]|#[12456]")
_TRIAD_FIGURES = ("", "6", "64")
_SEVENTH_FIGURES = ("7", "65", "43", "42")
# The qualities whose inversions are figured, and the sign that goes before the figure.
_FIGURED = {
    **{"maj": "", "min": "", "dim": "o", "aug": "+"},
    **{"7": "", "min7": "", "maj7": "maj", "minmaj7": "maj", "dim7": "o", "hdim7": "ø"},
}


@lru_cache(maxsize=4096)
def parse_chord(text: str) -> Chord:
    """Read a chord in either notation; anything else is a ValueError.

    Parameters
    ----------
    text
        A Harte label or a lead-sheet name, with ``#`` and ``b`` or ``♯`` and ``♭``.

    Examples
    --------
    >>> parse_chord("F♯m7/A").harte()
    'F#:min7/b3'
    """
    plain = text.strip().translate(_ACCIDENTALS)
    if plain.upper() in _NO_CHORD_WORDS:
        return NO_CHORD
    for parse in (Chord.parse, _parse_name):
        try:
            return parse(plain)
        except ValueError:
            continue
    raise ValueError(f"{text!r} is not a chord such as C:maj, F#:min7/b3 or F#m7/A")


def _parse_name(name: str) -> Chord:
    match = _NAME.fullmatch(name)
    if match is None:
        raise ValueError(name)
    root, quality = pitch_class(match["root"]), match["quality"]
    bass = (pitch_class(match["bass"]) - root) % 12 if match["bass"] else 0
    if quality.startswith(":") and "/" not in quality:
        return Chord(root, Chord.parse(f"C{quality}").quality, bass)
    return Chord(root, read_symbol(quality), bass)


@lru_cache(maxsize=4096)
def write_chord(chord: Chord, key: Key, notation: str = "harte") -> str:
    """A chord as text.

    Parameters
    ----------
    chord
        Any chord, or ``N`` or ``X``.
    key
        The key in force, which spells the root and the bass, and numbers the numerals.
    notation
        ``harte``, ``leadsheet``, ``roman`` or ``nashville``.

    Examples
    --------
    >>> [write_chord(Chord(6, "min7", 3), Key(9), way) for way in ("harte", "leadsheet", "roman")]
    ['F#:min7/b3', 'F#m7/A', 'vi65']
    >>> write_chord(Chord(6, "min7", 3), Key(9), "nashville")
    '6m7/1'
    """
    if notation == "harte":
        return key.spell(chord)
    if chord.root is None:
        return "N.C." if chord == NO_CHORD else "X"
    writers = {"leadsheet": _lead_sheet, "roman": _roman, "nashville": _nashville}
    return writers[notation](chord, chord.root, key)


def nashville_parts(chord: Chord, key: Key) -> tuple[str, str, str]:
    """A Nashville number in three parts, for typesetting: the root, the quality and the bass.

    Roots and basses are counted on the major scale of the key's tonic, in a minor key too.

    Parameters
    ----------
    chord
        Any chord, or ``N`` or ``X``.
    key
        The key in force.

    Examples
    --------
    >>> nashville_parts(Chord.parse("G:7/3"), Key(0))
    ('5', '7', '/7')
    """
    if chord.root is None:
        return write_chord(chord, key, "leadsheet"), "", ""
    step = key.step(chord.root, chord.triad)
    root, bass = _number(step, chord.root - key.tonic), ""
    if chord.bass:
        pitch = (chord.root + chord.bass) % 12
        bass = _number(step + int(chord.bass_degree.lstrip("b#")) - 1, pitch - key.tonic)
        if chord.bass_degree not in chord.degrees or not _USUAL_NUMBER.fullmatch(bass):
            bass = _number(key.step(pitch), pitch - key.tonic)
    return root, write_symbol(chord.quality), bass and f"/{bass}"


def _number(step: int, semitones: int) -> str:
    return f"{accidentals(semitones - MAJOR_SCALE[step % 7])}{step % 7 + 1}"


def _nashville(chord: Chord, root: int, key: Key) -> str:
    number, quality, bass = nashville_parts(chord, key)
    if quality[:1].isdigit():  # plain text cannot raise it, and 57 would be no step of the scale
        quality = f"({quality.replace('(', '').replace(')', '')})"
    return number + quality + bass


def _lead_sheet(chord: Chord, root: int, key: Key) -> str:
    root_name = key.note_name(root, chord.triad)
    name = root_name + write_symbol(chord.quality)
    if not chord.bass:
        return name
    bass = (root + chord.bass) % 12
    steps = int(chord.bass_degree.lstrip("b#")) - 1
    bass_name = note_name(LETTERS.index(root_name[0]) + steps, bass)
    if chord.bass_degree not in chord.degrees:
        bass_name = key.note_name(bass)
    elif len(bass_name) > 2 or bass_name in ("Cb", "Fb"):
        bass_name = PITCH_NAMES[bass]
    return f"{name}/{bass_name}"


def _roman(chord: Chord, root: int, key: Key) -> str:
    step = key.step(root, chord.triad)
    numeral = accidentals(root - key.tonic - key.scale[step])
    numeral += _NUMERALS[step].lower() if chord.triad in ("min", "dim") else _NUMERALS[step]
    slash = f"/{chord.bass_degree}" if chord.bass else ""
    if chord.quality not in _FIGURED:
        symbol = re.sub(r"^m(?!aj)", "", write_symbol(chord.quality))
        # A bare 6 would be read as a first inversion.
        return numeral + ("add" if symbol.startswith("6") else "") + symbol + slash
    figures = _TRIAD_FIGURES if len(chord.degrees) == 3 else _SEVENTH_FIGURES
    inverted = chord.bass in chord.intervals
    figure = figures[chord.intervals.index(chord.bass)] if inverted else figures[0] + slash
    return numeral + _FIGURED[chord.quality] + figure
