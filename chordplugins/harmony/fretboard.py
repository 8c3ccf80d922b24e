"""Fretted instruments: what a hand can hold on them, and the easiest way to hold given notes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import pairwise, product
from typing import NamedTuple

#: The open strings as MIDI notes, in the order of a chord diagram.
GUITAR = (40, 45, 50, 55, 59, 64)
UKULELE = (67, 60, 64, 69)

#: The fret on each string: 0 for an open one, and None for one that does not sound.
Frets = tuple[int | None, ...]

_FINGERS = 4
_FRETS_UNDER_A_HAND = 4
_HIGHEST_POSITION = 12

# What makes one shape harder, or poorer, than another.
_EFFORT_OF_A_POSITION = 0.55
_EFFORT_OF_A_FINGER = 0.4
_EFFORT_OF_A_BARRE = 0.8
_EFFORT_BY_SPAN = (0.0, 0.2, 0.7, 2.4)
_EFFORT_OF_A_SPLAY = 2.5
_EFFORT_OF_A_DAMPED_STRING = 1.6
_LOSS_OF_A_STRING = 0.9
_LOSS_OF_A_MUDDY_BASS = 2.5
_MUDDY_BELOW = 52


class Shape(NamedTuple):
    """How a chord is held.

    Attributes
    ----------
    frets
        For each string: 0 if it is open, and None if it does not sound.
    fingers
        For each string: 1 (the index) to 4, or 0 for none. A finger on several strings is a barre.
    """

    frets: Frets
    fingers: tuple[int, ...]


def finger(frets: Frets) -> Shape | None:
    """Put a hand on the strings.

    Parameters
    ----------
    frets
        As in `Shape`.

    Returns
    -------
    Shape or None
        None if it takes more than four fingers, of which the index may lie flat, or four frets.
    """
    stops = sorted((fret, string) for string, fret in enumerate(frets) if fret)
    fingers = [0] * len(frets)
    if not stops:
        return Shape(frets, tuple(fingers))
    position = stops[0][0]
    barred = _barred_strings(frets, position, len(stops))
    stops = [(fret, string) for fret, string in stops if string not in barred]
    last_used = 1 if barred else 0
    if last_used + len(stops) > _FINGERS:
        return None
    for string in barred:
        fingers[string] = 1
    for index, (fret, string) in enumerate(stops):
        if fret - position >= _FRETS_UNDER_A_HAND:
            return None
        # One finger to a fret, as far as that leaves a finger for each later stop.
        last_free = _FINGERS - (len(stops) - 1 - index)
        last_used = fingers[string] = max(last_used + 1, min(fret - position + 1, last_free))
    return Shape(frets, tuple(fingers))


def easiest_shape(strings: tuple[int, ...], worth: Mapping[int, float], bass: int | None) -> Shape:
    """Search the neck for the best trade between ease and completeness.

    Parameters
    ----------
    strings
        `GUITAR` or `UKULELE`.
    worth
        For each pitch class that may sound, what is lost by leaving it out. An easy shape costs
        about 3 in the same unit, and a hard one 10.
    bass
        The pitch class of the lowest note; or None, to strum all strings whichever is lowest.
    """
    best, least = Shape((None,) * len(strings), (0,) * len(strings)), float("inf")
    for position in range(1, _HIGHEST_POSITION + 1):
        least_effort = _EFFORT_OF_A_POSITION * (position - 1)
        if least_effort >= least:
            break
        for frets in _candidates(strings, worth, bass, position):
            notes = [own + f for own, f in zip(strings, frets, strict=True) if f is not None]
            loss = sum([worth[pitch] for pitch in worth.keys() - {note % 12 for note in notes}])
            if loss + least_effort >= least or (bass is not None and min(notes) != notes[0]):
                continue
            if bass is not None and notes[1:] and notes[1] < min(notes[0] + 3, _MUDDY_BELOW):
                loss += _LOSS_OF_A_MUDDY_BASS
            shape, effort = _shape_and_effort(frets)
            if shape and loss + effort < least:
                best, least = shape, loss + effort
    return best


def _barred_strings(frets: Frets, position: int, stop_count: int) -> list[int]:
    """The strings that the index holds by lying flat, where that is needed or usual."""
    strings = [string for string, fret in enumerate(frets) if fret == position]
    if len(strings) < 2 or 0 in frets[strings[0] :] or None in frets[strings[0] : strings[-1]]:
        return []
    is_usual = len(strings) > 2 or strings == [len(frets) - 2, len(frets) - 1]
    is_needed = stop_count > _FINGERS or max(fret or 0 for fret in frets) > position + 1
    return strings if is_usual or is_needed else []


def _candidates(
    strings: tuple[int, ...], worth: Mapping[int, float], bass: int | None, position: int
) -> Iterator[Frets]:
    """The ways to sound only wanted notes with the index at ``position``."""
    stopped = range(position, position + _FRETS_UNDER_A_HAND)
    # Far up a guitar's neck, open strings between stopped ones make shapes that nobody knows.
    reach = [0, *stopped] if position < _FRETS_UNDER_A_HAND or bass is None else stopped
    choices = [[fret for fret in reach if (own + fret) % 12 in worth] for own in strings]
    for sounding in _strummable(len(strings)):
        layout: list[Sequence[int | None]] = [
            frets if string in sounding else [None] for string, frets in enumerate(choices)
        ]
        if bass is not None:
            lowest = strings[sounding[0]]
            layout[sounding[0]] = [fret for fret in (0, *stopped) if (lowest + fret) % 12 == bass]
        for frets in product(*layout):
            if position in frets or (position == 1 and not any(frets)):
                yield frets


@cache
def _strummable(count: int) -> list[tuple[int, ...]]:
    """The sets of strings that may sound: a run, perhaps with the second of them damped."""
    runs = [
        tuple(range(first, end))
        for first in range(count // 2)
        for end in range(count, first + 1, -1)
    ]
    return runs + [(run[0], *run[2:]) for run in runs if len(run) > 2]


@lru_cache(maxsize=1 << 16)
def _shape_and_effort(frets: Frets) -> tuple[Shape | None, float]:
    shape = finger(frets)
    if shape is None:
        return None, 0.0
    effort = _effort_of_the_hand(shape) + _LOSS_OF_A_STRING * frets.count(None)
    first = next(string for string, fret in enumerate(frets) if fret is not None)
    if frets[first + 1] is None:
        if frets[first] == 0:  # only a finger on the string beside it can damp a string
            return None, 0.0
        effort += _EFFORT_OF_A_DAMPED_STRING
    if len(frets) == len(UKULELE):  # a strum there takes in every string
        effort += 3 * _EFFORT_OF_A_DAMPED_STRING * frets.count(None)
    elif frets[-2] is None:
        effort += _EFFORT_OF_A_DAMPED_STRING
    return shape, effort


def _effort_of_the_hand(shape: Shape) -> float:
    places = {
        number: (fret, string)
        for string, (fret, number) in enumerate(zip(*shape, strict=True))
        if fret
    }
    if not places:
        return 0.0
    stops = [places[number] for number in sorted(places)]
    position, highest = stops[0][0], stops[-1][0]
    effort = _EFFORT_OF_A_POSITION * (position - 1) + _EFFORT_OF_A_FINGER * len(stops)
    effort += _EFFORT_BY_SPAN[highest - position]
    if shape.fingers.count(1) > 1:
        effort += _EFFORT_OF_A_BARRE
    if 0 in shape.frets and highest > _FRETS_UNDER_A_HAND:  # few such shapes are familiar
        effort += _EFFORT_OF_A_SPLAY
    is_wide_neck = len(shape.frets) > len(UKULELE)
    for low, high in pairwise(sorted(places)):
        (low_fret, low_string), (high_fret, high_string) = places[low], places[high]
        is_too_wide = high_fret - low_fret > high - low
        is_reaching_across = low > 1 and low_string - high_string > 2 and is_wide_neck
        if is_too_wide or is_reaching_across:
            effort += _EFFORT_OF_A_SPLAY if low == 1 else 2 * _EFFORT_OF_A_SPLAY
    return effort
