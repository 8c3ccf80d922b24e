"""Which chord qualities are mistaken for which, over all roots. The bass is ignored."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from chordplugins.evaluation.scores import Scores
from chordplugins.harmony import Chord
from chordplugins.harmony.chord import quality_of

#: From the reference's root up to the estimate's, by semitones.
INTERVAL_NAMES = (
    "same root",
    "m2",
    "M2",
    "m3",
    "M3",
    "P4",
    "tritone",
    "P5",
    "m6",
    "M6",
    "m7",
    "M7",
)


class Confusion(NamedTuple):
    """One kind of mistake: a quality that is taken for another, or put on another root.

    Attributes
    ----------
    reference
        The true quality in Harte's syntax, such as ``maj``, or ``N``.
    estimate
        The quality that was found in its place.
    interval
        Semitones from the reference's root up to the estimate's; None if either has no root.
    seconds
        How long the mistake lasts in all.
    share
        ``seconds`` as a fraction of all the time that the reference does not mark ``X``.
    """

    reference: str
    estimate: str
    interval: int | None
    seconds: float
    share: float

    @property
    def example(self) -> str:
        """The confusion with its first root on C: ``C:maj as A:min``."""
        true, found = (
            quality if quality in ("N", "X") else Chord(root, quality).harte()
            for root, quality in ((0, self.reference), (self.interval or 0, self.estimate))
        )
        return f"{true} as {found}"


def confusions(scores: Scores) -> list[Confusion]:
    """List the kinds of mistake in a song or a set.

    Parameters
    ----------
    scores
        The result of `score` or `overall`.

    Returns
    -------
    list[Confusion]
        The confusions, the one that lasts the most seconds first.

    Examples
    --------
    >>> import numpy as np
    >>> from chordplugins import Regions
    >>> from chordplugins.evaluation import score
    >>> intervals = np.array([[0.0, 3.0], [3.0, 4.0]])
    >>> reference = Regions(intervals, ["D:maj", "G:maj"])
    >>> estimate = Regions(intervals, ["D:maj", "E:min"])
    >>> [(found.example, found.share) for found in confusions(score(reference, estimate))]
    [('C:maj as A:min', 0.25)]
    """
    known = {pair: seconds for pair, seconds in scores.pairs.items() if pair[0] != "X"}
    found: dict[tuple[str, str, int | None], float] = defaultdict(float)
    for labels, seconds in known.items():
        true, guess = map(Chord.parse, labels)
        step = None if true.root is None or guess.root is None else (guess.root - true.root) % 12
        qualities = _quality(true), _quality(guess)
        if step or qualities[0] != qualities[1]:
            found[(*qualities, step)] += seconds
    total = sum(known.values())
    ranked = sorted(found.items(), key=lambda item: -item[1])
    return [Confusion(*kind, seconds, seconds / total) for kind, seconds in ranked]


def _quality(chord: Chord) -> str:
    """One name for each set of degrees: ``maj(b7)`` is ``7``."""
    return chord.quality if chord.root is None else quality_of(chord.degrees)
