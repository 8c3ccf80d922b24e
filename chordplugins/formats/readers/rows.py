"""The rows that every reader returns, and their conversion to `Regions` with Harte labels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.text import MAX_ROWS
from chordplugins.harmony import Chord
from chordplugins.harmony.notation import parse_chord
from chordplugins.harmony.pitch import LETTERS, note_name
from chordplugins.results import Events, Regions, Result
from chordplugins.rhythm.bars import LONGEST_BAR, numbered_beats

MAX_SECONDS = 24 * 3600
_LONGEST_LABEL = 80
# Tolerances in seconds: for rounding in start + duration, and for times that were entered by hand.
_ROUNDING = 1e-5
SLIP_SECONDS = 0.05
_LONE_CHORD_SECONDS = 2.0
_KEY = re.compile(r"N|[A-G][b#]?(:major|:minor)?")


class NoChordsError(AnnotationError):
    """A file that is about something else, or empty."""


class Row(NamedTuple):
    """One chord, or other labelled span, as a file gives it.

    Attributes
    ----------
    place
        Where it stands in the file, for messages: ``line 3``.
    start
        Its start in seconds.
    end
        Its end in seconds; the same as ``start`` if the file only marks changes.
    label
        Its text. A chord may be a Harte label or a lead-sheet name.
    confidence
        From 0 to 1, if the file gives one.
    """

    place: str
    start: float
    end: float
    label: str
    confidence: float | None = None


@dataclass
class Document:
    """What a reader found in a file.

    Attributes
    ----------
    layers
        The chord annotations: each one's name, which may be empty, and its rows.
    outputs
        The other results, such as ``beats`` and ``key``, under the identifiers that plugins use.
    details
        Other attributes of an `Analysis` that the file gives, such as ``duration``.
    title
        The title that the file gives, or empty.
    recording
        The name of the audio file that it says it describes, or empty.
    """

    layers: list[tuple[str, list[Row]]]
    outputs: dict[str, Result] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    title: str = ""
    recording: str = ""


def is_chord(text: str) -> bool:
    """Whether ``text`` is a Harte label or a lead-sheet name."""
    return read_label(text) is not None


def contradicts(harte: str, shown: str) -> bool:
    """Whether the label that is ``shown`` beside a ``harte`` one was edited to another chord."""
    exact, chord = read_label(harte), read_label(shown)
    if exact is None or chord is None:
        return False
    notes = [(c.root, c.bass, set(c.pitch_classes)) for c in (exact, chord)]
    return notes[0] != notes[1]


def in_harte(rows: Sequence[Row]) -> list[Row]:
    """Rewrite the labels in Harte's syntax, unless mir_eval and JAMS accept them all already."""
    chords = {}
    for row in rows:
        if (chord := read_label(row.label)) is None:
            cause = f"{row.label[:_LONGEST_LABEL]!r} is not a chord" if row.label else "no chord"
            raise AnnotationError(f"{row.place}: {cause}; write one like C:maj, F#m7/A or N")
        chords[row.label] = chord
    if all(map(_is_harte, chords)):
        return list(rows)
    return [row._replace(label=_respell(row.label, chords[row.label])) for row in rows]


def tidy(rows: Sequence[Row], end: float | None = None) -> tuple[Regions, list[str]]:
    """Sort ``rows``, and cut off overlaps and times before 0. Also returns warnings for the user.

    If the rows only mark changes, the last lasts until ``end``, unless it is a closing ``N``.
    """
    if len(rows) > MAX_ROWS:
        raise AnnotationError(f"is over the limit of {MAX_ROWS:,} rows")
    for row in rows:
        _check_times(row)
    rows = sorted(rows, key=lambda row: row.start)
    remarks = []
    if rows and all(row.end == row.start for row in rows):
        starts = [row.start for row in rows]
        if rows[-1].label == "N":
            end = starts[-1]
        elif end is None:
            end = starts[-1] + (np.median(np.diff(starts)) if rows[1:] else _LONE_CHORD_SECONDS)
            remarks.append(f"{rows[-1].place}: the last chord has no end; taking {end:.3f} s")
        rows = [row._replace(end=at) for row, at in zip(rows, [*starts[1:], end], strict=True)]
    rows = [row for row in rows if row.end > max(row.start, 0)]
    overlapping = [
        a for a, b in pairwise(rows) if a.end - b.start > SLIP_SECONDS and a.label != b.label
    ]
    if overlapping:
        remarks.append(f"{overlapping[0].place} overlaps the next chord; the later one counts")
    return _regions(rows), remarks


def to_beats(times: Sequence[float], positions: Sequence[float]) -> Events:
    """Beats in order, numbered if every position is a place in a bar."""
    ordered, first = np.unique(times, return_index=True)
    if not np.all(np.abs(ordered) <= MAX_SECONDS):
        raise AnnotationError("a beat is not at a time in seconds")
    if np.isin(positions, range(1, LONGEST_BAR + 1)).all():
        return numbered_beats(ordered, np.array(positions, int)[first])
    return Events(ordered, [""] * len(ordered))


def to_regions(rows: Sequence[Row], end: float | None = None) -> Regions:
    """As `tidy`, for what a file holds beside its chords."""
    regions, _ = tidy(rows, end)
    if not len(regions):
        raise AnnotationError("no region lasts any time")
    return regions


def to_keys(rows: Sequence[Row], end: float | None = None) -> Regions:
    """As `to_regions`, for keys such as ``F#:minor``. Any other mode is an error."""
    if not all(_KEY.fullmatch(row.label) for row in rows):
        raise AnnotationError("only major and minor keys are known")
    return to_regions(rows, end)


def _regions(rows: Sequence[Row]) -> Regions:
    intervals = np.array([(row.start, row.end) for row in rows], float).reshape(-1, 2).clip(0)
    ends, next_starts = intervals[:-1, 1], intervals[1:, 0]
    intervals[:-1, 1] = np.where(next_starts - ends < _ROUNDING, next_starts, ends)
    kept = np.flatnonzero(intervals[:, 1] > intervals[:, 0]).tolist()
    confidence = np.array([rows[index].confidence for index in kept], np.float64)
    probable = len(kept) and np.all((confidence >= 0) & (confidence <= 1))
    labels = [rows[index].label for index in kept]
    return Regions(intervals[kept], labels, confidence if probable else None)


def _check_times(row: Row) -> None:
    for time in (row.start, row.end):
        if not abs(time) <= MAX_SECONDS:
            raise AnnotationError(
                f"{row.place}: {time:g} is not a time in seconds within {MAX_SECONDS // 3600} hours"
            )
    if row.end < row.start - SLIP_SECONDS:
        raise AnnotationError(
            f"{row.place}: ends at {row.end:g} s, before its start at {row.start:g} s"
        )


def read_label(text: str) -> Chord | None:
    """The chord that a Harte label or a lead-sheet name stands for, or None."""
    return _parse(text.strip()) if len(text) <= _LONGEST_LABEL else None


@lru_cache(maxsize=4096)
def _parse(text: str) -> Chord | None:
    # Case tells major from minor on some lead sheets, but means nothing beside Harte's colon.
    loose = text.capitalize() if ":" in text else re.sub(r" (?=m|dim|aug|sus|\d)", "", text)
    for spelling in (text, loose):
        try:
            return parse_chord(spelling)
        except ValueError:
            continue
    return None


def _is_harte(label: str) -> bool:
    try:
        quality = Chord.parse(label).quality
    except ValueError:
        return False
    # A shorthand that mir_eval lacks, such as aug7, is read as another quality.
    return ":" not in label or quality in label


def _respell(label: str, chord: Chord) -> str:
    if chord.root is None:
        return chord.harte()
    return chord.harte(note_name(LETTERS.index(label.strip()[0].upper()), chord.root))
