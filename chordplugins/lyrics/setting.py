"""Setting chords over words: finding the line and the place that each chord belongs to."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from chordplugins.lyrics.pacing import PacedLine
from chordplugins.lyrics.syllables import is_right_to_left, word_starts

#: The place of a chord before its line's first word. One after the last is at the line's length.
BEFORE = -1
_ROUNDING_SECONDS = 1e-6


class Spot(NamedTuple):
    """The index of a line, and a place in its text."""

    line: int
    place: int


class Setter:
    """Finds the `Spot` of each chord in ``lines``, of which there is at least one."""

    def __init__(self, lines: Sequence[PacedLine]) -> None:
        self._lines = lines
        self._sung = [number for number, each in enumerate(lines) if each.end > each.start] or [0]
        self._starts = [lines[number].start for number in self._sung]
        self._pins = [
            (time, Spot(number, place))
            for number, each in enumerate(lines)
            for place, time in each.line.pins
        ]

    def pinned(self, time: float, beat: float) -> Spot | None:
        """Where a person has put the chord that starts at ``time``, if anywhere."""
        return _nearest(self._pins, time, beat / 2 - 2 * _ROUNDING_SECONDS)

    def spot(self, time: float, beat: float) -> Spot:
        """The place of a chord that starts at ``time``, where a beat lasts ``beat`` seconds."""
        position = bisect_right(self._starts, time)
        near = self._sung[max(position - 1, 0) : position + 1]
        words = [word for number in near for word in self._words(number)]
        if spot := self.pinned(time, beat) or _nearest(words, time, beat / 2):
            return spot
        if not position:
            return Spot(near[0], BEFORE)
        number, current = near[0], self._lines[near[0]]
        wait = self._lines[near[1]].start - time if near[1:] else float("inf")
        if wait < time - current.times[-1] and wait < 4 * beat:
            return Spot(near[1], BEFORE)
        if time >= current.end or time > current.times[-1] + 2 * beat:
            return Spot(number, len(current.line.text))
        if not current.line.word_times:
            # These times are estimates, so to name a syllable would claim too much.
            return _nearest(self._words(number), time) or Spot(number, 0)
        return self._syllable(number, time)

    def _words(self, number: int) -> list[tuple[float, Spot]]:
        paced = self._lines[number]
        starts = set(word_starts(paced.line.text))
        pairs = zip(paced.times, paced.places, strict=True)
        return [(time, Spot(number, place)) for time, place in pairs if place in starts]

    def _syllable(self, number: int, time: float) -> Spot:
        """The nearest syllable of the word that is being sung."""
        paced = self._lines[number]
        words = self._words(number)
        first = max((spot.place for start, spot in words if start <= time), default=0)
        stop = min((spot.place for start, spot in words if start > time), default=float("inf"))
        if is_right_to_left(paced.line.text):  # a chord within a word would part Arabic letters
            return Spot(number, first)
        pairs = zip(paced.times, paced.places, strict=True)
        own = [(start, Spot(number, place)) for start, place in pairs if first <= place < stop]
        return _nearest(own, time) or Spot(number, first)


def _nearest(
    spots: Sequence[tuple[float, Spot]], time: float, within: float = float("inf")
) -> Spot | None:
    distance, spot = min(((abs(own - time), spot) for own, spot in spots), default=(0, None))
    return spot if distance <= within + _ROUNDING_SECONDS else None
