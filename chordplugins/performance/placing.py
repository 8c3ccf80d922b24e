"""Finding the chord on each beat, and the key and the section of each bar."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.decoding.timeline import keys_at
from chordplugins.harmony import NO_CHORD, Key
from chordplugins.performance.counting import CountedBar
from chordplugins.performance.timed_chords import TimedChord
from chordplugins.results import Regions
from chordplugins.rhythm.time_signature import TimeSignature

BARS_IN_A_PHRASE = 4
#: A chord that lasts this share of a beat is always written. Beats and typed times are uneven.
NEARLY_A_BEAT = 0.9
#: A change of key within this many bars of a section's start is moved there.
_KEY_REACH_BARS = 2
_NO_SECTION = "N"


@dataclass(frozen=True)
class PlacedBar:
    """A bar of the recording, with its chords.

    Attributes
    ----------
    times, chords
        The times of its beats and of its end, and the chord on each of those beats.
    first_beat
        The position in the bar of its first beat: 1, but for an upbeat.
    """

    times: tuple[float, ...]
    chords: tuple[TimedChord, ...]
    first_beat: int
    metre: TimeSignature
    usual_metre: TimeSignature
    key: Key
    section: str
    starts_section: bool

    @property
    def written_beats(self) -> int:
        """More than were counted, if the beats stop before the bar line."""
        return self.metre.beats - (self.first_beat - 1)

    @property
    def is_empty(self) -> bool:
        return all(timed.chord == NO_CHORD for timed in self.chords)


def place_chords(
    analysis: Analysis, chords: list[TimedChord], passages: list[list[CountedBar]], keys: Regions
) -> list[list[PlacedBar]]:
    """The bars of ``passages``, with gapless ``chords`` moved onto their beats."""
    return [_placed(analysis, chords, passage, keys) for passage in passages]


def _placed(
    analysis: Analysis, chords: list[TimedChord], passage: list[CountedBar], keys: Regions
) -> list[PlacedBar]:
    middles = np.array([(bar.beats.start + bar.beats.end) / 2 for bar in passage])
    sections = analysis.outputs.get("sections")
    starts = _section_starts(sections, middles) if isinstance(sections, Regions) else {}
    bar_keys = keys_at(keys, middles)
    if not analysis.corrections.get("key"):
        bar_keys = _changing_with_sections(bar_keys, list(starts))
    on_beats = _on_beats(chords, passage)
    placed, label = [], ""
    for index, (bar, key) in enumerate(zip(passage, bar_keys, strict=True)):
        label = starts.get(index, label)
        placed.append(
            PlacedBar(
                tuple(bar.beats.edges.tolist()),
                tuple(next(on_beats) for _ in range(bar.beats.beats)),
                max(bar.beats.first_position, 1),
                bar.metre,
                bar.usual_metre,
                key,
                label,
                index in starts,
            )
        )
    return placed


def sounding_span(bars: list[PlacedBar]) -> tuple[int, int]:
    """The first bar that has a chord, and the bar after the last; (0, 0) if none has."""
    sounding = [index for index, bar in enumerate(bars) if not bar.is_empty]
    return (sounding[0], sounding[-1] + 1) if sounding else (0, 0)


def _on_beats(chords: list[TimedChord], passage: list[CountedBar]) -> Iterator[TimedChord]:
    starts, last = [timed.start for timed in chords], chords[-1]
    # A user's beats may outlast the chords.
    after_all = TimedChord(last.end, np.inf, NO_CHORD, "N", last.key)
    times = np.concatenate([bar.beats.edges[:-1] for bar in passage]).tolist()
    reaches = np.concatenate([bar.beats.reaches for bar in passage]).tolist()
    periods = np.diff([*times, passage[-1].beats.end]).tolist()
    index = len(chords)
    for beat, (time, reach) in enumerate(zip(times, reaches, strict=True)):
        in_reach = max(bisect_right(starts, reach) - 1, 0)
        if time >= last.end:
            in_reach = len(chords)
        # A downbeat reaches further than other beats, and so might pass over a whole chord.
        least = NEARLY_A_BEAT * min(periods[max(beat - 1, 0) : beat + 1])
        passed = range(index + 1, in_reach)
        index = next((i for i in passed if chords[i].end - chords[i].start >= least), in_reach)
        yield chords[index] if index < len(chords) else after_all


def _section_starts(sections: Regions, middles: np.ndarray) -> dict[int, str]:
    """The label of each section, by its first bar. Bars of no section go to a neighbour."""
    named = [(start, label) for start, _, label in sections if label != _NO_SECTION]
    firsts = np.searchsorted(middles, [start for start, _ in named]).tolist()
    starts = {first: label for first, (_, label) in zip(firsts, named, strict=True)}
    return {0: next(iter(starts.values()), "")} | starts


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
