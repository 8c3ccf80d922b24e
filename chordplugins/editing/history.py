"""Undo and redo. Analyses share all that a correction leaves alone, so every one is kept."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from chordplugins.analysis import Analysis
from chordplugins.errors import UsageError


class Step(NamedTuple):
    """The analysis on the other side of a correction, and that correction in words."""

    analysis: Analysis
    words: str


@dataclass(frozen=True)
class History:
    """An analysis with its past and its future. Each method returns a new history.

    Attributes
    ----------
    now
        The analysis as it stands.
    past, future
        What undo and redo lead to, the nearest last.
    """

    now: Analysis
    past: tuple[Step, ...] = ()
    future: tuple[Step, ...] = ()

    def after(self, corrected: Analysis, words: str = "") -> History:
        """Go on to a corrected analysis.

        Parameters
        ----------
        corrected
            What a correction made of `now`.
        words
            What it did.
        """
        return History(corrected, (*self.past, Step(self.now, words)))

    def undone(self) -> History:
        """Go back by one correction; a `UsageError` if there is none."""
        if not self.past:
            raise UsageError("there is nothing to undo")
        analysis, words = self.past[-1]
        return History(analysis, self.past[:-1], (*self.future, Step(self.now, words)))

    def redone(self) -> History:
        """Make again the correction that was last undone; a `UsageError` if there is none."""
        if not self.future:
            raise UsageError("there is nothing to redo")
        analysis, words = self.future[-1]
        return History(analysis, (*self.past, Step(self.now, words)), self.future[:-1])
