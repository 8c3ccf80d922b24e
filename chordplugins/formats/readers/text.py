"""Reading a file as text, whatever its encoding, and the limits on its size."""

from __future__ import annotations

import bz2
import codecs
import io
import os
import re

from chordplugins._support.standard_input import open_input
from chordplugins.errors import AnnotationError

MAX_BYTES = 128 * 2**20
MAX_ROWS = 250_000
MAX_DEPTH = 100

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = ("\ufeff", "\u200b", "\x1a")


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, which may be compressed with bzip2, with ``\\n`` ending its lines."""
    try:
        with open_input(path) as file:
            content = _limited(file)
        if content.startswith(b"BZh"):
            content = _limited(bz2.BZ2File(io.BytesIO(content)))
    except (OSError, EOFError) as error:
        raise AnnotationError(f"cannot read: {getattr(error, 'strerror', '') or error}") from error
    text = _decode(content).rstrip("\0")
    if "\0" in text:
        raise AnnotationError("is not text; give an annotation such as .jams, .lab, .csv or .svl")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _limited(file: io.BufferedIOBase) -> bytes:
    content = bytearray()
    while block := file.read(2**20):
        content += block
        if len(content) > MAX_BYTES:
            raise AnnotationError(f"is over the limit of {MAX_BYTES >> 20} MB for an annotation")
    return bytes(content)


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    # Unmarked UTF-16 shows itself by the zero in every other byte of digits and Latin letters.
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if content[offset:400:2].count(0) > len(content[:400]) / 4:
            return content.decode(encoding, "replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Times and chords are ASCII in every code page, but for the signs: Japanese has ♯ and ♭,
        # and Western European has ° and ø. Any other that is misread is no chord, and is reported.
        if re.search("[A-G][♯♭]", japanese := content.decode("cp932", "replace")):
            return japanese
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
