"""A time signature, and the beats that it is counted in."""

from __future__ import annotations

import re
from dataclasses import dataclass

_LABEL = re.compile(r"\s*([1-9]\d?)\s*/\s*(2|4|8|16)\s*")


@dataclass(frozen=True)
class TimeSignature:
    """The number of beats in a bar, and a beat's note value: 6/8 has two dotted quarters.

    Examples
    --------
    >>> TimeSignature.parse("6/8").beats, str(TimeSignature.parse("6/8").with_beats(3))
    (2, '9/8')
    """

    beats: int = 4
    lower: int = 4
    is_compound: bool = False

    @staticmethod
    def parse(label: str) -> TimeSignature | None:
        """Read a label such as ``3/4``; None for anything else."""
        match = _LABEL.fullmatch(label)
        if match is None:
            return None
        upper, lower = int(match[1]), int(match[2])
        if lower >= 8 and upper > 3 and upper % 3 == 0:
            return TimeSignature(upper // 3, lower, is_compound=True)
        return TimeSignature(upper, lower)

    @staticmethod
    def in_quarters(beats: int, is_dotted: bool = False) -> TimeSignature:
        """So many quarter notes, or so many dotted ones: 2/4, or 6/8."""
        return TimeSignature(beats, 8 if is_dotted else 4, is_dotted)

    @property
    def upper(self) -> int:
        """The signature's upper number: 6 in 6/8."""
        return 3 * self.beats if self.is_compound else self.beats

    @property
    def quarters_in_a_beat(self) -> float:
        """A beat's length in quarter notes: 1.5 in 6/8."""
        return 4 * self.upper / self.lower / self.beats

    @property
    def note_value(self) -> str:
        """The beat's note without its dot: ``quarter`` in both 4/4 and 6/8."""
        names = {2: "half", 4: "quarter", 8: "eighth", 16: "16th"}
        return names[self.lower // 2 if self.is_compound else self.lower]

    def with_beats(self, beats: int) -> TimeSignature:
        """The signature of a longer or shorter bar of the same beats."""
        return TimeSignature(beats, self.lower, self.is_compound)

    def __str__(self) -> str:
        return f"{self.upper}/{self.lower}"
