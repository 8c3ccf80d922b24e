"""Noticing that beats were taken from the analysis of another recording."""

from __future__ import annotations

import os
import warnings

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.formats.reading import read_annotation
from chordplugins.harmony import Chord
from chordplugins.results import Regions

_SAME_LENGTH_SECONDS = 2.0
# Two accounts of a song have the same root for far more of the time, and two songs for far less.
_LEAST_AGREEMENT = 0.35
_PROBES = 1000


def analysis_beside_beats(path: str | os.PathLike[str]) -> Analysis | None:
    """All that a file of beats holds, if it also has chords."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ChordPluginsWarning)  # reading its beats has given them
        try:
            return read_annotation(path).analysis
        except AnnotationError:
            return None


def warn_if_of_another_song(path: str | os.PathLike[str], analysis: Analysis) -> None:
    """Warn if the beats at ``path`` come with a length or chords unlike those of ``analysis``."""
    if (other := analysis_beside_beats(path)) is None:
        return
    # A list of chords may stop at the last one, and leave out the silence after it.
    distance = min(abs(a - b) for a in _ends(analysis) for b in _ends(other))
    if distance > _SAME_LENGTH_SECONDS:
        cause = f"it lasts {other.duration:.1f} s, not {analysis.duration:.1f} s"
    elif (share := _agreement(analysis.chords, other.chords)) < _LEAST_AGREEMENT:
        cause = f"its chords have the same root only {share:.0%} of the time"
    else:
        return
    message = f"{path}: these beats may be of another recording: {cause}"
    warnings.warn(message, ChordPluginsWarning, stacklevel=2)


def _ends(analysis: Analysis) -> list[float]:
    return [analysis.duration, *[end for _, end, label in analysis.chords if label != "N"][-1:]]


def _agreement(first: Regions, second: Regions) -> float:
    """The share of the time with a chord in both at which the roots are the same; else 1."""
    times = np.linspace(0, first.intervals.max(), _PROBES)
    ours, theirs = (_roots_at(chords, times) for chords in (first, second))
    in_both = (ours >= 0) & (theirs >= 0)
    return float(np.mean(ours[in_both] == theirs[in_both])) if in_both.any() else 1.0


def _roots_at(chords: Regions, times: np.ndarray) -> np.ndarray:
    roots = [Chord.parse(label).root for label in chords.labels]
    return np.array([-1 if root is None else root for root in (*roots, None)])[
        chords.index_at(times)
    ]
