"""Putting a chord together from its columns: a root, a quality and a bass may each have one.

A column that could change the chord is never ignored: it is used, or an error names it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.cells import is_counting, to_number
from chordplugins.formats.readers.column_headings import Heading, is_unit
from chordplugins.formats.readers.labels import contradicts, is_chord, read_label
from chordplugins.formats.readers.relative_chords import first_edited, is_relative

_NOTE = re.compile(r"[A-Ga-g][b#♭♯]{0,2}")
#: Headings of whole chords, the fullest vocabulary first.
VOCABULARIES = (
    "shorthand",
    "extended",
    "tetrads",
    "sevenths",
    "triads",
    "triad",
    "majmin",
    "simplified",
)
_BLANKS = ("", "-", "--", "n/a", "na", "nan", "none", "null")
# Qualities in words, as their lead-sheet symbols. Each rule works on what those before it left.
_WORDED = {
    r"half[ _-]?dim(?:inished)?(?:[ _-]?(?:seventh|7th|7))?": "m7b5",
    r"dom(?:inant)?[ _-]?(?=seventh|ninth|eleventh|thirteenth|\d)": "",
    r"dom(?:inant)?$": "7",
    r"major|^dur$|^maj(?![a-z])": "maj",
    r"minor|^moll$|^min(?![a-z])": "min",
    r"dim(?:inished)?": "dim",
    r"aug(?:mented)?": "aug",
    r"sus(?:pended)?": "sus",
    r"power(?: chord)?": "5",
    r"second|2nd": "2",
    r"fourth|4th": "4",
    r"sixth|6th": "6",
    r"seventh|7th": "7",
    r"ninth|9th": "9",
    r"eleventh|11th": "11",
    r"thirteenth|13th": "13",
    r"sharp": "#",
    r"flat": "b",
    r"(?<=[a-z])[_-](?=[a-z\d])| ": "",
}


class Column(NamedTuple):
    """One column of a table: its heading, and its cell in each row."""

    heading: Heading
    cells: Sequence[str]


def assemble(places: Sequence[str], chords: Column, others: Sequence[Column]) -> list[str]:
    """The label of each row, from the column of ``chords`` or roots and the ``others``."""
    labels = [_from_words(cell) for cell in chords.cells]
    has_key = any("key" in column.heading.words for column in others)
    basses = []
    for column in others:
        if column.heading.words == ["mode"] and has_key:
            continue
        part = _part_in_chord(places, labels, chords.heading, column)
        if part == "quality":
            labels = _apply(_with_quality, places, labels, column)
        elif part == "bass":
            basses.append(column)
    for column in basses:
        labels = _apply(_with_bass, places, labels, column)
    return labels


def names_chord(cell: str) -> bool:
    """Whether ``cell`` is a chord, perhaps in words: ``A minor``."""
    return is_chord(_from_words(cell))


def vocabularies_among(columns: Sequence[Column]) -> list[Column]:
    """Those with whole chords under the name of a vocabulary, such as ``majmin``; fullest first."""
    named = {id(c): c for word in VOCABULARIES for c in columns if word in c.heading.words}
    return [
        column
        for column in named.values()
        if _is_mostly(lambda cell: is_chord(cell) and cell[0].isupper(), column.cells)
    ]


def refuse_other_parts(places: Sequence[str], chords: Column, parts: Sequence[Column]) -> None:
    """Where a root, a quality and a bass only repeat the label, a difference is an edit."""
    root = next(column for column in parts if column.heading.meaning == "root")
    named = [cell or label for cell, label in zip(root.cells, chords.cells, strict=True)]
    joined = assemble(places, Column(root.heading, named), [c for c in parts if c is not root])
    for place, label, other in zip(places, chords.cells, joined, strict=True):
        if contradicts(label, other):
            cause = f"is not the {other} of root, quality and bass; change both, or drop those"
            raise AnnotationError(f"{place}: {_quote(label, chords)} {cause}")


def refuse_other_roots(places: Sequence[str], chords: Column, others: Sequence[Column]) -> None:
    """A chord keeps its root in any vocabulary that has it, so another root is an edit."""
    for column in others:
        for place, label, cell in zip(places, chords.cells, column.cells, strict=True):
            if cell not in ("N", "X") and _has_other_root(label, cell):
                cause = f"is not {_quote(label, chords)}; change both or drop one"
                raise AnnotationError(f"{place}: {_quote(cell, column)} {cause}")


def _part_in_chord(
    places: Sequence[str], labels: Sequence[str], main: Heading, column: Column
) -> str:
    """``quality``, ``bass``, or nothing for a column that has no bearing on the chords."""
    meaning = column.heading.meaning
    filled = [
        row for row in zip(places, labels, column.cells, strict=True) if not _is_blank(row[2])
    ]
    cells = [cell for _, _, cell in filled]
    if meaning == "quality" and "-" in column.cells and "" in column.cells:
        cause = f"{_quote('-', column)} may mean minor or nothing; write m, or leave it empty"
        raise AnnotationError(f"{places[column.cells.index('-')]}: {cause}")
    if meaning in ("quality", "bass"):
        return meaning
    if not filled or meaning in ("remark", "confidence"):
        return ""

    def refuse_first(is_at_fault: Callable[[str, str], object], cause: str) -> None:
        for place, label, cell in filled:
            if is_at_fault(label, cell):
                raise AnnotationError(f"{place}: {_quote(cell, column)} {cause}")

    advice = "add a header that names its column, such as quality, bass or comment"
    is_every_cell_a_number = all(to_number(cell) is not None for cell in cells)
    if meaning == "change":
        cause = "is not applied; write the chords and times as they sound"
        refuse_first(lambda _, cell: to_number(cell) != 0 and cell.lower() != "root", cause)
    elif meaning == "root":
        refuse_first(_has_other_root, "is not the chord's root")
    elif meaning == "label" and "harte" in main.words:
        cause = "is not the chord in the harte column; change both or drop one"
        refuse_first(contradicts, cause)
        refuse_first(lambda _, cell: not is_chord(cell) and not is_relative(cell), cause)
        if (index := first_edited(column.cells, labels)) is not None:
            raise AnnotationError(f"{places[index]}: {_quote(column.cells[index], column)} {cause}")
    elif is_every_cell_a_number:
        # Sonic Visualiser's "value" is a region's colour.
        if meaning != "label" and all(map(_is_quality, cells)) and not is_counting(column.cells):
            refuse_first(lambda *_: True, f"may be part of the chord; {advice}")
    elif any(_is_quality(cell) and not cell.isdigit() for cell in cells):
        return "quality"
    elif all(cell.startswith("/") for cell in cells) and is_chord(f"C{cells[0]}"):
        return "bass"
    elif _is_mostly(is_unit, cells):
        refuse_first(lambda _, cell: is_unit(cell), "is a unit; give times in seconds")
    elif _is_mostly(names_chord, cells) or _is_mostly(_NOTE.fullmatch, cells):
        if meaning == "label" and main.rank < column.heading.rank:
            return ""
        # Keys and sections have letters too, but do not follow the notes of the chords.
        is_bass = all(_is_chord_tone(label, cell) for _, label, cell in filled)
        if is_bass and not column.heading.text and len(set(column.cells)) > 1:
            return "bass"
        refuse_first(
            lambda label, cell: read_label(_from_words(cell)) != read_label(label),
            f"may be a bass or another chord; {advice}",
        )
    return ""


def _apply(
    combine: Callable[[str, str], str], places: Sequence[str], labels: Sequence[str], column: Column
) -> list[str]:
    combined = []
    for place, label, cell in zip(places, labels, column.cells, strict=True):
        chord = read_label(label)
        # A label that is no chord is reported later, as in any other table.
        is_complete = _is_blank(cell) or chord is None or chord.root is None
        combined.append(label if is_complete else combine(label, cell))
        if not is_complete and not is_chord(combined[-1]):
            raise AnnotationError(f"{place}: {label} and {_quote(cell, column)} make no chord")
    return combined


@lru_cache(maxsize=4096)
def _with_quality(label: str, cell: str) -> str:
    """``label`` with the quality or extension in ``cell``; empty if the two do not fit."""
    symbol = _symbol(cell)
    if _NOTE.fullmatch(label):
        root = label.capitalize()
        # Without brackets, the b of b9 would flatten the root.
        spellings = [f"{root}({symbol})"] if re.match(r"[b#]\d", symbol) else [root + symbol]
        return next(filter(is_chord, [*spellings, f"{root}:{symbol}"]), "")
    chord, stated = read_label(label), read_label(_with_quality("C", cell))
    if chord and stated and stated.root == 0 and set(stated.degrees) <= set(chord.degrees):
        return label
    name, slash, bass = label.partition("/")
    # Major and a seventh may mean 7 or maj7.
    if re.search(r"maj$", name) and symbol[:1].isdigit() and symbol != "6":
        return ""
    spellings = [name + symbol, name.replace(":", "") + symbol]
    return next(filter(is_chord, (spelling + slash + bass for spelling in spellings)), "")


@lru_cache(maxsize=4096)
def _with_bass(label: str, cell: str) -> str:
    """``label`` over the note or Harte degree in ``cell``; empty if it has another bass already."""
    chord, bass = read_label(label), cell.removeprefix("/").strip()
    if chord is None or chord.root is None:
        return ""
    root = re.split(r"(?<=.)(?![b#♭♯])", label, maxsplit=1)[0].capitalize()
    bass = bass.capitalize() if _NOTE.fullmatch(bass) else bass
    # A bare number other than 1, 3 or 5 is ambiguous: it could count semitones or inversions.
    if bass.isdigit() and bass not in ("1", "3", "5") and not cell.startswith("/"):
        return ""
    over = read_label(combined := f"{root}:{chord.quality}/{bass}")
    return combined if over and chord.bass in (0, over.bass) else ""


@lru_cache(maxsize=4096)
def _from_words(label: str) -> str:
    root, _, words = label.partition(" ")
    if words and _NOTE.fullmatch(root) and not is_chord(label):
        return _with_quality(root, words) or label
    return label


@lru_cache(maxsize=4096)
def _symbol(cell: str) -> str:
    symbol = cell.removeprefix(":")
    for words, meant in _WORDED.items():
        symbol = re.sub(words, meant, symbol, flags=re.IGNORECASE)
    return symbol


def _is_quality(cell: str) -> bool:
    return bool(_symbol(cell)) and cell[0] != "/" and is_chord(_with_quality("C", cell))


def _is_chord_tone(label: str, cell: str) -> bool:
    chord = read_label(label)
    if chord is None or chord.root is None:
        return read_label(cell) == chord
    note = read_label(cell.capitalize()) if _NOTE.fullmatch(cell) else None
    return note is not None and note.root in chord.pitch_classes


def _has_other_root(label: str, cell: str) -> bool:
    chord, root = read_label(label), read_label(cell)
    return chord is not None and root is not None and chord.root != root.root


def _is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def _is_mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)


def _quote(cell: str, column: Column) -> str:
    heading = column.heading.text[:80]
    return f"{cell[:80]!r} in the column {heading!r}" if heading else repr(cell[:80])
