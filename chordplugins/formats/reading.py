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

    from chordplugins.formats.readers.rows import Document, Layer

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
    superseded
        The numbers of the annotations that keep a recogniser's chords beside corrected ones.
    asides
        Warnings about what else the file holds, such as beats that could not be read.
    """

    analysis: Analysis
    title: str
    annotators: tuple[str, ...]
    chosen: int
    has_rate: bool
    recording: str = ""
    superseded: tuple[int, ...] = ()
    asides: tuple[str, ...] = ()

    @property
    def choice(self) -> str:
        """Which annotation was read, in words; empty if there was nothing to choose."""
        passed = (self.chosen, *self.superseded)
        others = [name for index, name in enumerate(self.annotators) if index not in passed]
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
    path: str | os.PathLike[str],
    *,
    annotator: str | int | None = None,
    end: float | None = None,
    key: str | None = None,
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
    key
        The key of Roman numerals, such as ``A:minor``, if the file states none.

    Returns
    -------
    Annotation
        The chords as `read_chords` gives them, with the beats, key and title that the file holds.

    Raises
    ------
    AnnotationError
        If the file cannot be read, or is ambiguous. The message names the place and the cause.
    """
    return _interpret(str(path), lambda: _read_document(path, "chords"), annotator, end, key)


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
    name: str,
    read: Callable[[], Document],
    annotator: str | int | None,
    end: float | None,
    key: str | None = None,
) -> Annotation:
    from chordplugins.formats.readers import rows, tidying

    try:
        document = read()
        if not any(layer.rows for layer in document.layers):
            raise rows.NoChordsError("holds no chords")
        chosen = _choose(document.layers, annotator)
        layer = document.layers[chosen]
        details, outputs = document.details | layer.details, document.outputs | layer.outputs
        given = tidying.to_keys([rows.Row("--key", 0, 1, key)]) if key else None
        if layer.keys:
            tidying.check_keys([rows.Row(layer.name[:80], *row) for row in layer.keys])
        keys = layer.keys or outputs.get("key") or given
        named = rows.without_numerals(layer, keys if isinstance(keys, Regions) else None)
        stated = details.get("duration")
        about_labels: list[str] = []
        chords, about_times = tidying.tidy(rows.in_harte(named, about_labels), stated or end)
        if not len(chords):
            raise rows.NoChordsError("holds no chord that lasts any time")
    except AnnotationError as error:
        raise type(error)(f"{name}: {error}") from error
    _warn(name, about_labels + about_times)
    lost = [f"{why}; leaving out the {what}" for what, why in document.faults.items()]
    details["duration"] = max(stated or 0, float(chords.intervals[-1, 1]))
    if layer.keys and "key" not in outputs:
        outputs["key"] = layer.keys
        layer.keys.intervals[-1, 1] = details["duration"]
    return Annotation(
        Analysis({"chords": chords, **outputs}, **details),
        document.title,
        _numbered(document.layers),
        chosen,
        "source_rate" in details,
        document.recording,
        tuple(index for index, each in enumerate(document.layers) if each.is_superseded),
        (*document.asides, *lost),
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
        document = _read_document(path, "beats")
        beats = document.outputs.get("beats")
        if not isinstance(beats, Events):
            raise AnnotationError(document.faults.get("beats", "holds no beats"))
        positions = np.zeros(len(beats.times)) if beats.values is None else beats.values
        table = check_beats(np.column_stack([beats.times, positions]))
    except AnnotationError as error:
        raise AnnotationError(f"{path}: {error}") from error
    _warn(path, document.asides)
    return table


def _warn(name: object, remarks: list[str]) -> None:
    for remark in remarks:
        warnings.warn(f"{name}: {remark}", ChordPluginsWarning, stacklevel=4)


def _read_document(path: str | os.PathLike[str], wanted: str) -> Document:
    from chordplugins.formats.readers.text import read_text

    text = read_text(path)
    reader = next(r for r in READERS if wanted in r.holds and re.match(r.opening, text))
    return import_module(f"chordplugins.formats.readers.{reader.module}").read(text)


def _choose(layers: list[Layer], annotator: str | int | None) -> int:
    """A file with one nameless annotation answers to any name, so that folders may be mixed."""
    names = [layer.name for layer in layers]
    if annotator is None or names == [""]:
        return 0
    if annotator in names:
        return names.index(str(annotator))
    if str(annotator) in map(str, range(len(names))):
        return int(annotator)
    for index, layer in enumerate(layers):
        if annotator in layer.aliases:
            return index
    raise AnnotationError(f"has no annotator {annotator!r}; it has {', '.join(_numbered(layers))}")


def _numbered(layers: list[Layer]) -> tuple[str, ...]:
    return tuple(f"{n} {layer.name!r}" if layer.name else str(n) for n, layer in enumerate(layers))
