"""Reading the beats, keys, sections or tempi that are to be scored, in mir_eval's forms.

Each reader takes a JAMS annotation, or the path of any other file.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats import read_annotation, read_beats
from chordplugins.formats.readers.labels import is_chord
from chordplugins.formats.readers.rows import NoChordsError
from chordplugins.formats.readers.text import read_text
from chordplugins.results import Regions

if TYPE_CHECKING:
    import jams

Source: TypeAlias = "Path | jams.Annotation"
Tempi = tuple[np.ndarray, float]

_NUMBER = r"(\d+\.?\d*(?:[eE][-+]?\d+)?)"
_TIMED = re.compile(rf"{_NUMBER}[\s,;]+(?:{_NUMBER}[\s,;]+)?(\S.*)")
_KEY = re.compile(r"(?:key\s+)?([a-g][b#]?)(?:[\s:]*([a-z]+))?", re.IGNORECASE)
_MODES = {"": "major", "maj": "major", "major": "major", "m": "minor", "min": "minor"}
_NO_KEY = ("n", "x", "silence")


class NotHeldError(NoChordsError):
    """A file that is about something else than the task."""


def beats(source: Source) -> np.ndarray:
    """(n, 2) times, and positions in the bar or 0."""
    if isinstance(source, Path):
        return read_beats(source) if _lines(source) else np.empty((0, 2))
    values = (o.value.get("position") if isinstance(o.value, dict) else o.value for o in source)
    rows = [(o.time, value or 0) for o, value in zip(source, values, strict=True)]
    return np.array(rows, float).reshape(-1, 2)


def keys(source: Source) -> Regions:
    """Labelled as mir_eval wants them: ``E minor``, ``D other`` or ``X``."""
    lines = _lines(source) if isinstance(source, Path) else []
    if len(lines) == 1 and not _TIMED.fullmatch(lines[0]):
        found = Regions(np.array([[0.0, 1.0]]), lines)
    else:
        found = _regions(source, "key")
    return Regions(found.intervals, [_key_name(label) for label in found.labels])


def sections(source: Source) -> Regions:
    return _regions(source, "sections")


def tempi(source: Source) -> Tempi:
    """Two tempi, of which the second may be 0, and the weight of the first."""
    if isinstance(source, Path):
        words = re.split(r"[\s,;]+", " ".join(_lines(source)))
        if len(words) > 3 or not all(re.fullmatch(_NUMBER, word) for word in words):
            raise NotHeldError(
                f"{source}: holds no tempo; write one, or two and the first's weight"
            )
        values, weights = list(map(float, words[:2])), list(map(float, words[2:]))
    else:
        values, weights = [o.value for o in source][:2], [o.confidence for o in source][:1]
    weight = 1 / max(len(values), 1) if not weights or weights[0] is None else weights[0]
    return np.array([*values, 0, 0][:2], float), weight


def load_jams(path: Path) -> jams.JAMS | None:
    """The file as an object of the jams package, or None if it is not JSON."""
    import jams

    text = _text(path)
    if not text.lstrip().startswith("{"):
        return None
    try:
        return jams.JAMS.loads(text)
    except Exception as error:  # jams lets through whatever a malformed file causes
        raise AnnotationError(f"{path}: not valid JAMS: {error}") from error


def _regions(source: Source, output: str) -> Regions:
    if not isinstance(source, Path):
        intervals, labels = source.to_interval_values()
        return Regions(np.reshape(intervals, (-1, 2)), [str(label) for label in labels])
    lines = _lines(source)
    if lines and lines[0].startswith(("<", "BZh")):
        found: Any = read_annotation(source).analysis.outputs.get(output)
        if not isinstance(found, Regions):
            raise NotHeldError(f"{source}: holds no {output}")
        return found
    rows = [_TIMED.fullmatch(line) for line in lines]
    rows = rows[1:] if rows and rows[0] is None else rows  # a heading
    timed = [row for row in rows if row]
    labels = [row[3].strip('"') for row in timed]
    # A section may well be called A, but not A:min7.
    if not timed or (all(map(is_chord, labels)) and re.search(r":(?!m..or\b)", "".join(labels))):
        raise NotHeldError(f"{source}: holds no {output}")
    if len(timed) < len(rows):
        line = lines[len(lines) - len(rows) + rows.index(None)]
        raise AnnotationError(f"{source}: {line[:60]!r} is not a start, an end and a label")
    starts = [float(row[1]) for row in timed]
    if all(row[2] for row in timed):
        return Regions(np.column_stack([starts, [float(row[2]) for row in timed]]), labels)
    # With starts alone, the last line only marks the end, as in the SALAMI set.
    return Regions(np.column_stack([starts[:-1], starts[1:]]), labels[:-1])


def _key_name(label: str) -> str:
    if label.lower() in _NO_KEY:
        return "X"
    if not (match := _KEY.fullmatch(label.strip())):
        raise ValueError(f"{label[:60]!r} is not a key; write one like E:minor")
    mode = (match[2] or "").lower()
    return f"{match[1].capitalize()} {_MODES.get(mode, mode if mode == 'minor' else 'other')}"


def _lines(path: Path) -> list[str]:
    lines = map(str.strip, _text(path).splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def _text(path: Path) -> str:
    try:
        return read_text(path)
    except AnnotationError as error:
        raise AnnotationError(f"{path}: {error}") from error
