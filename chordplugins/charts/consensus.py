"""Voting between the repeats of a phrase, so that a doubtful chord does not make them differ.

A bar's twins are the bars at its place in other playings of its phrase. They vote, each by how
sure it is and by how far the likeness reaches. A chord that was heard clearly is never overruled.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from chordplugins.charts.chart import (
    DOUBTFUL_BELOW,
    Alternative,
    Bar,
    HeardChord,
    PlayedBar,
    Symbol,
)
from chordplugins.charts.folding import BARS_IN_A_LINE
from chordplugins.charts.performance import Stretch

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


class _Hearing(NamedTuple):
    """A bar as heard, how sure each of its beats is, and its section and column in a line."""

    bar: Bar
    sureness: list[float]
    place: tuple[str, int]


def settle_doubts(sections: list[Stretch], chords: list[HeardChord]) -> list[Bar]:
    """What to write for each bar of ``sections``, in which ``chords`` were heard."""
    if all(heard.confidence is None for heard in chords):
        return [played.heard for section in sections for played in section.played]
    changes = [heard.start for heard in chords]
    hearings = []
    for section in sections:
        first = 0
        for index, played in enumerate(section.played):
            first = index if index in section.phrase_starts else first
            place = (section.label, (index - first) % BARS_IN_A_LINE)
            hearings.append(_Hearing(played.heard, _sureness(played, changes), place))
    firsts = range(0, len(hearings), _BARS_AT_ONCE)
    return [bar for first in firsts for bar in _settle(hearings[first : first + _BARS_AT_ONCE])]


def _sureness(played: PlayedBar, changes: list[float]) -> list[float]:
    """For each written beat, its chord's confidence; half if a change falls within the beat."""
    symbols = played.heard.on_each_beat()
    sureness = [1.0 if symbol.confidence is None else symbol.confidence for symbol in symbols]
    for beat, (start, end) in enumerate(zip(played.times, played.times[1:], strict=False)):
        margin = _ON_THE_BEAT * (end - start)
        if bisect_right(changes, start + margin) != bisect_right(changes, end - margin):
            sureness[beat] /= 2
    return sureness


def _settle(hearings: list[_Hearing]) -> list[Bar]:
    heard = [hearing.bar for hearing in hearings]
    weights = _twin_weights(hearings)
    votes = np.array([sum(hearing.sureness) / hearing.bar.beats for hearing in hearings])
    readings = _numbered(heard)
    chosen = np.arange(len(heard))  # the bar whose reading stands for each
    doubtful = [
        i for i, hearing in enumerate(hearings) if min(hearing.sureness) < _RECOLOURED_BELOW
    ]
    # One by one, and the least sure first, so that two bars cannot swap their readings.
    for index in sorted(doubtful, key=votes.__getitem__) * _ROUNDS:
        support = np.bincount(readings[chosen], weights[index] * votes)
        if support.max() > support[readings[chosen[index]]]:
            backers = (readings[chosen] == support.argmax()) & (weights[index] > 0)
            surest = chosen[np.where(backers, votes, -1).argmax()]
            neighbours = heard[max(index - 1, 0)], heard[min(index + 1, len(heard) - 1)]
            if _may_overrule(heard[surest], hearings[index], *neighbours):
                chosen[index] = surest
    return [heard[index] for index in chosen]


def _may_overrule(other: Bar, hearing: _Hearing, before: Bar, after: Bar) -> bool:
    def changes(bar: Bar) -> int:
        triads = [_triad(symbol) for symbol in (before.symbols[-1], *bar.symbols, after.symbols[0])]
        return sum(triads[index] != triads[index - 1] for index in range(1, len(triads)))

    limit = _DROPPED_BELOW if changes(other) < changes(hearing.bar) else DOUBTFUL_BELOW
    beats = zip(other.on_each_beat(), hearing.bar.on_each_beat(), hearing.sureness, strict=True)
    return all(_gives_way(old, sure, new, limit) for new, old, sure in beats)


def _gives_way(old: Symbol, sureness: float, new: Symbol, limit: float) -> bool:
    if new.chord == old.chord:
        return True
    if _triad(new) == _triad(old):
        return sureness < _RECOLOURED_BELOW
    # Doubt between C and Cmaj7 is no reason to write F.
    kindred = (other.probability for other in old.alternatives if _triad(other) == _triad(old))
    return sureness + sum(kindred) < limit


def _twin_weights(hearings: list[_Hearing]) -> np.ndarray:
    """(bars, bars) weights of each column's vote on each row. A bar's own is its best twin's."""
    bars, count = [hearing.bar for hearing in hearings], len(hearings)
    padded = np.pad(_likeness(bars), _CONTEXT_BARS, constant_values=np.nan)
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
    in_place = _are_equal([hearing.place for hearing in hearings])
    in_place &= share_a_phrase(BARS_IN_A_LINE, _LINE_LIKENESS)
    anywhere = share_a_phrase(2 * BARS_IN_A_LINE, _TWO_LINES_LIKENESS)
    anywhere &= context >= _CONTEXT_LIKENESS
    are_twins = (in_place | anywhere) & (np.abs(np.subtract.outer(*[np.arange(count)] * 2)) > 1)
    are_twins &= _are_equal([(bar.key, bar.beats, bar.metre, bar.usual_metre) for bar in bars])
    weights = np.where(are_twins, np.exp(_SHARPNESS * (context - 1)), 0)
    np.fill_diagonal(weights, weights.max(axis=1))
    return weights


def _likeness(bars: list[Bar]) -> np.ndarray:
    """(bars, bars) shares of time with the same triad."""
    triads = [[_triad(symbol) for symbol in bar.on_each_beat()] for bar in bars]
    agreements = [
        _are_equal([beats[point * len(beats) // _POINTS_IN_A_BAR] for beats in triads])
        for point in range(_POINTS_IN_A_BAR)
    ]
    return np.array(agreements, np.float32).mean(axis=0)


def _triad(symbol: Symbol | Alternative) -> tuple[int | None, str]:
    return symbol.chord.root, symbol.chord.triad


def _numbered(items: Sequence[Hashable]) -> np.ndarray:
    """A number for each item, the same for equal ones."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(item, len(numbers)) for item in items])


def _are_equal(items: Sequence[Hashable]) -> np.ndarray:
    numbers = _numbered(items)
    return np.equal.outer(numbers, numbers)
