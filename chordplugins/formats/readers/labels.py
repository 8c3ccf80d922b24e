"""The chord that a file's label stands for: Harte's, a lead sheet's, iReal's, or a German name."""

from __future__ import annotations

import re
from functools import lru_cache

from chordplugins.harmony import Chord
from chordplugins.harmony.notation import parse_chord
from chordplugins.harmony.pitch import LETTERS, note_name

LONGEST_LABEL = 80
# A root or a bass. Asus4 and Esus4 are on A and E in any language.
_GERMAN_NOTE = re.compile(r"(?:^|(?<=/))(?:H|[ACDEFG]is|[CDG]es|[AE]s(?!us))")
_B = re.compile(r"(?:^|(?<=/))B(?![b♭#♯])")
_B_FLAT = re.compile(r"(?:^|/)B[b♭]")
# iReal's h, and a shorthand that some corpora use.
_HALF_DIMINISHED = re.compile(r"^([A-G][b#♭♯]?)(?:h(?=[79/]|11|$)|:hdim(?!7))")


def read_label(text: str) -> Chord | None:
    """The chord that a label stands for, or None. ``B`` is B natural; see `from_german`."""
    return _parse(text.strip()) if len(text) <= LONGEST_LABEL else None


def is_chord(text: str) -> bool:
    """Whether ``text`` is a Harte label or a chord's name."""
    return read_label(text) is not None


def contradicts(harte: str, shown: str) -> bool:
    """Whether the label that is ``shown`` beside a ``harte`` one was edited to another chord."""
    exact, chord = read_label(harte), read_label(shown)
    if exact is None or chord is None:
        return False
    notes = [(c.root, c.bass, set(c.pitch_classes)) for c in (exact, chord)]
    return notes[0] != notes[1]


def is_german(label: str) -> bool:
    """Whether a chord's name has a note such as ``H``, ``Fis`` or ``Es``."""
    return _in_english(label) != label


def names_b(label: str, flat: bool = False) -> bool:
    """Whether a chord's name, other than a Harte label, has the note ``B``, or else ``Bb``."""
    return ":" not in label and bool((_B_FLAT if flat else _B).search(label))


def from_german(label: str) -> str:
    """The English name of a chord in a German file, where ``B`` is B flat."""
    return label if ":" in label else _in_english(_B.sub("Bb", label))


def is_harte(label: str) -> bool:
    """Whether mir_eval and JAMS accept ``label`` as it is."""
    try:
        quality = Chord.parse(label).quality
    except ValueError:
        return False
    # A shorthand that mir_eval lacks, such as aug7, is read as another quality.
    return ":" not in label or quality in label


def to_harte(label: str) -> str:
    """The Harte label of an English name that is a chord, with the root on the same letter."""
    chord = _parse(label.strip())
    assert chord is not None
    if chord.root is None:
        return chord.harte()
    return chord.harte(note_name(LETTERS.index(label.strip()[0].upper()), chord.root))


def _in_english(label: str) -> str:
    def english(note: re.Match[str]) -> str:
        return "B" if note[0] == "H" else note[0][0] + ("#" if note[0][1] == "i" else "b")

    return label if ":" in label else _GERMAN_NOTE.sub(english, label)


@lru_cache(maxsize=4096)
def _parse(text: str) -> Chord | None:
    text = _in_english(text)
    # Case tells major from minor on some lead sheets, but means nothing beside Harte's colon.
    loose = text.capitalize() if ":" in text else re.sub(r" (?=m|dim|aug|sus|\d)", "", text)
    half = _HALF_DIMINISHED.sub(lambda m: m[1] + (":hdim7" if ":" in m[0] else "ø"), loose)
    for spelling in (text, loose, half):
        try:
            return parse_chord(spelling)
        except ValueError:
            continue
    return None
