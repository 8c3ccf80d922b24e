"""What bands play, as patterns over one bar.

A pattern has one sign for each step of the bar. A digit is the chance in ninths that a band strikes
that step, and a dot is a step that none does. Spaces part the beats, and ``|`` parts alternatives.
"""

from typing import NamedTuple


class Style(NamedTuple):
    """``tempi`` is the range in bpm, and ``swing`` the chance that pairs of steps are uneven."""

    weight: float
    metre: str
    tempi: tuple[int, int]
    kick: str
    snare: str
    cymbal: str
    bass: str
    chords: str
    swing: float = 0.0
    drumless: float = 0.2

    @property
    def beats(self) -> int:
        """In a bar. In compound time the beat is the dotted quarter."""
        count, unit = map(int, self.metre.split("/"))
        return count if unit == 4 else count // 3


def blurred(patterns: str) -> str:
    """The same grid, with every step likely but none sure."""
    return patterns.translate(str.maketrans("123456789.", "3334455561"))


_BACKBEAT = ".... 9... .... 9... | .... 9..1 .1.. 9.11 | .... 9.3. .... 9.1."
_EIGHTHS, _QUARTERS = "9.9. 9.9. 9.9. 9.9.", "9... 9... 9... 9..."
_SIXTEENTHS, _OFFBEATS = "9999 9999 9999 9999", "..9. ..9. ..9. ..9."
_HELD = "9... .... 3... ...."
_STRUMS = "9.2. 9.8. 2.8. 8.6. | 9.4. 7.72 5.7. 7.72"
_PUSHES = "9... ..9. .... 6... | 9..8 ..8. 3..3 3.4. | 9... ..9. 5... ..4."
_ROCK_KICK = "9.2. ..4. 8.5. ..2. | 9... 2.1. 9... 2.1."
_ROCK_BASS = f"{_EIGHTHS} | {_QUARTERS} | 9... ..8. 8... 2.5. | 9.4. 4.6. 6.5. 5.5."

STYLES = {
    "rock": Style(
        5, "4/4", (92, 180), _ROCK_KICK, f"{_BACKBEAT} | {_BACKBEAT} | {_QUARTERS}",
        f"{_EIGHTHS} | {_EIGHTHS} | {_QUARTERS}", _ROCK_BASS,
        f"{_EIGHTHS} | {_QUARTERS} | {_STRUMS} | {_PUSHES} | {_HELD} | .... 9.3. .... 9.2.",
    ),
    "ballad": Style(
        4.5, "4/4", (50, 94), "9..1 ..33 8.42 ..21", _BACKBEAT,
        f"{_EIGHTHS} | {_EIGHTHS} | {_SIXTEENTHS} | {_QUARTERS}",
        f"{_HELD} | 9... ..8. 9... ..4. | 9..2 ..43 8.32 3.41",
        f"{_EIGHTHS} | {_QUARTERS} | {_HELD} | {_SIXTEENTHS} | 9.6. 9.66 7573 9.66 | {_PUSHES}",
        0.08, 0.4,
    ),
    "metal": Style(
        1, "4/4", (95, 195), f"{_ROCK_KICK} | {_EIGHTHS} | {_SIXTEENTHS} | 9.88 9.88 9.88 9.88",
        _BACKBEAT, f"{_EIGHTHS} | {_QUARTERS}", f"{_EIGHTHS} | 9.88 9.88 9.88 9.88",
        f"{_EIGHTHS} | 9.88 9.88 9.88 9.88 | {_PUSHES} | {_HELD}", 0, 0.03,
    ),
    "dance": Style(
        1.8, "4/4", (102, 142), _QUARTERS, _BACKBEAT,
        f"{_OFFBEATS} | {_SIXTEENTHS} | {_EIGHTHS} | 5.99 5.99 5.99 5.99",
        f"{_OFFBEATS} | {_EIGHTHS} | 9.44 3.53 6.43 3453",
        f"{_OFFBEATS} | {_PUSHES} | {_HELD} | {_SIXTEENTHS} | 5354 5354 5354 5354", 0.1, 0.03,
    ),
    "funk": Style(
        2.2, "4/4", (78, 120), "9133 .143 4353 .132", ".... 9..3 .3.1 9.22 | .... 9... .... 9...",
        f"{_EIGHTHS} | {_SIXTEENTHS} | 9.83 9.83 9.83 9.83", "9135 2154 5353 3353",
        f"5344 7344 4344 7344 | {_PUSHES} | {_HELD}", 0.3, 0.05,
    ),
    "reggae": Style(
        1.8, "4/4", (60, 96), f".... 9... .... 9... | {_QUARTERS} | 9... .... 9... ....",
        ".... 9... .... 9..1", f"{_EIGHTHS} | {_OFFBEATS} | 9.97 9.97 9.97 9.97",
        "8355 4.33 7355 4.21 | 9... 3... 8... 3...", f"{_OFFBEATS} | ..98 ..98 ..98 ..98",
        0.35, 0.12,
    ),
    "two-beat": Style(
        1, "4/4", (88, 132), _QUARTERS, f"{_OFFBEATS} | 5595 5595 5595 5595", _EIGHTHS, _QUARTERS,
        f"{_OFFBEATS} | 7.97 7.97 7.97 7.97 | {_SIXTEENTHS}", 0.2, 0.4,
    ),
    "country": Style(
        1, "4/4", (90, 175), "9... .... 9... ....", _BACKBEAT, f"{_EIGHTHS} | {_QUARTERS}",
        "9... 1... 9... 2...", f".... 9.4. .... 9.4. | {_STRUMS}", 0.2, 0.4,
    ),
    "shuffle": Style(
        1.8, "4/4", (84, 170), "9.1 3.4 9.1 3.3", "... 9.1 ... 9.2 | ..4 9.4 ..4 9.4",
        "9.9 9.9 9.9 9.9 | 9.. 9.9 9.. 9.9 | 9.. 9.. 9.. 9..",
        "9.9 9.9 9.9 9.9 | 9.. 9.. 9.. 9.. | 9.. ..5 9.. 2.4",
        "9.9 9.9 9.9 9.9 | 9.. 9.3 9.. 9.3 | ..9 ..9 ..9 ..9 | 1.. 9.4 1.. 9.4", 0, 0.25,
    ),
    "jazz": Style(
        1.4, "4/4", (90, 215), "3... .... 1... ..1.", "..1. ..2. ..1. ..2.",
        "9... 9.8. 9... 9.8.", "9... 9... 9... 9.1. | 9... 9... 9... 9... | 9... 1... 9... 2...",
        f"7.1. 1.7. 2.1. 1.4. | {_QUARTERS} | 2.4. 2.4. 2.4. 2.4.", 1, 0.25,
    ),
    "latin": Style(
        1, "4/4", (92, 160), "9... ..8. 9... ..8. | 9... 9... 9... 9...",
        "6... ..8. .... 8... | ...8 ..8. ...8 ..8.", f"{_EIGHTHS} | {_SIXTEENTHS}",
        "9... ..8. 9... ..8. | 8... ..9. .... 9...", "8.2. 6.6. 2.7. 3.6. | 7.47 .56. 5.47 .56.",
    ),
    "classical": Style(
        1.6, "4/4", (58, 145), _HELD, _HELD, _HELD, f"{_HELD} | {_QUARTERS} | {_EIGHTHS}",
        f"{_EIGHTHS} | {_SIXTEENTHS} | {_QUARTERS} | {_HELD} | 999 999 999 999", 0, 1,
    ),
    "waltz": Style(
        2.2, "3/4", (72, 190), "9... ..1. ..2.", ".... 9... 9... | .... .... 9... | .... 8... ....",
        "9... 9... 9... | 9.9. 9.9. 9.9. | 9... 9.9. 9...", "9... .... 2... | 9... 8... 8...",
        ".... 9.2. 9... | 9... 9... 9... | 9.9. 9.9. 9.9. | 9... 9.7. 9.5. | 9... .... ....",
        0.2, 0.5,
    ),
    "march": Style(
        0.9, "2/4", (96, 136), "9... 9...", "..9. ..9. | 9.88 9.7.", "9... 9... | ..9. ..9.",
        "9... 9...", "..9. ..9. | ..9. ..9. | 9.88 9.9.", 0, 0.35,
    ),
    "slow blues": Style(
        1.6, "12/8", (46, 84), "9.1 ..5 9.2 ..4", "... 9.. ... 9.1", "999 999 999 999",
        "9.. ..6 9.. 3.5 | 9.. 9.. 9.. 9.. | 9.8 9.8 9.8 9.8",
        "999 999 999 999 | 999 999 999 999 | 9.. 9.. 9.. 9.. | 9.6 977 9.6 977", 0, 0.25,
    ),
    "six-eight": Style(
        2, "6/8", (44, 84), "9.1 ..3", "... 9..", "999 999", "9.. 4.2 | 9.. 9..",
        "999 999 | 999 999 | 9.7 9.7 | .99 .99 | 977 977 | 9.. 9..", 0, 0.4,
    ),
    "jig": Style(
        0.4, "6/8", (84, 128), "9.. 9..", "..8 ..8 | ... 9..", "999 999 | 9.9 9.9", "9.. 9..",
        "999 999 | 9.9 9.9 | ..9 ..9", 0, 0.5,
    ),
    "nine-eight": Style(
        0.25, "9/8", (50, 110), "9.. ... ..2", "... 7.. 7..", "999 999 999", "9.. 3.. 4..",
        "999 999 999 | 9.8 9.8 9.8", 0, 0.5,
    ),
}  # fmt: skip
