"""Where repeats differ only by a doubtful chord, the surer reading stands.

A bar's twins are the bars at the same place in other playings of its phrase: those whose
neighbours have the same chords as its own. They vote, each by how sure it is and by how far the
likeness reaches. A chord that was heard clearly is never overruled.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

import numpy as np

from chordplugins.charts.chart import Bar, HeardChord, PlayedBar, Symbol

# The constants were chosen on Billboard's dev split, with benchmarks/charts.py.
#: A repeat may overrule a chord with less confidence than this.
OVERRULED_BELOW = 0.75
_PHRASE_BARS = 4
_LEAST_LIKENESS = 0.8  # of the other bars of a phrase
_CONTEXT_BARS = 8
_SHARPNESS = 4.0
_ROUNDS = 3
_POINTS_IN_A_BAR = 12  # on the beats of two, three and four alike
_BARS_AT_ONCE = 500  # the work grows with the square
#: A chord that fills less of a beat than this may as well have changed on the next.
_CLEAR_SHARE = 0.75


def settle_doubts(played: list[PlayedBar], chords: list[HeardChord]) -> list[Bar]:
    """What to write for each of the bars ``played``, in which ``chords`` were heard."""
    bars = [bar.heard for bar in played]
    if all(heard.confidence is None for heard in chords):
        return bars
    changes = [heard.start for heard in chords]
    sureness = [_sureness(bar, changes) for bar in played]
    settled: list[Bar] = []
    for first in range(0, len(bars), _BARS_AT_ONCE):
        part = slice(first, first + _BARS_AT_ONCE)
        settled += _settle(bars[part], sureness[part])
    return settled


def _sureness(played: PlayedBar, changes: list[float]) -> list[float]:
    """For each written beat, its chord's confidence; less if a change falls within the beat."""
    symbols = played.heard.on_each_beat()
    sureness = [1.0 if symbol.confidence is None else symbol.confidence for symbol in symbols]
    for beat, (start, end) in enumerate(zip(played.times, played.times[1:], strict=False)):
        margin = (1 - _CLEAR_SHARE) * (end - start)
        if bisect_right(changes, start + margin) != bisect_right(changes, end - margin):
            sureness[beat] /= 2
    return sureness


def _settle(heard: list[Bar], sureness: list[list[float]]) -> list[Bar]:
    weights = _twin_weights(heard, sureness)
    votes = np.array([np.mean(beats) for beats in sureness])
    bars = list(heard)
    for _ in range(_ROUNDS):
        # In place, and the least sure first, so that two bars cannot swap their readings.
        for index in np.argsort(votes, kind="stable").tolist():
            if min(sureness[index]) >= OVERRULED_BELOW:
                continue
            support: dict[Bar, float] = defaultdict(float)
            twins = np.flatnonzero(weights[index])
            for twin in twins[np.argsort(-votes[twins], kind="stable")].tolist():
                if _may_stand_for(bars[twin], heard[index], sureness[index]):
                    support[bars[twin]] += weights[index, twin] * votes[twin]
            surest = max(support, key=support.__getitem__, default=bars[index])
            if surest != bars[index]:
                bars[index] = surest
    return bars


def _may_stand_for(other: Bar, heard: Bar, sureness: list[float]) -> bool:
    if replace(other, symbols=heard.symbols) != heard:
        return False
    beats = zip(other.on_each_beat(), heard.on_each_beat(), sureness, strict=True)
    return all(new.chord == old.chord or sure < OVERRULED_BELOW for new, old, sure in beats)


def _twin_weights(bars: list[Bar], sureness: list[list[float]]) -> np.ndarray:
    """(bars, bars) votes of each column's bar on each row's; a bar is its own best twin."""
    likeness = _likeness(bars, sureness)
    count, reach = len(bars), _CONTEXT_BARS
    padded = np.pad(likeness, reach, constant_values=np.nan)

    def along(offset: int) -> np.ndarray:
        """The likeness of the bars that lie ``offset`` after each pair."""
        return padded[reach + offset :, reach + offset :][:count, :count]

    are_twins = np.zeros((count, count), bool)
    for first in range(1 - _PHRASE_BARS, 1):
        others = [along(offset) for offset in range(first, first + _PHRASE_BARS) if offset]
        are_twins |= np.mean(others, axis=0) >= _LEAST_LIKENESS
    lags = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    are_twins &= lags > 1
    # A section's first bars have their likeness after them, and its last bars before.
    sides = [
        np.mean([np.nan_to_num(along(side * step), nan=0.5) for step in range(1, reach + 1)], 0)
        for side in (-1, 1)
    ]
    weights = np.where(are_twins, np.exp(_SHARPNESS * (sides[0] + sides[1] - 2)), 0)
    np.fill_diagonal(weights, weights.max(axis=1))
    return weights


def _likeness(bars: list[Bar], sureness: list[list[float]]) -> np.ndarray:
    """(bars, bars) shares of time with the same triad; a doubtful difference counts for less."""
    numbers: dict[tuple[int | None, str], int] = {}

    def number(symbol: Symbol) -> int:
        return numbers.setdefault((symbol.chord.root, symbol.chord.triad), len(numbers))

    triads, sure = np.zeros((2, _POINTS_IN_A_BAR, len(bars)))
    for index, bar in enumerate(bars):
        beats = np.arange(_POINTS_IN_A_BAR) * bar.beats // _POINTS_IN_A_BAR
        triads[:, index] = np.array([number(symbol) for symbol in bar.on_each_beat()])[beats]
        sure[:, index] = np.array(sureness[index])[beats]
    difference = np.zeros((len(bars), len(bars)))
    for point in range(_POINTS_IN_A_BAR):
        differs = np.not_equal.outer(triads[point], triads[point])
        difference += differs * np.minimum.outer(sure[point], sure[point])
    return 1 - difference / _POINTS_IN_A_BAR
