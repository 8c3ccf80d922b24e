"""A chart as plain data: what is written, and the order in which the recording plays it.

Times are seconds in the recording. What is written is what a player fingers, after any
transposition and capo.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from chordplugins.harmony import Chord, Key
from chordplugins.lyrics.words import Lyrics
from chordplugins.performance.timed_chords import DOUBTFUL_BELOW, TimedChord
from chordplugins.rhythm.time_signature import TimeSignature


class Alternative(NamedTuple):
    """Another chord that may have been played."""

    chord: Chord
    name: str
    probability: float


@dataclass(frozen=True)
class Symbol:
    """A chord in a bar, from its ``beat`` on; the bar's first written beat is 0.

    ``start`` is when the chord is struck in the recording, which may be bars earlier. Symbols are
    equal if they read the same, however sure they are.
    """

    beat: int
    chord: Chord
    name: str
    confidence: float | None = field(default=None, compare=False)
    alternatives: tuple[Alternative, ...] = field(default=(), compare=False)
    start: float = field(default=0.0, compare=False)

    @property
    def is_doubtful(self) -> bool:
        """Whether its confidence is below `DOUBTFUL_BELOW`."""
        return self.confidence is not None and self.confidence < DOUBTFUL_BELOW


@dataclass(frozen=True)
class WrittenBar:
    """A written bar. Where there is no steady beat, each chord is a bar without a metre.

    Attributes
    ----------
    symbols
        One on the first beat, and one for each change.
    key
        The key in which the symbols are written: that of the shapes, under a capo.
    beats
        How many are written: fewer than the metre's in an upbeat, and 1 without a metre.
    metre, usual_metre
        The bar's own, and that in force around it. They differ in an odd bar.
    number
        Its index in `Chart.bars`. Bars are equal if they read the same, whatever their numbers.
    """

    symbols: tuple[Symbol, ...]
    key: Key
    beats: int = 1
    metre: TimeSignature | None = None
    usual_metre: TimeSignature | None = None
    number: int = field(default=0, compare=False)

    @property
    def is_upbeat(self) -> bool:
        """Whether it has fewer beats than its metre."""
        return self.metre is not None and self.beats < self.metre.beats

    def on_each_beat(self) -> list[Symbol]:
        """The symbol in force on each of the `beats`."""
        ends = [*(symbol.beat for symbol in self.symbols[1:]), self.beats]
        spans = zip(self.symbols, ends, strict=True)
        return [symbol for symbol, end in spans for _ in range(symbol.beat, end)]


@dataclass(frozen=True)
class Line:
    """A phrase, usually of four bars, in one key. Repeat signs stand only at the ends of lines.

    Attributes
    ----------
    start
        When it is first played.
    starts_repeat
        Whether ``|:`` stands before it.
    times
        If ``:|`` stands after it, how often the repeated bars are played in all; otherwise 0.
    ending, ending_start
        The passes, from 1, that play its bars from index ``ending_start`` on: ``(1, 2)`` before a
        repeat sign, and ``(3,)`` on the next line. Empty if it has no ending.
    indent
        The number of empty bars before it, which put a last ending under the first.
    """

    bars: tuple[WrittenBar, ...]
    start: float
    starts_repeat: bool = False
    times: int = 0
    ending: tuple[int, ...] = ()
    ending_start: int = 0
    indent: int = 0


@dataclass(frozen=True)
class Recall:
    """Bars of an earlier section that are played again.

    Attributes
    ----------
    section
        Its index in `Chart.sections`.
    words
        What stands in place of the bars: ``as A``, ``as B, first 2 lines``, ``as A, 2 times``.
    lines
        The same bars written out, for a notation that cannot refer back.
    """

    section: int
    words: str
    lines: tuple[Line, ...]


@dataclass(frozen=True)
class Section:
    """A part of the piece: a reference to an earlier section, if any, and then its own lines.

    Attributes
    ----------
    kind
        ``bars``; an ``upbeat``; ``free``, a stretch without a steady beat; or a few free seconds
        before or after all the bars, the ``opening`` and the ``close``.
    label
        ``A``, or ``A2`` for a second version of it; empty if the form is not known.
    new_tempo
        In beats a minute, if it is more than a tenth from the tempo that was last given.
    """

    kind: Literal["bars", "upbeat", "free", "opening", "close"]
    label: str
    start: float
    end: float
    lines: tuple[Line, ...]
    recall: Recall | None = None
    new_tempo: int | None = None

    @property
    def written_out(self) -> tuple[Line, ...]:
        """All its lines, the recalled ones too."""
        return (*self.recall.lines, *self.lines) if self.recall else self.lines


@dataclass(frozen=True)
class PlayedBar:
    """A bar of the recording, or a chord outside the bars.

    Attributes
    ----------
    times
        Those of its beats and of its end. The last bar may have fewer beats than are written.
    first_beat
        The position in the bar of its first beat: 1, but for an upbeat.
    heard
        Its chords, with the times and the confidence that they have in this playing.
    bar, section
        Indices in `Chart.bars` and `Chart.sections`; a recalled bar has the section that recalls
        it. Both are None for the empty bars at either end, which are not written.
    """

    times: tuple[float, ...]
    first_beat: int
    heard: WrittenBar
    bar: int | None = None
    section: int | None = None

    @property
    def start(self) -> float:
        """The time of its first beat, in seconds."""
        return self.times[0]

    @property
    def end(self) -> float:
        """The time at which it ends, in seconds."""
        return self.times[-1]


class Tuning(NamedTuple):
    """The frequency of A4 from ``start`` on.

    In a close call it is near 50 cents from 440 Hz, so the chords may be named a semitone off.
    """

    start: float
    hz: float
    is_close_call: bool = False

    @property
    def cents(self) -> int:
        """Above A = 440 Hz."""
        return round(1200 * math.log2(self.hz / 440))


@dataclass(frozen=True)
class Heading:
    """What is said of the piece as a whole. The title and the artist are one line each.

    Attributes
    ----------
    key
        The first, as it sounds after ``transpose``; None if there are no chords.
    tempo, tempo_range
        The usual number of beats a minute; and from what to what it moves, if by over a tenth.
    other_tempo
        If the beat could as well be counted faster or slower, the ``tempo`` parameter for that.
    metres
        In order of appearance, without those of odd bars. Empty if there are no beats.
    has_tracked_beats
        Whether the analysis has a ``beats`` output, even an empty one.
    suggested_capo
        The fret that gives the most open chords, or 0.
    """

    title: str = ""
    artist: str = ""
    key: Key | None = None
    tempo: int | None = None
    tempo_range: tuple[int, int] | None = None
    other_tempo: int | None = None
    metres: tuple[TimeSignature, ...] = ()
    has_tracked_beats: bool = False
    tunings: tuple[Tuning, ...] = ()
    transpose: int = 0
    capo: int = 0
    suggested_capo: int = 0


@dataclass(frozen=True)
class Chart:
    """All that a text chart, ChordPro, MusicXML or MIDI shows.

    Attributes
    ----------
    bars
        Every written bar once, in the order of the page.
    played
        The recording's bars in order of time. There are gaps where nothing is played.
    chords
        The settled chords from 0 to the end, neither moved onto beats nor transposed.
    notation
        That of the names: ``leadsheet``, ``roman`` or ``nashville``.
    lyrics
        The analysis's words, if it has any.
    """

    heading: Heading
    sections: tuple[Section, ...]
    bars: tuple[WrittenBar, ...]
    played: tuple[PlayedBar, ...]
    chords: tuple[TimedChord, ...]
    duration: float
    notation: str = "leadsheet"
    lyrics: Lyrics | None = None
