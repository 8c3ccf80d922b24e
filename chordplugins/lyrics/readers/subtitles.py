"""Reading SRT and WebVTT. Each cue is one line."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from chordplugins.errors import AnnotationError
from chordplugins.lyrics.readers.stanzas import Collector, heading_of, timed_line
from chordplugins.lyrics.words import LyricLine, Lyrics

_CLOCK = r"(?:\d{1,2}:)?\d{1,2}:\d{1,2}(?:[.,]\d{1,6})?"
_SPAN = re.compile(rf"({_CLOCK}) ?-{{1,2}}> ?({_CLOCK})(?: .*)?")
_WORD_TIME = re.compile(f"<({_CLOCK})>")
# Only the tags that these formats know: "<3" and "<Jo>" are words.
_MARKUP = re.compile(
    r"<rt>[^<]*</rt>|</?(?:[ibuc]|ruby|span)(?:\.[\w.-]+)?>|</?(?:font|v|lang)(?:[ .][^<>]*)?>"
    r"|\{\\[^{}]*\}|[♪♫]",
    re.IGNORECASE,
)
_SOUND = re.compile(r"\[[^\[\]]*\]|\(music\)", re.IGNORECASE)  # such as [Applause]


def is_subtitles(rows: list[str]) -> bool:
    return any(row.startswith("WEBVTT") for row in rows[:2]) or any(map(_SPAN.fullmatch, rows))


def read(rows: list[str]) -> Lyrics:
    """The lyrics in the tidied ``rows``."""
    is_webvtt = any(row.startswith("WEBVTT") for row in rows[:2])
    # Automatic captions roll: each cue repeats the last row of the one before.
    rolls = any("><c>" in row for row in rows)
    collector, shown = Collector(), ""
    for start, end, texts in sorted(_cues(rows), key=lambda cue: cue[0]):
        if rolls and texts and _line(texts[0], end, is_webvtt).text == shown:
            texts = texts[1:]
        if texts and (name := heading_of(_line(texts[0], end, is_webvtt).text)):
            collector.add_heading(name)
            texts = texts[1:]
        line = _line(" ".join(texts), end, is_webvtt)
        shown = line.text or shown
        if line.text and not _SOUND.fullmatch(line.text):
            collector.add_line(replace(line, start=start))
    return collector.lyrics()


def _cues(rows: list[str]) -> Iterator[tuple[float, float, list[str]]]:
    spans = [index for index, row in enumerate(rows) if re.match(r"\d+:.*\d ?-{1,2}>", row)]
    for first, stop in pairwise([*spans, len(rows)]):
        span = _SPAN.fullmatch(rows[first])
        if span is None:
            cause = f"{rows[first][:40]!r} is not like 00:01:02,500 --> 00:01:05,000"
            raise AnnotationError(f"line {first + 1}: {cause}")
        body = rows[first + 1 : stop]
        # The row before the next times is that cue's number, or after an empty row its name.
        if stop < len(rows) and body and (body[-1].isdigit() or body[-2:-1] == [""]):
            body.pop()
        blocks = "\n".join(body).strip().split("\n\n")
        kept = [
            block
            for block in blocks
            if not re.match(r"NOTE\b|STYLE\b|REGION\b|\d+$", block.strip())
        ]
        texts = [row for block in kept for row in block.split("\n") if row]
        yield _seconds(span[1]), _seconds(span[2]), texts


def _line(text: str, end: float, is_webvtt: bool) -> LyricLine:
    first, *rest = _WORD_TIME.split(_MARKUP.sub("", re.sub(r"<br ?/?>", " ", text)))
    pieces = [(None, first), *zip(map(_seconds, rest[::2]), rest[1::2], strict=True)]
    return timed_line([(t, html.unescape(p) if is_webvtt else p) for t, p in pieces], end)


def _seconds(written: str) -> float:
    fields = reversed(written.replace(",", ".").split(":"))
    return round(sum(float(field) * 60**power for power, field in enumerate(fields)), 6)
