"""Reading plain words, as they are pasted from the web."""

from __future__ import annotations

import re
from itertools import groupby

from chordplugins.errors import AnnotationError
from chordplugins.lyrics.readers.stanzas import Collector, heading_of
from chordplugins.lyrics.words import LyricLine, Lyrics

_CHORD = r"[A-G][b#♭♯]?(?:maj|min|dim|aug|sus|add|[mM+°\db#()])*(?:/[A-G][b#♭♯]?)?"
_CHORD_ROW = re.compile(rf"{_CHORD}|N\.C\.|[|.%/:-]+|\(?x\d\)?")
# What comes along when a page of Genius is copied.
_PAGE_TOP = re.compile(
    r"^(?:\d+ Contributors?.*Lyrics)?(?:\[(?:Letra de|Paroles de|Songtext zu) .*\])?"
)
_PAGE_FOOT = re.compile(r"(?<=\S)\d*Embed$|^\d*Embed$")
_ADVERTISEMENT = re.compile(r"^You might also like(?=\[|$)|^See .* LiveGet tickets as low as \S+")
_TIMES = re.compile(r"\s*[(\[]?(?:[x×]\s?(\d)|(\d)\s?[x×])[)\]]?$", re.IGNORECASE)
_ROW_OF_A_TABLE = re.compile(r'"?\d+[.,:]\d[\d.,:]*"?[ ,;]|\d+[ ,;]\d+[ ,;]')


def read(rows: list[str], remarks: list[str]) -> Lyrics:
    """The lyrics in the tidied ``rows``. What the user should know is added to ``remarks``."""
    content = [row for row in rows if row]
    if sum(bool(_ROW_OF_A_TABLE.match(row)) for row in content) > len(content) / 2:
        raise AnnotationError("is a table, not lyrics; give LRC, SRT, WebVTT or plain words")
    rows = _single_spaced(_without_chords(_without_page(rows), remarks))
    collector = Collector()
    stanzas: dict[str, list[str]] = {}
    for heading, texts in _parts(rows):
        name = _TIMES.sub("", heading) or heading
        known_as = re.sub("^repeat ", "", name.casefold())
        if heading and texts:
            stanzas[known_as] = texts[: [*texts, ""].index("")]
        # A heading on its own stands for the words that it had before.
        texts = texts or stanzas.get(known_as, [])
        times = _TIMES.search(heading) if texts else None
        for _ in range(max(int(times[1] or times[2]), 1) if times else 1):
            if name:
                collector.add_heading(name)
            for text in texts:
                if text:
                    collector.add_line(LyricLine(text))
                else:
                    collector.add_break()
    return collector.lyrics()


def _without_page(rows: list[str]) -> list[str]:
    rows = "\n".join(rows).strip().split("\n")
    rows[0] = _PAGE_TOP.sub("", rows[0]).strip()
    rows[-1] = _PAGE_FOOT.sub("", rows[-1]).strip()
    return [rest for row in rows if (rest := _ADVERTISEMENT.sub("", row)) or not row]


def _without_chords(rows: list[str], remarks: list[str]) -> list[str]:
    """A song site's own rows of chords are no words. Without such rows, "A" alone is one."""
    chords = {row for row in rows if row and all(map(_CHORD_ROW.fullmatch, row.split()))}
    if not any(len(set(re.findall("[A-G]", row))) > 1 for row in chords):
        return rows
    remarks.append("its rows of chords are left out")
    return [row for row in rows if row not in chords]


def _single_spaced(rows: list[str]) -> list[str]:
    """Some pages paste with an empty row after every line, and more between stanzas."""
    runs = [(is_text, list(run)) for is_text, run in groupby(rows, bool)]
    if sum(map(bool, rows)) < 3 or any(is_text and run[1:] for is_text, run in runs):
        return rows
    return [row for is_text, run in runs for row in (run if is_text else run[1:])]


def _parts(rows: list[str]) -> list[tuple[str, list[str]]]:
    """Each heading with the rows under it, which neither start nor end with an empty one."""
    parts: list[tuple[str, list[str]]] = [("", [])]
    named = set()
    for row in rows:
        heading, texts = parts[-1]
        if name := heading_of(row, any_in_brackets=True):
            if texts:
                named.add(heading.casefold())
            parts.append((name, []))
        elif not row and not texts and _TIMES.sub("", heading).casefold() in named - {""}:
            parts.append(("", []))  # the words after this empty row are another stanza
        else:
            texts += [row] if row or texts else []
    return [(name, "\n".join(texts).strip().split("\n") if texts else []) for name, texts in parts]
