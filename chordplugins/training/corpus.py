"""Loading a corpus: a folder of recordings, each with an annotation of the same stem.

In place of a recording, a song may have "ready chroma": NNLS chroma that was computed beforehand,
which is how McGill Billboard is published.
"""

from __future__ import annotations

import csv
import os
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from chordplugins.audio import AUDIO_SUFFIXES
from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.evaluation.annotation_files import files_below
from chordplugins.formats import ANNOTATION_SUFFIXES, read_chords
from chordplugins.harmony import Chord, Vocabulary
from chordplugins.results import Regions

#: The seconds from one frame of ready chroma to the next.
CHROMA_HOP = 2048 / 44100
#: Ready chroma that is stored as ``uint8`` holds this many times the real values.
CHROMA_SCALE = 16
#: The class of a frame that has no label, or one outside the vocabulary.
UNLABELLED = -1

_CHROMA_SUFFIX = ".npz"
_FROM_C = np.concatenate([np.roll(np.arange(12), -3), np.roll(np.arange(12, 24), -3)])
_INDEX = "index.tsv"
_OVERLONG = 1.5
# A JAMS file beside a .lab is likely to be an estimate, since that is what `analyse` writes.
_PREFERRED_SUFFIXES = sorted(ANNOTATION_SUFFIXES, key=lambda suffix: suffix != ".lab")


@dataclass(frozen=True)
class Song:
    """One annotated song of a corpus.

    Attributes
    ----------
    corpus
        The folder of the corpus.
    annotation
        The file of its chords.
    audio
        Its recording, if it has one.
    chroma
        Its file of ready chroma, if it has that in place of a recording.
    """

    corpus: Path
    annotation: Path
    audio: Path | None = None
    chroma: Path | None = None

    @property
    def name(self) -> str:
        """The path within the corpus, without a suffix: ``live/second``."""
        return self.annotation.relative_to(self.corpus).with_suffix("").as_posix()

    @cached_property
    def chords(self) -> Regions:
        """The annotated chords, read on first use."""
        return read_chords(self.annotation)

    def classes_at(self, times: np.ndarray, vocabulary: Vocabulary) -> np.ndarray:
        """Look up the annotated chord at given times.

        Parameters
        ----------
        times
            Shape (n,), in seconds.
        vocabulary
            The chords to choose from.

        Returns
        -------
        np.ndarray
            Shape (n,): each chord's class in ``vocabulary``, or `UNLABELLED`.
        """
        found = [vocabulary.index(Chord.parse(label)) for label in self.chords.labels]
        classes = [UNLABELLED if index is None else index for index in found]
        return np.array([*classes, UNLABELLED])[self.chords.index_at(times)]

    def read_chroma(self) -> np.ndarray:
        """Read the song's ready NNLS chroma.

        Returns
        -------
        np.ndarray
            Shape (frames, 24): the bass and then the treble, each from C. Frames are
            `CHROMA_HOP` seconds apart.
        """
        try:
            with np.load(str(self.chroma)) as arrays:
                stored = arrays["bothchroma"]
            if stored.ndim != 2 or stored.shape[1] != 24 or not np.isfinite(stored).all():
                raise ValueError("bothchroma must be frames by 24 finite numbers")
        except Exception as error:  # zipfile, zlib and NumPy each have several for a damaged file
            raise AnnotationError(f"{self.chroma}: not ready chroma: {error}") from error
        scale = CHROMA_SCALE if stored.dtype == np.uint8 else 1
        return stored[:, _FROM_C].astype(np.float32) / scale


def load_corpus(
    folder: str | os.PathLike[str], split: str | None = None, *, labels_only: bool = False
) -> list[Song]:
    """Find the songs in a folder and its subfolders, in order of name.

    Parameters
    ----------
    folder
        The corpus.
    split
        If the folder has an ``index.tsv`` with the columns ``id`` and ``split``, only these songs.
    labels_only
        Take every annotation, and no audio or chroma.

    Returns
    -------
    list of Song
        At least one song. Files without a partner are left out with a warning.

    Examples
    --------
    >>> Path("corpus/live").mkdir(parents=True)
    >>> _ = Path("corpus/live/second.lab").write_text("0 2 C:maj\\n2 4 G:7\\n")
    >>> [(song.name, list(song.chords.labels)) for song in load_corpus("corpus", labels_only=True)]
    [('live/second', ['C:maj', 'G:7'])]
    """
    folder = Path(folder)
    if labels_only:
        songs = [Song(folder, path) for path in _annotations(_walk(folder)).values()]
    else:
        pairs = annotated_files(folder, {*AUDIO_SUFFIXES, _CHROMA_SUFFIX}, "audio")
        songs = [
            Song(folder, labels, chroma=path) if _is_chroma(path) else Song(folder, labels, path)
            for path, labels in pairs
        ]
    if not songs:
        raise AnnotationError(f"{folder}: no annotations in it")
    return _in_split(songs, folder / _INDEX, split) if split else songs


def annotated_files(folder: Path, suffixes: Collection[str], kind: str) -> list[tuple[Path, Path]]:
    """Pair files with the annotations of the same stem, and warn of those without a partner.

    Parameters
    ----------
    folder
        The folder to search, with its subfolders.
    suffixes
        Those of the files to pair, in lower case and with the dot.
    kind
        What messages call such a file, such as ``audio``.

    Returns
    -------
    list[tuple[Path, Path]]
        Each file and its annotation, in order of name.

    Raises
    ------
    AnnotationError
        If there is no pair.
    """
    files = _walk(folder)
    annotations = _annotations(files)
    sources: dict[Path, Path] = {}
    for path in sorted(files, key=_is_chroma):
        if path.suffix.lower() in suffixes:
            sources.setdefault(path.with_suffix(""), path)
    pairs = [(sources[stem], annotations[stem]) for stem in sorted(sources) if stem in annotations]
    if not pairs:
        raise AnnotationError(f"{folder}: no {kind} file with an annotation of the same stem in it")
    without_labels = [p for s, p in sources.items() if s not in annotations and not _is_chroma(p)]
    _warn_left_out(folder, without_labels, "annotation")
    _warn_left_out(folder, [p for s, p in annotations.items() if s not in sources], kind)
    return pairs


def require_audio(songs: Sequence[Song], method: str) -> list[Path]:
    """Give the path of each song's recording, for a method that cannot use ready chroma.

    Parameters
    ----------
    songs
        The songs to train on.
    method
        The plugin's identifier, for the error message.

    Raises
    ------
    AnnotationError
        If a song has no recording.
    """
    for song in songs:
        if song.audio is None:
            raise AnnotationError(f"{song.corpus}: {method} needs audio, and {song.name} has none")
    return [song.audio for song in songs if song.audio]


def warn_of_overlong_labels(song: Song) -> None:
    """Warn if a song's labels last far longer than its audio.

    They may then belong to another recording, or have their times in milliseconds.

    Parameters
    ----------
    song
        The song to check. One without audio passes.
    """
    import soundfile

    if song.audio is None:
        return
    try:
        seconds = soundfile.info(os.fsencode(song.audio)).duration
    except RuntimeError:  # only decoding would tell the length of this file
        return
    if (end := song.chords.intervals.max()) > _OVERLONG * seconds + 5:
        message = f"{song.annotation}: lasts {end:.0f} s, but its audio only {seconds:.0f} s"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)


def _walk(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise AnnotationError(f"{folder}: {'not a' if folder.exists() else 'no such'} folder")
    return files_below(folder)


def _annotations(files: Sequence[Path]) -> dict[Path, Path]:
    """The preferred annotation of each stem.

    Notes, indexes and beats are also kept in .csv, .tsv and .txt files. So such a file counts only
    if it lies beside a recording or other file of its stem, or if the folder holds nothing else.
    """
    stems = {p.with_suffix("") for p in files if p.suffix.lower() not in ANNOTATION_SUFFIXES}
    found: dict[Path, Path] = {}
    for suffix in _PREFERRED_SUFFIXES:
        any_stem = suffix in (".jams", ".lab", ".svl") or not (found or stems)
        for path in files:
            stem = path.with_suffix("")
            if (
                path.suffix.lower() == suffix
                and path.name != _INDEX
                and (any_stem or stem in stems)
            ):
                found.setdefault(stem, path)
    return dict(sorted(found.items()))


def _is_chroma(path: Path) -> bool:
    return path.suffix.lower() == _CHROMA_SUFFIX


def _warn_left_out(folder: Path, files: Sequence[Path], missing: str) -> None:
    if files:
        others = f" and {len(files) - 1} more" if len(files) > 1 else ""
        message = f"{folder}: left out {files[0].name}{others}: no {missing} of the same stem"
        warnings.warn(message, ChordPluginsWarning, stacklevel=4)


def _in_split(songs: list[Song], index: Path, split: str) -> list[Song]:
    if split == "all" or not index.is_file():
        return songs
    lines = index.read_text("utf-8-sig", "replace").splitlines()
    rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    if not {"id", "split"} <= set(rows.fieldnames or ()):
        raise AnnotationError(f"{index}: line 1 must name the columns id and split")
    splits = {row["id"]: str(row["split"]) for row in rows}
    chosen = [song for song in songs if splits.get(song.name) == split]
    if not chosen:
        known = ", ".join(sorted({*splits.values(), "all"}))
        raise AnnotationError(f"{index}: no song is in the split {split!r}; there are: {known}")
    return chosen
