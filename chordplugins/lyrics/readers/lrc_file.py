"""Reading LRC: ``[01:02.50]words``, with several times on a line, word times and ``[offset:]``."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from statistics import median

from chordplugins.errors import AnnotationError
from chordplugins.lyrics.readers.stanzas import MAX_LINES, Collector, heading_of, timed_line
from chordplugins.lyrics.words import LyricLine, Lyrics, Mark

_CLOCK = r"-?\d{1,3}:\d{1,2}(?::\d{1,3})?(?:[.,]\d{1,6})?"
LINE_TIME = re.compile(rf"\[ ?({_CLOCK}) ?\]")
ANY_TIME = re.compile(rf"[\[<] ?({_CLOCK}) ?[\]>]")
_TAG = re.compile(r"\[\s*(?:[a-z_]+|#)\s*:.*\]|#.*", re.IGNORECASE)
ID_TAG = re.compile(r"\[(?:ti|ar|al|au|by|re|ve|length|offset):.*\]")
_OFFSET = re.compile(r"\[\s*offset\s*:([^\[\]\n]*)\]", re.IGNORECASE)
_VOICE = re.compile(r"^\s*v\d+:")
_SHORTEST_USUAL_LINE_SECONDS = 0.5

_Event = tuple[float, LyricLine]


def is_lrc(rows: list[str]) -> bool:
    """Whether lines start with a time. One such line among many others is only words."""
    content = [row for row in rows if row and not _TAG.fullmatch(row)]
    timed = sum(bool(LINE_TIME.match(row)) for row in content)
    return timed > 1 or 0 < timed >= len(content) / 2


def read(rows: list[str], remarks: list[str]) -> Lyrics:
    """The lyrics in the tidied ``rows``. What the user should know is added to ``remarks``."""
    clock = _Clock("\n".join(rows))
    events: list[_Event] = []
    waiting: list[LyricLine] = []  # headings and empty rows, which go with the next line
    for number, row in enumerate(rows, 1):
        row = _OFFSET.sub("", row).strip()
        if LINE_TIME.match(row):
            own = list(_timed_events(row, clock))
            events += [(own[0][0], line) for line in waiting] + own
            waiting = []
        elif re.match(r"\[\s*\d+[:.]\d", row):
            raise AnnotationError(f"line {number}: {row[:20]!r} has no time such as [01:02.50]")
        elif not row or heading_of(row):
            waiting.append(LyricLine(row))
        elif events and not _TAG.fullmatch(row):
            events += [(events[-1][0], line) for line in (*waiting, LyricLine(row))]
            waiting = []
        elif not _TAG.fullmatch(row):
            remarks.append(f"line {number} stands before the first time, and is left out")
        if len(events) > 4 * MAX_LINES:
            raise AnnotationError(f"is over the limit of {MAX_LINES} lines for lyrics")
    events.sort(key=lambda event: event[0])
    return _collect([line for _, line in events] + waiting)


class _Clock:
    """Reads the times of one file, which decides what ``00:01:50`` means."""

    def __init__(self, text: str) -> None:
        offsets = [offset.strip() for offset in _OFFSET.findall(text) if offset.strip()]
        amount = re.fullmatch(r"([+-]?) ?(\d{1,7}(?:\.\d+)?) ?(?:ms)?", next(iter(offsets), "0"))
        if amount is None:
            raise AnnotationError(f"its offset {offsets[0][:20]!r} is not in milliseconds")
        # A positive offset makes the words come sooner.
        self._offset = float(amount[1] + amount[2]) / 1000
        triples = re.findall(r"\[ ?(\d{1,3}):(\d\d?):(\d{1,3}) ?\]", text)
        as_fractions = sorted({int(b) + int(c) / 100 for _, b, c in triples})
        gaps = [later - time for time, later in pairwise(as_fractions)] or [float("inf")]
        could_be_hours = all(int(a) == 0 and int(c) < 60 for a, _, c in triples)
        self._has_hours = could_be_hours and median(gaps) < _SHORTEST_USUAL_LINE_SECONDS

    def seconds(self, written: str) -> float:
        fields = written.replace(",", ".").removeprefix("-").split(":")
        if len(fields) == 3 and "." not in fields[2] and not self._has_hours:
            fields = [fields[0], f"{fields[1]}.{fields[2]}"]
        time = sum(float(field) * 60**power for power, field in enumerate(reversed(fields)))
        return max(round((-time if written[0] == "-" else time) - self._offset, 6), 0.0)


def _timed_events(row: str, clock: _Clock) -> Iterator[_Event]:
    for starts, text in _lines_in(row):
        first, *rest = ANY_TIME.split(_VOICE.sub("", text))
        times = [clock.seconds(start) for start in starts]
        line = timed_line(
            [(None, first), *zip(map(clock.seconds, rest[::2]), rest[1::2], strict=True)]
        )
        # The words' times are those of one playing: the last that starts before them.
        first_word = line.word_times[0].time if line.word_times else min(times)
        written_for = max((time for time in times if time <= first_word), default=min(times))
        for time in times:
            shift = time - written_for
            marks = tuple(Mark(place, round(at + shift, 6)) for place, at in line.word_times)
            start = marks[0].time if marks and marks[0].place == 0 else time
            end = None if line.end is None else round(line.end + shift, 6)
            yield time, replace(line, start=max(start, 0.0), end=end, word_times=marks)


def _lines_in(row: str) -> Iterator[tuple[list[str], str]]:
    """The times and the text of each line. Square brackets further on start a line or a word."""
    _, *parts = LINE_TIME.split(row)
    texts = [text for text in parts[1::2] if text.strip()]
    are_lines = sum(" " in text.strip() for text in texts) > len(texts) / 2
    starts: list[str] = []
    for index in range(0, len(parts), 2):
        starts.append(parts[index])
        if parts[index + 1].strip() and not are_lines:
            later = zip(parts[index + 2 :: 2], parts[index + 3 :: 2], strict=True)
            yield starts, parts[index + 1] + "".join(f"<{time}>{text}" for time, text in later)
            return
        if parts[index + 1].strip() or index + 2 == len(parts):
            yield starts, parts[index + 1]
            starts = []


def _collect(lines: list[LyricLine]) -> Lyrics:
    collector = Collector()
    blanks = sum(not line.text and line.start is None for line in lines)
    is_double_spaced = 2 * blanks >= len(lines) - 1
    for line in lines:
        if name := heading_of(line.text):
            collector.add_break(line.start)
            collector.add_heading(name)
        elif line.text.strip("♪♫ "):
            collector.add_line(line)
        elif line.start is not None or not is_double_spaced:
            collector.add_break(line.start)
    return collector.lyrics()
