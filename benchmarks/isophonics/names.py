"""Normalising and comparing titles, albums and track numbers, as rippers and shops write them."""

import re
import unicodedata
from difflib import SequenceMatcher

# Remarks about the edition, in brackets or after a dash. "(Reprise)" is none, and must stay.
_EDITION = r"remaster\w*|mono|stereo|mix|version|edit|deluxe|anniversary|edition"
_EDITION_REMARK = re.compile(
    rf"[(\[][^()\[\]]*\b({_EDITION})\b[^()\[\]]*[)\]]|\s-\s(\d{{4}} )?(digital )?({_EDITION})\b.*$"
)
_LEADING_NUMBER = re.compile(r"^(?:(?:cd|disc)\s*\d\W*)?(?:track\s*)?(?:\d[-.]?)??(\d\d?)(?:\W+|$)")
_FIELD_BREAK = re.compile(r"\s[-–]\s|--")


def plain(text: str) -> str:
    """Only the letters and digits, without accents, in lower case."""
    unaccented = unicodedata.normalize("NFKD", text.casefold().replace("&", "and"))
    return "".join(character for character in unaccented if character.isalnum())


def title_guesses(name: str) -> set[str]:
    """The `plain` titles that a file's stem may end in, after an artist, an album or a number."""
    fields = _fields(name)
    endings = [" ".join(fields[first:]) for first in range(len(fields))]
    endings += [_LEADING_NUMBER.sub("", ending) for ending in endings]
    return {plain(ending) for ending in endings} - {""}


def published_titles(stem: str) -> tuple[str, str]:
    """The `plain` title of one of Isophonics' files, and the same without its brackets."""
    title = _LEADING_NUMBER.sub("", _spaced(stem))
    return plain(title), plain(re.sub(r"\(.*?\)", "", title))


def album_title(folder: str) -> str:
    """The `plain` title of an album's folder, which may start with ``04_-_`` or ``10CD1_-_``."""
    return plain(re.sub(r"^\d\d(cd\d)?\W+", "", _EDITION_REMARK.sub("", _spaced(folder))))


def track_number(name: str) -> int | None:
    found = (_LEADING_NUMBER.match(field) for field in _fields(name))
    return next((int(match[1]) for match in found if match), None)


def likeness(first: str, second: str) -> float:
    """From 0 to 1. It is 0 for titles that are too unlike to be worth measuring."""
    matcher = SequenceMatcher(None, first, second)
    return matcher.ratio() if _may_match(matcher) else 0.0


def _spaced(name: str) -> str:
    return name.replace("_", " ").casefold()


def _fields(name: str) -> list[str]:
    return [field.strip() for field in _FIELD_BREAK.split(_EDITION_REMARK.sub("", _spaced(name)))]


def _may_match(matcher: SequenceMatcher) -> bool:
    # Two upper bounds of the ratio, which spare most of the work in a large library.
    return matcher.real_quick_ratio() > 0.7 and matcher.quick_ratio() > 0.7
