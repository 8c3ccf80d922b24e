"""Reading one side of a comparison, a reference or an estimate, in whatever form it comes."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from chordplugins.analysis import Analysis
from chordplugins.errors import AnnotationError, UsageError
from chordplugins.evaluation.tasks import TASKS
from chordplugins.formats import read_annotation
from chordplugins.formats.readers.rows import NoChordsError
from chordplugins.formats.readers.task_files import NotHeldError, load_jams
from chordplugins.formats.reading import read_jams_object
from chordplugins.results import Regions

if TYPE_CHECKING:
    import jams

Side: TypeAlias = "str | os.PathLike[str] | Analysis | Regions | jams.JAMS | jams.Annotation"
Annotator = str | int | None


class Reading(NamedTuple):
    """What the task scores, and in words each choice among several annotations."""

    content: Any
    choices: list[str]

    @property
    def end(self) -> float | None:
        """The end of the last region, if there are regions."""
        return self.content.intervals.max(initial=0) if isinstance(self.content, Regions) else None


def read_side(side: Side, task: str, annotator: Annotator, end: float | None = None) -> Reading:
    """Read one song.

    Parameters
    ----------
    side
        A file, or an object in memory.
    task
        The name of what is scored.
    annotator
        Which annotation, if there are several: a name, or a number from 0.
    end
        Where the last chord ends, if only the start of each is given.
    """
    if isinstance(side, str | os.PathLike):
        return read_first([Path(side)], task, annotator, end)
    if isinstance(side, Regions) and task in ("chords", "sections"):
        return Reading(side, [])
    if isinstance(side, Analysis):
        if task == "chords":
            return Reading(side.chords, [])
        return _read_jams(side.to_jams(), "the analysis", task, None)
    if not type(side).__module__.startswith("jams."):
        allowed = "a path, an Analysis, Regions, or a JAMS document or annotation"
        raise UsageError(f"cannot score a {type(side).__name__}; allowed: {allowed}")
    if task != "chords":
        return _read_jams(side, "the JAMS object", task, annotator)
    annotation = read_jams_object(side, annotator=annotator, end=end)
    return Reading(annotation.analysis.chords, [annotation.choice] if annotation.choice else [])


def read_first(
    files: list[Path], task: str, annotator: Annotator, end: float | None = None
) -> Reading:
    """Read the first file that holds what the task scores.

    Parameters
    ----------
    files
        One song's, in order of preference.
    task
        The name of what is scored.
    annotator
        Which annotation, if there are several: a name, or a number from 0.
    end
        Where the last chord ends, if only the start of each is given.
    """
    for path in files:
        try:
            content, choices = _read_file(path, task, annotator, end)
            break
        except NoChordsError:
            if path == files[-1]:
                raise
    others = ", ".join(other.name for other in files if other != path)
    chosen = [f"{path}, not {others}"] if others else []
    return Reading(content, chosen + [f"{path}: {choice}" for choice in choices])


def _read_file(path: Path, task: str, annotator: Annotator, end: float | None) -> Reading:
    if task == "chords":
        annotation = read_annotation(path, annotator=annotator, end=end)
        return Reading(annotation.analysis.chords, [annotation.choice] if annotation.choice else [])
    if (jam := load_jams(path)) is not None:
        return _read_jams(jam, str(path), task, annotator)
    return Reading(_read(path, str(path), task), [])


def _read_jams(jam: Any, name: str, task: str, annotator: Annotator) -> Reading:
    annotations = getattr(jam, "annotations", [jam])
    held = [a for a in annotations if str(a.namespace).startswith(TASKS[task].namespaces)]
    if not held:
        raise NotHeldError(f"{name}: holds no {task}")
    names = [_annotator(annotation) for annotation in held]
    numbered = [f"{index} {own!r}" if own else str(index) for index, own in enumerate(names)]
    numbers = [str(index) for index in range(len(held))]
    wanted = "0" if annotator is None or names == [""] else str(annotator)
    if wanted not in names + numbers:
        raise AnnotationError(f"{name}: has no annotator {wanted!r}; it has {', '.join(numbered)}")
    index = (names + numbers).index(wanted) % len(held)
    chosen = numbered.pop(index)
    choices = [f"annotator {chosen}, not {', '.join(numbered)}"] if numbered else []
    return Reading(_read(held[index], name, task), choices)


def _read(source: Any, name: str, task: str) -> Any:
    try:
        return TASKS[task].read(source)
    except AnnotationError:
        raise
    except (TypeError, ValueError) as error:
        raise AnnotationError(f"{name}: {error}") from error


def _annotator(annotation: jams.Annotation) -> str:
    annotator = annotation.annotation_metadata.annotator
    names = (getattr(annotator, field, "") for field in ("name", "id"))
    return next((str(name) for name in names if name != ""), "")
