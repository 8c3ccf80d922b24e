"""Scores and reports.

``score(reference, estimate)`` gives one song's `Scores` from Regions in memory, and
``overall(songs)`` those of a set. `evaluate` does both for files or folders.
"""

from chordplugins.evaluation.scores import Scores, overall, score

__all__ = ["Scores", "overall", "score"]
