"""Finding the audio files of a batch."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from chordplugins.audio import AUDIO_SUFFIXES
from chordplugins.folders import walk_files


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
            files = walk_files(given, errors.__setitem__)
            audio = (path for path in files if path.suffix.lower() in AUDIO_SUFFIXES)
            found = [Source(path, path.relative_to(given)) for path in audio]
            if not found:
                errors.setdefault(given, f"{given}: there are no audio files in this folder")
        for source in found:
            sources.setdefault(os.fspath(source.path.absolute()), source)
    return list(sources.values()), errors
