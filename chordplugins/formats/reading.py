"""Reading an annotation file. Its content tells its format, whatever its suffix."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.results import Events, Regions
from chordplugins.rhythm.bars import check_beats

if TYPE_CHECKING:
    from jams import JAMS
    from jams import Annotation as JamsAnnotation

    from chordplugins.formats.readers.rows import Document

#: In order of preference, where a stem has several.
ANNOTATION_SUFFIXES = (".jams", ".lab", ".svl", ".csv", ".tsv", ".txt", ".sv")


@dataclass(frozen=True)
class Annotation:
    """What was read from a file.

    Attributes
    ----------
    analysis
        The chords, and the beats, key and other outputs that the file holds.
    annotators, chosen
        The number and name of each chord annotation in the file, and the number of that read.
    has_rate
        Whether the file states the audio's sample rate.
    """

    analysis: Analysis
    title: str
    annotators: tuple[str, ...]
    chosen: int
    has_rate: bool

    @property
    def choice(self) -> str:
        """Which annotation was read, in words; empty if there was only one."""
        others = [name for index, name in enumerate(self.annotators) if index != self.chosen]
        if not others:
            return ""
        return f"annotator {self.annotators[self.chosen]}, not {', '.join(others)}"


def read_chords(path: str | os.PathLike[str], *, annotator: str | int | None = None) -> Regions:
    """The chords of an annotation file: in order, without overlaps, with Harte labels."""
    return read_annotation(path, annotator=annotator).analysis.chords


def read_annotation(
    path: str | os.PathLike[str], *, annotator: str | int | None = None, end: float | None = None
) -> Annotation:
    """Read JAMS, a table of times and chords, or a layer or session of Sonic Visualiser.

    Parameters
    ----------
    annotator
        Which of the file's chord annotations: a name, or a number from 0. By default the first.
    end
        Where the last chord ends, in seconds, if the file gives only the start of each.
    """
    return _interpret(str(path), lambda: _read_document(path), annotator, end)


def read_jams_object(
    jam: JAMS | JamsAnnotation, *, annotator: str | int | None = None, end: float | None = None
) -> Annotation:
    """As `read_annotation`, from a whole document or one annotation of the jams package."""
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
    return Annotation(analysis, document.title, _numbered(names), chosen, "source_rate" in details)


def read_beats(path: str | os.PathLike[str]) -> np.ndarray:
    """The beats in a file: (n, 2) times, and positions in the bar or 0 where it gives none."""
    try:
        beats = _read_document(path, table_of_beats=True).outputs.get("beats")
        if not isinstance(beats, Events):
            raise AnnotationError("holds no beats")
        if beats.values is None:
            return check_beats(beats.times)
        return check_beats(np.column_stack([beats.times, beats.values]))
    except AnnotationError as error:
        raise AnnotationError(f"{path}: {error}") from error


def _read_document(path: str | os.PathLike[str], table_of_beats: bool = False) -> Document:
    from chordplugins.formats.readers import beat_table, chord_table, jams_file, sv_file, text

    content = text.read_text(path)
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{])', content):
        return jams_file.read(content)
    if re.match(r"\s*<(\?xml|!|sv\b)", content):
        return sv_file.read(content)
    return beat_table.read(content) if table_of_beats else chord_table.read(content)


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
