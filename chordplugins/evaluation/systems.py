"""Several systems side by side, on the songs that all of them have."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.evaluation.scores import Scores, overall
from chordplugins.evaluation.sets import Evaluation

RESAMPLES = 2000
_PERCENTILES = (2.5, 97.5)

Interval = tuple[float, float]


class PairedTest(NamedTuple):
    """``difference`` is the first system's score less the second's, on the whole set."""

    first: str
    second: str
    difference: float
    interval: Interval
    p: float


@dataclass(frozen=True)
class Comparison:
    """Intervals are 95% bootstrap intervals over ``songs``, and the same on every run."""

    systems: dict[str, Evaluation]
    songs: list[str]

    def overall(self, system: str) -> Scores:
        return overall(self.systems[system].files[song] for song in self.songs)

    def interval(self, system: str, measure: str) -> Interval:
        return _middle(self._resampled(system, measure))

    def difference(self, first: str, second: str, measure: str) -> tuple[float, Interval]:
        """The first system's score less the second's, and the interval of that."""
        resampled = self._resampled(first, measure) - self._resampled(second, measure)
        return self.overall(first)[measure] - self.overall(second)[measure], _middle(resampled)

    def tests(self, measure: str) -> list[PairedTest]:
        """Wilcoxon's signed-rank test of the songs' scores for each pair, with Holm's
        correction for the number of pairs."""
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
    """
    common = set.intersection(*(set(system.files) for system in systems.values()))
    if not common:
        raise AnnotationError(f"no song is scored for all of {', '.join(systems)}")
    return Comparison(dict(systems), sorted(common))


def _middle(values: np.ndarray) -> Interval:
    low, high = np.percentile(values, _PERCENTILES) if len(values) else (0, 0)
    return float(low), float(high)


def _holm(p_values: Iterable[float]) -> list[float]:
    raw = np.array(list(p_values))
    order = np.argsort(raw)
    corrected = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return corrected.clip(max=1)[np.argsort(order)].tolist()
