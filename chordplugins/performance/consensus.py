"""Voting between the repeats of a phrase, so that a doubtful chord does not make them differ.

A bar's twins are the bars at its place in other playings of its phrase. They vote, each by how
sure it is and by how far the likeness reaches. A chord that was heard clearly is never overruled.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from chordplugins.harmony import Chord
from chordplugins.performance.placing import BARS_IN_A_PHRASE, PlacedBar, sounding_span
from chordplugins.performance.timed_chords import DOUBTFUL_BELOW, TimedChord

# The constants were chosen on Billboard's dev split; benchmarks/charts.py measures their effect.
#: The sureness below which a chord may get another seventh or bass, and below which it may go.
#: A short chord that was heard at all is more often right than the long one that would cover it.
_RECOLOURED_BELOW, _DROPPED_BELOW = 0.75, 0.5
#: How alike the rest of a line must be within one kind of section, and of two lines anywhere.
_LINE_LIKENESS, _TWO_LINES_LIKENESS = 0.7, 0.95
_CONTEXT_BARS, _CONTEXT_LIKENESS = 8, 0.85
_SHARPNESS = 8.0
_ROUNDS = 2
_POINTS_IN_A_BAR = 12  # on the beats of two, three and four alike
_BARS_AT_ONCE = 500  # the work grows with the square
#: A change further than this share of a beat from any beat may belong to either.
_ON_THE_BEAT = 0.25


class _Voter(NamedTuple):
    """A bar's reading.

    Attributes
    ----------
    chords, sureness
        For each written beat.
    signs
        What twins must share: the key, the length and the metres.
    place
        Its section, and its column in a phrase.
    edges
        The times between which each counted beat's chord would be replaced.
    """

    chords: list[TimedChord]
    sureness: list[float]
    signs: Hashable
    place: tuple[str, int]
    edges: list[float]


def outvoted_beats(
    passages: list[list[PlacedBar]], chords: list[TimedChord]
) -> Iterator[TimedChord]:
    """The chord that wins each beat on which one of ``chords`` gives way, at that beat's times."""
    changes = [timed.start for timed in chords]
    voters = [voter for passage in passages for voter in _voters(passage, changes)]
    for first in range(0, len(voters), _BARS_AT_ONCE):
        batch = voters[first : first + _BARS_AT_ONCE]
        for voter, winner in zip(batch, _winners(batch), strict=True):
            beats = zip(pairwise(voter.edges), voter.chords, winner.chords, strict=False)
            for (start, end), old, new in beats:
                if new.chord != old.chord and start < end:
                    yield replace(new, start=start, end=end, key=old.key)


def _voters(passage: list[PlacedBar], changes: list[float]) -> Iterator[_Voter]:
    first, end = sounding_span(passage)
    column = 0
    for index in range(first, end):
        bar = passage[index]
        if bar.first_beat > 1:
            continue
        column = 0 if bar.starts_section else column
        before = passage[index - 1].chords[-1] if index else bar.chords[0]
        after = passage[index + 1].chords[0] if index + 1 < len(passage) else bar.chords[-1]
        # A chord that gives way goes whole, though it may start or end beside the beat.
        pairs = zip(bar.times, pairwise([before, *bar.chords, after]), strict=True)
        edges = [time if new is old else new.start for time, (old, new) in pairs]
        chords = [*bar.chords, *bar.chords[-1:] * (bar.written_beats - len(bar.chords))]
        signs = (bar.key, bar.written_beats, bar.metre, bar.usual_metre)
        place = (bar.section, column % BARS_IN_A_PHRASE)
        yield _Voter(chords, _sureness(chords, bar.times, changes), signs, place, edges)
        column += 1


def _sureness(
    chords: list[TimedChord], times: tuple[float, ...], changes: list[float]
) -> list[float]:
    """For each written beat, its chord's confidence; half if a change falls within the beat."""
    sureness = [1.0 if timed.confidence is None else timed.confidence for timed in chords]
    for beat, (start, end) in enumerate(pairwise(times)):
        margin = _ON_THE_BEAT * (end - start)
        if bisect_right(changes, start + margin) != bisect_right(changes, end - margin):
            sureness[beat] /= 2
    return sureness


def _winners(voters: list[_Voter]) -> list[_Voter]:
    """For each bar, the one whose reading stands for it."""
    weights = _twin_weights(voters)
    votes = np.array([sum(voter.sureness) / len(voter.sureness) for voter in voters])
    readings = _numbered([(v.signs, *(timed.chord for timed in v.chords)) for v in voters])
    chosen = np.arange(len(voters))
    doubtful = [i for i, voter in enumerate(voters) if min(voter.sureness) < _RECOLOURED_BELOW]
    # One by one, and the least sure first, so that two bars cannot swap their readings.
    for index in sorted(doubtful, key=votes.__getitem__) * _ROUNDS:
        support = np.bincount(readings[chosen], weights[index] * votes)
        if support.max() > support[readings[chosen[index]]]:
            backers = (readings[chosen] == support.argmax()) & (weights[index] > 0)
            surest = chosen[np.where(backers, votes, -1).argmax()]
            neighbours = voters[max(index - 1, 0)], voters[min(index + 1, len(voters) - 1)]
            if _may_overrule(voters[surest], voters[index], *neighbours):
                chosen[index] = surest
    return [voters[index] for index in chosen]


def _may_overrule(other: _Voter, own: _Voter, before: _Voter, after: _Voter) -> bool:
    def changes(voter: _Voter) -> int:
        chords = (before.chords[-1], *voter.chords, after.chords[0])
        return len(list(groupby(_triad(timed.chord) for timed in chords)))

    limit = _DROPPED_BELOW if changes(other) < changes(own) else DOUBTFUL_BELOW
    beats = zip(other.chords, own.chords, own.sureness, strict=True)
    return all(_gives_way(old, sure, new, limit) for new, old, sure in beats)


def _gives_way(old: TimedChord, sureness: float, new: TimedChord, limit: float) -> bool:
    if new.chord == old.chord:
        return True
    triad = _triad(old.chord)
    if _triad(new.chord) == triad:
        return sureness < _RECOLOURED_BELOW
    # Doubt between C and Cmaj7 is no reason to write F.
    kindred = (probability for other, probability in old.alternatives if _triad(other) == triad)
    return sureness + sum(kindred) < limit


def _twin_weights(voters: list[_Voter]) -> np.ndarray:
    """(bars, bars) weights of each column's vote on each row. A bar's own is its best twin's."""
    count = len(voters)
    padded = np.pad(_likeness(voters), _CONTEXT_BARS, constant_values=np.nan)
    # The likeness of the bars that lie so many after each pair.
    along = {
        offset: padded[_CONTEXT_BARS + offset :, _CONTEXT_BARS + offset :][:count, :count]
        for offset in range(-_CONTEXT_BARS, _CONTEXT_BARS + 1)
        if offset
    }

    def share_a_phrase(length: int, least: float) -> np.ndarray:
        phrases = (range(first, first + length) for first in range(1 - length, 1))
        rests = (np.mean([along[i] for i in phrase if i], axis=0) for phrase in phrases)
        return np.any([rest >= least for rest in rests], axis=0)

    context = np.mean([np.nan_to_num(likeness, nan=0.5) for likeness in along.values()], axis=0)
    in_place = _are_equal([voter.place for voter in voters])
    in_place &= share_a_phrase(BARS_IN_A_PHRASE, _LINE_LIKENESS)
    anywhere = share_a_phrase(2 * BARS_IN_A_PHRASE, _TWO_LINES_LIKENESS)
    anywhere &= context >= _CONTEXT_LIKENESS
    are_twins = (in_place | anywhere) & (np.abs(np.subtract.outer(*[np.arange(count)] * 2)) > 1)
    are_twins &= _are_equal([voter.signs for voter in voters])
    weights = np.where(are_twins, np.exp(_SHARPNESS * (context - 1)), 0)
    np.fill_diagonal(weights, weights.max(axis=1))
    return weights


def _likeness(voters: list[_Voter]) -> np.ndarray:
    """(bars, bars) shares of time with the same triad."""
    triads = [[_triad(timed.chord) for timed in voter.chords] for voter in voters]
    agreements = [
        _are_equal([beats[point * len(beats) // _POINTS_IN_A_BAR] for beats in triads])
        for point in range(_POINTS_IN_A_BAR)
    ]
    return np.array(agreements, np.float32).mean(axis=0)


def _triad(chord: Chord) -> tuple[int | None, str]:
    return chord.root, chord.triad


def _numbered(items: Sequence[Hashable]) -> np.ndarray:
    """A number for each item, the same for equal ones."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(item, len(numbers)) for item in items])


def _are_equal(items: Sequence[Hashable]) -> np.ndarray:
    numbers = _numbered(items)
    return np.equal.outer(numbers, numbers)
