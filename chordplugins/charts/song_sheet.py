"""A singer's sheet as plain data: lines with chords over them, and bars where nobody sings."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from chordplugins.charts.chart import Chart, PlayedBar, Symbol
from chordplugins.harmony import Key
from chordplugins.lyrics.naming import INTRO, OUTRO, is_letter
from chordplugins.lyrics.pacing import PacedLine, pace
from chordplugins.lyrics.setting import BEFORE, Setter, Spot
from chordplugins.lyrics.syllables import word_starts
from chordplugins.lyrics.words import Lyrics

#: What marks a line that could not be placed.
NOT_PLACED = "not placed"
_FREE_BEAT_SECONDS = 0.5  # stands for a beat where there is no steady one
_SHORTEST_PASSAGE_BEATS = 6


class SetChord(NamedTuple):
    """A chord at a ``place`` in a line's text: -1 is before the words, and the length after them.

    One that ``is_held`` was struck earlier, and is named again as the singing starts.
    """

    place: int
    time: float
    symbol: Symbol
    key: Key
    is_held: bool = False


@dataclass(frozen=True)
class SungLine:
    """The line at index ``number`` of the lyrics, with its chords in order."""

    number: int
    paced: PacedLine
    chords: tuple[SetChord, ...]

    def pieces(self) -> list[tuple[SetChord | None, str]]:
        """The text cut at each chord. A chord before or after the words has no text."""
        text = self.paced.line.text
        edges = [*(max(chord.place, 0) for chord in self.chords), len(text)]
        own = [
            (chord, "" if chord.place == BEFORE else text[first:stop])
            for chord, (first, stop) in zip(self.chords, pairwise(edges), strict=True)
        ]
        leading = sum(chord.place == BEFORE for chord in self.chords)
        bare = [(None, text[: edges[leading]])] if edges[leading] else []
        return [*own[:leading], *bare, *own[leading:]]


@dataclass(frozen=True)
class Block:
    """A stanza of ``lines``, or a passage of ``bars`` without singing. The label may be empty."""

    label: str
    lines: tuple[SungLine, ...] = ()
    bars: tuple[PlayedBar, ...] = ()


class _Change(NamedTuple):
    time: float
    beat: float
    symbol: Symbol
    bar: PlayedBar


def build_sheet(chart: Chart) -> list[Block]:
    """Set a chart's chords over its lyrics.

    Parameters
    ----------
    chart
        One that has ``lyrics``. If none of their lines is placed, they get no chords, and all the
        bars follow them.
    """
    assert chart.lyrics is not None
    return list(_Sheet(chart, chart.lyrics).blocks())


class _Sheet:
    def __init__(self, chart: Chart, lyrics: Lyrics) -> None:
        self._chart, self._lyrics = chart, lyrics
        self._lines = pace(lyrics, chart.duration)
        self._bars = [bar for bar in chart.played if bar.section is not None]
        self._changes = _changes(self._bars)
        self._times = [change.time for change in self._changes]
        self._passages = self._find_passages()

    def blocks(self) -> Iterator[Block]:
        lines, labels = self._lines, self._labels()
        chords = self._set_chords() if self._lyrics.is_timed else {}
        starts = [
            number
            for number, line in enumerate(self._lyrics.lines)
            if number == 0
            or line.starts_stanza
            or self._passages[number]
            or labels[number] != labels[number - 1]
        ]
        for first, stop in pairwise([*starts, len(lines)]):
            yield from self._played_blocks(first, labels)
            sung = [SungLine(n, lines[n], tuple(chords.get(n, ()))) for n in range(first, stop)]
            is_new = first == 0 or labels[first] != labels[first - 1] or lines[first].line.heading
            yield Block(labels[first][0] if is_new else "", (self._opened(sung[0]), *sung[1:]))
        yield from self._played_blocks(len(lines), labels)

    def _find_passages(self) -> list[list[PlayedBar]]:
        """The bars without singing before each line, and after the last."""
        passages: list[list[PlayedBar]] = [[] for _ in self._lines]
        if not self._lyrics.is_timed:
            return [*passages, self._bars]
        passages.append([])
        starts = [*(line.start for line in self._lines), float("inf")]
        ends = [float("-inf"), *accumulate((line.end for line in self._lines), max)]
        last_words = [float("-inf"), *(line.times[-1] for line in self._lines)]
        pins = [pin.time for line in self._lyrics.lines for pin in line.pins]
        for bar in self._bars:
            half = _beat(bar) / 2
            number = bisect_right(starts, bar.start)
            last_chord = max(_time(bar, symbol) for symbol in bar.heard.symbols)
            is_after = bar.start >= ends[number] - half and bar.start > last_words[number] + half
            is_before = max(last_chord + half, (bar.start + bar.end) / 2) < starts[number]
            if (
                is_after
                and is_before
                and not any(bar.start - half < t < bar.end - half for t in pins)
            ):
                passages[number].append(bar)
        for number in range(1, len(self._lines)):
            beats = sum((bar.end - bar.start) / _beat(bar) for bar in passages[number])
            if round(beats) < _SHORTEST_PASSAGE_BEATS:
                passages[number] = []
        return passages

    def _set_chords(self) -> dict[int, list[SetChord]]:
        setter, chords = Setter(self._lines), defaultdict(list)
        passage_of = {id(bar): n for n, passage in enumerate(self._passages) for bar in passage}
        # Chords keep their order, so one that a person has moved pushes those that it passes.
        pins = [setter.pinned(change.time, change.beat) for change in reversed(self._changes)]
        beyond = Spot(len(self._lines), 0)
        latest = reversed(list(accumulate((pin or beyond for pin in pins), min)))
        earliest = Spot(0, BEFORE)
        for (time, beat, symbol, bar), limit in zip(self._changes, latest, strict=True):
            if id(bar) in passage_of:
                earliest = max(earliest, Spot(passage_of[id(bar)], BEFORE))
                continue
            earliest = spot = max(earliest, min(setter.spot(time, beat), limit))
            if spot.line < len(self._lines):
                chords[spot.line].append(SetChord(spot.place, time, symbol, bar.heard.key))
        return chords

    def _opened(self, line: SungLine) -> SungLine:
        """A stanza's first word gets the chord that is sounding, if it has none."""
        until = min([line.paced.start, *(chord.time for chord in line.chords)])
        earlier = bisect_left(self._times, until)
        second_word = [*word_starts(line.paced.line.text), 1][1]
        has_one = any(chord.place < second_word for chord in line.chords)
        if not self._lyrics.is_timed or not earlier or has_one:
            return line
        time, _, symbol, bar = self._changes[earlier - 1]
        if symbol.chord.root is None or until >= self._bars[-1].end:
            return line
        return replace(line, chords=(SetChord(0, time, symbol, bar.heard.key, True), *line.chords))

    def _labels(self) -> list[tuple[str, int]]:
        """For each line its name, and the index of the section that gave it, or else -1."""
        sections = [section for section in self._chart.sections if section.label]
        starts = [section.start for section in sections]
        labels = []
        for line, heading in zip(self._lines, self._lyrics.headings(), strict=True):
            index = max(bisect_right(starts, (line.start + line.end) / 2) - 1, 0)
            label = sections[index].label if sections and self._lyrics.is_timed else ""
            is_own = self._is_given(label) or (label and not heading)
            labels.append((label, index) if is_own else (heading, -1))
        return labels

    def _is_given(self, label: str) -> bool:
        """Whether a section has ``label`` from a person, not from the recogniser or the words."""
        ours = {renaming.name for renaming in self._lyrics.renamings}
        return bool(label) and not is_letter(label) and label not in ours

    def _played_blocks(self, number: int, labels: list[tuple[str, int]]) -> Iterator[Block]:
        lines = self._lyrics.lines
        name = lines[number].interlude if number < len(lines) else self._lyrics.ending
        if number == 0 and lines[0].is_placed:
            name = name or INTRO
        if number == len(lines) and lines[-1].is_placed:
            name = name or OUTRO
        beside = {label for label, _ in labels[max(number - 1, 0) : number + 1]}

        def label_of(bar: PlayedBar) -> str:
            label = self._chart.sections[bar.section or 0].label
            if label in beside:  # these bars only lead into the stanza, or out of it
                return name
            return label if self._is_given(label) else name or label

        for label, bars in groupby(self._passages[number], label_of):
            yield Block(label, bars=tuple(bars))


def _changes(bars: list[PlayedBar]) -> list[_Change]:
    changes: list[_Change] = []
    for bar in bars:
        for symbol in bar.heard.symbols:
            if not changes or symbol.chord != changes[-1].symbol.chord:
                changes.append(_Change(_time(bar, symbol), _beat(bar), symbol, bar))
    return changes


def _beat(bar: PlayedBar) -> float:
    return (bar.end - bar.start) / (len(bar.times) - 1) if bar.heard.metre else _FREE_BEAT_SECONDS


def _time(bar: PlayedBar, symbol: Symbol) -> float:
    """When a chord is struck, which singers often follow to a little before its beat."""
    on_beat = bar.times[min(symbol.beat, len(bar.times) - 1)]
    return symbol.start if abs(symbol.start - on_beat) < _beat(bar) else on_beat
