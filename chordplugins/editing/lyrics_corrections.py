"""Corrections of the words: giving them, timing a line, and moving a chord to another syllable."""

from __future__ import annotations

from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.errors import UsageError
from chordplugins.lyrics.pacing import pace
from chordplugins.lyrics.setting import BEFORE
from chordplugins.lyrics.words import LyricLine, Lyrics, Mark
from chordplugins.results import Regions

_SAME_CHORD_SECONDS = 0.05


def set_lyrics(analysis: Analysis, lyrics: Lyrics | None) -> Analysis:
    """Give a song other words, or none.

    Parameters
    ----------
    analysis
        The song.
    lyrics
        If they have no times, the lines that stay, or are only reworded, keep those that they had.
    """
    if lyrics and analysis.lyrics and not lyrics.is_timed:
        lyrics = with_times_of(analysis.lyrics, lyrics)
    whole = Regions(np.array([[0.0, analysis.duration]]), ["set"])
    return replace(
        analysis.with_lyrics(lyrics), corrections=analysis.corrections | {"lyrics": whole}
    )


def with_times_of(old: Lyrics, new: Lyrics) -> Lyrics:
    """``new``, with the times of the lines of ``old`` that it keeps or rewords."""
    lines = list(new.lines)
    texts = [[line.text for line in each.lines] for each in (old, new)]
    changes = SequenceMatcher(None, texts[0], texts[1], autojunk=False).get_opcodes()
    for _, old_first, old_stop, first, stop in changes:
        for was, number in zip(old.lines[old_first:old_stop], range(first, stop), strict=False):
            line = lines[number]
            if line.text == was.text:
                line = replace(line, word_times=was.word_times, pins=was.pins)
            elif SequenceMatcher(None, was.text, line.text).ratio() < 0.6:
                continue
            lines[number] = replace(
                line, start=was.start, end=was.end, is_estimated=was.is_estimated
            )
    return replace(new, lines=tuple(lines))


def time_line(analysis: Analysis, number: int, time: float) -> Analysis:
    """Start a line at a time. Any later line that would start before it loses its time.

    Parameters
    ----------
    analysis
        A song with words.
    number
        The index of the line, from 0.
    time
        In seconds. The times of its words move with it.
    """
    lyrics, time = _lyrics_with(analysis, number), round(time, 3)
    if not 0 <= time <= analysis.duration:
        raise UsageError("a line must start within the recording")
    if any(line.is_placed and (line.start or 0) >= time for line in lyrics.lines[:number]):
        raise UsageError("a line must start after the one before it")
    lines = [
        _untimed(line)
        if line.start is not None and (line.start < time) != (index < number)
        else line
        for index, line in enumerate(lyrics.lines)
    ]
    lines[number] = _moved(lyrics.lines[number], time)
    return set_lyrics(analysis, replace(lyrics, lines=tuple(lines)))


def nudge_line(analysis: Analysis, number: int, seconds: float) -> Analysis:
    """Start a line a little earlier or later, between its neighbours.

    Parameters
    ----------
    analysis
        A song with words.
    number
        The index of the line, from 0.
    seconds
        Negative for earlier.
    """
    lyrics = _lyrics_with(analysis, number)
    time = pace(lyrics, analysis.duration)[number].start + seconds
    if any(line.is_placed and (line.start or 0) <= time for line in lyrics.lines[number + 1 :]):
        raise UsageError("a line must start before the next one")
    return time_line(analysis, number, time)


def pin_chord(analysis: Analysis, time: float, number: int, place: int) -> Analysis:
    """Put a chord over another syllable. Its time, and so the chart, stays as it is.

    Parameters
    ----------
    analysis
        A song with words.
    time
        When the chord starts, in seconds.
    number, place
        The index of a line, and of a character in it: -1 is before it, and its length after it.
    """
    lyrics = _lyrics_with(analysis, number)
    if not BEFORE <= place <= len(lyrics.lines[number].text):
        raise UsageError("this line has no such place")
    lines = []
    for index, line in enumerate(lyrics.lines):
        # Chords keep their order, so an earlier pin gives way if this chord passes it.
        pins = [
            pin
            for pin in line.pins
            if abs(pin.time - time) > _SAME_CHORD_SECONDS
            and (pin.time < time) == ((index, pin.place) < (number, place))
        ]
        pins += [Mark(place, round(time, 6))] if index == number else []
        lines.append(replace(line, pins=tuple(pins)))
    return set_lyrics(analysis, replace(lyrics, lines=tuple(lines)))


def as_text(lyrics: Lyrics) -> str:
    """The plain words with their headings, as a person would type them."""
    rows = []
    for line in lyrics.lines:
        rows += ["", f"[{line.interlude}]"] if line.interlude else []
        rows += [""] if line.starts_stanza else []
        rows += [f"[{line.heading}]", line.text] if line.heading else [line.text]
    return "\n".join([*rows, "", f"[{lyrics.ending}]"] if lyrics.ending else rows).strip()


def _lyrics_with(analysis: Analysis, number: int) -> Lyrics:
    if analysis.lyrics is None or not 0 <= number < len(analysis.lyrics.lines):
        raise UsageError("the song has no such line")
    return analysis.lyrics


def _untimed(line: LyricLine) -> LyricLine:
    return replace(line, start=None, end=None, word_times=(), is_estimated=False)


def _moved(line: LyricLine, time: float) -> LyricLine:
    if not line.is_placed:
        return replace(_untimed(line), start=time)
    shift = time - (line.start or 0)
    marks = tuple(Mark(place, round(at + shift, 6)) for place, at in line.word_times)
    end = None if line.end is None else round(line.end + shift, 6)
    return replace(line, start=time, end=end, word_times=marks)
