"""An analysis laid out as a chord chart, which the text and ChordPro writers both print."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.decoding.timeline import keys_at
from chordplugins.formats.heading import passages_of
from chordplugins.formats.options import Options
from chordplugins.harmony import NO_CHORD, Chord, Key
from chordplugins.harmony.notation import write_chord
from chordplugins.rhythm.bars import Bar, usual_metre

BARS_IN_A_LINE = 4
#: Stands for a beat on which the chord goes on.
HELD = "."
_SHORTEST_FREE_SECONDS = 1.0  # less than this beside a bar is not worth a line


@dataclass(frozen=True)
class BarLine:
    """Up to four bars, each a chord's name or `HELD` for every beat; or an upbeat alone."""

    start: float
    key: Key
    bars: list[list[str]]
    upbeat: bool = False


@dataclass(frozen=True)
class FreeLine:
    """Up to four chords outside any bar, each with its time."""

    start: float
    key: Key
    chords: list[tuple[float, str]]


class Sheet:
    """The lines of a chart. Their keys are the sounding ones; their names are a capo's shapes."""

    def __init__(self, analysis: Analysis, options: Options, notation: str = "leadsheet") -> None:
        self._regions = analysis.chords
        self._chords = [Chord.parse(x).transpose(options.transpose) for x in self._regions.labels]
        self._keys = analysis.keys
        self._options = options
        self._notation = notation
        self.passages = passages_of(analysis)
        self.metre = usual_metre(self.passages) if self.passages else None
        self.lines = list(self._lay_out())

    @property
    def seconds_by_chord(self) -> dict[Chord, float]:
        seconds: dict[Chord, float] = defaultdict(float)
        for chord, length in zip(self._chords, self._regions.durations, strict=True):
            seconds[chord] += length
        return seconds

    def _lay_out(self) -> Iterator[BarLine | FreeLine]:
        written_to, ringing = 0.0, NO_CHORD
        for passage in self.passages:
            if bars := self._without_empty_ends(passage):
                if bars[0].start - written_to > _SHORTEST_FREE_SECONDS:
                    yield from self._free_lines(written_to, bars[0].start, ringing)
                yield from self._bar_lines(bars)
                written_to, ringing = bars[-1].end, self._chords_of(bars[-1])[-1]
        yield from self._free_lines(written_to, np.inf, ringing)

    def _without_empty_ends(self, bars: list[Bar]) -> list[Bar]:
        """A count-in or a dying echo would push the phrases out of line."""
        sounding = [i for i, bar in enumerate(bars) if set(self._chords_of(bar)) != {NO_CHORD}]
        return bars[sounding[0] : sounding[-1] + 1] if sounding else []

    def _bar_lines(self, bars: list[Bar]) -> Iterator[BarLine]:
        keys = self._keys_at([(bar.start + bar.end) / 2 for bar in bars])
        keyed = list(zip(keys, bars, strict=True))
        if bars[0].first_position > 1:
            key, bar = keyed.pop(0)
            yield BarLine(bar.start, key, [self._cells(bar, key)], upbeat=True)
        for key, group in groupby(keyed, lambda pair: pair[0]):
            in_key = [bar for _, bar in group]
            cells = [self._cells(bar, key) for bar in in_key]
            if in_key[-1] is bars[-1]:  # the last chord rings on to the bar line
                cells[-1] += [HELD] * ((self.metre or 0) - len(cells[-1]))
            for first in range(0, len(cells), BARS_IN_A_LINE):
                yield BarLine(in_key[first].start, key, cells[first : first + BARS_IN_A_LINE])

    def _cells(self, bar: Bar, key: Key) -> list[str]:
        chords = self._chords_of(bar)
        return [
            HELD if beat and chord == chords[beat - 1] else self._name(chord, key)
            for beat, chord in enumerate(chords)
        ]

    def _chords_of(self, bar: Bar) -> list[Chord]:
        # The recording may end within the last beat.
        indices = np.searchsorted(self._regions.intervals[:, 0], bar.reaches, side="right") - 1
        inside = bar.edges[:-1] < self._regions.intervals[indices, 1]
        return [
            self._chords[index] if index >= 0 and sounds else NO_CHORD
            for index, sounds in zip(indices, inside, strict=True)
        ]

    def _free_lines(self, start: float, end: float, ringing: Chord) -> Iterator[FreeLine]:
        """The chords between two passages, unless the last bar's is just ``ringing`` on."""
        inside = np.clip(self._regions.intervals, start, end)
        shortest = np.minimum(self._regions.durations, _SHORTEST_FREE_SECONDS)
        shown = np.flatnonzero(inside[:, 1] - inside[:, 0] >= shortest)
        sounding = [index for index in shown if self._chords[index] != NO_CHORD]
        if all(self._chords[index] == ringing for index in sounding):
            return
        shown = shown[(shown >= sounding[0]) & (shown <= sounding[-1])]
        keyed = zip(self._keys_at(inside[shown, 0].tolist()), shown, strict=True)
        for key, group in groupby(keyed, lambda pair: pair[0]):
            timed = [(inside[i, 0], self._name(self._chords[i], key)) for _, i in group]
            for first in range(0, len(timed), BARS_IN_A_LINE):
                yield FreeLine(timed[first][0], key, timed[first : first + BARS_IN_A_LINE])

    def _keys_at(self, times: list[float]) -> list[Key]:
        keys = keys_at(self._keys, np.array(times))
        return [key.transpose(self._options.transpose) for key in keys]

    def _name(self, chord: Chord, key: Key) -> str:
        down = -self._options.capo
        return write_chord(chord.transpose(down), key.transpose(down), self._notation)
