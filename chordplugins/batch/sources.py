"""Finding the audio files of a batch."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from chordplugins.audio import AUDIO_SUFFIXES


class Source(NamedTuple):
    """An audio file, and the ``place`` that it would have in the mirrored tree."""

    path: Path
    place: Path


def find_sources(inputs: Iterable[Path]) -> tuple[list[Source], dict[Path, str]]:
    """The files named and the audio in the folders named, and an error for each bad folder."""
    sources: dict[str, Source] = {}
    errors: dict[Path, str] = {}
    for given in inputs:
        found = [Source(given, Path(given.name))]
        if os.path.isdir(given):  # noqa: PTH112 - Path.is_dir raises on a forbidden folder
            found = [Source(path, path.relative_to(given)) for path in _walk(given, (), errors)]
            if not found:
                errors.setdefault(given, f"{given}: there are no audio files in this folder")
        for source in found:
            sources.setdefault(os.fspath(source.path.absolute()), source)
    return list(sources.values()), errors


def _walk(folder: Path, above: tuple[str, ...], errors: dict[Path, str]) -> Iterator[Path]:
    real = os.path.realpath(folder)
    if real in above:  # a link back up the tree
        return
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        errors[folder] = f"{folder}: cannot read: {error.strerror}"
        return
    for entry in entries:
        # Hidden files include the ._song.mp3 that macOS leaves beside every song.
        if entry.name.startswith("."):
            continue
        path = folder / entry.name
        try:
            if entry.is_dir():
                yield from _walk(path, (*above, real), errors)
            elif path.suffix.lower() in AUDIO_SUFFIXES and (entry.is_file() or not path.exists()):
                yield path
        except OSError as error:
            errors[path] = f"{path}: cannot read: {error.strerror}"
