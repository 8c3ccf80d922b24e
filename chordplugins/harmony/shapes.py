"""How to play any chord on a guitar, a ukulele or a piano."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, lru_cache

from chordplugins.harmony.chord import Chord, quality_of
from chordplugins.harmony.fretboard import GUITAR, UKULELE, Frets, Shape, easiest_shape, finger
from chordplugins.harmony.notation import parse_chord
from chordplugins.harmony.usual_shapes import GUITAR_MOVABLE, GUITAR_OPEN, UKULELE_OPEN

# What a chord loses with each kind of note, in the unit of `easiest_shape`.
_WORTH_OF_THE_BASS = 100.0
_WORTH_OF_A_GUIDE_TONE = 40.0
_WORTH_OF_A_COLOUR = 30.0
_WORTH_OF_THE_ROOT = 20.0
_WORTH_OF_A_TRIADS_FIFTH = 12.0
_WORTH_OF_A_FILLER = 2.5
_GUIDE_TONES = ("b3", "3", "bb7", "b7", "7")

_PIANO_C = 48
_FINGERS_OF_A_HAND = 5


@lru_cache(maxsize=4096)
def guitar_shape(chord: Chord) -> Shape:
    """The usual open or barre shape; or else the easiest that has the chord's bass lowest.

    Parameters
    ----------
    chord
        Any but ``N`` and ``X``. Where fingers run out, a plain fifth is the first note to go.

    Examples
    --------
    >>> guitar_shape(Chord.parse("C:maj"))
    Shape(frets=(None, 3, 2, 0, 1, 0), fingers=(0, 3, 2, 0, 1, 0))
    """
    chord = _plainly_written(chord)
    frets = _table(GUITAR_OPEN).get(chord) or _lowest_movable(chord)
    return (frets and finger(frets)) or easiest_shape(GUITAR, _worth(chord), _bass(chord))


@lru_cache(maxsize=4096)
def ukulele_shape(chord: Chord) -> Shape:
    """The usual shape, or else the easiest, in GCEA tuning.

    Parameters
    ----------
    chord
        Any but ``N`` and ``X``. Its bass is left to another instrument: a ukulele has none.
    """
    if chord.bass:
        return ukulele_shape(replace(chord, bass=0))
    chord = _plainly_written(chord)
    frets = _table(UKULELE_OPEN).get(chord)
    return (frets and finger(frets)) or easiest_shape(UKULELE, _worth(chord), None)


def piano_keys(chord: Chord) -> tuple[int, ...]:
    """Rising MIDI notes: the bass for the left hand, and up to five in an octave for the right.

    Parameters
    ----------
    chord
        Any but ``N`` and ``X``.

    Examples
    --------
    >>> piano_keys(Chord.parse("C:9"))
    (48, 52, 55, 58, 62)
    """
    worth, bass = _worth(chord), _bass(chord)
    upper = sorted(worth.keys() - {bass}, key=lambda pitch: -worth[pitch])[:_FINGERS_OF_A_HAND]
    # In a rich chord, a second above the bass sounds better as a ninth.
    lowest = _PIANO_C + bass + (3 if len(upper) > 2 else 2)
    return (_PIANO_C + bass, *sorted(lowest + (pitch - lowest) % 12 for pitch in upper))


def _bass(chord: Chord) -> int:
    if chord.root is None:
        raise ValueError(f"{chord} has no notes to play")
    return (chord.root + chord.bass) % 12


def _plainly_written(chord: Chord) -> Chord:
    """``C:(3,5)`` is ``C:maj``, and should get its shape."""
    return replace(chord, quality=_plain_quality(chord.degrees))


_plain_quality = lru_cache(maxsize=1024)(quality_of)


def _worth(chord: Chord) -> dict[int, float]:
    """How much each pitch class matters to the chord's sound."""
    bass = _bass(chord)
    worth: dict[int, float] = {}
    for degree, interval in zip(chord.degrees, chord.intervals, strict=True):
        if degree == "11" and {"3", "13"} <= set(chord.degrees):
            continue  # a thirteenth's name implies it, but it clashes with the third
        pitch = (bass - chord.bass + interval) % 12
        worth[pitch] = max(worth.get(pitch, 0), _worth_of_degree(degree, chord.degrees))
    if chord.bass or not worth:
        worth[bass] = _WORTH_OF_THE_BASS
    return worth


def _worth_of_degree(degree: str, degrees: tuple[str, ...]) -> float:
    if degree == "1":
        return _WORTH_OF_THE_ROOT
    if degree == "5":
        return _WORTH_OF_A_TRIADS_FIFTH if len(degrees) <= 3 else _WORTH_OF_A_FILLER
    if degree in ("9", "11") and degree != degrees[-1]:
        return _WORTH_OF_A_FILLER
    return _WORTH_OF_A_GUIDE_TONE if degree in _GUIDE_TONES else _WORTH_OF_A_COLOUR


def _lowest_movable(chord: Chord) -> Frets | None:
    forms = GUITAR_MOVABLE.get(chord.harte().partition(":")[2], "")
    placed = []
    for form in map(_read_frets, forms.split()):
        notes = (own + fret for own, fret in zip(GUITAR, form, strict=True) if fret is not None)
        slide = (_bass(chord) - next(notes)) % 12
        placed.append(tuple(None if fret is None else fret + slide for fret in form))
    return min(placed, key=lambda frets: max(fret or 0 for fret in frets), default=None)


@cache
def _table(text: str) -> dict[Chord, Frets]:
    words = text.split()
    pairs = zip(words[::2], words[1::2], strict=True)
    return {parse_chord(name): _read_frets(frets) for name, frets in pairs}


def _read_frets(text: str) -> Frets:
    return tuple(None if sign == "x" else int(sign) for sign in text)
