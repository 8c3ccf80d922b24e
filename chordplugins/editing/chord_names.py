"""Reading a chord's name as people type it: in any case, or as a numeral."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache

from chordplugins.errors import UsageError
from chordplugins.harmony import FULL, Chord, Key
from chordplugins.harmony.notation import parse_chord, write_chord

_LONGEST_NAME = 40
_NOTE_LETTER = re.compile(r"^[a-g]|(?<=/)[a-g](?=[b#]?$)")
_SIGNS = str.maketrans({"♯": "#", "♭": "b", "°": "o", " ": None})


def read_typed_chord(text: str, key: Key | None = None, notation: str = "leadsheet") -> Chord:
    """Read a chord as a person typed it.

    Parameters
    ----------
    text
        A lead-sheet name or a Harte label, in any case: ``F#m7/A``, ``f#m7/a``, ``bb``, ``n``.
    key
        The key in force, which gives numerals their meaning.
    notation
        With ``roman`` or ``nashville``, a numeral is read too.

    Raises
    ------
    UsageError
        If it is no chord.

    Examples
    --------
    >>> [read_typed_chord(text).harte() for text in ("f#m7/a", "bb", "DSUS4")]
    ['F#:min7/b3', 'Bb:maj', 'D:sus4']
    >>> read_typed_chord("V7", Key(0), "roman").harte()
    'G:7'
    """
    plain = text.strip().translate(_SIGNS)
    if key and notation not in ("leadsheet", "harte") and plain in _numerals(key, notation):
        return _numerals(key, notation)[plain]
    # As typed first, since CM7 and Cm7 differ.
    for spelling in (plain, plain.lower()) if len(plain) <= _LONGEST_NAME else ():
        with suppress(ValueError):
            return parse_chord(_NOTE_LETTER.sub(lambda letter: letter[0].upper(), spelling))
    shown = text.strip()[:_LONGEST_NAME]
    raise UsageError(f"{shown!r} is not a chord; type one like Am, F#m7/A, Bbmaj7 or N")


@lru_cache(maxsize=8)
def _numerals(key: Key, notation: str) -> dict[str, Chord]:
    """Every chord of the recogniser's, over any bass. The plainest wins a name."""
    chords = [
        Chord(root, quality, bass)
        for bass in range(12)
        for quality in FULL.qualities
        for root in range(12)
    ]
    return {write_chord(chord, key, notation).translate(_SIGNS): chord for chord in chords[::-1]}
