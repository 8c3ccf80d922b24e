"""Scoring annotation files, and folders of them."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from chordplugins.analysis import Analysis
from chordplugins.errors import AnnotationError, ChordPluginsWarning, UsageError
from chordplugins.evaluation.annotation_files import find_annotations
from chordplugins.evaluation.scores import Scores, overall, score
from chordplugins.formats import read_annotation
from chordplugins.formats.readers.rows import NoChordsError
from chordplugins.formats.reading import read_jams_object
from chordplugins.results import Regions

if TYPE_CHECKING:
    import jams

Chords: TypeAlias = "str | os.PathLike[str] | Analysis | Regions | jams.JAMS | jams.Annotation"

# Files with these suffixes may well be about something else: credits, an index, beats.
_GENERAL_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Evaluation:
    """One system's scores on a set. A song's name is its relative path, without the suffix.

    Attributes
    ----------
    files
        The scores of each song that could be scored.
    missing
        References that have no estimate.
    failed
        The error message for each song that could not be read.
    unmatched
        Estimates that have no reference.
    ignored
        Text files among the references that are not chord annotations.
    choices
        Which annotation was used, for each song that has several.
    """

    files: dict[str, Scores] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)
    unmatched: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    choices: dict[str, list[str]] = field(default_factory=dict)

    @property
    def overall(self) -> Scores:
        """The scores of the whole set, in which each song counts by its comparable time."""
        return overall(self.files.values())

    @property
    def is_complete(self) -> bool:
        """Whether every reference was scored."""
        return not self.missing and not self.failed


class _Read(NamedTuple):
    chords: Regions
    choices: list[str]


def evaluate(
    reference: Chords,
    estimate: Chords,
    *,
    annotator: str | int | None = None,
    estimate_annotator: str | int | None = None,
    prefer: str | None = None,
) -> Evaluation:
    """Score estimated chords with mir_eval's measures and those of the implemented papers.

    Parameters
    ----------
    reference
        The true chords: an annotation file, or a folder of them. One song may also be an
        `Analysis`, `Regions`, or a document or annotation of the jams package.
    estimate
        The chords found, in any of the same forms. The files of two folders are matched by their
        relative path and stem.
    annotator
        Which of a reference's chord annotations to use: a name, or a number from 0. By default
        the first.
    estimate_annotator
        The same for an estimate.
    prefer
        The suffix to use where a stem has several files, such as ``lab``.

    Returns
    -------
    Evaluation
        The scores of each song and of the set. A song of a folder that cannot be scored is listed
        there, with a warning.

    Raises
    ------
    AnnotationError
        If a path does not exist, a single file cannot be read, or there is nothing to compare.

    Examples
    --------
    >>> _ = Path("truth.lab").write_text("0 3 C:maj\\n3 4 A:min\\n")
    >>> _ = Path("found.lab").write_text("0 3 C:maj\\n3 4 A:maj\\n")
    >>> scores = evaluate("truth.lab", "found.lab").overall
    >>> scores["root"], scores["majmin"]
    (1.0, 0.75)
    """
    places = [Path(side) for side in (reference, estimate) if isinstance(side, str | os.PathLike)]
    for place in places:
        if not place.exists():
            raise AnnotationError(f"{place}: no such file or folder")
    if not any(place.is_dir() for place in places):
        true = _read_one(reference, annotator)
        found = _read_one(estimate, estimate_annotator, true.chords.intervals.max(initial=0))
        evaluation = Evaluation()
        _add(evaluation, places[0].stem if places else "song", true, found)
        return evaluation
    if len(places) < 2:
        raise UsageError(f"{places[0]}: a folder can only be scored against files")
    references, estimates = (find_annotations(place, prefer) for place in places)
    if not places[1].is_dir():
        references = {song: files for song, files in references.items() if song in estimates}
    evaluation = _score_folders(references, estimates, annotator, estimate_annotator)
    if places[0].is_dir():
        evaluation.unmatched.extend(song for song in estimates if song not in references)
    _report_gaps(evaluation, *places)
    return evaluation


def _score_folders(
    references: dict[str, list[Path]],
    estimates: dict[str, list[Path]],
    annotator: str | int | None,
    estimate_annotator: str | int | None,
) -> Evaluation:
    evaluation = Evaluation()
    for song, files in references.items():
        true = None
        try:
            true = _read_first(files, annotator)
            if song not in estimates:
                evaluation.missing.append(song)
                continue
            found = _read_first(estimates[song], estimate_annotator, true.chords.intervals.max())
            _add(evaluation, song, true, found)
        except AnnotationError as error:
            general = true is None and all(f.suffix.lower() in _GENERAL_SUFFIXES for f in files)
            if general and (isinstance(error, NoChordsError) or song not in estimates):
                evaluation.ignored.extend(map(str, files))
            else:
                evaluation.failed[song] = str(error)
    return evaluation


def _add(evaluation: Evaluation, song: str, true: _Read, found: _Read) -> None:
    evaluation.files[song] = score(true.chords, found.chords)
    if choices := [*true.choices, *found.choices]:
        evaluation.choices[song] = choices


def _read_one(side: Chords, annotator: str | int | None, end: float | None = None) -> _Read:
    if isinstance(side, Analysis | Regions):
        return _Read(side.chords if isinstance(side, Analysis) else side, [])
    if isinstance(side, str | os.PathLike):
        return _read_first([Path(side)], annotator, end)
    if not type(side).__module__.startswith("jams."):
        allowed = "a path, an Analysis, Regions, or a JAMS document or annotation"
        raise UsageError(f"cannot score a {type(side).__name__}; allowed: {allowed}")
    annotation = read_jams_object(side, annotator=annotator, end=end)
    return _Read(annotation.analysis.chords, [annotation.choice] if annotation.choice else [])


def _read_first(files: list[Path], annotator: str | int | None, end: float | None = None) -> _Read:
    """The first of one song's ``files`` that holds chords."""
    for path in files:
        try:
            annotation = read_annotation(path, annotator=annotator, end=end)
            break
        except NoChordsError:
            if path == files[-1]:
                raise
    others = ", ".join(other.name for other in files if other != path)
    choices = [f"{path}, not {others}"] if others else []
    choices += [f"{path}: {annotation.choice}"] if annotation.choice else []
    return _Read(annotation.analysis.chords, choices)


def _report_gaps(evaluation: Evaluation, reference: Path, estimate: Path) -> None:
    if evaluation.is_complete and not evaluation.files:
        raise AnnotationError(f"{reference}: has no chord annotation to compare with {estimate}")
    missing = (f"{song}: has no estimate in {estimate}" for song in evaluation.missing)
    for message in (*evaluation.failed.values(), *missing):
        warnings.warn(message, ChordPluginsWarning, stacklevel=3)
