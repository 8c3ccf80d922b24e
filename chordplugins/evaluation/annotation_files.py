"""Finding the annotations of each song in a folder."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from chordplugins._support.walk import walk_files
from chordplugins.errors import AnnotationError, UsageError
from chordplugins.formats import ANNOTATION_SUFFIXES

# Sonic Annotator names its files like song_vamp_nnls-chroma_chordino_simplechord.csv.
_TRANSFORM = re.compile(r"_vamp(_[\w-]+){3}$")


def find_annotations(
    place: Path, prefer: str | None = None, suffixes: Sequence[str] = ANNOTATION_SUFFIXES
) -> dict[str, list[Path]]:
    """Group the annotation files in a folder by song.

    Parameters
    ----------
    place
        A folder, which is searched with its subfolders, or one file.
    prefer
        The suffix to put first where a song has several files, such as ``lab``.
    suffixes
        Those to look for, in order of preference.

    Returns
    -------
    dict[str, list[Path]]
        Each song's files, the preferred one first. A song's name is its path within ``place``,
        without the suffix.
    """
    order = [*_preferred(prefer, suffixes), *suffixes]
    if not place.is_dir():
        return {_song_name(Path(place.name), suffixes): [place]}
    songs: dict[str, list[Path]] = {}
    files = (path for path in files_below(place) if path.suffix.lower() in suffixes)
    for path in sorted(files, key=lambda path: (order.index(path.suffix.lower()), path)):
        songs.setdefault(_song_name(path.relative_to(place), suffixes), []).append(path)
    return dict(sorted(songs.items()))


def files_below(folder: Path) -> list[Path]:
    """List every file in a folder and its subfolders.

    Parameters
    ----------
    folder
        The folder to search.

    Raises
    ------
    AnnotationError
        If a part cannot be read, since a set with a part left out would give wrong scores.
    """
    return list(walk_files(folder, _refuse))


def _preferred(prefer: str | None, suffixes: Sequence[str]) -> list[str]:
    if prefer is None:
        return []
    suffix = "." + prefer.lower().removeprefix(".")
    if suffix not in suffixes:
        raise UsageError(f"cannot prefer {prefer!r}; allowed: {', '.join(suffixes)}")
    return [suffix]


def _song_name(relative: Path, suffixes: Sequence[str]) -> str:
    # As in song.beats.txt.
    if Path(relative.stem).suffix.lower() in set(suffixes) - set(ANNOTATION_SUFFIXES):
        relative = relative.with_suffix("")
    # macOS stores an accent apart from its letter.
    name = (relative.parent / relative.stem).as_posix()
    return _TRANSFORM.sub("", unicodedata.normalize("NFC", name))


def _refuse(_: Path, message: str) -> None:
    raise AnnotationError(message)
