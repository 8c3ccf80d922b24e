"""What the readers share: tidying a line's text, knowing a heading, and collecting the lines."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from chordplugins.errors import AnnotationError
from chordplugins.lyrics.words import LyricLine, Lyrics, Mark

MAX_LINES = 2000
MAX_LINE_LENGTH = 1000

_PARTS = (
    "intro|outro|verse|chorus|refrain|refr|bridge|hook|interlude|instrumental|solo|coda|ending|"
    "break|breakdown|middle eight|couplet|pont|verso|estrofa|coro|estribillo|puente|strophe|"
    "strofa|ritornello|ponte|refrão|refren|zwrotka|куплет|припев|бридж"
)
# On its own, such a word is more likely sung, as is any in lower case.
_ALSO_SUNG = ("Solo", "Break", "Breakdown", "Hook", "Ending", "Pont", "Ponte", "Puente")
_REPEATS = r"(?:\s*[(\[]?(?:[x×]\s?\d|\d\s?[x×])[)\]]?)?"
_PART = (
    r"(?:(?:pre|pré|post|final|last|first|second|third|repeat|guitar|piano|\d\w{0,2}\.?)[- ]?)?"
    rf"(?:{_PARTS})(?:\s*(?:\d+|[IVX]{{1,3}}|one|two|three|four))?{_REPEATS}"
)
_NAMED_PART = re.compile(
    rf"\[\s*({_PART})(?:\s*[:-][^\[\]]*)?\s*\]:?|\(({_PART})\):?|(?:#+ |\*+)?({_PART})\.?:?\**",
    re.IGNORECASE,
)
# A heading may name its singers after a colon.
_BRACKETED = re.compile(r"\[\s*([^\W_][^\[\]:]{0,39})(?::[^\[\]]*)?\]:?")
_UNSEEN = re.compile(
    "\x1b\\[[0-9;]*m|[\ufeff\u200b\u00ad\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def tidied(text: str) -> str:
    """``text`` with composed accents and single spaces, and without signs that steer a display."""
    visible = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", _UNSEEN.sub("", text))
    return " ".join(unicodedata.normalize("NFC", visible).split())


def heading_of(text: str, any_in_brackets: bool = False) -> str:
    """The name, if the tidied line ``text`` is a heading such as ``[Chorus]`` or ``Verse 2:``."""
    match = _NAMED_PART.fullmatch(text)
    if match and text.isalpha() and (text.islower() or text in _ALSO_SUNG):
        return ""
    if match is None and any_in_brackets:
        match = _BRACKETED.fullmatch(text)
    return next(filter(None, match.groups())).strip() if match else ""


def timed_line(pieces: Iterable[tuple[float | None, str]], end: float | None = None) -> LyricLine:
    """Join ``pieces`` of text, each with its time if it has one. A last, empty piece is the end."""
    raw, marks = "", {}
    for time, piece in pieces:
        if len(raw) > 2 * MAX_LINE_LENGTH:
            raise line_too_long()
        if time is not None:
            gap = " " if piece[:1].isspace() else ""
            marks[len(tidied(f"{raw}{gap}.")) - 1] = time
        raw += piece
    text = tidied(raw)
    word_times = tuple(Mark(place, time) for place, time in marks.items() if place < len(text))
    end = max((time for place, time in marks.items() if place >= len(text)), default=end)
    return LyricLine(text, end=end, word_times=word_times)


class Collector:
    """Takes lines, headings and breaks in order, and gives the `lyrics`."""

    def __init__(self) -> None:
        self.lines: list[LyricLine] = []
        self._heading = self._interlude = ""
        self._is_new_stanza = False

    def add_line(self, line: LyricLine) -> None:
        if len(self.lines) == MAX_LINES:
            raise AnnotationError(f"is over the limit of {MAX_LINES} lines for lyrics")
        if len(line.text) > MAX_LINE_LENGTH:
            raise line_too_long()
        line = replace(line, heading=self._heading, interlude=self._interlude)
        self.lines.append(replace(line, starts_stanza=self._is_new_stanza))
        self._heading = self._interlude = ""
        self._is_new_stanza = False

    def add_heading(self, name: str) -> None:
        self._interlude, self._heading = self._heading or self._interlude, name
        self._is_new_stanza = True

    def add_break(self, time: float | None = None) -> None:
        """End a stanza; with a ``time``, the singing stops then."""
        last = self.lines[-1] if self.lines else None
        if last and time is not None and last.end is None and (last.start or 0) < time:
            self.lines[-1] = replace(last, end=time)
        self._is_new_stanza = True

    def lyrics(self) -> Lyrics:
        if not any(character.isalpha() for line in self.lines for character in line.text):
            raise AnnotationError("holds no words")
        return Lyrics(tuple(self.lines), ending=self._heading)


def line_too_long() -> AnnotationError:
    return AnnotationError(f"has a line over the limit of {MAX_LINE_LENGTH} characters for lyrics")
