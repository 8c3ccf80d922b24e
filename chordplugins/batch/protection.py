"""Protecting the user's own and edited annotations from being overwritten by results."""

from __future__ import annotations

import os
import shutil
import warnings
from contextlib import suppress
from pathlib import Path

from chordplugins._support.atomic import cannot_write, is_same_file, write_whole
from chordplugins.audio.files import find_recording_beside
from chordplugins.batch.record import CONVERSION, Entry, Record, stamp
from chordplugins.errors import ChordPluginsWarning, WriteError


class Protection:
    """Looks a file up in the records of its own folder and of those above it."""

    def __init__(self) -> None:
        self._records: dict[Path, Record] = {}

    def was_edited(self, path: Path) -> bool:
        """Whether we wrote ``path``, and it has since been changed, by hand or by ``convert``."""
        entries = self._entries(path) if _has_content(path) else []
        return bool(entries) and not any(
            entry.describes(path) and entry.recipe != CONVERSION for entry in entries
        )

    def write(
        self, path: Path, content: bytes, source: Path, recipe: str, force: bool = False
    ) -> None:
        """Write a file that the user named, after moving aside any work of theirs in its place.

        ``source`` is what it was made from, and ``recipe`` is a fingerprint or `CONVERSION`.
        """
        is_conversion = recipe == CONVERSION
        entries = self._entries(path)
        is_guarded = bool(entries) or is_beside_recording(path, None if is_conversion else source)
        # What was converted may be the user's own work, so only a conversion replaces it freely.
        is_ours = any(
            entry.describes(path) and (is_conversion or entry.recipe != CONVERSION)
            for entry in entries
        )
        if is_guarded and not (is_ours or force) and _has_content(path):
            _replace_and_keep_a_copy(path, content)
        else:
            write_whole(path, content)
        if is_guarded and path.is_file():
            with suppress(WriteError):  # without the record, we only keep one copy too many
                self._record(path.parent).add(Path(path.name), source, stamp(source), recipe)

    def _entries(self, path: Path) -> list[Entry]:
        place = Path(os.path.realpath(path.parent), path.name)
        found = (self._record(folder).find(place.relative_to(folder)) for folder in place.parents)
        return [entry for entry in found if entry]

    def _record(self, folder: Path) -> Record:
        folder = Path(os.path.realpath(folder))
        if folder not in self._records:
            self._records[folder] = Record(folder)
        return self._records[folder]


def is_beside_recording(path: Path, recording: Path | None) -> bool:
    """Whether ``path`` is in the folder of ``recording``, or has another of its stem beside it."""
    if recording and stamp(recording) and is_same_file(path.parent, recording.parent):
        return True
    return find_recording_beside(path) is not None


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _replace_and_keep_a_copy(path: Path, content: bytes) -> None:
    """A copy and not a renaming, so that ``path`` is never missing, whatever fails."""
    try:
        old_content = path.read_bytes()
        copy = _name_for_copy(path, old_content)
    except OSError as error:
        raise cannot_write(path, error) from error
    if old_content == content:
        write_whole(path, content)
        return
    is_new_copy = not copy.exists()
    if is_new_copy:
        write_whole(copy, old_content)
        with suppress(OSError):  # not every file system has permissions
            shutil.copystat(path, copy)
    try:
        write_whole(path, content)
    except WriteError:
        if is_new_copy:
            with suppress(OSError):
                copy.unlink()
        raise
    message = f"{path}: this may be your own work, so it was moved to {copy}"
    warnings.warn(message, ChordPluginsWarning, stacklevel=2)


def _name_for_copy(path: Path, content: bytes) -> Path:
    """The first of ``a.lab.bak``, ``a.lab.2.bak``... that is free or already holds ``content``."""
    copy, number = Path(f"{path}.bak"), 1
    while os.path.lexists(copy) and not (copy.is_file() and copy.read_bytes() == content):
        number += 1
        copy = Path(f"{path}.{number}.bak")
    return copy
