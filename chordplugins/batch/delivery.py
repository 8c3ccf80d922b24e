"""What takes a batch's results, and the simplest such destination: standard output.

Those that write files are apart, so that printing the chords need not import them.
"""

import sys
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from chordplugins.errors import UsageError


class Destination(ABC):
    #: Whether results must come in the order of their sources.
    ordered = False

    def is_up_to_date(self, source: Path) -> bool:
        """Whether there is nothing to write for ``source``."""
        return False

    @abstractmethod
    def deliver(self, source: Path, contents: Sequence[bytes]) -> None:
        """Take the content of each of the recipe's formats."""


class StandardOutput(Destination):
    """With ``headings``, each result comes after a ``# path`` line."""

    ordered = True

    def __init__(self, headings: bool) -> None:
        self._headings = headings

    def deliver(self, source: Path, contents: Sequence[bytes]) -> None:
        (content,) = contents
        if b"\0" in content and sys.stdout.isatty():
            raise UsageError("this format is not text; name a file for it with -o")
        if content.startswith(b"<!doctype html>") and sys.stdout.isatty():
            raise UsageError("a page is too long to print; name a file for it, such as song.html")
        if self._headings:
            print("#", *str(source).splitlines())
        sys.stdout.flush()
        # Without buffering, a write may take only a part.
        while content:
            content = content[sys.stdout.buffer.write(content) :]
        sys.stdout.flush()
