"""Putting the chords into bars in the order of the recording, and grouping the bars in sections."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from chordplugins.charts.chart import Alternative, Bar, HeardChord, PlayedBar, Symbol
from chordplugins.charts.counting import CountedBar
from chordplugins.decoding.timeline import keys_at
from chordplugins.harmony import NO_CHORD, Chord, Key
from chordplugins.harmony.notation import write_chord
from chordplugins.results import Regions

_SHORTEST_FREE_SECONDS = 1.0  # less than this beside a bar is not worth writing
_SHORTEST_REST_SECONDS = 3.0  # between free chords; a shorter one is the chord dying away
_A_FEW_SECONDS = 10.0
#: A change of key within this many bars of a section's start is moved there.
_KEY_REACH_BARS = 2
_NO_SECTION = "N"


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


class Performance:
    """Puts ``chords`` into bars, written ``semitones`` higher and in ``notation``."""

    def __init__(
        self,
        chords: list[HeardChord],
        keys: Regions,
        sections: Regions | None,
        semitones: int,
        notation: str,
    ) -> None:
        self._chords = chords
        self._starts = [heard.start for heard in chords]
        self._keys = keys
        self._sections = sections
        self._semitones = semitones
        self._notation = notation

    def stretches(self, passages: list[list[CountedBar]]) -> list[Stretch]:
        """All bars of ``passages``, and the chords before, between and after them."""
        stretches: list[Stretch] = []
        written_to, ringing = 0.0, NO_CHORD
        for passage in passages:
            of_passage = list(self._of_passage(passage))
            written = [bar for part in of_passage if part.kind != "empty" for bar in part.played]
            if written:
                if passage[0].beats.start - written_to > _SHORTEST_FREE_SECONDS:
                    beside = {ringing, written[0].heard.symbols[0].chord}
                    stretches += self._free(written_to, passage[0].beats.start, beside)
                ringing = written[-1].heard.symbols[-1].chord
            else:
                stretches += self._free(written_to, passage[0].beats.start, {ringing})
            stretches += of_passage
            written_to = passage[-1].beats.end
        stretches += self._free(written_to, np.inf, {ringing})
        _mark_short_ends([stretch for stretch in stretches if stretch.kind != "empty"])
        return stretches

    def _of_passage(self, passage: list[CountedBar]) -> Iterator[Stretch]:
        middles = np.array([(bar.beats.start + bar.beats.end) / 2 for bar in passage])
        starts = self._section_starts(middles)
        keys = _changing_with_sections(keys_at(self._keys, middles), list(starts))
        played = [self._played(bar, key) for bar, key in zip(passage, keys, strict=True)]
        # A count-in or a dying echo would push the phrases out of line.
        sounding = [index for index, bar in enumerate(played) if not _is_empty(bar.heard)]
        first, end = (sounding[0], sounding[-1] + 1) if sounding else (0, 0)
        if end - first > 1 and _is_stub(played[end - 1], played[end - 2]):
            end -= 1
        if sounding:
            played[end - 1] = _ringing_on(played[end - 1])
        yield Stretch("empty", played[:first])
        if sounding and played[first].heard.is_upbeat:
            yield Stretch("upbeat", [played[first]])
            first += 1
        label, sections = "", list[Stretch]()
        for index in range(end):
            label = starts.get(index, label)
            if index < first:
                continue
            if not sections or label != sections[-1].label:
                sections.append(Stretch("bars", [], label))
            elif index in starts:
                sections[-1].phrase_starts.append(len(sections[-1].played))
            sections[-1].played.append(played[index])
        yield from sections
        yield Stretch("empty", played[end:])

    def _section_starts(self, middles: np.ndarray) -> dict[int, str]:
        """The label of each section, by its first bar. Bars of no section go to a neighbour."""
        if self._sections is None:
            return {}
        named = [(start, label) for start, _, label in self._sections if label != _NO_SECTION]
        firsts = np.searchsorted(middles, [start for start, _ in named]).tolist()
        starts = {first: label for first, (_, label) in zip(firsts, named, strict=True)}
        return {0: next(iter(starts.values()), "")} | starts

    def _played(self, counted: CountedBar, key: Key) -> PlayedBar:
        beats = counted.beats
        symbols: list[Symbol] = []
        for beat, reach in enumerate(beats.reaches.tolist()):
            heard = self._chords[max(bisect_right(self._starts, reach) - 1, 0)]
            symbol = self._symbol(beat, heard, key)
            if beats.edges[beat] >= self._chords[-1].end:  # a user's beats may outlast the chords
                symbol = Symbol(beat, NO_CHORD, self._name(NO_CHORD, key))
            if not symbols or symbol.chord != symbols[-1].chord:
                symbols.append(symbol)
        first_beat = max(beats.first_position, 1)
        bar = Bar(
            tuple(symbols),
            key.transpose(self._semitones),
            counted.metre.beats - (first_beat - 1),
            counted.metre,
            counted.usual_metre,
        )
        return PlayedBar(tuple(beats.edges.tolist()), first_beat, bar)

    def _free(self, start: float, end: float, beside: set[Chord]) -> list[Stretch]:
        """The chords between two passages, unless they only hold those of the bars ``beside``."""
        played: list[PlayedBar] = []
        first = max(bisect_right(self._starts, start) - 1, 0)
        for heard in self._chords[first : bisect_right(self._starts, end)]:
            times = (max(heard.start, start), min(heard.end, end))
            is_gap = heard.chord == NO_CHORD and times[1] - times[0] < _SHORTEST_REST_SECONDS
            if played and (is_gap or self._goes_on(played[-1], heard)):
                played[-1] = replace(played[-1], times=(played[-1].start, times[1]))
            elif times[1] - times[0] >= min(heard.end - heard.start, _SHORTEST_FREE_SECONDS):
                bar = Bar(
                    (self._symbol(0, heard, heard.key),), heard.key.transpose(self._semitones)
                )
                played.append(PlayedBar(times, 1, bar))
        sounding = [index for index, bar in enumerate(played) if not _is_empty(bar.heard)]
        if all(played[index].heard.symbols[0].chord in beside for index in sounding):
            return []
        return [Stretch("free", played[sounding[0] : sounding[-1] + 1])]

    def _goes_on(self, free: PlayedBar, heard: HeardChord) -> bool:
        return free.heard.symbols[0].chord == heard.chord.transpose(self._semitones)

    def _symbol(self, beat: int, heard: HeardChord, key: Key) -> Symbol:
        alternatives = tuple(
            Alternative(chord.transpose(self._semitones), self._name(chord, key), probability)
            for chord, probability in heard.alternatives
        )
        chord, name = heard.chord.transpose(self._semitones), self._name(heard.chord, key)
        return Symbol(beat, chord, name, heard.confidence, alternatives)

    def _name(self, chord: Chord, key: Key) -> str:
        moved = self._semitones
        return write_chord(chord.transpose(moved), key.transpose(moved), self._notation)


def _is_empty(bar: Bar) -> bool:
    return all(symbol.chord == NO_CHORD for symbol in bar.symbols)


def _is_stub(last: PlayedBar, before: PlayedBar) -> bool:
    """Whether only a beat or so was counted in ``last``, while the chord before it rang on."""
    chords = {symbol.chord for symbol in last.heard.symbols} - {NO_CHORD}
    is_short = 2 * (len(last.times) - 1) <= last.heard.beats
    return is_short and chords == {before.heard.symbols[-1].chord}


def _ringing_on(last: PlayedBar) -> PlayedBar:
    """Drop an ``N`` from the end of the last bar: a chart does not show where a chord dies away."""
    *before, final = last.heard.symbols
    if final.chord != NO_CHORD:
        return last
    return replace(last, heard=replace(last.heard, symbols=tuple(before)))


def _changing_with_sections(keys: list[Key], section_starts: list[int]) -> list[Key]:
    moved = list(keys)
    for change in range(1, len(keys)):
        if keys[change] != keys[change - 1] and section_starts:
            start = min(section_starts, key=lambda start: abs(start - change))
            if 0 < change - start <= _KEY_REACH_BARS:
                moved[start:change] = [keys[change]] * (change - start)
            elif 0 < start - change <= _KEY_REACH_BARS:
                moved[change:start] = [keys[change - 1]] * (start - change)
    return moved


def _mark_short_ends(written: list[Stretch]) -> None:
    if all(stretch.kind == "free" for stretch in written):
        return
    first, last = written[0], written[-1]
    if first.kind == "free" and first.played[-1].end - first.played[0].start <= _A_FEW_SECONDS:
        first.kind = "opening"
    # The last chord may ring for as long as it likes.
    if last.kind == "free" and last.played[-1].start - last.played[0].start <= _A_FEW_SECONDS:
        last.kind = "close"
