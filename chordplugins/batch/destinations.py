"""The files that take a batch's results: one file, or folders that mirror the input's."""

from __future__ import annotations

import os
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from chordplugins._support.atomic import check_writable, is_same_file, refuse_overwriting
from chordplugins.audio.files import find_recording_beside
from chordplugins.batch.delivery import Destination
from chordplugins.batch.jobs import Recipe
from chordplugins.batch.protection import Protection, holds
from chordplugins.batch.record import Record, fingerprint, stamp
from chordplugins.batch.sources import Source
from chordplugins.errors import ChordPluginsWarning, WriteError


class OneFile(Destination):
    """A file that the user named. Their own work is first moved aside."""

    def __init__(
        self, path: Path, recipe: Recipe, inputs: Sequence[Path], force: bool = False
    ) -> None:
        refuse_overwriting([path], inputs)
        self._path, self._recipe, self._force = path, recipe, force
        if not force:
            Protection().refuse_corrections(path)

    def deliver(self, source: Path, contents: Sequence[bytes]) -> None:
        (content,) = contents
        Protection().write(self._path, content, source, fingerprint(self._recipe), self._force)


class Tree(Destination):
    """A folder with the same subfolders as the input.

    A result is named ``<stem>.<format>``, or gets a longer name if two recordings share a stem.
    """

    def __init__(
        self,
        folder: Path,
        sources: Sequence[Source],
        recipe: Recipe,
        inputs: Sequence[Path],
        force: bool = False,
    ) -> None:
        check_writable(folder)
        self._folder, self._formats, self._force = folder, recipe.formats, force
        self._record = Record(folder)
        self._recipe, self._protection = fingerprint(recipe), Protection(self._record)
        self._stamps = {source.path: stamp(source.path) for source in sources}
        self._stems = self._choose_stems(sources)
        results = (folder / path for stem in self._stems.values() for path in self._results(stem))
        refuse_overwriting(results, inputs)

    def is_up_to_date(self, source: Path) -> bool:
        results, audio_stamp = self._results(self._stems[source]), self._stamps[source]
        outdated = [
            result
            for result in results
            if not self._record.is_up_to_date(result, source, audio_stamp, self._recipe)
        ]
        if not audio_stamp or not all(map(self._was_edited, outdated)):
            return False
        for result in outdated:
            self._report_edited(result)
        return True

    def deliver(self, source: Path, contents: Sequence[bytes]) -> None:
        for result, content in zip(self._results(self._stems[source]), contents, strict=True):
            if not self._force and self._was_edited(result):
                self._report_edited(result)
                continue
            if not self._force and self._is_the_users_own(result, source, content):
                raise WriteError(
                    f"{self._folder / result}: this may be your own annotation, so it is kept; "
                    "write to another folder, or replace it with --force"
                )
            self._protection.write(
                self._folder / result,
                content,
                source,
                self._recipe,
                self._force,
                self._stamps[source],
            )

    def _was_edited(self, result: Path) -> bool:
        return self._protection.was_edited(self._folder / result)

    def _report_edited(self, result: Path) -> None:
        message = f"{self._folder / result}: it was edited, so it is kept; --force replaces it"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)

    def _is_the_users_own(self, result: Path, source: Path, content: bytes) -> bool:
        """Whether a file of which we know nothing lies beside a recording, as labels do."""
        path = self._folder / result
        if self._protection.is_ours(path) or holds(path, content):
            return False
        if stamp(source) and is_same_file(path.parent, source.parent):
            return True
        return find_recording_beside(path) is not None

    def _results(self, stem: Path) -> list[Path]:
        return [Path(f"{stem}.{format}") for format in self._formats]

    def _choose_stems(self, sources: Sequence[Source]) -> dict[Path, Path]:
        wanted = Counter(_spelling(_plain(source)) for source in sources)
        stems: dict[Path, Path] = {}
        taken: set[str] = set()
        for source in sources:
            for stem in _stems(source):
                results = self._results(stem)
                if _spelling(stem) in taken or any(
                    self._record.belongs_to_another(result, source.path) for result in results
                ):
                    continue
                rivals = wanted[_spelling(stem)] - (stem == _plain(source))
                if not rivals or any(self._record.made_from(r, source.path) for r in results):
                    break
            stems[source.path] = stem
            taken.add(_spelling(stem))
        return stems


def _plain(source: Source) -> Path:
    return source.place.parent / source.place.stem


def _stems(source: Source) -> Iterator[Path]:
    """``a``, ``a.wav``, ``a.wav-2`` and so on."""
    yield _plain(source)
    yield source.place
    for number in count(2):
        yield Path(f"{source.place}-{number}")


def _spelling(stem: Path) -> str:
    # Many file systems treat names as the same if only their case or Unicode form differs.
    return unicodedata.normalize("NFD", os.fspath(stem)).casefold()
