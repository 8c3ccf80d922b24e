"""The JAMS file that holds a song's corrections. Nothing that another program put there is lost."""

from __future__ import annotations

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from chordplugins._support.atomic import cannot_write, write_whole
from chordplugins.analysis import Analysis
from chordplugins.batch.protection import keep_copy
from chordplugins.editing.offers import CHROMA
from chordplugins.errors import ChordPluginsError
from chordplugins.formats import FORMATS, Options, read_annotation


class SongFile:
    """Knows what it last saw at ``path``, and so notices another program's changes.

    Parameters
    ----------
    path
        The file, which need not exist yet.
    provenance
        What to keep in its sandbox besides what is there, such as where the chords came from.
    """

    def __init__(self, path: Path, provenance: Mapping[str, Any] | None = None) -> None:
        self.path = path
        self._provenance = {**(own_sandbox(path) or {}), **(provenance or {})}
        self._provenance.pop("layout", None)
        self.accept()

    @property
    def exists(self) -> bool:
        return self._seen is not None

    @property
    def has_changed(self) -> bool:
        """Whether another program has written or removed it."""
        return self._read() != self._seen

    def accept(self) -> None:
        """Take the file as it is now. The next `save` keeps a copy, if it holds more than ours."""
        self._seen, self._is_our_writing = self._read(), False

    def render(self, analysis: Analysis) -> bytes:
        include = tuple(name for name in analysis.outputs if name not in CHROMA)
        options = Options(include=include, provenance=self._provenance)
        return FORMATS["jams"].render(analysis, options)

    def save(self, analysis: Analysis) -> Path | None:
        """Write it whole, or raise `WriteError`. Gives the old file's copy, if one was made."""
        content, copy = self.render(analysis), None
        if self._seen and not self._is_our_writing and not self._can_be_written_again():
            copy = keep_copy(self.path, self._seen)
        write_whole(self.path, content, durable=True)
        self._seen, self._is_our_writing = content, True
        return copy

    def _can_be_written_again(self) -> bool:
        """Whether reading the file loses nothing."""
        with suppress(ChordPluginsError, ValueError):
            again = self.render(read_annotation(self.path).analysis)
            return _substance(again) == _substance(self._seen or b"")
        return False

    def _read(self) -> bytes | None:
        try:
            return self.path.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise cannot_write(self.path, error) from error


def _substance(content: bytes) -> object:
    """A JAMS file without its ``notation`` parameter, which no reader keeps."""
    return json.loads(content, object_hook=lambda part: {**part, "notation": None})


def own_sandbox(path: Path) -> dict[str, Any] | None:
    """What we keep in a JAMS file's sandbox; None if it is no file of ours."""
    with suppress(OSError, ValueError, RecursionError, TypeError, KeyError):
        sandbox = json.loads(path.read_bytes())["sandbox"]["chordplugins"]
        return sandbox if isinstance(sandbox, dict) else None
    return None
