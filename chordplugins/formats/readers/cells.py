"""Splitting the lines of a table into cells, and reading numbers as people write them."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.text import MAX_ROWS

_SEPARATORS = "\t,;|"
_SAMPLED_LINES = 20
_MOST_COMMENTS = 200
_LONGEST_LINE = 2000
_QUOTES = "\"'“”‘’"
_SPACED_THOUSANDS = re.compile(r"(?<![\d.])(\d{1,2})[\xa0\u202f](?=\d{3}\b)")
# Comments, code fences, and the frequency range that Audacity puts under a label. A spreadsheet's
# #VALUE! or #N/A is no comment but a damaged row.
_NOT_DATA = re.compile(r"\s*(?:$|#(?![A-Z/0]+[!?]|N/A)|%|//|```|\\)")
# In a column of its own, # is an accidental and #9 an alteration.
_COMMENT = re.compile(r"(?: #|\t#(?!\t|$))(?!(?:5|9|11)(?:\t|$))|\s//")
_NUMBER = re.compile(r"([+-]?)(?:(?:(\d+):)?(\d+):)?((?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)")
_GROUPED = re.compile(r"\d{1,3}([.,'])\d{3}(?!\1)[.,]\d+")
# vamp-simple-host prints "START: LABEL" or "START, DURATION: LABEL".
_SIMPLE_HOST = re.compile(r" *(\d+\.\d{9})(?:, +(\d+\.\d{9}))?: (.*)")


class Line(NamedTuple):
    """A line of a table: its number in the file, from 1, and the text of its cells."""

    number: int
    cells: list[str]


def split_table(text: str) -> tuple[list[Line], list[Line]]:
    """The lines that hold anything, and the first comments, which may hold a header.

    Both are split at the separator that yields the most numbers.
    """
    if text.count("\n") > 2 * MAX_ROWS:
        raise AnnotationError(f"is over the limit of {MAX_ROWS:,} rows")
    lines: dict[int, str] = {}
    comments: dict[int, str] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > _LONGEST_LINE:
            raise AnnotationError(f"line {number}: over the limit of {_LONGEST_LINE} characters")
        if not _NOT_DATA.match(line):
            lines[number] = _plain(line)
        elif line.lstrip().startswith(("#", "%", "//")) and len(comments) < _MOST_COMMENTS:
            comments[number] = line.lstrip("#%/ \t")
    sample = list(lines.values())[:: len(lines) // _SAMPLED_LINES + 1]
    separator = max(_SEPARATORS, key=lambda separator: _fit(sample, separator))
    table = (Line(number, _split(line, separator)) for number, line in lines.items())
    remarks = [Line(number, _split(line, separator)) for number, line in comments.items()]
    return [line for line in table if any(line.cells)], remarks


def is_counting(cells: Sequence[str]) -> bool:
    """Whether a column counts rows, bars or beats: whole numbers that go up by one, or restart."""
    if len(set(cells)) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    counts = [int(cell) for cell in cells]
    is_stepwise = all(after in (before, before + 1, 1) for before, after in pairwise(counts))
    return is_stepwise and (counts[0] <= 1 or len(counts) > 3)


def to_number(cell: str) -> float | None:
    """``1.5``, ``1,5``, ``1e-3``, ``1,234.5`` or ``2:03.5``; None for anything else."""
    if grouped := _GROUPED.fullmatch(cell):
        cell = cell.replace(grouped[1], "")
    match = _NUMBER.fullmatch(cell) if len(cell) < 50 else None
    if match is None:
        return None
    sign, hours, minutes, seconds = match.groups("0")
    if ":" in cell and float(seconds.replace(",", ".")) > 60:
        return None  # bars, beats and ticks
    value = 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", "."))
    return -value if sign == "-" else value


def _plain(line: str) -> str:
    """``line`` with ordinary digits and spaces, and without a comment at its end."""
    if not line.isascii():
        line = unicodedata.normalize("NFKC", _SPACED_THOUSANDS.sub(r"\1", line)).replace("−", "-")
    if printed := _SIMPLE_HOST.fullmatch(line):
        start, duration, label = printed.groups()
        end = duration and f"{float(start) + float(duration):.9f}"
        return "\t".join(filter(None, (start, end, label)))
    return line if '"' in line else _COMMENT.split(line)[0]


def _fit(lines: Sequence[str], separator: str) -> int:
    cells = [cell for line in lines for cell in _split(line, separator)]
    numbers = sum(to_number(cell) is not None for cell in cells)
    unsplit = sum(to_number(cell) is None and cell[:1].isdigit() for cell in cells)
    return numbers - unsplit


def _split(line: str, separator: str) -> list[str]:
    if separator == "\t":
        fields = line.rstrip(" ,;").split("\t")
        cells = [part for cell in fields for part in _split_at_spaces(cell)]
    else:
        cells = _rejoin(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
    return [_unquote(cell) for cell in cells]


def _split_at_spaces(cell: str) -> list[str]:
    """Split numbers off at spaces, but keep the words of a chord such as ``A min 7`` together."""
    words = cell.split()
    if len(words) < 2:
        return [cell]
    numeric = [to_number(_unquote(word)) is not None for word in words]
    first = numeric.index(False) if False in numeric else len(words)
    last = len(words)
    while last > first and numeric[last - 1] and not words[last - 1].isdigit():
        last -= 1
    return list(filter(None, [*words[:first], " ".join(words[first:last]), *words[last:]]))


def _rejoin(cells: list[str]) -> list[str]:
    """Mend ``C:maj(9,11)``, which some programs do not quote."""
    joined: list[str] = []
    for cell in cells:
        if joined and re.fullmatch(r"[A-G]\S*\([^)]*", joined[-1]):
            joined[-1] += f",{cell}"
        else:
            joined.append(cell)
    return joined


def _unquote(cell: str) -> str:
    return cell.strip().strip(_QUOTES).strip()
