"""Scoring annotation files, and folders of them."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from chordplugins.errors import AnnotationError, ChordPluginsWarning, UsageError
from chordplugins.evaluation.annotation_files import find_annotations
from chordplugins.evaluation.scores import Scores, overall
from chordplugins.evaluation.sides import Reading, Side, read_first, read_side
from chordplugins.evaluation.tasks import TASKS, find_task
from chordplugins.formats.readers.rows import NoChordsError

if TYPE_CHECKING:
    import pandas

# Files with these suffixes may well be about something else: credits, an index, beats.
_GENERAL_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True, repr=False)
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
        Text files among the references that hold nothing to score.
    choices
        Which annotation was used, for each song that has several.
    task
        What was scored, such as ``chords`` or ``beats``.
    """

    files: dict[str, Scores] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)
    unmatched: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    choices: dict[str, list[str]] = field(default_factory=dict)
    task: str = "chords"

    @property
    def overall(self) -> Scores:
        """The scores of the whole set, in which each song counts by its comparable time."""
        return overall(self.files.values())

    @property
    def is_complete(self) -> bool:
        """Whether every reference was scored."""
        return not self.missing and not self.failed

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each song, and a column for each measure; NaN where nothing was compared."""
        import pandas

        rows = {song: scores.comparable() for song, scores in self.files.items()}
        frame = pandas.DataFrame(list(rows.values()), list(rows), list(self.overall))
        return frame.rename_axis("song")

    def __repr__(self) -> str:
        shown = ", ".join(
            f"{name}={self.overall[name]:.3f}" for name in TASKS[self.task].shown[:4] if self.files
        )
        return f"<Evaluation of {self.task} in {len(self.files)} songs: {shown}>"


def evaluate(
    reference: Side,
    estimate: Side,
    *,
    annotator: str | int | None = None,
    estimate_annotator: str | int | None = None,
    prefer: str | None = None,
    task: str = "chords",
) -> Evaluation:
    """Score estimates with mir_eval's measures, and chords also with those of the papers.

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
    task
        What to score: ``chords``, ``beats``, ``downbeats``, ``key``, ``sections`` or ``tempo``.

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
    suffixes, evaluation = find_task(task).suffixes, Evaluation(task=task)
    places = [Path(side) for side in (reference, estimate) if isinstance(side, str | os.PathLike)]
    for place in places:
        if not place.exists():
            raise AnnotationError(f"{place}: no such file or folder")
    if not any(place.is_dir() for place in places):
        true = read_side(reference, task, annotator)
        found = read_side(estimate, task, estimate_annotator, true.end)
        _add(evaluation, places[0].stem if places else "song", true, found)
        return evaluation
    if len(places) < 2:
        raise UsageError(f"{places[0]}: a folder can only be scored against files")
    references, estimates = (find_annotations(place, prefer, suffixes) for place in places)
    if not places[1].is_dir():
        references = {song: files for song, files in references.items() if song in estimates}
    _score_folders(evaluation, references, estimates, annotator, estimate_annotator)
    if places[0].is_dir():
        evaluation.unmatched.extend(song for song in estimates if song not in references)
    _report_gaps(evaluation, *places)
    return evaluation


def _score_folders(
    evaluation: Evaluation,
    references: dict[str, list[Path]],
    estimates: dict[str, list[Path]],
    annotator: str | int | None,
    estimate_annotator: str | int | None,
) -> None:
    task = evaluation.task
    for song, files in references.items():
        true = None
        try:
            true = read_first(files, task, annotator)
            if song not in estimates:
                evaluation.missing.append(song)
                continue
            found = read_first(estimates[song], task, estimate_annotator, true.end)
            _add(evaluation, song, true, found)
        except AnnotationError as error:
            general = true is None and all(f.suffix.lower() in _GENERAL_SUFFIXES for f in files)
            if general and (isinstance(error, NoChordsError) or song not in estimates):
                evaluation.ignored.extend(map(str, files))
            else:
                evaluation.failed[song] = str(error)


def _add(evaluation: Evaluation, song: str, true: Reading, found: Reading) -> None:
    try:
        evaluation.files[song] = TASKS[evaluation.task].score(true.content, found.content)
    except AnnotationError:
        raise
    except (ValueError, IndexError) as error:  # mir_eval's own checks
        raise AnnotationError(f"{song}: cannot score its {evaluation.task}: {error}") from error
    if choices := [*true.choices, *found.choices]:
        evaluation.choices[song] = choices


def _report_gaps(evaluation: Evaluation, reference: Path, estimate: Path) -> None:
    if evaluation.is_complete and not evaluation.files:
        kind = "chord" if evaluation.task == "chords" else evaluation.task
        raise AnnotationError(f"{reference}: has no {kind} annotation to compare with {estimate}")
    missing = (f"{song}: has no estimate in {estimate}" for song in evaluation.missing)
    for message in (*evaluation.failed.values(), *missing):
        warnings.warn(message, ChordPluginsWarning, stacklevel=3)
