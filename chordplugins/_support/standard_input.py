"""Opening a file that may be standard input."""

import os
import sys
from pathlib import Path
from typing import Any

#: What ``-`` on the command line becomes. Messages show it, and no file is likely to be so named.
STANDARD_INPUT = Path("<stdin>")


def open_input(path: str | os.PathLike[str], buffering: int = -1) -> Any:
    """``path`` open for reading bytes. Closing it leaves standard input itself open."""
    if Path(path) != STANDARD_INPUT:
        return Path(path).open("rb", buffering)
    if sys.stdin is None or sys.stdin.isatty():
        raise OSError("nothing is piped to the command")
    return os.fdopen(os.dup(sys.stdin.fileno()), "rb", buffering)
