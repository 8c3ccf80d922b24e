"""Diagnostics, one line each."""

import sys
from contextlib import suppress


def complain(message: object) -> None:
    # A file's name can hold line breaks and terminal escapes.
    text = "".join(c if c.isprintable() else " " for c in str(message))
    with suppress(OSError):
        print(f"chordplugins: {text}", file=sys.stderr)
