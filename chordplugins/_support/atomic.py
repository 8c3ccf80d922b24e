"""Writing a file whole or not at all, and never over an input."""

import errno
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from chordplugins._support.drafts import draft_in
from chordplugins.errors import UsageError, WriteError

PathName = str | os.PathLike[str]


def write_whole(
    path: PathName,
    content: bytes,
    when_drafted: Callable[[Path], None] | None = None,
    durable: bool = False,
) -> None:
    """Put ``content`` at ``path``, making its folder; on any fault the old file stays as it was.

    ``when_drafted`` is given the finished file just before it takes its name. A ``durable`` file
    has reached the disk by then, so that a power cut cannot leave it empty.
    """
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A device or a pipe must be written to, not replaced.
            target.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(target)), content, when_drafted, durable)
    except WriteError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from error


def check_writable(folder: Path) -> None:
    """Make ``folder``, and fail now if no file could be put in it later."""
    try:
        _make_folder(folder)
        _require_access(folder)
    except OSError as error:
        raise cannot_write(folder, error) from error


def refuse_overwriting(outputs: Iterable[PathName], inputs: Iterable[PathName]) -> None:
    """Fail if an output is one of the inputs, under any name or link."""
    precious = set(map(_identity, inputs)) - {None}
    for output in outputs:
        if _identity(output) in precious:
            raise UsageError(f"{output}: this is also an input, and will not be overwritten")


def is_same_file(first: PathName, second: PathName) -> bool:
    """Whether both exist and are one file or folder, under any name or link."""
    identity = _identity(first)
    return identity is not None and identity == _identity(second)


def cannot_write(path: PathName, error: OSError) -> WriteError:
    return WriteError(f"{path}: cannot write: {error.strerror or error}")


def _identity(path: PathName) -> tuple[int, int] | str | None:
    real = os.path.realpath(path)
    try:
        status = Path(real).stat()
    except OSError:
        return None
    # Some network drives give every file the inode 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise OSError(errno.ENOTDIR, os.strerror(errno.ENOTDIR)) from None


def _require_access(path: Path) -> None:
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")


def _replace(
    target: Path, content: bytes, when_drafted: Callable[[Path], None] | None, durable: bool
) -> None:
    _make_folder(target.parent)
    with draft_in(target.parent) as draft:
        with draft.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        if target.exists():
            _require_access(target)
            with suppress(OSError):  # not every file system has permissions
                draft.chmod(target.stat().st_mode)
        if when_drafted:
            when_drafted(draft)
        draft.replace(target)
