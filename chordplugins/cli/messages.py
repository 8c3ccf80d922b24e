"""Printing errors and warnings to standard error."""

import sys
from contextlib import suppress


def show_traceback(traceback: str) -> None:
    with suppress(OSError):
        for line in traceback.splitlines():
            print(_printable(line), file=sys.stderr)


def complain(message: object) -> None:
    """Print ``message`` as one line."""
    with suppress(OSError):
        print(f"chordplugins: {_printable(str(message))}", file=sys.stderr)


def _printable(text: str) -> str:
    # A file's name can hold line breaks and terminal escapes.
    return "".join(letter if letter.isprintable() else " " for letter in text)
