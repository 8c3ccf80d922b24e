"""Scoring estimated chords, beats, keys, sections and tempi against reference annotations.

`score` gives one song's `Scores` from Regions in memory, and `overall` those of a set.
`evaluate` does both for files or folders, and `compare` tests whether systems differ.
"""

from chordplugins.evaluation.confusions import Confusion, confusions
from chordplugins.evaluation.recall import QualityScores, quality_scores
from chordplugins.evaluation.scores import Scores, overall, score
from chordplugins.evaluation.sets import Evaluation, evaluate
from chordplugins.evaluation.systems import Comparison, compare

__all__ = [
    "Comparison",
    "Confusion",
    "Evaluation",
    "QualityScores",
    "Scores",
    "compare",
    "confusions",
    "evaluate",
    "overall",
    "quality_scores",
    "score",
]
