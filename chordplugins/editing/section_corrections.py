"""Corrections of the sections, the title and the artist."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.charts.heading import one_line
from chordplugins.editing.beat_grid import BeatGrid
from chordplugins.editing.overlays import (
    SAME_TIME,
    checked_time,
    marks,
    overlay,
    with_mark,
    with_marks,
    with_outputs,
)
from chordplugins.errors import UsageError
from chordplugins.results import Regions
from chordplugins.rhythm.sections import letter

LONGEST_NAME, LONGEST_TITLE = 40, 200
_NO_SECTION = "N"


def rename_section(analysis: Analysis, time: float, name: str, alone: bool = False) -> Analysis:
    """Name a section, and with it the others that have its name now.

    Parameters
    ----------
    analysis
        It is not changed.
    time
        Any time in the section, in seconds.
    name
        Such as ``Chorus``: up to 40 characters.
    alone
        Whether to leave the others as they are.
    """
    name = _checked_text(name, LONGEST_NAME, "a section's name")
    if name in ("", _NO_SECTION):
        raise UsageError("a section needs a name, and N means that there is no music")
    sections, chosen = sections_of(analysis), section_at(analysis, time)
    for index, (start, end, label) in enumerate(sections):
        if index == chosen or (not alone and label == sections.labels[chosen]):
            analysis = _with_section(analysis, start, end, name)
    return analysis


def split_section(analysis: Analysis, time: float) -> Analysis:
    """Start a new section, under a letter of its own.

    Where a section only starts again under the same name, its second playing gets the letter.

    Parameters
    ----------
    analysis
        It is not changed.
    time
        In seconds. The nearest bar line is meant.
    """
    lines = _bar_lines(analysis)
    if not len(lines):
        raise UsageError("this song has no bars, so it cannot have sections")
    line = float(lines[np.abs(lines - checked_time(analysis, time)).argmin()])
    sections = sections_of(analysis)
    index = section_at(analysis, line)
    start, end, label = sections[index]
    name = next(name for name in map(letter, count()) if name not in sections.labels)
    if np.any((start - SAME_TIME < lines) & (lines < line)) and end - line > SAME_TIME:
        return _with_section(_with_section(analysis, start, line, label), line, end, name)
    if index and sections.labels[index - 1] == label:
        return _with_section(analysis, start, end, name)
    raise UsageError("a section already starts at this bar")


def join_sections(analysis: Analysis, time: float) -> Analysis:
    """Make a section part of the one before it.

    Parameters
    ----------
    analysis
        It is not changed.
    time
        Any time in the later section, in seconds.
    """
    sections, later = sections_of(analysis), section_at(analysis, time)
    before = [row for row in list(sections)[:later] if row[2] != _NO_SECTION]
    if not before:
        raise UsageError("the first section has none before it")
    start, _, label = before[-1]
    return _with_section(analysis, start, sections[later][1], label)


def equate_sections(analysis: Analysis, time: float, other: float) -> Analysis:
    """Say that a section is the same as another, whose name it takes. Its chords stay.

    Parameters
    ----------
    analysis
        It is not changed.
    time
        Any time in the section, in seconds.
    other
        Any time in the one that it repeats.
    """
    sections = sections_of(analysis)
    start, end, _ = sections[section_at(analysis, time)]
    return _with_section(analysis, start, end, sections.labels[section_at(analysis, other)])


def set_title(analysis: Analysis, title: str | None = None, artist: str | None = None) -> Analysis:
    """Set the title, the artist, or both.

    Parameters
    ----------
    analysis
        It is not changed.
    title
        Up to 200 characters; None leaves it as it is.
    artist
        Likewise. It may be empty.
    """
    end = checked_time(analysis, analysis.duration)
    if title is not None:
        if not (title := _checked_text(title, LONGEST_TITLE, "the title")):
            raise UsageError("a song needs a title")
        analysis = with_mark(replace(analysis, title=title), "title", 0, end, title)
    if artist is not None:
        artist = _checked_text(artist, LONGEST_TITLE, "the artist")
        analysis = with_mark(replace(analysis, artist=artist), "artist", 0, end, artist)
    return analysis


def sections_of(analysis: Analysis) -> Regions:
    """The sections; a song without any is one."""
    sections = analysis.outputs.get("sections")
    if isinstance(sections, Regions) and set(sections.labels) - {_NO_SECTION}:
        return sections
    return Regions(np.array([[0.0, checked_time(analysis, analysis.duration)]]), [letter(0)])


def section_at(analysis: Analysis, time: float) -> int:
    """An index in `sections_of`. As in a chart, bars of no section belong to a neighbour."""
    time = checked_time(analysis, time) + SAME_TIME
    rows = enumerate(sections_of(analysis))
    named = [(index, start) for index, (start, _, label) in rows if label != _NO_SECTION]
    return max((index for index, start in named if start <= time), default=named[0][0])


def with_sections_on_bar_lines(analysis: Analysis) -> Analysis:
    """Move each change of section to the nearest bar line, unless a section would vanish."""
    sections, lines = analysis.outputs.get("sections"), _bar_lines(analysis)
    if not isinstance(sections, Regions) or not len(lines):
        return analysis
    intervals, own = sections.intervals.copy(), marks(analysis, "sections").intervals.copy()
    for index in range(1, len(sections)):
        edge = intervals[index, 0]
        line = lines[np.abs(lines - edge).argmin()]
        has_room = intervals[index - 1, 0] + SAME_TIME < line < intervals[index, 1] - SAME_TIME
        if has_room and sections.labels[index] != _NO_SECTION:
            intervals[index - 1, 1] = intervals[index, 0] = line
            own[np.abs(own - edge) < SAME_TIME] = line
    if len(own):
        analysis = with_marks(
            analysis, "sections", replace(marks(analysis, "sections"), intervals=own)
        )
    return with_outputs(analysis, sections=replace(sections, intervals=intervals))


def _bar_lines(analysis: Analysis) -> np.ndarray:
    grid = BeatGrid.of(analysis)
    return grid.starts[(grid.positions == 1) & (grid.starts < analysis.duration)]


def _with_section(analysis: Analysis, start: float, end: float, name: str) -> Analysis:
    sections = overlay(sections_of(analysis), start, end, name)
    return with_outputs(with_mark(analysis, "sections", start, end, name), sections=sections)


def _checked_text(text: str, longest: int, what: str) -> str:
    text = one_line(text)
    if len(text) > longest:
        raise UsageError(f"{what} can have at most {longest} characters")
    return text
