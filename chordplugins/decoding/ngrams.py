"""Which chord follows which: N-gram models over chord changes.

A sequence holds classes, with no two neighbours alike. Before its start a history is filled with
the first chord; since chords never repeat, such a history cannot be mistaken for a later one.
A history's code is its classes read as one number, oldest first, to the base of their count.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.harmony import Vocabulary


class Counts(NamedTuple):
    """(n, order) ``grams``, and the (n,) ``times`` that each was seen."""

    grams: np.ndarray
    times: np.ndarray

    @classmethod
    def of(cls, sequences: Iterable[np.ndarray], order: int) -> Counts:
        """Count N-grams, one for each change of chord.

        Parameters
        ----------
        sequences
            Each song's classes, with no two neighbours alike.
        order
            The N of the N-grams; 2 or more.
        """
        grams = [
            sliding_window_view(np.pad(sequence, (order - 2, 0), "edge"), order)
            for sequence in sequences
            if len(sequence) > 1
        ]
        nothing = np.empty((0, order), np.intp)
        return cls(*np.unique(np.concatenate([nothing, *grams]), axis=0, return_counts=True))

    def in_every_key(self, vocabulary: Vocabulary) -> Counts:
        """Repeat the counts in all twelve transpositions.

        Parameters
        ----------
        vocabulary
            The vocabulary that numbers the classes.
        """
        moved = [transpose_classes(self.grams, shift, vocabulary) for shift in range(12)]
        return Counts(np.concatenate(moved), np.tile(self.times, 12))


@dataclass(frozen=True, eq=False)
class NGramModel:
    """``table[rows[code]]`` holds the log probability of each chord after the history ``code``.

    Histories that were never seen share rows, which keeps a 5-gram small.
    """

    order: int
    rows: np.ndarray
    table: np.ndarray

    @classmethod
    def estimate(cls, counts: Counts, classes: int, order: int, pseudo_count: float) -> NGramModel:
        """Estimate a model with additive (Lidstone) smoothing.

        Parameters
        ----------
        counts
            N-grams of at least this ``order``.
        classes
            The number of chord classes.
        order
            The N of the model.
        pseudo_count
            Added to the count of every possible change.
        """
        histories, chords = np.divmod(_codes(counts.grams[:, -order:], classes), classes)
        seen = np.flatnonzero(np.bincount(histories))
        rows = np.arange(classes ** (order - 1)) % classes
        rows[seen] = classes + np.arange(len(seen))
        size = classes + len(seen)
        tally = np.bincount(rows[histories] * classes + chords, counts.times, size * classes)
        smoothed = tally.reshape(size, classes) + pseudo_count
        smoothed[np.arange(size), np.append(np.arange(classes), seen % classes)] = 0
        with np.errstate(divide="ignore"):
            table = np.log(smoothed / smoothed.sum(axis=1, keepdims=True))
        return cls(order, rows, table.astype(np.float32))

    @classmethod
    def uniform(cls, classes: int) -> NGramModel:
        """Every change of chord is as likely as any other.

        Parameters
        ----------
        classes
            The number of chord classes.
        """
        return cls.estimate(Counts.of([], 2), classes, 2, 1.0)

    @property
    def classes(self) -> int:
        """The number of chord classes."""
        return self.table.shape[1]

    @property
    def openings(self) -> np.ndarray:
        """The code of the history that each class has as the first chord."""
        return _codes(np.arange(self.classes)[:, None].repeat(self.order - 1, 1), self.classes)

    def log_perplexity(self, counts: Counts) -> float:
        """The mean negative log probability of a change of chord, in nats.

        Parameters
        ----------
        counts
            The N-grams to score, of at least the model's order.
        """
        histories, chords = np.divmod(
            _codes(counts.grams[:, -self.order :], self.classes), self.classes
        )
        return -float(np.average(self.table[self.rows[histories], chords], weights=counts.times))


def transpose_classes(classes: np.ndarray, semitones: int, vocabulary: Vocabulary) -> np.ndarray:
    """Transpose chord classes. ``N`` and negative classes stay as they are.

    Parameters
    ----------
    classes
        Class numbers, of any shape.
    semitones
        The interval upwards.
    vocabulary
        The vocabulary that numbers the classes.
    """
    rooted = (classes >= 0) & (classes < vocabulary.no_chord)
    return np.where(rooted, classes - classes % 12 + (classes + semitones % 12) % 12, classes)


def _codes(grams: np.ndarray, classes: int) -> np.ndarray:
    return grams.astype(np.intp) @ classes ** np.arange(grams.shape[1])[::-1]
