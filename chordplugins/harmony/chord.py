"""A chord as root, quality and bass, read from and written in Harte's syntax."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from chordplugins.harmony.pitch import PITCH_NAMES, degree_semitones, pitch_class

# The one table of shorthands: the grammar is made from it.
QUALITY_DEGREES = {
    "maj": "1 3 5",
    "min": "1 b3 5",
    "dim": "1 b3 b5",
    "aug": "1 3 #5",
    "sus2": "1 2 5",
    "sus4": "1 4 5",
    "1": "1",
    "5": "1 5",
    "maj6": "1 3 5 6",
    "min6": "1 b3 5 6",
    "7": "1 3 5 b7",
    "maj7": "1 3 5 7",
    "min7": "1 b3 5 b7",
    "minmaj7": "1 b3 5 7",
    "dim7": "1 b3 b5 bb7",
    "hdim7": "1 b3 b5 b7",
    "9": "1 3 5 b7 9",
    "maj9": "1 3 5 7 9",
    "min9": "1 b3 5 b7 9",
    "11": "1 3 5 b7 9 11",
    "min11": "1 b3 5 b7 9 11",
    "13": "1 3 5 b7 9 11 13",
    "maj13": "1 3 5 7 9 11 13",
    "min13": "1 b3 5 b7 9 11 13",
}
# JAMS allows these two and mir_eval cannot encode them, so they are spelled out on reading.
_SPELLED_OUT = {"aug7": ("aug", "b7"), "maj11": ("maj9", "11")}
_BASS_DEGREES = ("1", "b2", "2", "b3", "3", "4", "b5", "5", "b6", "6", "b7", "7")

_DEGREE = r"(?:b*|#*)(?:1[0-3]|[1-9])"
_HARTE = re.compile(
    r"(?P<root>[A-G](?:b*|#*))"
    rf"(?::(?=[^/])(?P<shorthand>{'|'.join([*QUALITY_DEGREES, *_SPELLED_OUT])})?"
    rf"(?:\((?P<degrees>\*?{_DEGREE}(?:,\*?{_DEGREE})*)\))?)?"
    rf"(?:/(?P<bass>{_DEGREE}))?"
)


@dataclass(frozen=True)
class Chord:
    """A chord, whatever its spelling.

    Attributes
    ----------
    root
        A pitch class, or None for no chord (quality ``N``) and an unknown one (``X``).
    quality
        All of a Harte label between the colon and the slash: ``min7``, ``sus4(b7,9)``.
    bass
        Semitones from the root up to the bass note, 0 to 11.

    Examples
    --------
    >>> Chord.parse("G:min/b3")
    Chord(root=7, quality='min', bass=3)
    >>> Chord(7, "min", 3).transpose(2).harte()
    'A:min/b3'
    """

    root: int | None
    quality: str = "maj"
    bass: int = 0

    @staticmethod
    def parse(label: str) -> Chord:
        """Read a Harte label; anything else is a ValueError.

        Parameters
        ----------
        label
            Such as ``F#:min7/b3``, ``N`` or ``X``.
        """
        return _parse(label)

    def harte(self, root_name: str | None = None) -> str:
        """The Harte label.

        Parameters
        ----------
        root_name
            How to spell the root, such as ``Gb``; by default as in `PITCH_NAMES`.
        """
        if self.root is None:
            return self.quality
        slash = f"/{self.bass_degree}" if self.bass else ""
        return f"{root_name or PITCH_NAMES[self.root]}:{self.quality}{slash}"

    @property
    def degrees(self) -> tuple[str, ...]:
        """The degrees of the quality, such as ``("1", "b3", "5")``; a foreign bass is not one."""
        return () if self.root is None else _degrees(self.quality)

    @property
    def intervals(self) -> tuple[int, ...]:
        """The degrees in rising semitones above the root; a ninth is 14."""
        return tuple(degree_semitones(degree) for degree in self.degrees)

    @property
    def triad(self) -> str:
        """The kind of chord, by its third: ``maj``, ``min``, ``dim``, or ``sus`` without one."""
        if "3" in self.degrees:
            return "maj"
        if "b3" in self.degrees:
            return "dim" if "b5" in self.degrees else "min"
        return "sus"

    @property
    def bass_degree(self) -> str:
        """The bass as the quality spells it (``#5`` in ``aug``), within the octave."""
        for degree, interval in zip(self.degrees, self.intervals, strict=True):
            if interval == self.bass:
                return degree
        return _BASS_DEGREES[self.bass]

    @property
    def pitch_classes(self) -> frozenset[int]:
        """Every pitch class that sounds, the bass among them."""
        if self.root is None:
            return frozenset()
        return frozenset((self.root + step) % 12 for step in (*self.intervals, self.bass))

    def transpose(self, semitones: int) -> Chord:
        """The same chord on another root; ``N`` and ``X`` stay as they are.

        Parameters
        ----------
        semitones
            How far up; a negative number moves it down.
        """
        if self.root is None:
            return self
        return Chord((self.root + semitones) % 12, self.quality, self.bass)

    def __str__(self) -> str:
        return self.harte()


NO_CHORD = Chord(None, "N")
UNKNOWN = Chord(None, "X")


@lru_cache(maxsize=4096)
def _parse(label: str) -> Chord:
    if label in ("N", "X"):
        return Chord(None, label)
    match = _HARTE.fullmatch(label)
    if match is None:
        raise ValueError(f"{label!r} is not a chord in Harte syntax, such as C:maj or F#:min7/b3")
    shorthand = match["shorthand"] or ("" if match["degrees"] else "maj")
    added = match["degrees"].split(",") if match["degrees"] else []
    if shorthand in _SPELLED_OUT:
        shorthand, degree = _SPELLED_OUT[shorthand]
        added.insert(0, degree)
    quality = f"{shorthand}({','.join(added)})" if added else shorthand
    return Chord(pitch_class(match["root"]), quality, degree_semitones(match["bass"] or "1") % 12)


@lru_cache(maxsize=1024)
def _degrees(quality: str) -> tuple[str, ...]:
    shorthand, _, listed = quality.rstrip(")").partition("(")
    degrees = set(QUALITY_DEGREES[shorthand or "1"].split())
    for degree in filter(None, listed.split(",")):
        if degree.startswith("*"):
            degrees.discard(degree[1:])
        else:
            degrees.add(degree)
    return _rising(degrees)


def quality_of(degrees: Iterable[str]) -> str:
    """The plainest Harte quality with just these degrees: ``7(b9)``, ``sus4(b7)``.

    Parameters
    ----------
    degrees
        Such as ``("1", "4", "5", "b7")``, in any order.
    """
    wanted = set(degrees)

    def awkwardness(shorthand: str) -> tuple[int, int]:
        own = set(_degrees(shorthand))
        # A seventh makes a seventh chord, whatever else is added to it.
        return len(wanted - own) + 2 * len(own - wanted), not own & {"b7", "7"}

    shorthand = min(QUALITY_DEGREES, key=awkwardness)
    own = set(_degrees(shorthand))
    changes = [*(f"*{degree}" for degree in _rising(own - wanted)), *_rising(wanted - own)]
    return f"{shorthand}({','.join(changes)})" if changes else shorthand


def _rising(degrees: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(degrees, key=lambda degree: (degree_semitones(degree), degree)))
