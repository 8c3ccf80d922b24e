"""An analyst's Roman numerals, in the spelling that music21 and RomanText files read."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from chordplugins.harmony.chord import Chord
from chordplugins.harmony.keys import Key
from chordplugins.harmony.pitch import accidentals, degree_semitones

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII")
# The figures, by the member of the chord that is in the bass.
_TRIAD_FIGURES = {1: "", 3: "6", 5: "64"}
_SEVENTH_FIGURES = {1: "7", 3: "65", 5: "43", 7: "42"}
_MINOR_THIRD, _MAJOR_THIRD, _FIFTH = 3, 4, 7
_DIMINISHED_SEVENTH, _MINOR_SEVENTH, _MAJOR_SEVENTH = 9, 10, 11
_TONIC, _SUBDOMINANT, _DOMINANT, _LEADING_NOTE = 0, 3, 4, 6


class _Members(NamedTuple):
    """A chord's notes in semitones above its root, and the number of the one in the bass."""

    third: int | None
    fifth: int | None
    seventh: int | None
    added: tuple[str, ...]
    bass: int

    @property
    def is_minor(self) -> bool:
        return self.third == _MINOR_THIRD

    @property
    def is_diminished(self) -> bool:
        return self.is_minor and self.fifth == _FIFTH - 1


@lru_cache(maxsize=4096)
def analyst_numeral(chord: Chord, key: Key, following: Chord | None = None) -> str:
    """A chord's numeral, from which music21's ``RomanNumeral`` gives back its notes and its bass.

    A chromatic dominant or leading-note chord is applied: ``V7/vi``, ``viio7/V``. Figures count
    in the key, so a dominant seventh that it lacks is ``IVd7``; other changes are in brackets.
    In minor, ``vi`` and ``viio`` stand on the raised steps, and ``VI`` and ``VII`` do not.

    Parameters
    ----------
    chord
        Any chord, or ``N`` or ``X``.
    key
        The key in force.
    following
        The next chord. A major chord on the subdominant, and a major triad on the tonic, are
        applied dominants only if they resolve to it.

    Returns
    -------
    str
        Empty where there is no such numeral: for no chord, or over a bass that no figure gives.

    Examples
    --------
    >>> [analyst_numeral(Chord.parse(label), Key(0)) for label in ("E:7", "D:7/3", "G:sus4")]
    ['V7/vi', 'V65/V', 'V[no3][add4]']
    """
    members = _members(chord)
    if chord.root is None or members is None:
        return ""
    if applied := _applied(chord, chord.root, members, key, following):
        return applied
    return _numeral(chord.root, members, key, key.step(chord.root, chord.triad))


def _members(chord: Chord) -> _Members | None:
    degrees = list(chord.degrees)
    if chord.bass in (_MINOR_SEVENTH, _MAJOR_SEVENTH) and chord.bass not in chord.intervals:
        degrees.append(chord.bass_degree)  # a triad over its seventh is a third inversion
    if "1" not in degrees:
        return None
    degrees.remove("1")

    def take(*choices: str) -> int | None:
        found = next((degree for degree in choices if degree in degrees), None)
        if found is None:
            return None
        degrees.remove(found)
        return degree_semitones(found)

    third, fifth, seventh = take("3", "b3"), take("5", "b5", "#5"), take("b7", "7", "bb7")
    bass = {third: 3, fifth: 5, seventh: 7, 0: 1}.get(chord.bass)
    return None if bass is None else _Members(third, fifth, seventh, tuple(degrees), bass)


def _applied(chord: Chord, root: int, members: _Members, key: Key, following: Chord | None) -> str:
    """The numeral of a chord that leads to a major or minor triad of the key; or nothing."""
    if members.third == _MAJOR_THIRD and members.seventh in (None, _MINOR_SEVENTH):
        step, target = _DOMINANT, (root - _FIFTH) % 12
    elif members.is_diminished and members.seventh != _MAJOR_SEVENTH:
        step, target = _LEADING_NOTE, (root + 1) % 12
    else:
        return ""
    core = (0, members.third, members.fifth or _FIFTH, members.seventh or 0)
    is_diatonic = all(
        (root + note - key.tonic) % 12 in key.scale for note in core if note is not None
    )
    if is_diatonic or (target - key.tonic) % 12 not in key.scale[1:]:
        return ""
    if step == _DOMINANT and members.seventh is None and members.fifth != _FIFTH:
        return ""
    own_step, target_step = key.step(root, chord.triad), key.step(target)
    is_borrowed = own_step == _SUBDOMINANT or (own_step == _TONIC and members.seventh is None)
    if step == _DOMINANT and is_borrowed and not (following and following.root == target):
        return ""
    third, fifth = (_diatonic(key, target_step, number, target) for number in (3, 5))
    if fifth != _FIFTH:
        return ""
    if key.mode == "minor" and target_step == _DOMINANT:
        third = _MAJOR_THIRD
    local = Key(target, "minor" if third == _MINOR_THIRD else "major")
    goal = _numeral(target, _Members(third, fifth, None, (), 1), key, target_step)
    return f"{_numeral(root, members, local, step)}/{goal}"


def _numeral(root: int, members: _Members, key: Key, step: int) -> str:
    is_raised = key.mode == "minor" and step > _DOMINANT and members.is_minor
    prefix = accidentals(root - key.tonic - key.scale[step] - is_raised)
    numeral = _NUMERALS[step].lower() if members.is_minor else _NUMERALS[step]
    is_augmented = members.third == _MAJOR_THIRD and members.fifth == _FIFTH + 1
    sign, seventh = _sign(members, is_augmented, _diatonic(key, step, 7, root))
    figure = (_TRIAD_FIGURES if members.seventh is None else _SEVENTH_FIGURES)[members.bass]

    changes = [f"no{n}" for n, note in ((3, members.third), (5, members.fifth)) if note is None]
    if members.fifth not in (None, _FIFTH) and not (is_augmented or members.is_diminished):
        changes.append(f"{accidentals((members.fifth or 0) - _FIFTH)}5")
    if members.seventh not in (None, seventh):
        changes.append(f"{accidentals((members.seventh or 0) - seventh)}7")
    for degree in members.added:
        number = int(degree.lstrip("b#"))
        alteration = accidentals(degree_semitones(degree) - _diatonic(key, step, number, root))
        changes.append(f"add{alteration}{number}")
    if figure == "7" and changes == ["add9"] and sign in ("", "M") and not prefix:
        figure, changes = "9", []
    return prefix + numeral + sign + figure + "".join(f"[{change}]" for change in changes)


def _sign(members: _Members, is_augmented: bool, diatonic_seventh: int) -> tuple[str, int]:
    """What stands between the numeral and its figure, and the seventh that the two then imply."""
    if members.is_diminished:
        if members.seventh in (None, _DIMINISHED_SEVENTH):
            return "o", _DIMINISHED_SEVENTH
        return "ø", _MINOR_SEVENTH
    major = "M" if members.seventh == _MAJOR_SEVENTH else ""
    if is_augmented:
        return f"+{major}", diatonic_seventh
    if members.is_minor:
        return major, _MINOR_SEVENTH if diatonic_seventh == _MAJOR_SEVENTH else diatonic_seventh
    if members.seventh == _MINOR_SEVENTH != diatonic_seventh:
        return "d", _MINOR_SEVENTH
    return major, diatonic_seventh


def _diatonic(key: Key, step: int, number: int, root: int) -> int:
    """Semitones from ``root``, on ``step``, up to the key's own third, fifth or so on."""
    return (key.tonic + key.scale[(step + number - 1) % 7] - root) % 12
