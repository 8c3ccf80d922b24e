"""Decoding a file of words. Unlike chords, they are in any script, so the code page matters."""

from __future__ import annotations

import codecs
import re

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "cp1252"
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257", "iso8859-2", "mac-roman")
_EAST_ASIAN = ("gb18030", "big5", "cp932", "euc_jis_2004", "cp949")
_OTHER_ALPHABETS = ("cp1251", "koi8-r", "cp1253", "cp1255", "cp1256", "cp874")


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the name of its code page if that had to be guessed."""
    for mark, encoding in _MARKED.items():
        if content.startswith(mark):
            return content.decode(encoding, "replace"), ""
    # Unmarked UTF-16 has a zero beside each space, digit and line end, always on the same side.
    even, odd = (content.rstrip(b"\0")[offset::2].count(0) for offset in (0, 1))
    if len(content) % 2 == 0 and max(even, odd) > max(4 * min(even, odd), len(content) / 80, 2):
        return content.decode("utf-16-be" if even > odd else "utf-16-le", "replace"), ""
    try:
        return content.decode("utf-8"), ""
    except UnicodeDecodeError:
        content = content.removeprefix(codecs.BOM_UTF8)
    import chardet

    # Times say nothing of the language, and would drown out the words.
    words = re.sub(rb"[\[<]?\d+:\d[\d:.,]*[\]>]?|-->", b"", content)
    pages = [*_LATIN]
    # Accented letters come in ones and twos; any other script has whole words beyond ASCII.
    if re.search(rb"[\x80-\xff]{3}", words):
        pages += [*_EAST_ASIAN, *_OTHER_ALPHABETS]
    guess = chardet.detect(words, include_encodings=pages, prefer_superset=True)
    encoding = guess["encoding"] or _WESTERN
    return content.decode(encoding, "replace"), encoding
