"""Giving every line and syllable a time, from the times that are known."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import numpy as np

from chordplugins.lyrics.syllables import syllable_starts
from chordplugins.lyrics.words import LyricLine, Lyrics

# A line's last note is held, and then the singer breathes: together, about two more syllables.
_BREATH = 2
_USUAL_PACE, _SLOWEST_PACE = 0.4, 1.5  # seconds a syllable
# A line that has over this many times its usual length is followed by a passage without singing.
_MOST_STRETCH = 1.75


@dataclass(frozen=True)
class PacedLine:
    """A line with all its times: those of its start, its end, and the syllables at ``places``."""

    line: LyricLine
    start: float
    end: float
    places: list[int]
    times: list[float]


def pace(lyrics: Lyrics, duration: float) -> list[PacedLine]:
    """Fill in the times that the lines lack, at the pace of those that have them.

    Parameters
    ----------
    lyrics
        If no line has a time, the lines are spread over the recording.
    duration
        The length of the recording, in seconds.

    Returns
    -------
    list of PacedLine
        One for each line. None overlaps the next.
    """
    lines = lyrics.lines
    syllables = [syllable_starts(line.text) for line in lines]
    weights = [len(places) + _BREATH for places in syllables]
    gaps = [
        (after.start - line.start, weight)
        for (line, after), weight in zip(pairwise(lines), weights, strict=False)
        if line.start is not None and after.start is not None and after.start > line.start
    ]
    gaps = [(gap, weight) for gap, weight in gaps if gap / weight <= _SLOWEST_PACE]
    usual_pace = median([gap / weight for gap, weight in gaps] or [_USUAL_PACE])
    usual_gap = median([gap for gap, _ in gaps] or [0])
    lengths = [max(usual_pace * weight, usual_gap) for weight in weights]
    starts = _starts(lines, lengths, duration)

    paced = []
    for index, (line, start) in enumerate(zip(lines, starts, strict=True)):
        # A line that starts with the one before it is a translation or a second voice.
        later = (time for time in starts[index + 1 :] if time > start)
        limit = next(later, duration if duration > start else start + lengths[index])
        end = (
            start
            if index and start == starts[index - 1]
            else _end(line, lengths[index], start, limit)
        )
        places = sorted({*syllables[index], *(mark.place for mark in line.word_times)})
        paced.append(PacedLine(line, start, end, places, _times(line, places, start, end)))
    return paced


def _starts(lines: tuple[LyricLine, ...], lengths: list[float], duration: float) -> list[float]:
    """Lines without a time follow the line before them, or lead up to the first that has one."""
    elapsed = np.cumsum([0, *lengths])
    known = [index for index, line in enumerate(lines) if line.start is not None]
    if not known:
        return (elapsed[:-1] / elapsed[-1] * duration).tolist()
    times = np.maximum.accumulate([lines[index].start or 0.0 for index in known])
    starts = np.empty(len(lines))
    lead = min(elapsed[known[0]], times[0])
    starts[: known[0]] = np.interp(
        elapsed[: known[0]], [0, elapsed[known[0]]], [times[0] - lead, times[0]]
    )
    limits = [*times[1:], duration if duration > times[-1] else np.inf]
    for (first, stop), time, limit in zip(
        pairwise([*known, len(lines)]), times, limits, strict=True
    ):
        starts[first], end = time, lines[first].end
        if end is not None and time < end < limit:
            first, time = first + 1, end
        if first < stop:
            since = elapsed[first : stop + 1] - elapsed[first]
            starts[first:stop] = time + since[:-1] * min((limit - time) / since[-1], 1)
    return starts.tolist()


def _end(line: LyricLine, usual_length: float, start: float, limit: float) -> float:
    if line.end is not None and line.end > start:
        return min(line.end, limit)
    if limit - start <= _MOST_STRETCH * usual_length:
        return limit
    last_word = max((mark.time for mark in line.word_times), default=start)
    return min(max(start + usual_length, last_word + _BREATH * _USUAL_PACE), limit)


def _times(line: LyricLine, places: list[int], start: float, end: float) -> list[float]:
    known = {0: start} | {places.index(place): time for place, time in line.word_times}
    known[len(places) - 1 + (_BREATH if line.end is not None else _BREATH + 1)] = end
    numbers = sorted(known)
    times = np.maximum.accumulate([known[number] for number in numbers]).clip(start, end)
    return np.interp(range(len(places)), numbers, times).tolist()
