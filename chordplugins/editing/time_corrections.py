"""Corrections of the bar lines, the metre, and the speed at which the beats are counted."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.editing.beat_grid import BeatGrid
from chordplugins.editing.overlays import (
    SAME_TIME,
    checked_time,
    marks,
    reach_of,
    with_mark,
    with_marks,
    with_outputs,
)
from chordplugins.editing.section_corrections import with_sections_on_bar_lines
from chordplugins.errors import UsageError
from chordplugins.results import Events, Regions
from chordplugins.rhythm.bars import unbroken_runs
from chordplugins.rhythm.recount import recount
from chordplugins.rhythm.time_signature import TimeSignature

SPEEDS = (Fraction(1, 2), Fraction(2, 3), Fraction(3, 2), Fraction(2))
_SLOWEST_BPM, _FASTEST_BPM = 25, 400
_FEWEST_BEATS, _MOST_BEATS = 2, 16
_ON_A_BEAT = 0.25  # of a beat


def start_bar(analysis: Analysis, time: float, earlier: bool = True) -> Analysis:
    """Say that a bar starts here, and count the other bars from it.

    The bar lines move as far as one that is in step already, or that a person set. So one call
    mends a song whose bar lines are all wrong, or a slip in its middle. The sections follow.

    Parameters
    ----------
    analysis
        It is not changed.
    time
        In seconds. The nearest beat is meant.
    earlier
        Whether earlier bar lines may move too. If not, the bar before is left short or long.

    Raises
    ------
    UsageError
        If the analysis has no bars.
    """
    grid = _grid_with_bars(analysis)
    beat = _nearest(grid.starts, checked_time(analysis, time))
    line = float(grid.starts[beat])
    # No bar has one beat, so a bar line that was set a beat away is being moved.
    beside = grid.starts[max(beat - 1, 0) : beat + 2]
    own = marks(analysis, "downbeats").intervals[:, 0]
    lines = [line, *own[~_is_among(own, beside)]]
    before = grid.starts[: max(beat - 1, 0)][grid.positions[: max(beat - 1, 0)] == 1]
    if not earlier and len(before):
        lines.append(float(before[-1]))
    times = np.unique(lines)
    noted = Regions(np.column_stack([times, times]), ["1"] * len(times))
    marked = with_marks(analysis, "downbeats", noted)
    if len(metres := marks(analysis, "metre").copy()):  # a change of metre moves with its bar line
        metres.intervals[_is_among(metres.intervals, beside) & (metres.intervals > 0)] = line
        marked = with_marks(marked, "metre", metres)
    return _recounted(marked, finds_sections=False)


def set_metre(analysis: Analysis, metre: TimeSignature | str, start: float = 0.0) -> Analysis:
    """Set the metre from here on, as far as the next that a person set. The beats stay.

    Parameters
    ----------
    analysis
        It is not changed.
    metre
        Such as ``3/4``. A bar of ``6/8`` has two beats.
    start
        In seconds. The new metre starts with the bar that holds the nearest beat. In the first
        bar it stands for the whole song, and the chords decide where its bar lines are.

    Raises
    ------
    UsageError
        If it is no time signature, or the analysis has no bars.
    """
    signature = TimeSignature.parse(metre) if isinstance(metre, str) else metre
    if signature is None or not _FEWEST_BEATS <= signature.beats <= _MOST_BEATS:
        raise UsageError(f"{str(metre)[:20]!r} is not a metre such as 4/4, 3/4 or 6/8")
    grid = _grid_with_bars(analysis)
    beat = _nearest(grid.starts, checked_time(analysis, start))
    lines = grid.starts[: beat + 1][grid.positions[: beat + 1] == 1]
    first_chord = next((start for start, _, label in analysis.chords if label != "N"), 0)
    is_opening = len(lines) < 2 or first_chord > (lines[-2] + lines[-1]) / 2
    start = 0.0 if is_opening else float(lines[-1])
    end = reach_of(analysis, "metre", start)
    if end - start <= SAME_TIME:
        raise UsageError("a metre cannot start at the end of the song")
    return _recounted(with_mark(analysis, "metre", start, end, str(signature)))


def change_speed(analysis: Analysis, factor: Fraction | float) -> Analysis:
    """Count the whole song at another speed. The bar lines and metres that a person set stay.

    Parameters
    ----------
    analysis
        It is not changed.
    factor
        1/2, 2/3, 3/2 or 2. At 2 there are twice as many beats.

    Raises
    ------
    UsageError
        For another factor, a tempo outside 25 to 400 bpm, or an analysis without bars.
    """
    speed = next((speed for speed in SPEEDS if abs(float(speed) - float(factor)) < 0.01), None)
    if speed is None:
        raise UsageError(f"the speed cannot be {factor}; allowed: 1/2, 2/3, 3/2, 2")
    grid = _grid_with_bars(analysis)
    metre_changes = [start for start, _, _ in marks(analysis, "metre") if start > 0]
    fixed = np.array([*marks(analysis, "downbeats").intervals[:, 0], *metre_changes])
    accents = np.concatenate([analysis.chords.intervals[1:, 0], grid.starts[grid.positions == 1]])
    runs = (np.append(grid.starts[run], grid.ends[run][-1]) for run in unbroken_runs(grid.starts))
    times = np.concatenate([_resampled(edges, speed, fixed, accents) for edges in runs])
    times = times[times < analysis.duration]
    bpm = 60 / float(np.median(np.diff(times))) if len(times) > 1 else 0.0
    if not _SLOWEST_BPM <= bpm <= _FASTEST_BPM:
        raise UsageError(f"nobody counts a song at {bpm:.0f} beats a minute")
    marked = with_mark(
        analysis, "tempo", 0, checked_time(analysis, analysis.duration), f"{bpm:.0f}"
    )
    return _recounted(with_outputs(marked, beats=Events(times, [""] * len(times))))


def _grid_with_bars(analysis: Analysis) -> BeatGrid:
    grid = BeatGrid.of(analysis)
    if not len(grid.starts):
        raise UsageError("this song has no steady beat, so it has no bars to correct")
    return BeatGrid(*(column[grid.starts < analysis.duration] for column in grid))


def _nearest(times: np.ndarray, time: float) -> int:
    return int(np.abs(times - time).argmin())


def _is_among(times: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.any(np.abs(times[..., None] - others) < SAME_TIME, axis=-1)


def _recounted(analysis: Analysis, finds_sections: bool = True) -> Analysis:
    """With the bars counted under all that a person has set.

    In other bars, the recogniser's sections are found again. A person's only move to the bar lines.
    """
    finds_sections &= bool(analysis.method) and not len(marks(analysis, "sections"))
    found = recount(
        analysis.outputs,
        analysis.duration,
        downbeats=marks(analysis, "downbeats").intervals[:, 0].tolist(),
        metres=[(start, label) for start, _, label in marks(analysis, "metre")],
        sections=finds_sections,
    )
    counted = with_sections_on_bar_lines(with_outputs(analysis, **found))
    return counted.with_lyrics(counted.lyrics) if finds_sections else counted


def _resampled(
    edges: np.ndarray, speed: Fraction, fixed: np.ndarray, accents: np.ndarray
) -> np.ndarray:
    """The beats of a passage at another speed, given the ``edges`` of its old ones.

    They fall on the ``fixed`` times, or if there is none, on as many ``accents`` as they can.
    """
    # Everything is measured in old beats.
    numbers, step = np.arange(len(edges)), float(1 / speed)
    anchors = np.flatnonzero(_is_among(edges[:-1], fixed)).tolist()
    if not anchors:
        heard = np.interp(accents, edges, numbers, np.nan, np.nan)
        fits = [
            np.sum((heard - first + _ON_A_BEAT) % step < 2 * _ON_A_BEAT)
            for first in range(speed.denominator)
        ]
        anchors = [int(np.argmax(fits))]
    places = [np.arange(anchors[0] - step, -1e-6, -step)[::-1]]
    for first, end in pairwise([*anchors, numbers[-1]]):
        places.append(np.arange(first, max(end - step / 2, first) + 1e-6, step))
    return np.unique(np.interp(np.concatenate(places), numbers, edges).round(6))
