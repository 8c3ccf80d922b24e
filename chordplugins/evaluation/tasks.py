"""What can be scored: chords, beats, downbeats, keys, sections and tempo.

But for chords, the measures are those of mir_eval's ``evaluate`` for the task, under its names, and
a set's score is the mean over its songs.
"""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from chordplugins.errors import ChordPluginsWarning, UsageError
from chordplugins.evaluation.scores import CHORD_MEASURES, SEGMENTATION_MEASURES, Scores, score
from chordplugins.formats import ANNOTATION_SUFFIXES, read_chords
from chordplugins.formats.readers import task_files
from chordplugins.results import Regions


@dataclass(frozen=True)
class Task:
    """One thing to score.

    Attributes
    ----------
    read, score
        The first makes of a file or JAMS annotation what the second takes two of.
    namespaces
        A pattern for the JAMS namespaces that hold it.
    suffixes
        Of the files that are looked for in folders, in order of preference.
    measure, shown, compared
        The measure on which systems are tested, and those in the tables of one system and several.
    """

    read: Callable[[Any], Any]
    score: Callable[[Any, Any], Scores]
    namespaces: str
    suffixes: tuple[str, ...]
    measure: str
    shown: tuple[str, ...]
    compared: tuple[str, ...] = ()


def score_beats(reference: np.ndarray, estimate: np.ndarray) -> Scores:
    """Score beats. The first five seconds are left out.

    Parameters
    ----------
    reference
        (n, 2) true times in seconds, and positions in the bar.
    estimate
        The same, as found.
    """
    return _mir_eval("beat", reference[:, 0], estimate[:, 0])


def score_downbeats(reference: np.ndarray, estimate: np.ndarray) -> Scores:
    """Score the beats at position 1.

    Parameters
    ----------
    reference
        (n, 2) true times in seconds, and positions in the bar.
    estimate
        The same, as found.
    """
    return score_beats(_downbeats(reference), _downbeats(estimate))


def score_key(reference: Regions, estimate: Regions) -> Scores:
    """Score the key that lasts longest.

    Parameters
    ----------
    reference
        The true keys, labelled as ``E minor``.
    estimate
        The same, as found.
    """
    return _mir_eval("key", _longest(reference), _longest(estimate))


def score_sections(reference: Regions, estimate: Regions) -> Scores:
    """Score the edges, and which sections share a label.

    Parameters
    ----------
    reference
        The true sections.
    estimate
        The same, as found.
    """
    sides = (reference.intervals, reference.labels, estimate.intervals, estimate.labels)
    return _mir_eval("segment", *sides)


def score_tempo(reference: task_files.Tempi, estimate: task_files.Tempi) -> Scores:
    """Score a pair of tempi.

    Parameters
    ----------
    reference
        Two true tempi in bpm, and the weight of the first.
    estimate
        The same, as found.
    """
    return _mir_eval("tempo", *reference, estimate[0])


def _mir_eval(module: str, *arguments: object) -> Scores:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a side is empty, which its scores show
        values: Mapping[str, float] = import_module(f"mir_eval.{module}").evaluate(*arguments)
    sums = {name: (0.0, 0.0) if np.isnan(v) else (float(v), 1.0) for name, v in values.items()}
    return Scores(sums, {})


def _downbeats(beats: np.ndarray) -> np.ndarray:
    if len(beats) and not beats[:, 1].any():
        message = "beats without positions in the bar are all taken for downbeats"
        warnings.warn(message, ChordPluginsWarning, stacklevel=3)
        return beats
    return beats[beats[:, 1] == 1]


def _longest(keys: Regions) -> str:
    seconds: Counter[str] = Counter()
    for start, end, label in keys:
        seconds[label] += end - start  # type: ignore[assignment]
    return next((label for label, _ in seconds.most_common() if label != "X"), "X")


_TEXT = (".csv", ".tsv", ".txt")
_BEAT_FILES = (".jams", ".beats", ".svl", *_TEXT, ".sv")
_BEAT_MEASURES = ("F-measure", "Cemgil", "Correct Metric Level Total", "Any Metric Level Total")
TASKS = {
    "chords": Task(
        read_chords,
        score,
        "chord",
        ANNOTATION_SUFFIXES,
        "majmin",
        (*CHORD_MEASURES[:6], *SEGMENTATION_MEASURES),
        ("root", "majmin", "sevenths", "sevenths_inv", "seg"),
    ),
    "beats": Task(task_files.beats, score_beats, "beat", _BEAT_FILES, "F-measure", _BEAT_MEASURES),
    "downbeats": Task(
        task_files.beats,
        score_downbeats,
        "beat",
        (".jams", ".downbeats", *_BEAT_FILES[1:]),
        "F-measure",
        _BEAT_MEASURES,
    ),
    "key": Task(
        task_files.keys,
        score_key,
        "key_mode",
        (".jams", ".key", ".keys", ".lab", *_TEXT, ".sv"),
        "Weighted Score",
        ("Weighted Score",),
    ),
    "sections": Task(
        task_files.sections,
        score_sections,
        "segment_",
        (".jams", ".sections", ".segments", ".lab", *_TEXT, ".sv"),
        "F-measure@3.0",
        ("F-measure@0.5", "F-measure@3.0", "Pairwise F-measure", "V-measure"),
    ),
    "tempo": Task(
        task_files.tempi,
        score_tempo,
        "tempo",
        (".jams", ".bpm", ".tempo", *_TEXT),
        "P-score",
        ("P-score", "One-correct", "Both-correct"),
    ),
}


def find_task(name: str) -> Task:
    """Look up one of the `TASKS`.

    Parameters
    ----------
    name
        Such as ``beats``.
    """
    if name not in TASKS:
        raise UsageError(f"there is no task {name!r}; allowed: {', '.join(TASKS)}")
    return TASKS[name]
