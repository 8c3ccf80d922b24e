"""Scoring one song, and adding songs up.

Every measure is a ratio, kept as its two sums, so a set's score is that of the summed songs:
correct time over comparable time, and segmentation weighted by length. As in mir_eval, the
estimate is cut or padded with ``N`` to the span of the reference.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from chordplugins.decoding.timeline import cover
from chordplugins.errors import AnnotationError
from chordplugins.evaluation import papers
from chordplugins.results import Regions

CHORD_MEASURES = (
    *("root", "majmin", "majmin_inv", "sevenths", "sevenths_inv", "mirex"),
    *("thirds", "thirds_inv", "triads", "triads_inv", "tetrads", "tetrads_inv"),
)
SEGMENTATION_MEASURES = ("overseg", "underseg", "seg")


@dataclass(frozen=True, eq=False, repr=False)
class Scores(Mapping[str, float]):
    """Scores by name; with nothing to compare a score is 0, as in mir_eval.

    Attributes
    ----------
    sums
        Each measure's numerator and denominator.
    pairs
        The seconds for which each reference label met each estimated label.
    """

    sums: dict[str, tuple[float, float]]
    pairs: dict[tuple[str, str], float]

    @property
    def duration(self) -> float:
        """The length of the reference, in seconds."""
        return sum(self.pairs.values())

    def comparable(self) -> dict[str, float]:
        """The scores that had something to compare."""
        return {name: self[name] for name, (_, possible) in self.sums.items() if possible}

    def __getitem__(self, name: str) -> float:
        earned, possible = self.sums[name]
        return earned / possible if possible else 0.0

    def __iter__(self) -> Iterator[str]:
        return iter(self.sums)

    def __len__(self) -> int:
        return len(self.sums)

    def __repr__(self) -> str:
        return f"Scores({', '.join(f'{name}={value:.3f}' for name, value in self.items())})"


def score(reference: Regions, estimate: Regions) -> Scores:
    """Score one song's estimated chords against its reference.

    Parameters
    ----------
    reference
        The true chords, in order of time and with Harte labels.
    estimate
        The chords found, in the same form.

    Returns
    -------
    Scores
        The measures by name, such as ``root``, ``majmin`` and ``seg``.

    Examples
    --------
    >>> intervals = np.array([[0.0, 3.0], [3.0, 4.0]])
    >>> reference = Regions(intervals, ["C:maj", "A:min"])
    >>> score(reference, Regions(intervals, ["C:maj", "A:maj"]))["majmin"]
    0.75
    """
    import mir_eval

    if not len(reference):
        raise AnnotationError("the reference has no chords")
    start, end = reference.intervals[0, 0], reference.intervals[-1, 1]
    reference, estimate = cover(reference, start, end), cover(estimate, start, end)
    pairs = _pairs(reference, estimate)
    seconds = np.array(list(pairs.values()))
    sums = {}
    for name in CHORD_MEASURES:
        verdicts = getattr(mir_eval.chord, name)(*zip(*pairs, strict=True))
        sums[name] = (seconds[verdicts > 0].sum(), seconds[verdicts >= 0].sum())

    length = end - start
    merged = [
        mir_eval.chord.merge_chord_intervals(side.intervals, side.labels)
        for side in (reference, estimate)
    ]
    over, under = mir_eval.chord.overseg(*merged), mir_eval.chord.underseg(*merged)
    for name, value in zip(SEGMENTATION_MEASURES, (over, under, min(over, under)), strict=True):
        sums[name] = (value * length, length)

    sums |= papers.triad_rates(pairs)
    sums |= papers.class_accuracies(pairs)
    sums |= papers.fragmentation(reference.labels, estimate.labels)
    sums |= papers.overlap_ratios(*sums["mirex"], length)
    return Scores({name: (float(a), float(b)) for name, (a, b) in sums.items()}, pairs)


def overall(songs: Iterable[Scores]) -> Scores:
    """Combine songs' scores, weighting each by its comparable time.

    Parameters
    ----------
    songs
        Results of `score`.
    """
    sums: dict[str, tuple[float, float]] = {}
    pairs: Counter[tuple[str, str]] = Counter()
    for song in songs:
        pairs.update(song.pairs)
        for name, (earned, possible) in song.sums.items():
            so_far = sums.get(name, (0.0, 0.0))
            sums[name] = (so_far[0] + earned, so_far[1] + possible)
    return Scores(sums, dict(pairs))


def _pairs(reference: Regions, estimate: Regions) -> dict[tuple[str, str], float]:
    # mir_eval parses every label it is given, so it is given each distinct pair once.
    edges = np.union1d(reference.intervals, estimate.intervals)
    pairs: dict[tuple[str, str], float] = {}
    in_force = reference.index_at(edges[:-1]), estimate.index_at(edges[:-1])
    for true, found, seconds in zip(*in_force, np.diff(edges).tolist(), strict=True):
        pair = reference.labels[true], estimate.labels[found]
        pairs[pair] = pairs.get(pair, 0.0) + seconds
    return pairs
