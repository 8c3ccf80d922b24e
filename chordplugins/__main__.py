"""The entry point of the ``chordplugins`` program: it sets the process up and runs the command."""

import atexit
import gc
import os
import signal
import sys
from contextlib import suppress
from io import TextIOWrapper
from typing import NoReturn

from chordplugins._support.process import tune_process


def start() -> NoReturn:
    finished: list[int] = []
    if sys.argv[1:] and sys.argv[1] in ("analyse", "analyze", "list", "listen", "play", "edit"):
        tune_process()
        atexit.register(_skip_teardown, finished)  # the first to be registered runs last

    # Imported after the tuning, which saves the garbage collector a dozen needless searches.
    from chordplugins.cli import main
    from chordplugins.registry import has_loaded_foreign_code

    _prepare_streams()
    # Treat SIGTERM like Ctrl-C, so that temporary files are removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = main()
    _drop_unwritable_output()
    if not has_loaded_foreign_code():  # which may count on Python to close its files
        gc.freeze()  # or Python's exit searches every module for garbage, several times
        finished.append(status)
    sys.exit(status)


def _skip_teardown(finished: list[int]) -> None:
    """Freeing every module would take a fortieth of a short run."""
    if finished:
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(finished[0])


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller, or never there in a windowed program
            setattr(sys, name, open(os.devnull, "w", errors="replace"))  # noqa: PTH123, SIM115
        elif isinstance(stream, TextIOWrapper) and stream.errors == "strict":
            stream.reconfigure(errors="backslashreplace")


def _drop_unwritable_output() -> None:
    """Discard output that cannot be written. `main` has reported that, and Python would again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


if __name__ == "__main__":
    start()
