"""Reading the ``lyrics`` annotation that we write: a line in each observation."""

from __future__ import annotations

from typing import Any

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.jams_values import Json, number_of, part_of, rows_of, text_of
from chordplugins.formats.readers.rows import MAX_SECONDS, Row
from chordplugins.lyrics.readers.stanzas import MAX_LINE_LENGTH, MAX_LINES, tidied
from chordplugins.lyrics.words import LyricLine, Lyrics, Mark, Renaming


def read_lyrics(annotation: Json, place: str) -> Lyrics:
    """The observations decide the words and their starts, so that they can be edited by hand."""
    rows, sandbox = rows_of(annotation, place), part_of(annotation, "sandbox")
    if len(rows) > MAX_LINES or any(len(row.label) > MAX_LINE_LENGTH for row in rows):
        raise AnnotationError(f"{place}: it is over the limits for lyrics")
    if not all(0 <= row.start <= row.end <= MAX_SECONDS for row in rows):
        raise AnnotationError(f"{place}: a time is not in seconds")
    details = [each if isinstance(each, dict) else {} for each in _listed(sandbox.get("lines"))]
    if len(details) != len(rows):
        details = [{}] * len(rows)
    pairs = sorted(zip(rows, details, strict=True), key=lambda pair: pair[0].start)
    lines = tuple(_line(row, own) for row, own in pairs if tidied(row.label))
    if not lines:
        raise AnnotationError(f"{place}: it is empty")
    renamings = tuple(
        Renaming(number_of(time), text_of(letter), text_of(name), bool(is_cut))
        for time, letter, name, is_cut in _listed(sandbox.get("renamings"))
        if number_of(time) >= 0
    )
    return Lyrics(lines, tidied(text_of(sandbox.get("ending"))), renamings)


def _line(row: Row, details: Json) -> LyricLine:
    text = tidied(row.label)
    length = number_of(details.get("length"))
    is_estimated = row.confidence == 0
    has_start = not (is_estimated and details.get("has_no_start"))
    return LyricLine(
        text,
        row.start if has_start else None,
        round(row.start + length, 6) if 0 < length <= MAX_SECONDS else None,
        _marks(details.get("word_times"), range(len(text)), since=row.start),
        is_estimated and has_start,
        tidied(text_of(details.get("heading"))),
        bool(details.get("starts_stanza")),
        tidied(text_of(details.get("interlude"))),
        _marks(details.get("pins"), range(-1, len(text) + 1)),
    )


def _marks(value: Any, places: range, since: float = 0) -> tuple[Mark, ...]:
    return tuple(
        Mark(int(place), round(since + number_of(time), 6))
        for place, time in _listed(value)
        if place in places and abs(number_of(time)) <= MAX_SECONDS
    )


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
