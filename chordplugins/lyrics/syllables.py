"""Where the words and the syllables of a line start, without knowing its language."""

from __future__ import annotations

import re
import unicodedata
from itertools import pairwise

_VOWELS = "aeiouyæøœıаеиоуыэюяіїєαεηιουω"
# Pairs of consonants that start a syllable together.
_ONSET = re.compile(r"(?:[bcfgkp][lr]|[dt]r|[cpstw]h)$")
_LETTERS_IN_A_SYLLABLE = 2  # of scripts that write few vowels, or no spaces
_UNSPACED = ("THAI", "LAO", "KHMER", "MYANMAR")


def is_wide(character: str) -> bool:
    return unicodedata.east_asian_width(character) in "WF"


def is_right_to_left(text: str) -> bool:
    """Whether any of ``text`` is in a script such as Hebrew or Arabic."""
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)


def width(text: str) -> int:
    """The columns that ``text`` takes in a terminal."""
    shown = (each for each in text if unicodedata.category(each) not in ("Mn", "Me", "Cf"))
    return sum(1 + is_wide(character) for character in shown)


def letters(text: str) -> list[tuple[int, str]]:
    """The letters and digits of ``text`` with their places, in lower case and without accents."""
    return [
        (place, letter)
        for place, character in enumerate(text)
        for letter in unicodedata.normalize("NFKD", character.casefold())
        if letter.isalnum()
    ]


def word_starts(text: str) -> list[int]:
    """The places where words start. In a script without spaces, each syllable counts as one."""
    starts = []
    for word in re.finditer(r"\S+", text):
        own = _syllables(word[0])
        unspaced = [place for place in own[1:] if _is_unspaced(word[0][place])]
        starts += [word.start() + place for place in own[:1] + unspaced]
    return starts or [0]


def syllable_starts(text: str) -> list[int]:
    """The places where syllables start, roughly: at the consonant before each group of vowels."""
    words = re.finditer(r"\S+", text)
    return [word.start() + place for word in words for place in _syllables(word[0])] or [0]


def _is_unspaced(character: str) -> bool:
    return is_wide(character) or unicodedata.name(character, "").startswith(_UNSPACED)


def _syllables(word: str) -> list[int]:
    places = [place for place, character in enumerate(word) if character.isalnum()]
    if not places:
        return []
    bare = "".join(unicodedata.normalize("NFD", each.lower())[0] for each in word)
    vowels = list(re.finditer(f"[{_VOWELS}]+", bare))
    later = {place for place in places[1:] if is_wide(word[place])}
    for before, group in pairwise(vowels):
        onset = _ONSET.search(bare[before.end() : group.start()])
        place = group.start() - (2 if onset else 1)
        later.add(place if word[place].isalpha() else group.start())
    if not vowels and not later and not word.isascii():
        later = set(places[_LETTERS_IN_A_SYLLABLE::_LETTERS_IN_A_SYLLABLE])
    return [0, *sorted(later)]
