"""How well each quality and the inversions are found, which the time-weighted measures hide.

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
    """Shares of time, from 0 to 1.

    Attributes
    ----------
    recall
        For each quality that the reference has, the share of its time with right root and notes.
    precision
        For each quality that the estimate has, the share of its time that is right.
    mean_recall
        The mean of ``recall``; 0 if it is empty.
    inversions_f
        Twice the time at which both sides have one root and one other bass, over the sum of both
        sides' time with another bass than the root; 0 if there is none.
    """

    recall: dict[str, float]
    precision: dict[str, float]
    mean_recall: float
    inversions_f: float


def quality_scores(scores: Scores) -> QualityScores:
    """Recall and precision by quality, and the F-measure of inversions.

    Parameters
    ----------
    scores
        One song's, from `score`, or a set's, from `overall`.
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
