"""Isophonics' chord annotations, and which of them each paper used."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from benchmarks.isophonics.names import album_title, likeness, plain, published_titles
from chordplugins.errors import AnnotationError
from chordplugins.evaluation.annotation_files import files_below
from chordplugins.training.corpus import Song

_BEATLES = (
    *("Please Please Me", "With the Beatles", "A Hard Day's Night", "Beatles for Sale", "Help!"),
    *("Rubber Soul", "Revolver", "Sgt. Pepper's Lonely Hearts Club Band", "Magical Mystery Tour"),
    *("The Beatles", "Abbey Road", "Let It Be"),
)
_QUEEN_AND_ZWEIECK = ("Greatest Hits I", "Greatest Hits II", "Greatest Hits III", "Zwielicht")
_ALL_ALBUMS = (*_BEATLES, *_QUEEN_AND_ZWEIECK)
# The archives have files of the same names for keys, sections and beats, in these folders.
_OTHER_KINDS = {"keylab", "seglab", "beat"}
_MAUCH_FOLDS = 5


class Selection(NamedTuple):
    """The ``albums`` of a paper, less the songs ``left_out``, have ``songs`` songs."""

    albums: tuple[str, ...]
    songs: int
    left_out: tuple[str, ...] = ()

    def of(self, songs: Sequence[Song]) -> list[Song]:
        albums = {plain(album) for album in self.albums}
        return [s for s in songs if _album(s) in albums and not self._leaves_out(s)]

    def _leaves_out(self, song: Song) -> bool:
        title, _ = published_titles(song.annotation.stem)
        return any(likeness(title, plain(other)) > 0.93 for other in self.left_out)


SELECTIONS = {
    "bello": Selection(("Please Please Me", "Beatles for Sale"), 28),
    "papadopoulos": Selection(_BEATLES[:8], 110),
    "mauch": Selection(
        _BEATLES,
        175,
        ("Revolution 9", "Love You To", "Wild Honey Pie", "Lovely Rita", "Within You Without You"),
    ),
    "glazyrin": Selection(_ALL_ALBUMS, 218),
    "korzeniowski": Selection(_ALL_ALBUMS, 217),
}


def find_annotations(folder: Path) -> list[Path]:
    """The chord files below ``folder`` that are of the papers' albums, each song once."""
    albums = {plain(album) for album in _ALL_ALBUMS}
    found = {
        (path.parent.name, path.name): path
        for path in sorted(files_below(folder.resolve()))
        if path.suffix.lower() == ".lab"
        and album_title(path.parent.name) in albums
        and not _OTHER_KINDS & {part.lower() for part in path.parts[-4:-2]}
    }
    if not found:
        raise AnnotationError(
            f"{folder}: no chord annotations of the papers' albums in it; "
            "they have names such as 01_-_Please_Please_Me/02_-_Misery.lab"
        )
    return list(found.values())


def folds_for(method: str, songs: Sequence[Song]) -> list[list[Song]]:
    """The paper's folds: one for each album, or five that each span the albums.

    There are none if the paper does not cross-validate, or if the songs are too few.
    """
    if method == "papadopoulos":
        folds = [list(album) for _, album in groupby(sorted(songs, key=_album), _album)]
        return folds if len(folds) > 1 else []
    if method == "mauch" and len(songs) >= _MAUCH_FOLDS:
        return [list(songs[fold::_MAUCH_FOLDS]) for fold in range(_MAUCH_FOLDS)]
    return []


def _album(song: Song) -> str:
    return album_title(song.annotation.parent.name)
