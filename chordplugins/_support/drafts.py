"""The hidden file that is written first and then renamed, and clearing up after a killed writer.

A writer locks its draft, and the system lifts the lock when the writer dies.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_NAME = ".chordplugins-{}.part"


@contextmanager
def draft_in(folder: Path) -> Iterator[Path]:
    """A new, empty file. It is removed at the end, unless it has been renamed."""
    with ExitStack() as stack:
        while True:
            draft = folder / _NAME.format(os.urandom(6).hex())
            stack.callback(_remove, draft)
            draft.touch(exist_ok=False)
            with suppress(OSError):  # not every file system has locks
                stack.enter_context(_locked(draft, wait=True))
            if draft.exists():  # before it was locked, it looked abandoned
                break
        yield draft


def remove_abandoned_drafts(folder: Path) -> None:
    with suppress(OSError):
        for draft in folder.glob(_NAME.format("[0-9a-f]" * 12)):
            with suppress(OSError), _locked(draft, wait=False):
                draft.unlink()


@contextmanager
def _locked(path: Path, wait: bool) -> Iterator[None]:
    if sys.platform == "win32":  # which by itself refuses to remove a file that is being written
        yield
        return

    import fcntl

    with path.open("r+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        yield


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()
