"""What an output folder's results were made from, so that a later run can skip or redo them.

The record is JSON Lines. A line is added just before each result takes its name, so that a full
disk or a kill cannot leave a result unrecorded. The last line that describes a result counts.
A line that is torn, or of another version, is ignored: the result is made again.
A line may lack the result's checksum; its size and time then tell whether it was edited.
"""

from __future__ import annotations

import json
import os
import zlib
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

from chordplugins._support.atomic import cannot_write, write_whole
from chordplugins.batch.jobs import Recipe
from chordplugins.registry import find_method

RECORD_NAME = ".chordplugins-record.jsonl"
RECORD_VERSION = 1
#: The recipe of a file that `convert` wrote; its ``audio`` is then the annotation that was read.
CONVERSION = "conversion"


class Entry(NamedTuple):
    """Paths are relative to the output folder, so it can move together with the music."""

    result: str
    result_stamp: str
    audio: str
    audio_stamp: str
    recipe: str
    result_checksum: str = ""

    def describes(self, path: Path) -> bool:
        """Whether ``path`` is as we wrote it. Copying a folder changes times, not checksums."""
        if self.result_checksum:
            return _checksum(path) == self.result_checksum
        return stamp(path) == self.result_stamp


class Record:
    def __init__(self, folder: Path) -> None:
        self.folder = Path(os.path.realpath(folder))
        self.path = folder / RECORD_NAME
        lines = list(_read(self.path))
        self._entries: dict[str, Entry] = {}
        for entry in lines:
            if not self._was_never_put_in_place(entry):
                self._entries[entry.result] = entry
        self._is_bloated = len(lines) > 2 * len(self._entries)

    def find(self, result: Path) -> Entry | None:
        return self._entries.get(result.as_posix())

    def made_from(self, result: Path, audio: Path) -> bool:
        entry = self._entries.get(result.as_posix())
        return entry is not None and entry.audio == self._relative(audio)

    def belongs_to_another(self, result: Path, audio: Path) -> bool:
        """Whether ``result`` is there, and is that of another file that is also still there."""
        entry = self._entries.get(result.as_posix())
        if entry is None or entry.recipe == CONVERSION or self.made_from(result, audio):
            return False
        return bool(stamp(self.folder / result) and stamp(self.folder / entry.audio))

    def is_up_to_date(self, result: Path, audio: Path, audio_stamp: str, recipe: str) -> bool:
        entry = self.find(result)
        if entry is None or not audio_stamp:
            return False
        now = self._entry(result, self.folder / result, audio, audio_stamp, recipe)
        return entry._replace(result_checksum="") == now

    def add(self, result: Path, draft: Path, audio: Path, audio_stamp: str, recipe: str) -> None:
        """``audio_stamp`` is from before the analysis, in case the file changed meanwhile."""
        entry = self._entry(result, draft, audio, audio_stamp, recipe)
        entry = entry._replace(result_checksum=_checksum(draft))
        if self._is_bloated:
            write_whole(self.path, b"".join(map(_line, self._entries.values())))
            self._is_bloated = False
        try:
            with self.path.open("a+b") as file:
                file.seek(max(file.tell() - 1, 0))
                is_torn = file.read(1) not in (b"", b"\n")
                file.write((b"\n" if is_torn else b"") + _line(entry))
        except OSError as error:
            raise cannot_write(self.path, error) from error
        self._entries[entry.result] = entry

    def _was_never_put_in_place(self, entry: Entry) -> bool:
        """Whether the result is still as the line before had it."""
        earlier = self._entries.get(entry.result)
        if earlier is None:
            return False
        path = self.folder / entry.result
        return (
            stamp(path) != entry.result_stamp
            and earlier.describes(path)
            and not entry.describes(path)
        )

    def _entry(self, result: Path, file: Path, audio: Path, audio_stamp: str, recipe: str) -> Entry:
        return Entry(result.as_posix(), stamp(file), self._relative(audio), audio_stamp, recipe)

    def _relative(self, audio: Path) -> str:
        real = os.path.realpath(audio)
        try:
            return os.path.relpath(real, self.folder).replace(os.sep, "/")
        except ValueError:  # another drive
            return real


def stamp(path: Path) -> str:
    """A regular file's size and time of change; nothing for anything else."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return ""
    return f"{status.st_size}:{status.st_mtime_ns}" if path.is_file() else ""


def _checksum(path: Path) -> str:
    try:
        return f"{zlib.crc32(path.read_bytes()):08x}" if path.is_file() else ""
    except OSError:
        return ""


def fingerprint(recipe: Recipe) -> str:
    """All that a result depends on besides its audio and its format."""
    models = {name: stamp(path) for name, path in recipe.model_files().items()}
    options = {field.name: getattr(recipe.options, field.name) for field in fields(recipe.options)}
    options["reference"] = list(recipe.options.reference or ())
    options["beats"] = None if recipe.beats is None else recipe.beats.tolist()
    options["downbeats"] = recipe.downbeats
    if recipe.lyrics:
        options["lyrics"] = repr(recipe.lyrics)
    options["others"] = [fingerprint(other) for other in recipe.others]
    details = json.dumps([recipe.settings | models, options], sort_keys=True)
    method = f"{recipe.method} {find_method(recipe.method).version}"
    return f"{recipe.version} {method} {zlib.crc32(details.encode()):08x}"


def _line(entry: Entry) -> bytes:
    return json.dumps({"version": RECORD_VERSION, **entry._asdict()}).encode() + b"\n"


def _read(path: Path) -> Iterator[Entry]:
    try:
        with path.open("rb") as file:
            for line in file:
                try:
                    content = json.loads(line)
                    if content["version"] == RECORD_VERSION:
                        content.setdefault("result_checksum", "")
                        yield Entry(*(str(content[name]) for name in Entry._fields))
                except (ValueError, TypeError, KeyError, RecursionError):
                    continue
    except OSError:
        return
