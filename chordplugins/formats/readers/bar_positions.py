"""Reading the places of beats in their bars, as people and programs label them.

A column may count the beats (``3``, ``12.3``, ``12|3|000``), number the bars, or mark the
downbeats. Here 0 stands for a position that is not known.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from chordplugins.rhythm.bars import LONGEST_BAR

_COUNTS = (
    # 3, 3.0, NumPy's 3.0e+00, "beat 3", or 3/4 for the third of four.
    re.compile(r"(?:beat ?)?(?P<beat>\d{1,2})(?:[.,]0*(?:e\+0+)?|(?:/| of )\d{1,2})?"),
    # Sonic Visualiser's 12.3, a sequencer's 12.3.1 or 12|3|000, or "bar 12 beat 3".
    re.compile(r"(?:bar ?|m\.? ?)?-?\d+(?:[.,:|/_-]|,? ?beat ?)(?P<beat>\d{1,2})(?:[.:|]\d+){0,2}"),
)
_BAR_NUMBER = re.compile(r"(?:bar|measure|m\.?)? ?(-?\d{1,6})(?:[.,]0*|\.1)?")
_UNMARKED = ("", "-", "0", "0.0", "false", "no", "beat", "nan", "na", "new point")
_USUAL_LENGTHS = range(2, 17)


class Positions(NamedTuple):
    """Each beat's position from 1, and the indices of those that had to be guessed."""

    counts: list[int]
    guessed: list[int]

    def remarks(self, places: Sequence[str], cells: Sequence[str]) -> list[str]:
        """A warning that names the first guess, if there is one."""
        if not self.guessed:
            return []
        first, others = self.guessed[0], len(self.guessed) - 1
        found = f"{cells[first][:80]!r} does not fit the count" if cells[first] else "no position"
        more = f", and counting on at {others} more" if others else ""
        return [f"{places[first]}: {found}; taking it as beat {self.counts[first]}{more}"]


def counted_positions(cells: Sequence[str]) -> Positions | None:
    """The positions in a column that mostly counts up and starts again."""
    cells = [cell.lower() for cell in cells]
    filled = sum(map(bool, cells))
    for pattern in _COUNTS:
        numbers = [int(m["beat"]) if (m := pattern.fullmatch(cell)) else -1 for cell in cells]
        if set(numbers) == {0, 1} and numbers[0] == 1:  # flags on the downbeats
            return None
        if 2 * list(pairwise(numbers)).count((0, 1)) > numbers.count(1):  # counted from 0
            numbers = [number + 1 for number in numbers]
        known = [number if 1 <= number <= LONGEST_BAR else 0 for number in numbers]
        if 2 * sum(map(bool, known)) > filled and _counts_beats(known):
            known = _without_slips(known)
            counts, assumed = _fill_in(known)
            odd = {index for index, cell in enumerate(cells) if cell and not known[index]}
            return Positions(counts, sorted(odd | assumed))
    return None


def marked_positions(cells: Sequence[str]) -> Positions | None:
    """The positions that follow from a column of bar numbers, or of marks on the downbeats."""
    cells = [cell.lower() for cell in cells]
    marked = [index for index, cell in enumerate(cells) if cell not in _UNMARKED]
    starts = [index for index in marked if index and cells[index] != cells[index - 1]]
    if marked[:1] == [0] and cells[1:2] != cells[:1]:
        starts.insert(0, 0)
    if len(starts) < 2 or _usual_length(starts) not in _USUAL_LENGTHS:
        return None
    marks = [cells[index] for index in starts]
    mark, times = Counter(marks).most_common(1)[0]
    if times >= 0.8 * len(marks) and 2 * len(marked) < 1.2 * len(cells):
        downbeats = {index for index in marked if cells[index] == mark}
        odd = set(marked) - downbeats
    elif _numbers_bars(marks):
        downbeats, odd = set(starts), set()
    else:
        return None
    counts, assumed = _fill_in([int(index in downbeats) for index in range(len(cells))])
    return Positions(counts, sorted(odd | assumed))


def bar_positions(cells: Sequence[str]) -> Positions | None:
    """The positions that the labels of beats give in any way; None if they give none."""
    return counted_positions(cells) or marked_positions(cells)


def _counts_beats(known: list[int]) -> bool:
    pairs = [(before, after) for before, after in pairwise(known) if before and after]
    rises = sum(after == before + 1 for before, after in pairs)
    restarts = sum(after == 1 for _, after in pairs)
    # In flags such as 1 0 0, read as counting from 0, a third of the steps rise.
    is_flags = max(known) == 2 and 4 * sum(a == b for a, b in pairs) > len(pairs)
    is_regular = rises >= 0.35 * len(pairs) and rises + restarts >= 0.7 * len(pairs)
    return bool(rises and 1 in known[1:] and is_regular and not is_flags)


def _numbers_bars(marks: list[str]) -> bool:
    numbers = [int(match[1]) for mark in marks if (match := _BAR_NUMBER.fullmatch(mark))]
    return sum(b == a + 1 for a, b in pairwise(numbers)) >= 0.8 * (len(marks) - 1)


def _without_slips(known: list[int]) -> list[int]:
    """Forget each position that fits neither neighbour, while they leave no doubt of the count."""
    mended = list(known)
    for index in range(1, len(known) - 1):
        before, own, after = known[index - 1 : index + 2]
        is_settled = after == 2 or (before and after == before + 2)
        if is_settled and own not in (before + 1, after - 1):
            mended[index] = 0
    return mended


def _usual_length(downbeats: Sequence[int]) -> int:
    lengths = Counter(after - before for before, after in pairwise(downbeats))
    return min(lengths, key=lambda length: (-lengths[length], length))


def _fill_in(known: list[int]) -> tuple[list[int], set[int]]:
    """Count on through the unknown positions. Also gives the downbeats that are assumed."""
    given = [index for index, position in enumerate(known) if position]
    downbeats = sorted({index + 1 - known[index] for index in given})
    usual = _usual_length(downbeats) if downbeats[1:] else max(known)
    counts, assumed = list(known), set()
    for index in range(given[0]):
        counts[index] = (index - downbeats[0]) % usual + 1 if index < downbeats[0] else 0
        counts[index] = counts[index] or index + 1 - downbeats[0]
    for before, after in pairwise([*given, len(known)]):
        start = before + 1 - known[before]
        following = after + 1 - known[after] if after < len(known) else after
        length = following - start
        is_several_bars = length % usual == 0 or length > 2 * usual or after == len(known)
        for index in range(before + 1, after):
            if index >= following > before:
                counts[index] = index + 1 - following
            elif is_several_bars and counts[index - 1] >= usual:
                counts[index] = 1
                assumed.add(index)
            else:
                counts[index] = counts[index - 1] + 1
    return counts, assumed
