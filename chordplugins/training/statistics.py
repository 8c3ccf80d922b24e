"""What the trainers of `mauch` and `papadopoulos` share: labelled chroma, and counts of chords."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from chordplugins.decoding.ngrams import Counts
from chordplugins.errors import AnnotationError
from chordplugins.features.signal import Signal
from chordplugins.harmony import Vocabulary
from chordplugins.methods._outputs import Chromagram
from chordplugins.training.cache import Arrays
from chordplugins.training.corpus import UNLABELLED, Song
from chordplugins.training.trainer import Job

#: A Harte label's class, or None if it is to be left out.
Classifier = Callable[[str], int | None]


class Frames(NamedTuple):
    """(frames, 12) ``chroma`` and ``bass``, and the (frames,) ``classes`` of the true chords."""

    chroma: np.ndarray
    bass: np.ndarray
    classes: np.ndarray

    @classmethod
    def labelled(cls, songs: Sequence["Frames"]) -> "Frames":
        """The frames of all ``songs`` that have a class and are not silent."""
        chroma, bass, classes = (np.concatenate(field) for field in zip(*songs, strict=True))
        kept = (classes != UNLABELLED) & chroma.any(axis=1)
        return cls(chroma[kept], bass[kept], classes[kept])

    def on_c(self, kind: int) -> np.ndarray:
        """The chroma of the chords of one type, each rotated so that its root is C."""
        chosen = self.classes // 12 == kind
        rotations = (np.arange(12) + self.classes[chosen, None]) % 12
        return np.take_along_axis(self.chroma[chosen], rotations, axis=1)


def read_frames(
    job: Job, front_end: Callable[[Signal], Chromagram], classify: Classifier, name: str
) -> list[Frames]:
    """The frames of each song that has audio. ``name`` tells front ends apart in the cache."""

    def extract(signal: Signal) -> Arrays:
        edges, chroma, bass, _ = front_end(signal)
        return {"times": (edges[:-1] + edges[1:]) / 2, "chroma": chroma, "bass": bass}

    songs = {song.audio: song for song in job.songs if song.audio}
    if not songs:
        raise AnnotationError(f"{corpus_names(job)}: {job.method} needs audio, and there is none")
    features = job.cache.features_of_all(list(songs), extract, {job.method: name})
    frames = []
    for song, arrays in zip(songs.values(), features, strict=True):
        classes = np.append(_classes(song, classify), UNLABELLED)
        in_force = classes[song.chords.index_at(arrays["times"])]
        frames.append(Frames(arrays["chroma"], arrays["bass"], in_force))
    return frames


def corpus_names(job: Job) -> str:
    return ", ".join(dict.fromkeys(str(song.corpus) for song in job.songs))


def count_changes(job: Job, classify: Classifier, vocabulary: Vocabulary) -> np.ndarray:
    """(from, to) counts of changes of chord, pooled over all twelve keys."""
    sequences = [chords for chords, _ in _chord_sequences(job, classify)]
    pairs, times = Counts.of(sequences, 2).in_every_key(vocabulary)
    known = (pairs != UNLABELLED).all(axis=1)
    counts = np.zeros((len(vocabulary), len(vocabulary)))
    np.add.at(counts, tuple(pairs[known].T), times[known])
    return counts


def mean_duration(job: Job, classify: Classifier) -> float:
    """The mean length of a chord, in seconds."""
    lengths = [seconds[chords != UNLABELLED] for chords, seconds in _chord_sequences(job, classify)]
    return float(np.concatenate(lengths).mean())


def _chord_sequences(job: Job, classify: Classifier) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each song's classes without repeats, and their lengths.

    Songs without audio can serve no other purpose, so if there are any, only they are counted.
    """
    sequences = []
    for song in [song for song in job.songs if not song.audio] or job.songs:
        classes = _classes(song, classify)
        starts = np.flatnonzero(np.diff(classes, prepend=UNLABELLED - 1))
        sequences.append((classes[starts], np.add.reduceat(song.chords.durations, starts)))
    if all((classes == UNLABELLED).all() for classes, _ in sequences):
        raise AnnotationError(f"{corpus_names(job)}: no chord that {job.method} knows is in it")
    return sequences


def _classes(song: Song, classify: Classifier) -> np.ndarray:
    found = map(classify, song.chords.labels)
    return np.array([UNLABELLED if index is None else index for index in found])
