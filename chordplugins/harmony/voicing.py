"""Chords as notes to play: a bass, and close upper voices that move as little as they can."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise

from chordplugins.harmony.chord import Chord

_LOWEST_BASS = 36  # C2
_LOWEST_UPPER = 53  # F3
_CENTRE = 63
_PULL_TO_CENTRE = 0.75  # relative to a semitone of movement; stops the register drifting
_CLASH = 3.0


def voice_chords(chords: Iterable[Chord]) -> Iterator[tuple[int, ...]]:
    """Choose the notes with which to play a sequence of chords.

    Parameters
    ----------
    chords
        The chords in order of time. Each is voiced close to the one before it.

    Yields
    ------
    tuple[int, ...]
        Each chord's MIDI note numbers, from the bass upwards; empty for ``N`` and ``X``.

    Examples
    --------
    >>> list(voice_chords([Chord.parse("C:maj"), Chord.parse("F:maj")]))
    [(36, 60, 64, 67), (41, 60, 65, 69)]
    """
    upper: tuple[int, ...] = ()
    for chord in chords:
        if chord.root is None:
            yield ()
        else:
            upper = _nearest_inversion(chord.pitch_classes, upper)
            yield (_LOWEST_BASS + (chord.root + chord.bass) % 12, *upper)


@lru_cache(maxsize=4096)
def _nearest_inversion(pitch_classes: frozenset[int], before: tuple[int, ...]) -> tuple[int, ...]:
    inversions = [
        tuple(sorted(lowest + (pitch - lowest) % 12 for pitch in pitch_classes))
        for lowest in range(_LOWEST_UPPER, _LOWEST_UPPER + 12)
        if lowest % 12 in pitch_classes
    ]
    return min(inversions, key=lambda notes: _effort(before, notes))


def _effort(before: tuple[int, ...], notes: tuple[int, ...]) -> float:
    movement = sum(min((abs(note - old) for old in before), default=0) for note in notes)
    clashes = sum(higher - lower == 1 for lower, higher in pairwise(notes))
    return movement + _PULL_TO_CENTRE * abs(sum(notes) / len(notes) - _CENTRE) + _CLASH * clashes
