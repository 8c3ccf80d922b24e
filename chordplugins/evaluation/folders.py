"""Finding the annotations of each song in a folder."""

from __future__ import annotations

import os
import re
import unicodedata
from pathlib import Path

from chordplugins.errors import AnnotationError, UsageError
from chordplugins.formats import ANNOTATION_SUFFIXES

# Sonic Annotator names its files like song_vamp_nnls-chroma_chordino_simplechord.csv.
_TRANSFORM = re.compile(r"_vamp(_[\w-]+){3}$")


def find_annotations(place: Path, prefer: str | None = None) -> dict[str, list[Path]]:
    """Each song's files, the preferred first, by its path within ``place`` less the suffix."""
    order = [*_preferred(prefer), *ANNOTATION_SUFFIXES]
    if not place.is_dir():
        return {_song_name(Path(place.name)): [place]}
    songs: dict[str, list[Path]] = {}
    for path in sorted(_walk(place), key=lambda path: (order.index(path.suffix.lower()), path)):
        songs.setdefault(_song_name(path.relative_to(place)), []).append(path)
    return dict(sorted(songs.items()))


def _preferred(prefer: str | None) -> list[str]:
    if prefer is None:
        return []
    suffix = "." + prefer.lower().removeprefix(".")
    if suffix not in ANNOTATION_SUFFIXES:
        raise UsageError(f"cannot prefer {prefer!r}; allowed: {', '.join(ANNOTATION_SUFFIXES)}")
    return [suffix]


def _song_name(relative: Path) -> str:
    # macOS stores an accent apart from its letter.
    name = (relative.parent / relative.stem).as_posix()
    return _TRANSFORM.sub("", unicodedata.normalize("NFC", name))


def _walk(folder: Path, above: frozenset[str] = frozenset()) -> list[Path]:
    """Links are followed, but not in a circle; hidden files and folders are passed over."""
    real = os.path.realpath(folder)
    try:
        entries = [] if real in above else list(folder.iterdir())
    except OSError as error:
        raise AnnotationError(f"{folder}: cannot read: {error.strerror}") from error
    found = []
    for entry in entries:
        if entry.name.startswith("."):
            continue
        if entry.is_dir():
            found += _walk(entry, above | {real})
        elif entry.suffix.lower() in ANNOTATION_SUFFIXES:
            found.append(entry)
    return found
