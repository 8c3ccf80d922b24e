"""Tables of times and chords: .lab, .csv, and the exports of Sonic Visualiser, Sonic Annotator,
vamp-simple-host and Audacity.

A header says what the columns mean. Without one, the meaning is that under which most rows end
where the next begins.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, pairwise
from typing import NamedTuple

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.cells import Line, split_table, to_number
from chordplugins.formats.readers.rows import Document, Row, is_chord

# Of several columns with one meaning, the one whose word comes first here is read.
_HEADINGS = {
    "end": ("end", "stop", "offset", "finish", "to"),
    "duration": ("duration", "dur", "length"),
    "start": ("start", "begin", "onset", "from", "time", "timestamp", "seconds"),
    "confidence": ("confidence",),
    "label": ("harte", "chord", "chords", "label", "name", "text", "value"),
}
_MEETING = 0.02
_ROOT, _QUALITY = re.compile(r"[A-G][b#]?"), re.compile(r"m|h?dim|aug|sus")


class _Layout(NamedTuple):
    """Which of a row's numbers are its start, and its end or duration."""

    start: int
    until: int
    is_duration: bool = False

    def span(self, numbers: Sequence[float]) -> tuple[float, float]:
        start = numbers[self.start]
        return start, numbers[self.until] + start * self.is_duration


# By the count of numbers before the label; the usual meaning comes first.
_LAYOUTS = {
    1: (_Layout(0, 0),),
    2: (_Layout(0, 1), _Layout(0, 1, True)),
    3: (_Layout(0, 2, True), _Layout(0, 1), _Layout(0, 1, True), _Layout(0, 2), _Layout(1, 2)),
}


def read(text: str) -> Document:
    lines = split_table(text)
    if not any(is_chord(cell) for line in lines for cell in line.cells):
        _refuse_other_labels(lines)
        return Document([])
    _refuse_split_labels(lines)
    for index, line in enumerate(lines):
        if columns := _columns(line):
            body = [other for other in lines[index + 1 :] if other.cells != line.cells]
            return Document([("", _rows_under_header(line, columns, body))])
        if _is_data(line):
            break
    return Document([("", _rows_without_header(lines))])


def _refuse_other_labels(lines: Sequence[Line]) -> None:
    """Labelled intervals with no chord among them deserve to be told why."""
    if lines and all(len(_numbers_and_label(line)[0]) == 2 for line in lines):
        label = _numbers_and_label(lines[0])[1]
        if label:
            raise AnnotationError(f"line {lines[0].number}: {label[:80]!r} is not a chord")


def _refuse_split_labels(lines: Sequence[Line]) -> None:
    """A root alone is a major chord, so a quality in the next column must not be passed over."""
    for line in lines:
        for root, quality in pairwise(line.cells):
            if _ROOT.fullmatch(root) and _QUALITY.match(quality) and is_chord(root + quality):
                cause = f"{root} and {quality} are in two columns; write {root}{quality} in one"
                raise AnnotationError(f"line {line.number}: {cause}")


def _is_data(line: Line) -> bool:
    has_time = any(to_number(cell) is not None for cell in line.cells)
    return has_time and any(map(is_chord, line.cells))


def _headings(line: Line) -> list[list[str]]:
    """The words of each cell: ``startTime (s)`` has ``start``, ``time`` and ``s``."""
    cells = line.cells[0].split() if len(line.cells) == 1 else line.cells
    return [re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", c).lower()) for c in cells]


def _columns(line: Line) -> dict[str, int]:
    """The column of each meaning, if ``line`` is a header."""
    unclaimed = dict(enumerate(_headings(line)))
    columns = {}
    for meaning, words in _HEADINGS.items():
        found = [index for word in words for index, own in unclaimed.items() if word in own]
        if found:
            columns[meaning] = found[0]
            del unclaimed[found[0]]
    is_header = {"start", "label"} <= set(columns) and not _is_data(line)
    # In a line that is not split into cells, further words make it a title.
    return columns if is_header and not (len(line.cells) == 1 and unclaimed) else {}


def _rows_under_header(header: Line, columns: dict[str, int], body: Sequence[Line]) -> list[Row]:
    headings = _headings(header)
    if body and not any(to_number(cell) is not None or is_chord(cell) for cell in body[0].cells):
        units, *body = body
        for words, unit in zip(headings, _headings(units), strict=False):
            words += unit

    def cell(line: Line, meaning: str) -> str:
        index = columns.get(meaning, len(line.cells))
        return line.cells[index] if index < len(line.cells) else ""

    def seconds(line: Line, meaning: str) -> float:
        value = to_number(cell(line, meaning))
        if value is None:
            cause = f"its {meaning} {cell(line, meaning)[:80]!r} is not a time"
            raise AnnotationError(f"line {line.number}: {cause}")
        return value / 1000 if {"ms", "milliseconds"} & set(headings[columns[meaning]]) else value

    rows = []
    for line in body:
        if any(line.cells[len(headings) :]):
            cause = f"has more columns than the header in line {header.number}"
            raise AnnotationError(f"line {line.number}: {cause}")
        start = end = seconds(line, "start")
        if "end" in columns:
            end = seconds(line, "end")
        elif "duration" in columns:
            end += seconds(line, "duration")
        confidence = to_number(cell(line, "confidence"))
        rows.append(Row(f"line {line.number}", start, end, cell(line, "label"), confidence))
    return rows


def _rows_without_header(lines: Sequence[Line]) -> list[Row]:
    parsed = [(line, *_numbers_and_label(line)) for line in lines]
    counts = Counter(len(numbers) for _, numbers, label in parsed if numbers and is_chord(label))
    if not counts:
        raise AnnotationError(f"line {lines[0].number}: expected a start, an end and a chord")
    count = max(counts, key=lambda count: (counts[count], count))
    parsed = list(dropwhile(lambda row: _is_title(row[0], count), parsed))
    for line, numbers, label in parsed:
        if len(numbers) != count or count not in _LAYOUTS:
            raise AnnotationError(f"line {line.number}: {_misfit(numbers, label, count)}")

    def meetings(layout: _Layout) -> int:
        spans = (layout.span(numbers) for _, numbers, _ in parsed)
        return sum(abs(span[1] - after[0]) <= _MEETING for span, after in pairwise(spans))

    layout = max(_LAYOUTS[count], key=meetings)
    # Rows with gaps between them can meet by chance when their ends are taken for durations.
    could_be_ends = count == 2 and all(end >= start for _, (start, end), _ in parsed)
    if could_be_ends or meetings(layout) < (len(parsed) - 1) / 2:
        layout = _LAYOUTS[count][0]
    return [Row(f"line {line.number}", *layout.span(at), label) for line, at, label in parsed]


def _is_title(line: Line, count: int) -> bool:
    """Not so if it could be a damaged first row of a table with ``count`` numbers in a row."""
    leading = [to_number(cell) for cell in line.cells[:count]]
    has_times = len(line.cells) > count and None not in leading
    has_chord = len(line.cells) == count + 1 and is_chord(line.cells[-1])
    words = Line(line.number, " ".join(line.cells).split())
    in_words = len(words.cells) == count + 1 and _is_data(words)
    return not (has_times or has_chord or in_words or _is_data(line))


def _misfit(numbers: Sequence[float], label: str, count: int) -> str:
    if count not in _LAYOUTS:
        return f"cannot tell which of {count} numbers are times; add a header: start,end,label"
    times = "a time" if count == 1 else f"{count} numbers"
    return f"expected {times} and a chord, but found {len(numbers)} before {label[:80]!r}"


def _numbers_and_label(line: Line) -> tuple[list[float], str]:
    """The first run of numbers and the text after it, or else the text before it.

    Sonic Annotator may put the audio's name in front.
    """
    numbers: list[float] = []
    before = ""
    for cell in filter(None, line.cells):
        if (value := to_number(cell)) is not None:
            numbers.append(value)
        elif numbers:
            return numbers, cell
        else:
            before = cell
    return numbers, before
