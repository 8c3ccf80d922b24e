"""Comparing systems on the songs that all of them have: confidence intervals and paired tests."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.evaluation.scores import Scores, overall
from chordplugins.evaluation.sets import Evaluation

if TYPE_CHECKING:
    import pandas

RESAMPLES = 2000
_PERCENTILES = (2.5, 97.5)

Interval = tuple[float, float]


class PairedTest(NamedTuple):
    """Whether two systems differ on one measure.

    Attributes
    ----------
    first
        The name of one system.
    second
        The name of the other.
    difference
        The first system's score minus the second's, on the whole set.
    interval
        The 95% confidence interval of that difference.
    p
        The p-value of Wilcoxon's signed-rank test on the songs' scores, after Holm's correction.
    """

    first: str
    second: str
    difference: float
    interval: Interval
    p: float


@dataclass(frozen=True)
class Comparison:
    """Several systems' scores on the same songs.

    Confidence intervals are at 95%, from a bootstrap over the songs. Its seed is fixed, so they
    are the same on every run. One song gives no interval: both bounds are then NaN.

    Attributes
    ----------
    systems
        Each system's evaluation, by its name.
    songs
        The songs that every system has scores for. Only these are compared.
    """

    systems: dict[str, Evaluation]
    songs: list[str]

    @property
    def task(self) -> str:
        """What was scored, such as ``chords`` or ``beats``."""
        return next(iter(self.systems.values())).task

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each system and common song, and a column for each measure."""
        import pandas

        frames = {name: own.to_dataframe().loc[self.songs] for name, own in self.systems.items()}
        return pandas.concat(frames, names=["system"])

    def overall(self, system: str) -> Scores:
        """Combine one system's scores on the common songs.

        Parameters
        ----------
        system
            Its name.
        """
        return overall(self.systems[system].files[song] for song in self.songs)

    def interval(self, system: str, measure: str) -> Interval:
        """Estimate the confidence interval of one system's overall score.

        Parameters
        ----------
        system
            Its name.
        measure
            The name of a score, such as ``majmin``.

        Returns
        -------
        tuple[float, float]
            The lower and the upper bound.
        """
        return self._middle(self._resampled(system, measure))

    def difference(self, first: str, second: str, measure: str) -> tuple[float, Interval]:
        """Subtract one system's overall score from another's.

        Parameters
        ----------
        first
            The name of one system.
        second
            The name of the system whose score is subtracted.
        measure
            The name of a score, such as ``majmin``.

        Returns
        -------
        difference : float
            Positive if the first system scores higher.
        interval : tuple[float, float]
            Its confidence interval, from resampling the same songs for both systems.
        """
        resampled = self._resampled(first, measure) - self._resampled(second, measure)
        return self.overall(first)[measure] - self.overall(second)[measure], self._middle(resampled)

    def tests(self, measure: str) -> list[PairedTest]:
        """Test each pair of systems for a difference in their songs' scores.

        Parameters
        ----------
        measure
            The name of a score, such as ``majmin``.

        Returns
        -------
        list[PairedTest]
            One for each pair. The p-values are corrected for the number of pairs.
        """
        pairs = list(combinations(self.systems, 2))
        corrected = _holm(self._signed_rank(first, second, measure) for first, second in pairs)
        return [
            PairedTest(first, second, *self.difference(first, second, measure), p)
            for (first, second), p in zip(pairs, corrected, strict=True)
        ]

    @cached_property
    def _draws(self) -> np.ndarray:
        """How often each resample holds each song. All systems share them, which pairs them."""
        count = len(self.songs)
        return np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES)

    def _resampled(self, system: str, measure: str) -> np.ndarray:
        files = self.systems[system].files
        earned, possible = (self._draws @ [files[song].sums[measure] for song in self.songs]).T
        return earned[possible > 0] / possible[possible > 0]

    def _middle(self, values: np.ndarray) -> Interval:
        if len(self.songs) < 2:
            return np.nan, np.nan
        low, high = np.percentile(values, _PERCENTILES) if len(values) else (0, 0)
        return float(low), float(high)

    def _signed_rank(self, first: str, second: str, measure: str) -> float:
        from scipy.stats import wilcoxon

        ours, theirs = self.systems[first].files, self.systems[second].files
        differences = np.round([ours[s][measure] - theirs[s][measure] for s in self.songs], 9)
        differences = differences[differences != 0]
        return float(wilcoxon(differences).pvalue) if len(differences) else 1.0


def compare(systems: Mapping[str, Evaluation]) -> Comparison:
    """Compare systems on the songs that all of them have scores for.

    Parameters
    ----------
    systems
        The result of `evaluate` for each system, by its name.

    Raises
    ------
    AnnotationError
        If the systems have no song in common.

    Examples
    --------
    >>> from chordplugins import Regions
    >>> from chordplugins.evaluation import evaluate
    >>> intervals = np.array([[0.0, 3.0], [3.0, 4.0]])
    >>> truth = Regions(intervals, ["C:maj", "A:min"])
    >>> guess = Regions(intervals, ["C:maj", "A:maj"])
    >>> comparison = compare({"right": evaluate(truth, truth), "wrong": evaluate(truth, guess)})
    >>> difference, interval = comparison.difference("right", "wrong", "majmin")
    >>> difference
    0.25
    """
    common = set.intersection(*(set(system.files) for system in systems.values()))
    if not common:
        raise AnnotationError(f"no song is scored for all of {', '.join(systems)}")
    return Comparison(dict(systems), sorted(common))


def _holm(p_values: Iterable[float]) -> list[float]:
    raw = np.array(list(p_values))
    order = np.argsort(raw)
    corrected = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return corrected.clip(max=1)[np.argsort(order)].tolist()
