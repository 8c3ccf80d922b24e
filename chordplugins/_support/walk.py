"""Listing the files in a folder and its subfolders, without the hidden ones."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path


def walk_files(
    folder: Path, on_error: Callable[[Path, str], None], _above: tuple[str, ...] = ()
) -> Iterator[Path]:
    """The files in and below ``folder``, by name, with any broken links.

    Links are followed, but not in a circle. What cannot be read goes to ``on_error``, with a
    message.
    """
    real = os.path.realpath(folder)
    if real in _above:
        return
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        on_error(folder, f"{folder}: cannot read: {error.strerror}")
        return
    for entry in entries:
        # Hidden files include the ._song.mp3 that macOS leaves beside every song.
        if entry.name.startswith("."):
            continue
        path = folder / entry.name
        try:
            is_folder = entry.is_dir()
            is_file = entry.is_file() or not path.exists()
        except OSError as error:
            on_error(path, f"{path}: cannot read: {error.strerror}")
            continue
        if is_folder:
            yield from walk_files(path, on_error, (*_above, real))
        elif is_file:
            yield path
