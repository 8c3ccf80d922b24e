"""Finding the audio files of a batch."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from chordplugins._support.standard_input import STANDARD_INPUT
from chordplugins._support.walk import walk_files
from chordplugins.audio import AUDIO_SUFFIXES


class Source(NamedTuple):
    """An audio file, and its ``place``: the relative path that its results mirror."""

    path: Path
    place: Path


def find_sources(inputs: Iterable[Path]) -> tuple[list[Source], dict[Path, str]]:
    """The files named and the audio in the folders named, and an error for each bad folder."""
    named: dict[str, tuple[Source, Path | None]] = {}
    errors: dict[Path, str] = {}
    for given in inputs:
        found, folder = (
            [Source(given, Path("stdin" if given == STANDARD_INPUT else given.name))],
            None,
        )
        if os.path.isdir(given):  # noqa: PTH112 - Path.is_dir raises on a forbidden folder
            files = walk_files(given, errors.__setitem__)
            audio = (path for path in files if path.suffix.lower() in AUDIO_SUFFIXES)
            found, folder = [Source(path, path.relative_to(given)) for path in audio], given
            if not found:
                errors.setdefault(given, f"{given}: there are no audio files in this folder")
        for source in found:
            named.setdefault(os.fspath(source.path.absolute()), (source, folder))
    return _keep_albums_apart(list(named.values())), errors


def _keep_albums_apart(found: list[tuple[Source, Path | None]]) -> list[Source]:
    """If two folders have a file in the same place, each folder's files go under its name."""
    places = [source.place for source, folder in found if folder]
    if len(set(places)) == len(places):
        return [source for source, _ in found]
    return [
        Source(source.path, folder.resolve().name / source.place) if folder else source
        for source, folder in found
    ]
