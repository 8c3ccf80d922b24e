"""A section's bars in lines that start where its phrases do, with each repeat written once.

Of all ways to write the bars, dynamic programming finds the cheapest. A line costs 1, and more if
it has an odd length or starts in the middle of a phrase; repeat signs cost a little.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from chordplugins.charts.chart import WrittenBar
from chordplugins.performance.placing import BARS_IN_A_PHRASE

BARS_IN_A_LINE = BARS_IN_A_PHRASE
# The costs were chosen on Billboard's dev split, with benchmarks/charts.py.
_LINE_COSTS = {1: 1.7, 2: 1.25, 3: 1.4, 4: 1.0, 5: 1.8}
_REPEAT_COST = 0.3
_ENDINGS_COST = 1.3
_HALF_PHRASE_COST, _OFF_PHRASE_COST = 0.2, 0.45
_LONGEST_REPEAT = 32
_LONGEST_ENDING = 4

#: What a phrase is known by when it starts again.
Opening = tuple[int | None, ...]


@dataclass(frozen=True)
class Row:
    """The plan for a `Line`, which shows the section's bars from ``first`` up to ``end``."""

    first: int
    end: int
    starts_repeat: bool = False
    times: int = 0
    ending: tuple[int, ...] = ()
    ending_start: int = 0
    indent: int = 0


class _Block(NamedTuple):
    """``length`` bars that are played ``times``; the last pass has another ``ending`` of bars."""

    length: int
    times: int = 1
    ending: int = 0


class Folder:
    """Lays out ``bars``. ``phrase_starts`` are certain, and ``openings`` start other phrases."""

    def __init__(
        self,
        bars: Sequence[WrittenBar],
        phrase_starts: Sequence[int] = (),
        openings: Collection[Opening] = (),
    ) -> None:
        self._bars = bars
        self._openings = openings
        numbers: dict[WrittenBar, int] = {}
        self._numbers = [numbers.setdefault(bar, len(numbers)) for bar in bars]
        self._start_costs = _start_costs(bars, {0, *phrase_starts}, openings)
        self._phrase_starts = set(phrase_starts)
        self._are_odd = [bar.metre != bar.usual_metre for bar in bars]

    def rows(self, *, repeats: bool) -> tuple[list[Row], list[int]]:
        """The rows, and for each bar the index of the bar that is written for it."""
        rows: list[Row] = []
        written: list[int] = []
        for first, end in self._runs():
            for start, block in self._cheapest(first, end, repeats):
                rows += self._rows_of(start, block)
                own_ending = block.length * block.times - block.ending
                written += [
                    start + (step if step >= own_ending else step % block.length)
                    for step in range(block.length * block.times)
                ]
        return rows, written

    def _runs(self) -> Iterator[tuple[int, int]]:
        """A new key or metre starts a line, and no repeat runs over it."""
        signs = [(bar.key, bar.usual_metre) for bar in self._bars]
        changes = [index for index in range(1, len(signs)) if signs[index] != signs[index - 1]]
        return zip([0, *changes], [*changes, len(signs)], strict=True)

    def _cheapest(self, first: int, end: int, repeats: bool) -> list[tuple[int, _Block]]:
        costs, choices = {end: 0.0}, {}
        matches = [0] * (_LONGEST_REPEAT + 1)  # by lag: how many bars from here come again
        for start in reversed(range(first, end)):
            options = list(self._lines(start, end))
            if repeats:
                for lag in range(2, min(_LONGEST_REPEAT + 1, end - start)):
                    is_same = self._numbers[start] == self._numbers[start + lag]
                    matches[lag] = matches[lag] + 1 if is_same else 0
                    if 2 * matches[lag] >= lag:
                        options += self._repeats(start, end, lag, matches[lag])
            # On a tie the longer block comes first, which leaves the odd bars to the end.
            costs[start], _, choices[start] = min(
                (round(cost + costs[start + span], 6), -span, block)
                for cost, block in options
                if (span := block.length * block.times)
            )
        blocks = []
        while first < end:
            blocks.append((first, choices[first]))
            first += choices[first].length * choices[first].times
        return blocks

    def _lines(self, start: int, end: int) -> Iterator[tuple[float, _Block]]:
        for length, cost in _LINE_COSTS.items():
            if start + length > end or (length > 1 and start + length - 1 in self._phrase_starts):
                return
            if length > BARS_IN_A_LINE and any(self._are_odd[start : start + length]):
                cost = _LINE_COSTS[BARS_IN_A_LINE] + _HALF_PHRASE_COST  # the odd bar is an extra
            yield cost + self._start_costs[start], _Block(length)

    def _repeats(
        self, start: int, end: int, length: int, matched: int
    ) -> Iterator[tuple[float, _Block]]:
        whole, rest = divmod(length + matched, length)
        lines, left_over = divmod(length, BARS_IN_A_LINE)
        cost = lines + _LINE_COSTS.get(left_over, 0) + _REPEAT_COST
        cost += self._start_costs[start] * (lines + 1)
        for times in {whole - 1, whole} - {0, 1}:
            if length * times > max(_LINE_COSTS):
                yield cost, _Block(length, times)
        ending = length - rest
        fits = start + length * (whole + 1) <= end
        if fits and length >= BARS_IN_A_LINE and ending <= min(_LONGEST_ENDING, length // 2):
            yield cost + _ENDINGS_COST, _Block(length, whole + 1, ending)

    def _rows_of(self, start: int, block: _Block) -> list[Row]:
        end = start + block.length
        if block.times == 1:
            return [Row(start, end)]
        rows = self._plain_rows(start, end)
        if rows[-1].first > end - block.ending:  # an ending stays on one line
            rows = [*self._plain_rows(start, end - block.ending), Row(end - block.ending, end)]
        rows[0] = replace(rows[0], starts_repeat=True)
        rows[-1] = replace(rows[-1], times=block.times)
        if block.ending:
            column = end - block.ending - rows[-1].first
            rows[-1] = replace(rows[-1], ending=tuple(range(1, block.times)), ending_start=column)
            last = start + block.length * block.times
            rows.append(Row(last - block.ending, last, ending=(block.times,), indent=column))
        return rows

    def _plain_rows(self, first: int, end: int) -> list[Row]:
        """The rows of a repeated phrase, which are counted from its own start."""
        rows, _ = Folder(self._bars[first:end], (), self._openings).rows(repeats=False)
        return [Row(first + row.first, first + row.end) for row in rows]


def _start_costs(
    bars: Sequence[WrittenBar], phrase_starts: set[int], openings: Collection[Opening]
) -> list[float]:
    """What it costs to start a line at each bar: nothing every four bars into a phrase."""
    costs, since = [], 0
    for index, bar in enumerate(bars):
        before = bars[index - 1]
        is_new = (bar.key, bar.usual_metre) != (before.key, before.usual_metre)
        opens = opening_of(bars[index : index + BARS_IN_A_LINE]) in openings
        is_held = bar.symbols[0].chord == before.symbols[-1].chord
        if index in phrase_starts or is_new or (opens and not is_held and since > 2):
            since = 0
        if since % BARS_IN_A_LINE == 0:
            costs.append(0.0)
        elif (len(bars) - index) % BARS_IN_A_LINE == 0 or since % 2 == 0:
            costs.append(_HALF_PHRASE_COST)
        else:
            costs.append(_OFF_PHRASE_COST)
        is_extra = bar.metre != bar.usual_metre and since % BARS_IN_A_LINE == 0
        since += 0 if is_extra else 1
    return costs


def opening_of(bars: Sequence[WrittenBar]) -> Opening:
    """The roots on which a phrase's first bars start."""
    return tuple(bar.symbols[0].chord.root for bar in bars[: BARS_IN_A_LINE - 1])
