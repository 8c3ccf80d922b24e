"""Reading lyrics from a file, from text, or from beside a recording. Content tells the format."""

from __future__ import annotations

import os
import re
import warnings
from contextlib import suppress
from pathlib import Path

from chordplugins._support.standard_input import open_input
from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.lyrics.readers import lrc_file, pasted, subtitles
from chordplugins.lyrics.readers.encodings import decode
from chordplugins.lyrics.readers.stanzas import line_too_long, tidied
from chordplugins.lyrics.words import Lyrics

MAX_BYTES = 2**20
_ALLOWED = "give LRC, SRT, WebVTT or plain words"
_OTHER_KINDS = {
    r"%PDF-": "a PDF file",
    r"\{\\rtf": "rich text (RTF)",
    r"(?i)<!doctype |<html[ >]|<\?xml |<tt xmlns": "a web page or XML",
    r'[\[{\s]*\{\s*"[^"\n]*"\s*:': "JSON",
    r"\[Script Info\]": "ASS subtitles",
    r"#EXTM3U": "a playlist",
    r"(?i)\{(?:title|t|artist|start_of_\w+):": "a ChordPro song",
}
_MOST_UNREADABLE = 0.02
_LONGEST_ROW = 20_000  # with all its times and markup


def read_lyrics(path: str | os.PathLike[str]) -> Lyrics:
    """Read LRC, SRT, WebVTT or plain words, in any usual encoding.

    Parameters
    ----------
    path
        A file of up to 1 MB. Its content tells its format, whatever its suffix.

    Raises
    ------
    AnnotationError
        If the file cannot be read, holds no lyrics, or is past a limit.
    """
    try:
        with open_input(path) as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise AnnotationError(f"{path}: cannot read: {error.strerror or error}") from error
    _check_size(len(content), path)
    text, code_page = decode(content)
    lyrics = parse_lyrics(text, str(path))
    if code_page:
        _warn(f"{path}: read as {code_page}; if its letters are wrong, save it as UTF-8")
    return lyrics


def parse_lyrics(text: str, name: str = "the text") -> Lyrics:
    """Read lyrics from a string, as `read_lyrics` does from a file.

    Parameters
    ----------
    text
        LRC, SRT, WebVTT or plain words.
    name
        What messages call it.

    Examples
    --------
    >>> [(line.start, line.text) for line in parse_lyrics("[00:12][00:20.50]Row on").lines]
    [(12.0, 'Row on'), (20.5, 'Row on')]
    """
    _check_size(len(text), name)
    remarks: list[str] = []
    try:
        lyrics = _parse(text.rstrip("\0\x1a"), remarks)
    except AnnotationError as error:
        raise AnnotationError(f"{name}: {error}") from error
    for remark in remarks[:3]:
        _warn(f"{name}: {remark}")
    return lyrics


def lyrics_of_recording(recording: Path) -> tuple[Lyrics, str] | None:
    """Find timed lyrics in an ``.lrc`` beside a recording, or else in its tags.

    Parameters
    ----------
    recording
        An audio file. An ``.lrc`` that cannot be used gets a warning, as nobody asked for it.

    Returns
    -------
    tuple or None
        The lyrics, and where they are from.
    """
    stems = (recording.with_suffix(""), recording)
    beside = (Path(f"{stem}{suffix}") for stem in stems for suffix in (".lrc", ".LRC", ".Lrc"))
    if path := next(filter(os.path.isfile, beside), None):
        try:
            if (lyrics := read_lyrics(path)).is_timed:
                return lyrics, str(path)
            _warn(f"{path}: has no times; to use its words, name it with --lyrics")
        except AnnotationError as error:
            _warn(f"{error}; going on without it")
    origin = f"the tags of {recording}"
    for text in _tagged_texts(recording):
        with suppress(AnnotationError):
            if lrc_file.LINE_TIME.search(text) and (lyrics := parse_lyrics(text, origin)).is_timed:
                return lyrics, origin
    return None


def _tagged_texts(recording: Path) -> list[str]:
    from tinytag import TinyTag, TinyTagException

    if not recording.is_file():  # a pipe can be read only once
        return []
    try:
        tags = TinyTag.get(recording, duration=False).other
    except (TinyTagException, OSError):
        return []
    return [text for name, texts in tags.items() if "lyrics" in name.lower() for text in texts]


def _parse(text: str, remarks: list[str]) -> Lyrics:
    unreadable = len(re.findall("[\x00-\x08\x0e-\x1a\ufffd]", text))
    if text.count("\0") > 2 or unreadable > max(_MOST_UNREADABLE * len(text), 2):
        raise AnnotationError(f"is not text; {_ALLOWED}")
    rows = [tidied(row) for row in re.sub("\r+\n", "\n", text).splitlines()]
    opening, is_lrc = "\n".join(rows).lstrip()[:200], lrc_file.is_lrc(rows)
    for pattern, kind in _OTHER_KINDS.items():
        if re.match(pattern, opening) and not is_lrc:  # some LRC files start with credits in JSON
            raise AnnotationError(f"is {kind}; {_ALLOWED}")
    if any(len(row) > _LONGEST_ROW for row in rows):
        raise line_too_long()
    if subtitles.is_subtitles(rows):
        return subtitles.read(rows)
    if is_lrc:
        return lrc_file.read(rows, remarks)
    return pasted.read([row for row in rows if not lrc_file.ID_TAG.fullmatch(row)], remarks)


def _check_size(size: int, name: object) -> None:
    if size > MAX_BYTES:
        raise AnnotationError(f"{name}: is over the limit of {MAX_BYTES >> 20} MB for lyrics")


def _warn(message: str) -> None:
    warnings.warn(message, ChordPluginsWarning, stacklevel=3)
