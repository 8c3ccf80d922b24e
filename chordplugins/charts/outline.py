"""Laying out a chart's sections: each is written out, or refers to an earlier one ("as A")."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from chordplugins.charts.chart import Bar, Line, PlayedBar, Recall, Section
from chordplugins.charts.folding import BARS_IN_A_LINE, Folder, Row, opening_of
from chordplugins.charts.heading import STEADY_WITHIN, one_line, usual_tempo
from chordplugins.charts.performance import Stretch

_LONGEST_LABEL = 40
_BARS_OF_A_NEW_TEMPO = 8


@dataclass(frozen=True)
class _Written:
    """A section that later ones may refer to: its bars as played, and where its lines start."""

    index: int
    label: str
    name: str
    bars: list[Bar]
    line_starts: set[int]


class _Match(NamedTuple):
    earlier: _Written
    bars: list[Bar]
    words: str


class Outline:
    """Collects the `sections`, the written `bars` and the `played` ones, stretch by stretch."""

    def __init__(self, openings: Sequence[Sequence[Bar]], tempo: int | None, unfold: bool) -> None:
        self.sections: list[Section] = []
        self.bars: list[Bar] = []
        self.played: list[PlayedBar] = []
        self._openings = set(map(opening_of, openings))
        self._unfold = unfold
        self._written: list[_Written] = []
        self._versions: Counter[str] = Counter()
        self._tempo = tempo

    def add(self, stretch: Stretch, bars: list[Bar]) -> None:
        """Write ``bars`` for those of ``stretch``."""
        if stretch.kind == "empty":
            self.played += stretch.played
            return
        for first, end in pairwise([0, *self._cuts(stretch, bars), len(bars)]):
            starts = [start - first for start in stretch.phrase_starts if first < start < end]
            part = replace(stretch, played=stretch.played[first:end], phrase_starts=starts)
            self._add_section(part, bars[first:end])

    def _cuts(self, stretch: Stretch, bars: list[Bar]) -> list[int]:
        """A section that starts again gets a new heading, unless a repeat runs over the place."""
        if not stretch.phrase_starts:
            return []
        rows, sources = self._rows(stretch, bars, 0, len(bars))
        firsts = {row.first for row in rows if not row.ending or row.times}
        cuts = [0]
        for start in stretch.phrase_starts:
            is_clear = start in firsts and min(sources[start:]) == start
            if is_clear and min(start - cuts[-1], len(bars) - start) >= 2 * BARS_IN_A_LINE:
                cuts.append(start)
        return cuts[1:]

    def _add_section(self, stretch: Stretch, bars: list[Bar]) -> None:
        assert stretch.kind != "empty"
        name, recall = "", None
        if stretch.kind == "bars":
            name, recall, lines, written = self._section(stretch, bars)
        else:
            lines, written = self._write(stretch.played, bars, *_free_rows(bars))
        start, end = stretch.played[0].start, stretch.played[-1].end
        self.played += [
            replace(played, bar=bar.number, section=len(self.sections))
            for played, bar in zip(stretch.played, written, strict=True)
        ]
        tempo = self._new_tempo(stretch)
        self.sections.append(Section(stretch.kind, name, start, end, lines, recall, tempo))

    def _section(
        self, stretch: Stretch, bars: list[Bar]
    ) -> tuple[str, Recall | None, tuple[Line, ...], list[Bar]]:
        label = one_line(stretch.label)[:_LONGEST_LABEL]
        match = self._best_match(stretch, bars, label) if label and not self._unfold else None
        recall, recalled = None, []
        if match:
            recalled = match.bars
            rows, _ = self._rows(stretch, bars, 0, len(recalled))
            recall = Recall(
                match.earlier.index, match.words, _lines(rows, recalled, stretch.played)
            )
        done = len(recalled)
        rows, sources = self._rows(stretch, bars, done, len(bars))
        lines, own = self._write(stretch.played[done:], bars[done:], rows, sources)
        if self._unfold or not label:
            return label, recall, lines, own
        if match and not own:
            name = match.earlier.name if match.earlier.label == label else label
            return name, recall, lines, recalled
        name = self._next_name(label)
        firsts = {row.first for row in rows}
        line_starts = {done + index for index, source in enumerate(sources) if source in firsts}
        self._written.append(_Written(len(self.sections), label, name, recalled + own, line_starts))
        return name, recall, lines, recalled + own

    def _rows(
        self, stretch: Stretch, bars: list[Bar], first: int, end: int
    ) -> tuple[list[Row], list[int]]:
        starts = [start - first for start in stretch.phrase_starts if first < start < end]
        return Folder(bars[first:end], starts, self._openings).rows(repeats=not self._unfold)

    def _write(
        self, played: list[PlayedBar], bars: list[Bar], rows: list[Row], sources: list[int]
    ) -> tuple[tuple[Line, ...], list[Bar]]:
        """Number the bars that ``rows`` show. Gives the lines, and the bar for each one played."""
        passes = defaultdict(list)
        for bar, source in zip(bars, sources, strict=True):
            passes[source].append(bar)
        numbered = {}
        for source in sorted(passes):
            numbered[source] = replace(max(passes[source], key=_sureness), number=len(self.bars))
            self.bars.append(numbered[source])
        written = [numbered[source] for source in sources]
        return _lines(rows, written, played), written

    def _best_match(self, stretch: Stretch, bars: list[Bar], label: str) -> _Match | None:
        matches = [match for earlier in self._written for match in _matches(earlier, bars)]
        best = max(
            matches,
            key=lambda match: (len(match.bars), match.earlier.label == label),
            default=None,
        )
        if best is None:
            return None
        # Looking back is a nuisance, so it has to save lines.
        whole, _ = self._rows(stretch, bars, 0, len(bars))
        rest, _ = self._rows(stretch, bars, len(best.bars), len(bars))
        is_plain = len(best.bars) >= len(best.earlier.bars)
        return best if len(whole) - len(rest) >= (1 if is_plain else 2) else None

    def _next_name(self, label: str) -> str:
        self._versions[label] += 1
        version = self._versions[label]
        if version == 1:
            return label
        return (
            f"{label}{version}" if len(label) == 1 and label.isalpha() else f"{label} ({version})"
        )

    def _new_tempo(self, stretch: Stretch) -> int | None:
        if stretch.kind != "bars" or len(stretch.played) < _BARS_OF_A_NEW_TEMPO or not self._tempo:
            return None
        tempo = usual_tempo(stretch.played)
        if max(tempo, self._tempo) <= STEADY_WITHIN * min(tempo, self._tempo):
            return None
        self._tempo = tempo
        return tempo


def _matches(earlier: _Written, bars: list[Bar]) -> Iterator[_Match]:
    """The ways in which ``bars`` start with all of ``earlier``, or its first or last lines."""
    length, words = len(earlier.bars), f"as {earlier.name}"
    times = 0
    while bars[times * length : (times + 1) * length] == earlier.bars:
        times += 1
    if times > 1 and length < BARS_IN_A_LINE:  # a bar or two are quicker read than looked up
        return
    if times:
        yield _Match(
            earlier, earlier.bars * times, f"{words}, {times} times" if times > 1 else words
        )
        return
    for cut in sorted(earlier.line_starts | {len(bars)}):
        if BARS_IN_A_LINE <= cut < length and bars[:cut] == earlier.bars[:cut]:
            yield _Match(earlier, earlier.bars[:cut], f"{words}, first {cut} bars")
    cut = length - len(bars)
    if cut in earlier.line_starts and bars == earlier.bars[cut:]:
        yield _Match(earlier, earlier.bars[cut:], f"{words}, last {len(bars)} bars")


def _free_rows(bars: list[Bar]) -> tuple[list[Row], list[int]]:
    rows, first = [], 0
    for _, in_key in groupby(bars, lambda bar: bar.key):
        end = first + len(list(in_key))
        starts = range(first, end, BARS_IN_A_LINE)
        rows += [Row(start, min(start + BARS_IN_A_LINE, end)) for start in starts]
        first = end
    return rows, list(range(len(bars)))


def _lines(rows: list[Row], bars: list[Bar], played: list[PlayedBar]) -> tuple[Line, ...]:
    return tuple(
        Line(
            tuple(bars[row.first : row.end]),
            played[row.first].start,
            row.starts_repeat,
            row.times,
            row.ending,
            row.ending_start,
            row.indent,
        )
        for row in rows
    )


def _sureness(bar: Bar) -> float:
    return sum(symbol.confidence or 0 for symbol in bar.symbols)
