"""The sets of chords that a recogniser can name."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from chordplugins.harmony.chord import NO_CHORD, Chord


@dataclass(frozen=True)
class Vocabulary:
    """Qualities at twelve roots, and no chord.

    Class ``12 * q + r`` is quality ``q`` on pitch class ``r``; the last class is ``N``.

    Attributes
    ----------
    qualities
        Harte qualities, such as ``maj`` and ``min7``.

    Examples
    --------
    >>> len(MAJMIN), MAJMIN.labels[21]
    (25, 'A:min')
    >>> SEVENTHS.labels[SEVENTHS.index(Chord.parse("G:9"))]
    'G:7'
    """

    qualities: tuple[str, ...]

    @cached_property
    def chords(self) -> tuple[Chord, ...]:
        """The chord of each class."""
        return (*(Chord(root, name) for name in self.qualities for root in range(12)), NO_CHORD)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The Harte label of each class."""
        return tuple(chord.harte() for chord in self.chords)

    @property
    def no_chord(self) -> int:
        """The class of ``N``."""
        return 12 * len(self.qualities)

    def __len__(self) -> int:
        return self.no_chord + 1

    def index(self, chord: Chord) -> int | None:
        """The class of the richest quality that a chord extends.

        ``C:9`` is ``C:7`` among the sevenths, and ``C:maj`` among the triads.

        Parameters
        ----------
        chord
            Any chord; its bass does not count.

        Returns
        -------
        int or None
            None for ``X``, and where nothing fits.
        """
        if chord.root is None:
            return self.no_chord if chord == NO_CHORD else None
        tones = set(chord.intervals)
        fitting = [
            (len(own), -position)
            for position, quality in enumerate(self.qualities)
            if tones.issuperset(own := Chord(0, quality).intervals)
            and (len(own) > 1 or len(tones) == 1)  # a bare root stands for nothing richer
        ]
        return -12 * max(fitting)[1] + chord.root if fitting else None


MAJMIN = Vocabulary(("maj", "min"))
SEVENTHS = Vocabulary((*MAJMIN.qualities, "7", "maj7", "min7"))
FULL = Vocabulary(
    (
        *SEVENTHS.qualities,
        *("maj6", "min6", "dim", "dim7", "hdim7", "aug", "sus2", "sus4", "minmaj7"),
        *("9", "maj9", "min9", "5"),
        *("sus4(b7)", "maj(9)", "1"),  # 7sus4, add9, and a root with nothing above it
    )
)
