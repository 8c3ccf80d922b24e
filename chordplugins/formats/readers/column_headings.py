"""What the heading of a column says: its meaning, and the unit of its times."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.cells import Line, to_number

# A heading has the first meaning of which it holds a word. Of several columns with one meaning,
# the one whose word comes first is read.
_MEANINGS = {
    "confidence": "confidence probability prob",
    "bass": "bass slash over",
    "quality": "quality qual type kind suffix shorthand triad extension extensions ext seventh "
    "tension tensions alteration alterations accidental",
    "change": "inversion inv capo transpose transposition shift delay latency",
    "end": "end stop offset finish to",
    "duration": "duration dur length",
    "start": "start begin onset from time times timestamp seconds",
    "root": "root",
    "label": "harte chord chords label name text value",
    "remark": "key tonic scale section part segment form lyric lyrics word words comment comments "
    "melody function roman numeral degree index id no number track file song title annotator "
    "bar measure beat position velocity",
}
# A heading with one of these words is not about the chord: "key root", "section type".
_OTHER_SUBJECTS = {"key", "section", "signature", "sig"}
_UNITS_PER_SECOND = {
    **dict.fromkeys(("ms", "msec", "msecs", "millis", "millisecond", "milliseconds"), 1e3),
    **dict.fromkeys(("us", "μs", "usec", "microsecond", "microseconds"), 1e6),
    **dict.fromkeys(("ns", "nanosecond", "nanoseconds"), 1e9),
    **dict.fromkeys(("cs", "centisecond", "centiseconds"), 1e2),
    **dict.fromkeys(("s", "ss", "sec", "secs", "second", "seconds"), 1.0),
}
_OTHER_UNIT = re.compile(
    r"(?:frame|frm|sample|samp|smp|beat|bar|measure|tick|pulse|ppq|quarter|crotchet|quaver|qn|qb|"
    r"eighth|sixteenth|tatum|division|hop|step|block|bin|index|idx|count|percent|min|minute|"
    r"hour)s?|takte?|schlag|mesures?"
)
_RUN_TOGETHER = re.compile(r"\b(start|end|onset|offset|duration|time)(?=[a-z]{2})(?!stamp|ing)")
_STATED_UNIT = re.compile(
    r"\b(?:(?:times?|timestamps|onsets|positions|values)(?: are)?(?: given)? in "
    r"|units? ?[:=] ?)(\w+)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Heading:
    """The text above one column; empty for a column without one."""

    text: str = ""

    @cached_property
    def words(self) -> list[str]:
        """``startTime (s)`` has ``start``, ``time`` and ``s``."""
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.text).lower()
        return re.findall(r"[^\W\d_]+", _RUN_TOGETHER.sub(r"\1 ", spaced))

    @cached_property
    def meaning(self) -> str:
        """A key of `_MEANINGS`, or empty."""
        found = [name for name, words in _MEANINGS.items() if set(words.split()) & {*self.words}]
        if _OTHER_SUBJECTS & {*self.words}:
            return "remark"
        return found[0] if found else ""

    @property
    def rank(self) -> tuple[bool, float, int]:
        """Lowest for the best of several columns with one meaning; highest without a known word."""
        words = _MEANINGS.get(self.meaning, "").split()
        first = min((words.index(word) for word in self.words if word in words), default=math.inf)
        return bool(self.other_unit), first, len(self.words)

    @cached_property
    def other_unit(self) -> str:
        """The unit that it names, if that cannot be turned into seconds."""
        if any(word in _UNITS_PER_SECOND for word in self.words):
            return ""
        # "Beat time" is the time of a beat, whereas "time (beats)" counts them.
        words = re.sub(r"\b(?:beat|bar|measure|frame) time", "time", " ".join(self.words)).split()
        return next((word for word in words if _OTHER_UNIT.fullmatch(word)), "")

    @cached_property
    def units_per_second(self) -> float:
        """How many of the column's unit make a second: 1000 for ``ms``, and 1 if it names none."""
        return next((_UNITS_PER_SECOND[w] for w in self.words if w in _UNITS_PER_SECOND), 1.0)

    def require_seconds(self) -> None:
        """Raise `AnnotationError` if the column's unit cannot be converted to seconds."""
        if self.other_unit:
            unit = self.other_unit.removesuffix("s")
            raise AnnotationError(
                f"the column {self.text[:80]!r} counts {unit}s, not seconds; give times in seconds"
            )

    def seconds(self, cell: str) -> float | None:
        """The time in one of this column's cells; None if it holds no number."""
        number = to_number(cell)
        return number if number is None or ":" in cell else number / self.units_per_second


def headings_of(line: Line) -> list[Heading]:
    """One for each cell. A line of one cell is split at spaces, but not before a unit."""
    if len(line.cells) != 1:
        return [Heading(cell) for cell in line.cells]
    return [Heading(word) for word in re.split(r" +(?![ (\[]|in )(?<! in )", line.cells[0])]


def headings_above(lines: Sequence[Line], width: int) -> list[Heading]:
    """The headings of ``width`` columns, from the titles and comments above a table's first row.

    The last two lines of that width count, since a row of units may follow a row of names. A unit
    that a title states, as in ``times in ms``, holds for every column.
    """
    rows = [headings for line in lines if len(headings := headings_of(line)) == width][-2:]
    if not rows and lines and (unit := _unit_in_unsplit_header(lines[-1])):
        return [Heading(unit)] * width
    texts = [" ".join(row[index].text for row in rows) for index in range(width)]
    unit = stated_unit(lines)
    return [Heading(f"{text} {unit}".strip()) for text in texts]


def _unit_in_unsplit_header(line: Line) -> str:
    """``start frame end frame chord`` and ``frames`` name a unit; ``Twelve bar blues`` does not."""
    whole = Heading(" ".join(line.cells))
    words, units = whole.words, [word for word in whole.words if is_unit(word)]
    is_about_times = len(units) > 1 or len(words) == 1 or {"start", "onset", "time"} & {*words}
    is_other = whole.other_unit or whole.units_per_second != 1
    return units[0] if units and is_about_times and is_other else ""


def stated_unit(lines: Iterable[Line]) -> str:
    """The unit that a title or comment gives for the times, or empty.

    One that cannot be converted to seconds, such as beats, is an error.
    """
    for line in lines:
        if stated := _STATED_UNIT.search(" ".join(line.cells)):
            if unit := Heading(stated[1]).other_unit:
                raise AnnotationError(f"line {line.number}: times are in {unit}, not in seconds")
            if stated[1].lower() in _UNITS_PER_SECOND:
                return stated[1]
    return ""


def is_unit(text: str) -> bool:
    """Whether ``text`` is the name of a unit other than seconds."""
    word = text.lower()
    return _UNITS_PER_SECOND.get(word, 1) != 1 or bool(_OTHER_UNIT.fullmatch(word))


def refuse_unread_fields(place: str, fields: Mapping[str, object], read: Iterable[str]) -> None:
    """Refuse a field of JSON or XML that is not ``read``, yet could change a chord or its time."""
    for name in sorted(fields.keys() - set(read)):
        is_relevant = Heading(name).meaning in ("bass", "quality", "root", "change", "end")
        is_other_unit = "unit" in name.lower() and is_unit(str(fields[name]))
        if is_other_unit or (is_relevant and fields[name] not in (None, "", 0)):
            raise AnnotationError(f"{place}: cannot use its {name} {str(fields[name])[:80]!r}")
