"""Fitting the duration model and the language models, from labels alone."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from chordplugins.decoding.durations import DurationModel
from chordplugins.decoding.ngrams import Counts, NGramModel
from chordplugins.errors import AnnotationError
from chordplugins.harmony import MAJMIN
from chordplugins.methods.korzeniowski.model import ORDERS
from chordplugins.methods.korzeniowski.spectrogram import FRAME_RATE
from chordplugins.training.corpus import UNLABELLED, Song
from chordplugins.training.progress import report

TEMPORAL_ARRAYS = ("mean_frames", "grams", "gram_times", "pseudo_counts")

_PSEUDO_COUNTS = (0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 1.0, 2.0, 3.0, 10.0, 30.0, 100.0)
_HELD_OUT_EVERY = 5


def fit_temporal(songs: Sequence[Song], states: int) -> dict[str, np.ndarray]:
    """The `TEMPORAL_ARRAYS`."""
    lengths = np.array([length for song in songs for _, length in _runs(song)])
    if not len(lengths):
        raise AnnotationError(f"{songs[0].corpus}: no chord in it is major, minor or N")
    durations = DurationModel.fit(lengths, states)
    mean = durations.states / durations.advance
    report(
        f"chords last {mean:.1f} frames; the most likely K is {DurationModel.fit(lengths).states}"
    )
    counts = count_changes(songs)
    return {
        "mean_frames": np.array(mean),
        "grams": counts.grams.astype(np.uint8),
        "gram_times": counts.times.astype(np.uint32),
        "pseudo_counts": _best_pseudo_counts(songs),
    }


def count_changes(songs: Sequence[Song]) -> Counts:
    """The longest N-grams. A chord that is not major, minor or ``N`` is passed over."""
    sequences = (np.array([c for c, _ in groupby(c for c, _ in _runs(song))]) for song in songs)
    return Counts.of(sequences, ORDERS[-1])


def _runs(song: Song) -> list[tuple[int, int]]:
    """Each chord's class, and its length in frames."""
    times = np.arange(0, song.chords.intervals.max(initial=0), 1 / FRAME_RATE)
    runs = groupby(song.classes_at(times, MAJMIN).tolist())
    return [(chord, len(list(frames))) for chord, frames in runs if chord != UNLABELLED]


def _best_pseudo_counts(songs: Sequence[Song]) -> np.ndarray:
    """For each order, the one under which the last fifth of the songs is most likely."""
    first = len(songs) - len(songs) // _HELD_OUT_EVERY
    counts, held_out = (
        count_changes(songs[:first]).in_every_key(MAJMIN),
        count_changes(songs[first:]),
    )
    if not len(held_out.times):
        return np.ones(len(ORDERS))
    perplexities = [
        [
            NGramModel.estimate(counts, len(MAJMIN), order, pseudo_count).log_perplexity(held_out)
            for pseudo_count in _PSEUDO_COUNTS
        ]
        for order in ORDERS
    ]
    return np.array(_PSEUDO_COUNTS)[np.argmin(perplexities, axis=1)]
