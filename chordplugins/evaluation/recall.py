"""Recall and precision for each chord quality, and the F-measure of inversions.

Measures over all the time hide these, since most of it is major and minor triads in root position.
A chord's notes are taken within the octave, as mir_eval takes them, so ``9`` counts as ``7`` and
``maj(9)`` as ``maj``. Its bass is not one of them. Time that the reference marks ``X`` is left out.
"""

from collections import defaultdict
from typing import NamedTuple

from chordplugins.evaluation.scores import Scores
from chordplugins.harmony import UNKNOWN, Chord

QUALITIES = (
    *("maj", "min", "7", "maj7", "min7", "maj6", "min6"),
    *("dim", "dim7", "hdim7", "aug", "sus4"),
)


class QualityScores(NamedTuple):
    """How well each quality and the inversions are found, as shares of time from 0 to 1.

    Attributes
    ----------
    recall
        For each quality that the reference has, the share of its time with right root and notes.
    precision
        For each quality that the estimate has, the share of its time that is right.
    mean_recall
        The mean of ``recall``; 0 if it is empty.
    inversions_f
        The F-measure, by time, of chords whose bass is not their root. Such a chord is right if
        its root and its bass are. 0 if neither side has one.
    """

    recall: dict[str, float]
    precision: dict[str, float]
    mean_recall: float
    inversions_f: float


def quality_scores(scores: Scores) -> QualityScores:
    """Compute recall and precision by quality, and the F-measure of inversions.

    Parameters
    ----------
    scores
        One song's, from `score`, or a set's, from `overall`.

    Examples
    --------
    >>> import numpy as np
    >>> from chordplugins import Regions
    >>> from chordplugins.evaluation import score
    >>> intervals = np.array([[0.0, 3.0], [3.0, 4.0]])
    >>> reference = Regions(intervals, ["C:maj", "G:7"])
    >>> found = quality_scores(score(reference, Regions(intervals, ["C:maj", "G:maj"])))
    >>> found.recall, found.precision
    ({'maj': 1.0, '7': 0.0}, {'maj': 0.75})
    """
    labelled: dict[str | None, float] = defaultdict(float)
    named: dict[str | None, float] = defaultdict(float)
    right: dict[str | None, float] = defaultdict(float)
    inverted = inverted_alike = 0.0
    for labels, seconds in scores.pairs.items():
        true, found = map(Chord.parse, labels)
        if true == UNKNOWN:
            continue
        quality, named_quality = (_QUALITY_OF.get(_notes(chord)) for chord in (true, found))
        labelled[quality] += seconds
        named[named_quality] += seconds
        if (true.root, quality) == (found.root, named_quality):
            right[quality] += seconds
        inverted += seconds * sum(chord.bass != 0 for chord in (true, found))
        if true.bass and (true.root, true.bass) == (found.root, found.bass):
            inverted_alike += 2 * seconds
    recall = {name: right[name] / labelled[name] for name in QUALITIES if labelled[name]}
    return QualityScores(
        recall,
        {name: right[name] / named[name] for name in QUALITIES if named[name]},
        sum(recall.values()) / max(len(recall), 1),
        inverted_alike / inverted if inverted else 0.0,
    )


def _notes(chord: Chord) -> frozenset[int]:
    return frozenset(interval for interval in chord.intervals if interval < 12)


_QUALITY_OF = {_notes(Chord(0, quality)): quality for quality in QUALITIES}
