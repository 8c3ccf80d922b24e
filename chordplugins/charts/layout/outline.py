"""Laying out a chart's sections: each is written out, or refers to an earlier one ("as A")."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import count, groupby, pairwise
from typing import NamedTuple

from chordplugins.charts.chart import Line, PlayedBar, Recall, Section, WrittenBar
from chordplugins.charts.heading import STEADY_WITHIN, one_line, usual_tempo
from chordplugins.charts.layout.folding import BARS_IN_A_LINE, Folder, Opening, Row, opening_of
from chordplugins.charts.layout.stretches import Stretch

_LONGEST_LABEL = 200
_BARS_OF_A_NEW_TEMPO = 8


@dataclass(frozen=True)
class _Written:
    """A section that later ones may refer to: its bars as played, and any rows from its start."""

    index: int
    label: str
    name: str
    bars: list[WrittenBar]
    rows: list[Row]


class _Match(NamedTuple):
    earlier: _Written
    bars: list[WrittenBar]
    words: str


def lay_out(
    stretches: list[Stretch], typed: Collection[str], tempo: int | None, unfold: bool
) -> Outline:
    """Write ``stretches`` in sections and lines; with ``unfold``, without any repeats.

    A section whose label a person has ``typed`` always has its own heading, with just that name.
    """
    sections = [stretch for stretch in stretches if stretch.kind == "bars"]
    openings = {opening_of(section.bars) for section in sections}
    labels = {_label(section) for section in sections}
    # A letter is the recogniser's kind of name, so its versions are still numbered.
    names = {label for label in typed if not _is_letter(label)}
    outline = Outline(openings, labels, names, tempo, unfold)
    for stretch in stretches:
        outline.add(stretch)
    return outline


class Outline:
    """Collects the `sections`, the written `bars` and the `played` ones, stretch by stretch."""

    def __init__(
        self,
        openings: Collection[Opening],
        labels: set[str],
        typed: set[str],
        tempo: int | None,
        unfold: bool,
    ) -> None:
        self.sections: list[Section] = []
        self.bars: list[WrittenBar] = []
        self.played: list[PlayedBar] = []
        self._openings = openings
        self._unfold = unfold
        self._written: list[_Written] = []
        self._labels, self._typed = labels, typed
        self._names: dict[tuple[str, tuple[WrittenBar, ...]], str] = {}
        self._folded: dict[tuple[float, int], tuple[list[Row], list[int]]] = {}
        self._tempo = tempo

    def add(self, stretch: Stretch) -> None:
        if stretch.kind == "empty":
            self.played += stretch.played
            return
        for first, end in pairwise([0, *self._cuts(stretch), len(stretch.played)]):
            self._add_section(stretch.part(first, end))

    def _cuts(self, stretch: Stretch) -> list[int]:
        """A section that starts again gets a new heading, unless a repeat runs over the place."""
        if not stretch.phrase_starts or stretch.label in self._typed:
            return stretch.phrase_starts
        rows, sources = self._rows(stretch)
        firsts = {row.first for row in rows if not row.ending or row.times}
        cuts = [0]
        for start in stretch.phrase_starts:
            is_clear = start in firsts and min(sources[start:]) == start
            if is_clear and min(start - cuts[-1], len(sources) - start) >= 2 * BARS_IN_A_LINE:
                cuts.append(start)
        return cuts[1:]

    def _add_section(self, stretch: Stretch) -> None:
        assert stretch.kind != "empty"
        name, recall = "", None
        if stretch.kind == "bars":
            name, recall, lines, written = self._section(stretch)
        else:
            lines, written = self._write(stretch, *_free_rows(stretch.bars))
        start, end = stretch.played[0].start, stretch.played[-1].end
        self.played += [
            replace(played, bar=bar.number, section=len(self.sections))
            for played, bar in zip(stretch.played, written, strict=True)
        ]
        tempo = self._new_tempo(stretch)
        self.sections.append(Section(stretch.kind, name, start, end, lines, recall, tempo))

    def _section(
        self, stretch: Stretch
    ) -> tuple[str, Recall | None, tuple[Line, ...], list[WrittenBar]]:
        label = _label(stretch)
        match = self._best_match(stretch, label) if label and not self._unfold else None
        recall, recalled = None, []
        if match:
            recalled = match.bars
            rows, _ = self._rows(stretch.part(0, len(recalled)))
            recall = Recall(
                match.earlier.index, match.words, _lines(rows, recalled, stretch.played)
            )
        rest = stretch.part(len(recalled), len(stretch.played))
        rows, sources = self._rows(rest)
        lines, own = self._write(rest, rows, sources)
        if self._unfold or not label:
            return label, recall, lines, own
        if match and not own and match.earlier.label == label:
            return match.earlier.name, recall, lines, recalled
        bars = recalled + own
        if (label, tuple(bars)) not in self._names:
            name = label if stretch.label in self._typed else self._next_name(label)
            is_ambiguous = name in self._names.values()
            self._names[label, tuple(bars)] = name
            if is_ambiguous:
                self._written = [each for each in self._written if each.name != name]
            elif own:
                plain_rows = [] if match else rows
                self._written.append(_Written(len(self.sections), label, name, bars, plain_rows))
        return self._names[label, tuple(bars)], recall, lines, bars

    def _rows(self, stretch: Stretch) -> tuple[list[Row], list[int]]:
        # Choosing cuts and references asks for the same bars several times.
        span = (stretch.played[0].start if stretch.played else 0.0, len(stretch.played))
        if span not in self._folded:
            folder = Folder(stretch.bars, stretch.phrase_starts, self._openings)
            self._folded[span] = folder.rows(repeats=not self._unfold)
        return self._folded[span]

    def _write(
        self, stretch: Stretch, rows: list[Row], sources: list[int]
    ) -> tuple[tuple[Line, ...], list[WrittenBar]]:
        """Number the bars that ``rows`` show. Gives the lines, and the bar for each one played."""
        passes = defaultdict(list)
        for bar, source in zip(stretch.bars, sources, strict=True):
            passes[source].append(bar)
        numbered = {}
        for source in sorted(passes):
            numbered[source] = replace(max(passes[source], key=_sureness), number=len(self.bars))
            self.bars.append(numbered[source])
        written = [numbered[source] for source in sources]
        return _lines(rows, written, stretch.played), written

    def _best_match(self, stretch: Stretch, label: str) -> _Match | None:
        bars = stretch.bars
        matches = [match for earlier in self._written for match in _matches(earlier, bars)]
        best = max(
            matches,
            key=lambda match: (len(match.bars), match.earlier.label == label),
            default=None,
        )
        if best is None:
            return None
        # Looking back is a nuisance, so it has to save lines.
        whole, _ = self._rows(stretch)
        rest, _ = self._rows(stretch.part(len(best.bars), len(bars)))
        is_plain = len(best.bars) >= len(best.earlier.bars)
        return best if len(whole) - len(rest) >= (1 if is_plain else 2) else None

    def _next_name(self, label: str) -> str:
        """The label; for a later version of it, a name that no other section has or will have."""
        given = set(self._names.values())
        if label not in given:
            return label
        names = (f"{label}{n}" if _is_letter(label) else f"{label} ({n})" for n in count(2))
        return next(name for name in names if name not in given and name not in self._labels)

    def _new_tempo(self, stretch: Stretch) -> int | None:
        if stretch.kind != "bars" or len(stretch.played) < _BARS_OF_A_NEW_TEMPO or not self._tempo:
            return None
        tempo = usual_tempo(stretch.played)
        if max(tempo, self._tempo) <= STEADY_WITHIN * min(tempo, self._tempo):
            return None
        self._tempo = tempo
        return tempo


def _label(stretch: Stretch) -> str:
    return one_line(stretch.label)[:_LONGEST_LABEL]


def _is_letter(label: str) -> bool:
    return len(label) == 1 and label.isalpha()


def _matches(earlier: _Written, bars: list[WrittenBar]) -> Iterator[_Match]:
    """The ways in which ``bars`` start with all of ``earlier``, or with its first phrases."""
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
    for cut, extent in _first_phrases(earlier.rows):
        if cut >= BARS_IN_A_LINE and bars[:cut] == earlier.bars[:cut]:
            yield _Match(earlier, earlier.bars[:cut], f"{words}, {extent}")


def _first_phrases(rows: list[Row]) -> Iterator[tuple[int, str]]:
    """Where a player can stop without counting bars: the bars up to there, and the words."""
    for lines, row in enumerate(rows):
        if lines and not (row.ending and not row.times):
            yield row.first, f"first {lines} lines" if lines > 1 else "first line"
    if rows and rows[-1].times and not any(row.times for row in rows[:-1]):
        yield rows[-1].end, "no repeat"


def _free_rows(bars: list[WrittenBar]) -> tuple[list[Row], list[int]]:
    rows, first = [], 0
    for _, in_key in groupby(bars, lambda bar: bar.key):
        end = first + len(list(in_key))
        starts = range(first, end, BARS_IN_A_LINE)
        rows += [Row(start, min(start + BARS_IN_A_LINE, end)) for start in starts]
        first = end
    return rows, list(range(len(bars)))


def _lines(rows: list[Row], bars: list[WrittenBar], played: list[PlayedBar]) -> tuple[Line, ...]:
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


def _sureness(bar: WrittenBar) -> float:
    return sum(symbol.confidence or 0 for symbol in bar.symbols)
