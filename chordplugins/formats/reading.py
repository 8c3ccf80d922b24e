"""Reading an annotation file. Its content tells its format, whatever its suffix."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.formats.readers import READERS
from chordplugins.results import Events, Regions
from chordplugins.rhythm.bars import check_beats

if TYPE_CHECKING:
    from jams import JAMS
    from jams import Annotation as JamsAnnotation

    from chordplugins.formats.readers.rows import Document

_PREFERRED_SUFFIXES = (".jams", ".lab", ".svl", ".csv", ".tsv", ".txt", ".sv")
#: In order of preference, where a stem has several.
ANNOTATION_SUFFIXES = tuple(
    dict.fromkeys(_PREFERRED_SUFFIXES + tuple(s for reader in READERS for s in reader.suffixes))
)


@dataclass(frozen=True)
class Annotation:
    """What was read from a file.

    Attributes
    ----------
    analysis
        The chords, and the beats, key and other outputs that the file holds.
    title
        The title that the file gives, or empty.
    annotators, chosen
        The number and name of each chord annotation in the file, and the number of that read.
    has_rate
        Whether the file states the audio's sample rate.
    recording
        The name of the audio file that was analysed, if the file states it.
    """

    analysis: Analysis
    title: str
    annotators: tuple[str, ...]
    chosen: int
    has_rate: bool
    recording: str = ""

    @property
    def choice(self) -> str:
        """Which annotation was read, in words; empty if there was only one."""
        others = [name for index, name in enumerate(self.annotators) if index != self.chosen]
        if not others:
            return ""
        return f"annotator {self.annotators[self.chosen]}, not {', '.join(others)}"


def read_chords(path: str | os.PathLike[str], *, annotator: str | int | None = None) -> Regions:
    """Read the chords of an annotation file.

    Parameters
    ----------
    path
        JAMS, a table of times and chords, or a layer or session of Sonic Visualiser.
    annotator
        Which of the file's chord annotations: a name, or a number from 0. By default the first.

    Returns
    -------
    Regions
        (n, 2) starts and ends in seconds, in order and without overlaps, and n Harte labels.

    Raises
    ------
    AnnotationError
        If the file cannot be read, or is ambiguous. The message names the place and the cause.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("song.csv").write_text("start,end,chord\\n0,2,F#m7\\n2,4,B7\\n")
    >>> chords = read_chords("song.csv")
    >>> chords.intervals.tolist(), chords.labels
    ([[0.0, 2.0], [2.0, 4.0]], ['F#:min7', 'B:7'])
    """
    return read_annotation(path, annotator=annotator).analysis.chords


def read_annotation(
    path: str | os.PathLike[str], *, annotator: str | int | None = None, end: float | None = None
) -> Annotation:
    """Read JAMS, a table of times and chords, or a layer or session of Sonic Visualiser.

    Parameters
    ----------
    path
        The file. Its content tells its format, whatever its suffix.
    annotator
        Which of the file's chord annotations: a name, or a number from 0. By default the first.
    end
        Where the last chord ends, in seconds, if the file gives only the start of each.

    Returns
    -------
    Annotation
        The chords as `read_chords` gives them, with the beats, key and title that the file holds.

    Raises
    ------
    AnnotationError
        If the file cannot be read, or is ambiguous. The message names the place and the cause.
    """
    return _interpret(str(path), lambda: _read_document(path, "chords"), annotator, end)


def read_jams_object(
    jam: JAMS | JamsAnnotation, *, annotator: str | int | None = None, end: float | None = None
) -> Annotation:
    """Read an object of the jams package, as `read_annotation` reads a file.

    Parameters
    ----------
    jam
        A whole document, or one of its annotations.
    annotator
        Which of its chord annotations: a name, or a number from 0. By default the first.
    end
        Where the last chord ends, in seconds, if no chord has a duration.

    Returns
    -------
    Annotation
        The chords, with the beats, key and title that the object holds.
    """
    from chordplugins.formats.readers import jams_file

    text = jam.dumps() if hasattr(jam, "annotations") else f'{{"annotations": [{jam.dumps()}]}}'
    return _interpret("the JAMS object", lambda: jams_file.read(text), annotator, end)


def _interpret(
    name: str, read: Callable[[], Document], annotator: str | int | None, end: float | None
) -> Annotation:
    from chordplugins.formats.readers import rows

    try:
        document = read()
        if not any(layer for _, layer in document.layers):
            raise rows.NoChordsError("holds no chords")
        names = [title for title, _ in document.layers]
        chosen = _choose(names, annotator)
        stated = document.details.get("duration")
        chords, remarks = rows.tidy(rows.in_harte(document.layers[chosen][1]), stated or end)
        if not len(chords):
            raise rows.NoChordsError("holds no chord that lasts any time")
    except AnnotationError as error:
        raise type(error)(f"{name}: {error}") from error
    for remark in remarks:
        warnings.warn(f"{name}: {remark}", ChordPluginsWarning, stacklevel=3)
    details = document.details
    details["duration"] = max(stated or 0, float(chords.intervals[-1, 1]))
    analysis = Analysis({"chords": chords, **document.outputs}, **details)
    has_rate = "source_rate" in details
    return Annotation(
        analysis, document.title, _numbered(names), chosen, has_rate, document.recording
    )


def read_beats(path: str | os.PathLike[str]) -> np.ndarray:
    """Read the beats in a file.

    Parameters
    ----------
    path
        JAMS, a table with a time on each line, or a layer or session of Sonic Visualiser.

    Returns
    -------
    numpy.ndarray
        Shape (n, 2): each beat's time in seconds, and its position in the bar from 1. The
        positions are 0 if the file gives none.

    Raises
    ------
    AnnotationError
        If the file cannot be read, holds fewer than two beats, or has times in another unit.
    """
    try:
        beats = _read_document(path, "beats").outputs.get("beats")
        if not isinstance(beats, Events):
            raise AnnotationError("holds no beats")
        if beats.values is None:
            return check_beats(beats.times)
        return check_beats(np.column_stack([beats.times, beats.values]))
    except AnnotationError as error:
        raise AnnotationError(f"{path}: {error}") from error


def _read_document(path: str | os.PathLike[str], wanted: str) -> Document:
    from chordplugins.formats.readers.text import read_text

    text = read_text(path)
    reader = next(r for r in READERS if wanted in r.holds and re.match(r.opening, text))
    return import_module(f"chordplugins.formats.readers.{reader.module}").read(text)


def _choose(names: list[str], annotator: str | int | None) -> int:
    """A file with one nameless annotation answers to any name, so that folders may be mixed."""
    if annotator is None or names == [""]:
        return 0
    if annotator in names:
        return names.index(str(annotator))
    if str(annotator) in map(str, range(len(names))):
        return int(annotator)
    raise AnnotationError(f"has no annotator {annotator!r}; it has {', '.join(_numbered(names))}")


def _numbered(names: list[str]) -> tuple[str, ...]:
    return tuple(f"{index} {name!r}" if name else str(index) for index, name in enumerate(names))
