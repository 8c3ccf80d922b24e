"""Naming a song's sections by their words: headings first, then Verse, Chorus, Intro and Outro."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median

import numpy as np

from chordplugins.lyrics.pacing import PacedLine, pace
from chordplugins.lyrics.syllables import letters
from chordplugins.lyrics.words import Lyrics, Renaming
from chordplugins.results import Regions

INTRO, VERSE, CHORUS, OUTRO = "Intro", "Verse", "Chorus", "Outro"
_NO_SECTION = "N"
# The share of one section's runs of letters that another has, if their words are the same or other.
_SAME_WORDS, _OTHER_WORDS = 0.6, 0.3
_RUN_OF_LETTERS = 6
_LEAST_SUNG_SHARE = 0.3
_FEWEST_BARS = 4  # on each side of a cut


@dataclass
class _Part:
    """A section, with the indices of the lines that are sung in it."""

    start: float
    end: float
    label: str
    is_free: bool
    is_cut: bool = False
    lines: list[int] = field(default_factory=list)


def is_letter(label: str) -> bool:
    """Whether ``label`` is the recogniser's kind of name, such as ``A`` or ``B2``."""
    return label != _NO_SECTION and bool(re.fullmatch(r"[A-Z]\d*'*", label))


def name_sections(
    sections: Regions, lyrics: Lyrics, bar_lines: np.ndarray, typed: Regions | None = None
) -> tuple[Regions, Lyrics]:
    """Give names to the sections that have only letters.

    Parameters
    ----------
    sections
        They are divided where a heading, or the first or the last words, stand in their middle.
    lyrics
        The words. Those without times name nothing.
    bar_lines
        The times at which bars start.
    typed
        The sections that a person set, which stand.

    Returns
    -------
    tuple
        The sections, and ``lyrics`` with the `Lyrics.renamings` that `restore_letters` takes.
    """
    if not lyrics.is_timed or not len(sections):
        return sections, replace(lyrics, renamings=())
    lines = pace(lyrics, float(sections.intervals[-1, 1]))
    parts = [
        _Part(start, end, label, is_letter(label) and not _is_typed(start, end, typed))
        for start, end, label in sections
    ]
    for time in _turning_points(lines):
        _cut(parts, time, bar_lines)
    for number, line in enumerate(lines):
        middle = (line.start + line.end) / 2
        if part := next((part for part in parts if part.start <= middle < part.end), None):
            part.lines.append(number)
    names = _by_repeats(parts, lines) | _without_words(parts, lyrics) | _by_headings(parts, lyrics)
    labels = [
        names.get(i, part.label) if part.is_free else part.label for i, part in enumerate(parts)
    ]
    renamings = tuple(
        Renaming(round((part.start + part.end) / 2, 6), part.label, label, part.is_cut)
        for part, label in zip(parts, labels, strict=True)
        if label != part.label or part.is_cut
    )
    intervals = np.array([(part.start, part.end) for part in parts])
    return Regions(intervals, labels), replace(lyrics, renamings=renamings)


def restore_letters(sections: Regions, lyrics: Lyrics, typed: Regions | None = None) -> Regions:
    """Undo `name_sections`, but for the sections that have been renamed or set since.

    Parameters
    ----------
    sections, lyrics
        As `name_sections` gave them.
    typed
        The sections that a person set.
    """
    rows: list[tuple[float, float, str]] = []
    for start, end, label in sections:
        own = (each for each in lyrics.renamings if start <= each.time < end and each.name == label)
        if (renaming := next(own, None)) and not _is_typed(start, end, typed):
            label = renaming.letter
            if renaming.is_cut and rows and rows[-1][2] == label:
                start = rows.pop()[0]
        rows.append((start, end, label))
    return Regions(np.array([row[:2] for row in rows]).reshape(-1, 2), [row[2] for row in rows])


def _is_typed(start: float, end: float, typed: Regions | None) -> bool:
    return any(first <= (start + end) / 2 < last for first, last, _ in typed or ())


def _turning_points(lines: list[PacedLine]) -> list[float]:
    times = [lines[0].start] if lines[0].line.is_placed else []
    for before, each in pairwise(lines):
        if each.line.is_placed and each.line.heading:
            times.append(each.start)
        if before.line.is_placed and each.line.interlude:
            times.append(before.end)
    return [*times, lines[-1].end] if lines[-1].line.is_placed else times


def _cut(parts: list[_Part], time: float, bar_lines: np.ndarray) -> None:
    """Divide a section at the bar line nearest to ``time``, if that leaves two whole phrases."""
    for index, part in enumerate(parts):
        own = bar_lines[(part.start - 0.01 <= bar_lines) & (bar_lines < part.end - 0.01)]
        if part.is_free and part.start <= time < part.end and len(own):
            bar = int(np.abs(own - time).argmin())
            if min(bar, len(own) - bar) >= _FEWEST_BARS:
                edge = float(own[bar])
                parts[index : index + 1] = (
                    replace(part, end=edge),
                    replace(part, start=edge, is_cut=True, lines=[]),
                )
            return


def _by_headings(parts: list[_Part], lyrics: Lyrics) -> dict[int, str]:
    headings, names = lyrics.headings(), {}
    for index, part in enumerate(parts):
        for name, count in Counter(headings[number] for number in part.lines).most_common(1):
            if name and 2 * count > len(part.lines):
                names[index] = name
    return names


def _without_words(parts: list[_Part], lyrics: Lyrics) -> dict[int, str]:
    lines, names = lyrics.lines, {}
    for index, part in enumerate(parts):
        following = next((later.lines[0] for later in parts[index:] if later.lines), None)
        if part.lines:
            continue
        if following is None:
            names[index] = lyrics.ending or (OUTRO if lines[-1].is_placed else "")
        else:
            is_first = following == 0 and lines[0].is_placed
            names[index] = lines[following].interlude or (INTRO if is_first else "")
    has_singing = any(part.lines for part in parts)
    return {index: name for index, name in names.items() if name and has_singing}


def _by_repeats(parts: list[_Part], lines: list[PacedLine]) -> dict[int, str]:
    words = {index: _runs(part, lines) for index, part in enumerate(parts) if _is_sung(part, lines)}
    names = {}
    for index, own in words.items():
        twins = [words[i] for i in words if i != index and parts[i].label == parts[index].label]
        likeness = [len(own & other) / max(min(len(own), len(other)), 1) for other in twins]
        if likeness and max(likeness) >= _SAME_WORDS:
            names[index] = CHORUS
        elif likeness and max(likeness) <= _OTHER_WORDS:
            names[index] = VERSE
    # If the chorus has music of its own, then words that come back to a verse's are a verse.
    verses = {parts[index].label for index, name in names.items() if name == VERSE}
    if any(parts[index].label not in verses for index in names):
        names |= {index: VERSE for index in names if parts[index].label in verses}
    return names


def _is_sung(part: _Part, lines: list[PacedLine]) -> bool:
    own = [lines[number] for number in part.lines]
    seconds = sum(each.end - each.start for each in own)
    is_sure = bool(own) and median(each.line.is_placed for each in own) >= 0.5
    return is_sure and seconds >= _LEAST_SUNG_SHARE * (part.end - part.start)


def _runs(part: _Part, lines: list[PacedLine]) -> set[str]:
    text = "".join(each for number in part.lines for _, each in letters(lines[number].line.text))
    return {text[i : i + _RUN_OF_LETTERS] for i in range(max(len(text) - _RUN_OF_LETTERS, 0) + 1)}
