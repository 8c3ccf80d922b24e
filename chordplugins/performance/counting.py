"""Grouping an analysis's beats into bars, each with its time signature."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.performance.timed_chords import TimedChord
from chordplugins.results import Events, Regions
from chordplugins.rhythm import bars
from chordplugins.rhythm.time_signature import TimeSignature


@dataclass(frozen=True)
class CountedBar:
    """The beats of a bar, its own metre, and that in force around it."""

    beats: bars.BarTimes
    metre: TimeSignature
    usual_metre: TimeSignature


def counted_passages(analysis: Analysis, chords: list[TimedChord]) -> list[list[CountedBar]]:
    """The bars of each stretch with a steady beat. Without a ``metre``, a beat is a quarter."""
    beats = analysis.outputs.get("beats")
    if not isinstance(beats, Events):
        return []
    passages = bars.find_passages(replace(beats, times=beats.times.astype(float).round(6)))
    if not passages:
        return []
    commonest = TimeSignature(bars.usual_metre(passages))
    first, *later = (_count(each, _stated(analysis, each), commonest) for each in passages)
    sounds_from = next((timed.start for timed in chords if timed.chord.root is not None), np.inf)
    return [_with_first_bar_whole(first, sounds_from), *later]


def _with_first_bar_whole(passage: list[CountedBar], sounds_from: float) -> list[CountedBar]:
    """An upbeat whose missing beats had chords is a whole bar whose start was not tracked."""
    beats = passage[0].beats
    period = beats.edges[1] - beats.edges[0]
    missing = beats.start - period * np.arange(beats.first_position - 1, 0, -1)
    if not len(missing) or sounds_from > missing[0] + bars.BEAT_REACH * period:
        return passage
    whole = bars.BarTimes(np.append(missing.clip(0), beats.edges))
    return [replace(passage[0], beats=whole), *passage[1:]]


def _stated(analysis: Analysis, passage: list[bars.BarTimes]) -> list[TimeSignature | None]:
    metres = analysis.outputs.get("metre")
    if not isinstance(metres, Regions) or not len(metres):
        return [None] * len(passage)
    middles = [(bar.start + bar.end) / 2 for bar in passage]
    latest = np.searchsorted(metres.intervals[1:, 0], middles, side="right")
    return [TimeSignature.parse(metres.labels[index]) for index in latest]


def _count(
    passage: list[bars.BarTimes], stated: list[TimeSignature | None], commonest: TimeSignature
) -> list[CountedBar]:
    """Give each bar its metre. The beats overrule the stated one, as they may be corrected."""
    own = [
        (metre or commonest).with_beats(max(bar.first_position, 1) - 1 + bar.beats)
        for bar, metre in zip(passage, stated, strict=True)
    ]
    lengths = [metre.beats for metre in own]
    lengths[-1] = max(lengths[-2:])  # the last bar may be cut off
    counts = Counter(lengths)
    counted = []
    for index, usual in enumerate(bars.metres_in_force(lengths)):
        is_established = usual == lengths[index] and counts[usual] >= bars.BARS_OF_A_NEW_METRE
        given = None if is_established else stated[index]
        counted.append(
            CountedBar(passage[index], own[index], given or own[index].with_beats(usual))
        )
    last = counted[-1]
    if last.metre.beats < last.usual_metre.beats:  # its chord rings on to the bar line
        counted[-1] = replace(last, metre=last.usual_metre)
    return counted
