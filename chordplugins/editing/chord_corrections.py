"""Corrections of chords. All of them come down to setting a chord over a stretch of time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.decoding import timeline
from chordplugins.editing.beat_grid import BeatGrid
from chordplugins.editing.chord_names import read_typed_chord
from chordplugins.editing.overlays import (
    SAME_TIME,
    checked_time,
    marks,
    overlaps,
    overlay,
    with_mark,
    with_outputs,
)
from chordplugins.errors import UsageError
from chordplugins.harmony import NO_CHORD, Chord
from chordplugins.performance.placing import NEARLY_A_BEAT
from chordplugins.results import Events, Regions

_SHORTEST_SECONDS = 0.01
_STEP_WITHOUT_BEATS_SECONDS = 0.25


def set_chord(analysis: Analysis, start: float, end: float, chord: Chord | str) -> Analysis:
    """Set a chord over a stretch of time. Setting the chord that is there confirms it.

    The recogniser's changes are seldom exactly on a beat. A scrap of a chord that would be left
    beside the stretch, too short to be written on any beat, goes too.

    Parameters
    ----------
    analysis
        It is not changed.
    start
        In seconds.
    end
        In seconds.
    chord
        A `Chord`, a Harte label, or a name as people type it: ``F#m7/A``, ``f#m7/a``, ``N``.

    Raises
    ------
    UsageError
        If the name is no chord, or the stretch is empty or outside the song.

    Examples
    --------
    >>> from chordplugins import Analysis, Regions
    >>> heard = Analysis({"chords": Regions(np.array([[0.0, 4.0]]), ["C:maj"])}, duration=4.0)
    >>> list(set_chord(heard, 2, 4, "am7").chords)
    [(0.0, 2.0, 'C:maj'), (2.0, 4.0, 'A:min7')]
    """
    chord = read_typed_chord(chord) if isinstance(chord, str) else chord
    # The last beat may end after the recording does.
    start, end = checked_time(analysis, start), checked_time(analysis, min(end, analysis.duration))
    if end - start < _SHORTEST_SECONDS:
        raise UsageError(f"a chord cannot last from {start:g} s to {end:g} s")
    start, end = _with_scraps(analysis, start, end)
    label = timeline.keys_at(analysis.keys, np.array([start + SAME_TIME]))[0].spell(chord)
    chords = _joined_around(overlay(analysis.chords, start, end, label), (start + end) / 2)
    return with_chords(with_mark(analysis, "chords", start, end, label), chords)


def clear_chords(analysis: Analysis, start: float, end: float) -> Analysis:
    """Make a passage ``N``: no chord.

    Parameters
    ----------
    analysis
        It is not changed.
    start
        In seconds.
    end
        In seconds.
    """
    return set_chord(analysis, start, end, NO_CHORD)


def split_chord(analysis: Analysis, time: float, chord: Chord | str) -> Analysis:
    """Cut a chord in two, and give its later part another name.

    Parameters
    ----------
    analysis
        It is not changed.
    time
        Where to cut, in seconds.
    chord
        The chord from there on, as `set_chord` takes it.
    """
    index = analysis.chords.index_at(np.array([checked_time(analysis, time) + SAME_TIME]))[0]
    if index < 0:
        raise UsageError(f"there is no chord to split at {time:g} s")
    return set_chord(analysis, time, analysis.chords[index][1], chord)


def join_chords(analysis: Analysis, time: float) -> Analysis:
    """Take away a change, so that the chord before it goes on.

    Parameters
    ----------
    analysis
        It is not changed.
    time
        In seconds. The nearest change is meant.
    """
    later = _nearest_change(analysis, time)
    (_, start, label), (_, end, _) = analysis.chords[later - 1], analysis.chords[later]
    return set_chord(analysis, start, end, Chord.parse(label))


def move_change(analysis: Analysis, time: float, beats: int) -> Analysis:
    """Move a change of chord to another beat. Where there are no beats, a step is 0.25 s.

    Parameters
    ----------
    analysis
        It is not changed.
    time
        In seconds. The nearest change is meant.
    beats
        How far: 1 is a beat later, and -1 a beat earlier.
    """
    later, grid = _nearest_change(analysis, time), BeatGrid.of(analysis)
    change = analysis.chords[later][0]
    target = change + beats * _STEP_WITHOUT_BEATS_SECONDS
    beat = int(np.searchsorted(grid.reaches, change)) + beats
    if grid.holds(change) and 0 <= beat < len(grid.starts):
        target = float(grid.starts[beat])
    target = min(max(target, 0), analysis.duration)
    growing = analysis.chords.labels[later - 1 if target > change else later]
    return set_chord(analysis, min(change, target), max(change, target), Chord.parse(growing))


def without_unwritten_chords(analysis: Analysis) -> Analysis:
    """Leave out the recogniser's chords that fall between two beats, since no chart shows them."""
    grid, chords = BeatGrid.of(analysis), analysis.chords
    if analysis.corrections or not len(grid.starts):
        return analysis
    periods = (grid.ends - grid.starts)[np.searchsorted(grid.starts[1:], chords.intervals[:, 0])]
    is_short = analysis.unchanged() & (chords.durations < NEARLY_A_BEAT * periods)
    is_short[:1] = False
    labels = list(chords.labels)
    for index in np.flatnonzero(is_short).tolist():
        start, end, _ = chords[index]
        if grid.holds(start) and grid.holds(end) and not len(grid.between(start, end)):
            labels[index] = labels[index - 1]
    if labels == chords.labels or np.any(chords.intervals[1:, 0] != chords.intervals[:-1, 1]):
        return analysis
    return with_chords(analysis, timeline.merge_neighbours(replace(chords, labels=labels)))


def with_chords(analysis: Analysis, chords: Regions) -> Analysis:
    """``analysis`` with other chords, and the outputs that follow from them worked out again."""
    corrected = with_outputs(analysis, chords=chords)
    if isinstance(alternatives := analysis.outputs.get("alternatives"), Events):
        kept = _alternatives_that_hold(alternatives, analysis.chords, corrected)
        corrected = with_outputs(corrected, alternatives=kept)
        if not kept.labels:  # as in a file, which holds no empty output
            del corrected.outputs["alternatives"]
    if "notes" in analysis.outputs:
        corrected = with_outputs(corrected, notes=timeline.voiced_notes(chords))
    if "confidence" in analysis.outputs and chords.confidence is not None:
        sureness = Events(chords.intervals[:, 0], chords.labels, chords.confidence)
        corrected = with_outputs(corrected, confidence=sureness)
    return corrected


def _nearest_change(analysis: Analysis, time: float) -> int:
    """The index of the chord that starts at it."""
    changes = analysis.chords.intervals[1:, 0]
    if not len(changes):
        raise UsageError("the song has no change of chord")
    return int(np.abs(changes - checked_time(analysis, time)).argmin()) + 1


def _with_scraps(analysis: Analysis, start: float, end: float) -> tuple[float, float]:
    """The stretch, grown over what is left of a chord at either end if no beat would show it."""
    grid, chords, own = BeatGrid.of(analysis), analysis.chords, marks(analysis, "chords")

    def is_scrap(first: float, last: float) -> bool:
        is_unseen = grid.holds(first) and grid.holds(last) and not len(grid.between(first, last))
        is_set = overlaps(own, first, last).sum() > SAME_TIME
        return last - first < _SHORTEST_SECONDS or (is_unseen and not is_set)

    for first, last in chords.intervals.tolist():
        if first < start < last and is_scrap(first, start):
            start = first
        if first < end < last and is_scrap(end, last):
            end = last
    return start, end


def _joined_around(chords: Regions, time: float) -> Regions:
    """Join the chord at ``time`` to its like neighbours. Others may be apart on purpose."""
    index = int(chords.index_at(np.array([time]))[0])

    def is_like(other: int) -> bool:
        if not 0 <= other < len(chords):
            return False
        touches = chords.intervals[min(index, other), 1] == chords.intervals[max(index, other), 0]
        return touches and Chord.parse(chords.labels[other]) == Chord.parse(chords.labels[index])

    first, last = index - is_like(index - 1), index + is_like(index + 1)
    joined = overlay(chords, chords[first][0], chords[last][1], chords.labels[index])
    if chords.confidence is None or joined.confidence is None:
        return joined
    # What the person did not touch is as doubtful as it was.
    confidence = joined.confidence.copy()
    confidence[first] = chords.confidence[first : last + 1].min()
    return replace(joined, confidence=confidence)


def _alternatives_that_hold(alternatives: Events, old: Regions, analysis: Analysis) -> Events:
    """Each chord keeps the runners-up of the one that it was, unless a person set all of it."""
    chords, own = analysis.chords, marks(analysis, "chords")
    owners = old.index_at(alternatives.times + SAME_TIME)
    # A chord that has grown at one end still has its other end in the chord that it was.
    sources = old.index_at(chords.intervals + np.array([SAME_TIME, -SAME_TIME])).tolist()
    shared = np.diff(own.intervals[:, None].clip(*chords.intervals.T[:, :, None])).sum(axis=(0, 2))
    times, rows = list[float](), list[int]()
    for index in np.flatnonzero(shared < chords.durations - SAME_TIME).tolist():
        start, _, label = chords[index]
        chord = Chord.parse(label)
        same = [source for source in sources[index] if Chord.parse(old.labels[source]) == chord]
        kept = np.flatnonzero(owners == same[0]).tolist() if same else []
        times += [start] * len(kept)
        rows += kept
    values = None if alternatives.values is None else alternatives.values[rows]
    return Events(np.array(times, float), [alternatives.labels[row] for row in rows], values)
