"""The recording's bars and free chords in order of time, named and grouped in sections."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from chordplugins.charts.chart import Alternative, PlayedBar, Symbol, WrittenBar
from chordplugins.harmony import NO_CHORD, Chord, Key
from chordplugins.harmony.notation import write_chord
from chordplugins.performance.placing import NEARLY_A_BEAT, PlacedBar, sounding_span
from chordplugins.performance.timed_chords import TimedChord

_SHORTEST_FREE_SECONDS = 1.0  # less than this beside a bar is not worth writing
_SHORTEST_REST_SECONDS = 3.0  # between free chords; a shorter one is the chord dying away
_A_FEW_SECONDS = 10.0


@dataclass
class Stretch:
    """Bars in a row that make a section, or that are ``empty`` and not written.

    Attributes
    ----------
    phrase_starts
        The bars at which the same section starts again.
    """

    kind: Literal["bars", "upbeat", "free", "opening", "close", "empty"]
    played: list[PlayedBar]
    label: str = ""
    phrase_starts: list[int] = field(default_factory=list)

    @property
    def bars(self) -> list[WrittenBar]:
        return [played.heard for played in self.played]

    def part(self, first: int, end: int) -> Stretch:
        starts = [start - first for start in self.phrase_starts if first < start < end]
        return replace(self, played=self.played[first:end], phrase_starts=starts)


class Grouper:
    """Groups bars, whose ``chords`` are written ``semitones`` higher and in ``notation``."""

    def __init__(
        self,
        chords: list[TimedChord],
        passages: list[list[PlacedBar]],
        semitones: int,
        notation: str,
    ) -> None:
        self._chords = chords
        self._starts = [timed.start for timed in chords]
        self._passages = passages
        self._semitones = semitones
        self._notation = notation
        bars = [bar for passage in passages for bar in passage]
        self._on_beats = {timed.start for bar in bars for timed in bar.chords}
        ends = [bar for passage in passages for bar in (passage[0], passage[-1])]
        self._beat_seconds = min((min(np.diff(bar.times)) for bar in ends), default=0.0)

    def stretches(self) -> list[Stretch]:
        """All bars of the passages, and the chords before, between and after them."""
        stretches: list[Stretch] = []
        written_to, ringing = 0.0, NO_CHORD
        for passage in self._passages:
            of_passage = list(self._of_passage(passage))
            written = [bar for part in of_passage if part.kind != "empty" for bar in part.played]
            coming = written[0].heard.symbols[0].chord if written else NO_CHORD
            stretches += self._free(written_to, passage[0].times[0], ringing, coming)
            stretches += of_passage
            ringing = written[-1].heard.symbols[-1].chord if written else ringing
            written_to = passage[-1].times[-1]
        stretches += self._free(written_to, np.inf, ringing, NO_CHORD)
        _mark_short_ends([stretch for stretch in stretches if stretch.kind != "empty"])
        return stretches

    def _of_passage(self, passage: list[PlacedBar]) -> Iterator[Stretch]:
        played = [self._played(bar) for bar in passage]
        # A count-in or a dying echo would push the phrases out of line.
        first, end = sounding_span(passage)
        if end - first > 1 and _is_stub(played[end - 1], played[end - 2]):
            end -= 1
        if end:
            played[end - 1] = _without_closing_silence(played[end - 1])
        yield Stretch("empty", played[:first])
        if end and played[first].heard.is_upbeat:
            yield Stretch("upbeat", [played[first]])
            first += 1
        sections: list[Stretch] = []
        for index in range(first, end):
            if not sections or passage[index].section != sections[-1].label:
                sections.append(Stretch("bars", [], passage[index].section))
            elif passage[index].starts_section:
                sections[-1].phrase_starts.append(len(sections[-1].played))
            sections[-1].played.append(played[index])
        yield from sections
        yield Stretch("empty", played[end:])

    def _played(self, bar: PlacedBar) -> PlayedBar:
        symbols = tuple(
            self._symbol(beat, timed, bar.key)
            for beat, timed in enumerate(bar.chords)
            if beat == 0 or timed.chord != bar.chords[beat - 1].chord
        )
        key = bar.key.transpose(self._semitones)
        written = WrittenBar(symbols, key, bar.written_beats, bar.metre, bar.usual_metre)
        return PlayedBar(bar.times, bar.first_beat, written)

    def _free(self, start: float, end: float, ringing: Chord, coming: Chord) -> list[Stretch]:
        """The chords between two passages, unless they only hold those of the bars beside them."""
        played: list[PlayedBar] = []
        first = max(bisect_right(self._starts, start) - 1, 0)
        for timed in self._chords[first : bisect_right(self._starts, end)]:
            times = (max(timed.start, start), min(timed.end, end))
            is_gap = timed.chord == NO_CHORD and times[1] - times[0] < _SHORTEST_REST_SECONDS
            if played and (is_gap or self._goes_on(played[-1], timed)):
                played[-1] = replace(played[-1], times=(played[-1].start, times[1]))
            elif self._is_worth_writing(timed, times[1] - times[0], end - start):
                key = timed.key.transpose(self._semitones)
                bar = WrittenBar((self._symbol(0, timed, timed.key),), key)
                played.append(PlayedBar(times, 1, bar))
        sounding = [index for index, bar in enumerate(played) if not _is_empty(bar.heard)]
        chords = [played[index].heard.symbols[0].chord for index in sounding]
        if chords in ([], [ringing], [coming], [ringing, coming], [ringing, ringing]):
            return []
        return [Stretch("free", played[sounding[0] : sounding[-1] + 1])]

    def _is_worth_writing(self, timed: TimedChord, seconds: float, pause: float) -> bool:
        """Whether to write a chord of which so many ``seconds`` lie in a ``pause`` of the beats."""
        length = timed.end - timed.start
        if timed.start not in self._on_beats and length >= NEARLY_A_BEAT * self._beat_seconds:
            return seconds > 0
        return pause > _SHORTEST_FREE_SECONDS and seconds >= min(length, _SHORTEST_FREE_SECONDS)

    def _goes_on(self, free: PlayedBar, timed: TimedChord) -> bool:
        return free.heard.symbols[0].chord == timed.chord.transpose(self._semitones)

    def _symbol(self, beat: int, timed: TimedChord, key: Key) -> Symbol:
        alternatives = tuple(
            Alternative(*self._written(chord, key), probability)
            for chord, probability in timed.alternatives
        )
        chord, name = self._written(timed.chord, key)
        return Symbol(beat, chord, name, timed.confidence, alternatives, timed.start)

    def _written(self, chord: Chord, key: Key) -> tuple[Chord, str]:
        if self._semitones:
            chord, key = chord.transpose(self._semitones), key.transpose(self._semitones)
        return chord, write_chord(chord, key, self._notation)


def _is_empty(bar: WrittenBar) -> bool:
    return all(symbol.chord == NO_CHORD for symbol in bar.symbols)


def _is_stub(last: PlayedBar, before: PlayedBar) -> bool:
    """Whether only a beat or so was counted in ``last``, while the chord before it rang on."""
    chords = {symbol.chord for symbol in last.heard.symbols} - {NO_CHORD}
    is_short = 2 * (len(last.times) - 1) <= last.heard.beats
    return is_short and chords == {before.heard.symbols[-1].chord}


def _without_closing_silence(last: PlayedBar) -> PlayedBar:
    """The silence after the last chord is not written, in its bar or in the empty ones after it."""
    *before, final = last.heard.symbols
    if final.chord != NO_CHORD:
        return last
    return replace(last, heard=replace(last.heard, symbols=tuple(before)))


def _mark_short_ends(written: list[Stretch]) -> None:
    if all(stretch.kind == "free" for stretch in written):
        return
    first, last = written[0], written[-1]
    if first.kind == "free" and first.played[-1].end - first.played[0].start <= _A_FEW_SECONDS:
        first.kind = "opening"
    # The last chord may ring for as long as it likes.
    if last.kind == "free" and last.played[-1].start - last.played[0].start <= _A_FEW_SECONDS:
        last.kind = "close"
