"""The one rule by which every command writes a file.

A file is replaced without a copy only if a record shows that we wrote it, and that it has not
changed. The records lie beside the results, so they move with them.
"""

from __future__ import annotations

import errno
import os
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from itertools import count
from pathlib import Path

from chordplugins._support.atomic import cannot_write, write_whole
from chordplugins._support.drafts import remove_abandoned_drafts
from chordplugins.batch.record import CONVERSION, Entry, Record, stamp
from chordplugins.errors import ChordPluginsWarning, WriteError

# What `formats.jams` writes in the annotation of chords that a person has corrected.
_CORRECTION_MARKS = (b'"chordplugins"', b'"manual correction"')


class Protection:
    """Looks a file up in the records of its own folder and of those above it.

    ``record`` is that of a batch's output folder, and takes what is written below it.
    """

    def __init__(self, record: Record | None = None) -> None:
        self._own = record
        self._records = {record.folder: record} if record else {}
        self._tidied: set[Path] = set()

    def write(
        self,
        path: Path,
        content: bytes,
        source: Path,
        recipe: str,
        force: bool = False,
        source_stamp: str | None = None,
    ) -> None:
        """Write a result that can be made again from ``source``, and record it.

        ``recipe`` is `CONVERSION`, a fingerprint, or the name of the command.
        """
        if os.path.exists(path) and not path.is_file():  # noqa: PTH110 - it never raises
            write_whole(path, content)  # a device or a pipe
            return
        self._tidy(path)
        is_free = force or self.is_ours(path, recipe) or holds(path, content)
        made_from = source, stamp(source) if source_stamp is None else source_stamp, recipe
        with nullcontext() if is_free else _keeping_a_copy(path):
            write_whole(path, content, lambda draft: self._note(path, draft, *made_from))

    @contextmanager
    def replacing(self, path: Path) -> Iterator[None]:
        """For a caller that writes what is hard to make again, such as a take or a model.

        It is not recorded, so from then on it counts as the user's own.
        """
        self._tidy(path)
        with nullcontext() if self.is_ours(path) else _keeping_a_copy(path):
            yield

    def was_edited(self, path: Path) -> bool:
        """Whether ``path`` is a result that has been changed, by hand or by another command."""
        if not _has_content(path) or self.is_ours(path):
            return False
        return bool(self._entries(path)) or _holds_corrections(path)

    def refuse_corrections(self, path: Path) -> None:
        """Fail if a recogniser's result would take the place of saved corrections."""
        if _holds_corrections(path) and not self.is_ours(path, CONVERSION):
            raise WriteError(
                f"{path}: it holds your corrections, so it is kept; "
                "write to another file, or delete this one"
            )

    def is_ours(self, path: Path, recipe: str = "") -> bool:
        """Whether a result of ``recipe`` may replace ``path`` without a copy.

        What was converted may be the user's own work, so only another conversion may replace it.
        """
        return not _has_content(path) or any(
            recipe == CONVERSION or entry.recipe != CONVERSION
            for entry in self._entries(path)
            if entry.describes(path)
        )

    def _entries(self, path: Path) -> list[Entry]:
        real = Path(os.path.realpath(path))
        places = [(self._record(folder), real.relative_to(folder)) for folder in real.parents]
        places.append(self._place(path))
        return [entry for record, result in dict.fromkeys(places) if (entry := record.find(result))]

    def _place(self, path: Path) -> tuple[Record, Path]:
        """The record that takes ``path``, and its name there."""
        if self._own:
            return self._own, path.relative_to(self._own.path.parent)
        real = Path(os.path.realpath(path))
        return self._record(real.parent), Path(real.name)

    def _note(self, path: Path, draft: Path, source: Path, source_stamp: str, recipe: str) -> None:
        record, result = self._place(path)
        try:
            record.add(result, draft, source, source_stamp, recipe)
        except WriteError as error:
            # A shared folder may hold another user's record. We then keep a copy too many.
            if self._own or getattr(error.__cause__, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
                raise

    def _record(self, folder: Path) -> Record:
        if folder not in self._records:
            self._records[folder] = Record(folder)
        return self._records[folder]

    def _tidy(self, path: Path) -> None:
        folder = Path(os.path.realpath(path)).parent
        if folder not in self._tidied:
            self._tidied.add(folder)
            remove_abandoned_drafts(folder)


def holds(path: Path, content: bytes) -> bool:
    try:
        return path.is_file() and path.read_bytes() == content
    except OSError:
        return False


def numbered(path: Path) -> Iterator[Path]:
    """``song.html``, ``song-2.html``...: for a file that the user did not name."""
    yield path
    for number in count(2):
        yield path.with_stem(f"{path.stem}-{number}")


def _has_content(path: Path) -> bool:
    return bool(stamp(path)) and path.stat().st_size > 0


def _holds_corrections(path: Path) -> bool:
    with suppress(OSError):
        content = path.read_bytes() if path.is_file() else b""
        return content.startswith(b"{") and all(mark in content for mark in _CORRECTION_MARKS)
    return False


@contextmanager
def _keeping_a_copy(path: Path) -> Iterator[None]:
    """A copy and not a renaming, so that ``path`` is never missing, whatever fails."""
    try:
        old_content = path.read_bytes()
    except OSError as error:
        raise cannot_write(path, error) from error
    is_new_copy = not _name_for_copy(path, old_content).exists()
    copy = keep_copy(path, old_content)
    if is_new_copy:
        with suppress(OSError):  # not every file system has permissions
            shutil.copystat(path, copy)
    try:
        yield
    finally:
        if not holds(path, old_content):
            message = f"{path}: this may be your own work, so it was moved to {copy}"
            warnings.warn(message, ChordPluginsWarning, stacklevel=2)
        elif is_new_copy:
            with suppress(OSError):
                copy.unlink()


def keep_copy(path: Path, content: bytes) -> Path:
    """Put ``content`` beside ``path`` as a copy, unless one holds it already, and name that."""
    copy = _name_for_copy(path, content)
    if not copy.exists():
        write_whole(copy, content, durable=True)
    return copy


def _name_for_copy(path: Path, content: bytes) -> Path:
    """The first of ``a.lab.bak``, ``a.lab.2.bak``... that is free or already holds ``content``."""
    copy, number = Path(f"{path}.bak"), 1
    while os.path.lexists(copy) and not holds(copy, content):
        number += 1
        copy = Path(f"{path}.{number}.bak")
    return copy
