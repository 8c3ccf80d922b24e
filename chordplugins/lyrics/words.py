"""The words of a song as plain data. Times are seconds; places are indices in a line's text."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Mark(NamedTuple):
    """A place in a line's text, and a time that belongs to it."""

    place: int
    time: float


class Renaming(NamedTuple):
    """The section that holds ``time`` had ``letter`` before the words gave it ``name``.

    If it ``is_cut``, the words also divided it from the section before.
    """

    time: float
    letter: str
    name: str
    is_cut: bool = False


@dataclass(frozen=True)
class LyricLine:
    """One line, as the user gave it.

    Attributes
    ----------
    text
        Never empty, and with single spaces only.
    start, end
        None where they are not known.
    word_times
        When its words or syllables start, as far as that is known.
    is_estimated
        Whether ``start`` is only a guess, because the line could not be placed.
    heading
        The name that stands over it, such as ``Chorus``. It holds until the next stanza.
    starts_stanza
        Whether an empty line or a heading stands before it.
    interlude
        A heading without words that stands before it, such as ``Solo``.
    pins
        The chords that a person has moved here: each chord's time, and its place.
    """

    text: str
    start: float | None = None
    end: float | None = None
    word_times: tuple[Mark, ...] = ()
    is_estimated: bool = False
    heading: str = ""
    starts_stanza: bool = False
    interlude: str = ""
    pins: tuple[Mark, ...] = ()

    @property
    def is_placed(self) -> bool:
        """Whether its start is known."""
        return self.start is not None and not self.is_estimated


@dataclass(frozen=True)
class Lyrics:
    """The lines of a song, in the order in which they are sung.

    Attributes
    ----------
    ending
        A heading without words after the last line, such as ``Outro``.
    renamings
        What the words have done to the sections, so that other words can start from the letters.
    """

    lines: tuple[LyricLine, ...]
    ending: str = ""
    renamings: tuple[Renaming, ...] = ()

    @property
    def is_timed(self) -> bool:
        """Whether any line is placed."""
        return any(line.is_placed for line in self.lines)

    def headings(self) -> list[str]:
        """For each line, the heading of its stanza; empty if that has none."""
        names = [""]
        for line in self.lines:
            names.append(line.heading or ("" if line.starts_stanza else names[-1]))
        return names[1:]
