"""The second pass: the model is made to say the user's own words, wherever they may be sung.

That times the words that it misheard, and the lines that it skipped or did not understand.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chordplugins.lyrics.syllables import syllable_starts, word_starts
from chordplugins.lyrics.timing.sightings import Sighting, TimedText
from chordplugins.lyrics.words import Mark

# Lines that were not heard may be sung this much faster than usual.
_HURRY = 0.7
# The comma takes up the pause between two lines.
_BETWEEN_LINES = ", "
# Mean log probabilities of a line's letters: of words that are not there, and of doubtful ones.
_ABSENT, _DOUBTFUL = -6.0, -3.0
# Words that are not in a window are crowded together at its edge.
_LEAST_SHARE_OF_ITS_LENGTH = 0.25
# How many usual syllables one may last. Before a line, a long span is far likelier a pause.
_SHORTEST_AT_ITS_START, _HELD_AT_ITS_START, _HELD_WITHIN_A_LINE = 0.4, 1.4, 3.0
_LAST_NOTE_SECONDS = 0.6, 1.5


class Script(NamedTuple):
    """The text for one window, and for each line that is whole in it, where it starts and stops."""

    text: str
    spans: dict[int, tuple[int, int]]


def possible_spans(path: list[Sighting], lengths: np.ndarray, duration: float) -> np.ndarray:
    """(lines, 2) the earliest start and the latest end of each line, given those on ``path``."""
    spans = np.empty((len(lengths), 2))
    edges = [Sighting(-1, 0, 0, 0), *path, Sighting(len(lengths), duration, duration, 0)]
    for before, after in pairwise(edges):
        own = slice(before.line + 1, after.line)
        room, elapsed = max(after.start - before.end, 0), np.cumsum([0, *lengths[own]])
        elapsed = elapsed * _HURRY * min(room / max(elapsed[-1], 1e-6), 1)
        spans[own, 0] = before.end + elapsed[:-1]
        spans[own, 1] = before.end + room - (elapsed[-1] - elapsed[1:])
    for sighting in path:
        spans[sighting.line] = sighting.start, sighting.end
    return spans


def script_for(
    texts: Sequence[str], spans: np.ndarray, heard: set[int], start: float, end: float
) -> Script:
    """The words that may be sung from ``start`` to ``end``. A ``heard`` line is cut to fit."""
    script, places = "", {}
    for line in np.flatnonzero((spans[:, 1] > start) & (spans[:, 0] < end)).tolist():
        text, first, stop = texts[line], 0, len(texts[line])
        if line in heard:
            cuts = np.array([*word_starts(text), len(text)])
            shares = np.interp([start, end], spans[line], [0, len(text)])
            first, stop = (int(cuts[np.abs(cuts - share).argmin()]) for share in shares)
            first = 0 if first == cuts[0] else first
        if words := text[first:stop].strip():
            script += _BETWEEN_LINES if script[-1:].isalnum() else " "
            if (first, stop) == (0, len(text)):
                places[line] = len(script), len(script) + len(words)
            script += words
    return Script(script + "." if script[-1:].isalnum() else script, places)


def sightings_in(script: Script, said: TimedText, lengths: np.ndarray) -> Iterator[Sighting]:
    """The lines of ``script``, as they were timed when the model ``said`` it."""
    for line, (first, stop) in script.spans.items():
        text = script.text[first:stop]
        pace = lengths[line] / (len(syllable_starts(text)) + 1)
        onsets = said.onsets(_HELD_WITHIN_A_LINE * pace)
        sounded = [first + place for place, letter in enumerate(text) if letter.isalnum()]
        if not sounded:
            continue
        onsets[sounded[0]] = _opening(said, sounded[0], pace)
        starts = [min(first + place, sounded[-1]) for place in word_starts(text)]
        times = onsets[[sounded[np.searchsorted(sounded, start)] for start in starts]].round(2)
        last = sounded[-1]
        end = onsets[last] + np.clip(said.ends[last] - onsets[last], *_LAST_NOTE_SECONDS)
        likelihood = float(np.log(said.probabilities[sounded] + 1e-5).mean())
        is_crowded = said.ends[last] - times[0] < _LEAST_SHARE_OF_ITS_LENGTH * lengths[line]
        if likelihood > _ABSENT and not is_crowded:
            marks = tuple(map(Mark, word_starts(text), times.tolist()))
            score, is_sure = likelihood - _ABSENT, likelihood > _DOUBTFUL
            yield Sighting(line, marks[0].time, round(float(end), 2), score, marks, is_sure)


def _opening(said: TimedText, place: int, pace: float) -> float:
    """The start of a line. The comma before it may have taken the pause, or the word as well."""
    span, usual = said.ends[place] - said.starts[place], pace * said.weights[place]
    length = np.clip(span, _SHORTEST_AT_ITS_START * usual, _HELD_AT_ITS_START * usual)
    return max(said.ends[place] - length, said.starts[max(place - len(_BETWEEN_LINES), 0)])


def backed_by(sighting: Sighting, heard: Sighting | None) -> Sighting:
    """``sighting``, strengthened as far as the same line was ``heard`` at the same time."""
    if heard is None:
        return sighting
    common = min(sighting.end, heard.end) - max(sighting.start, heard.start)
    share = max(common, 0) / (max(sighting.end, heard.end) - min(sighting.start, heard.start))
    is_sure = sighting.is_sure or share > 0.5
    return sighting._replace(score=sighting.score + share * heard.score, is_sure=is_sure)
