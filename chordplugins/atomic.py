"""Writing a file whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from chordplugins.errors import WriteError


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """Put ``content`` at ``path``, making its folder; on any fault the old file stays as it was."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A device or a pipe must be written to, not replaced.
            target.write_bytes(content)
        else:
            _replace(target.resolve(), content)
    except OSError as error:
        raise WriteError(f"{path}: cannot write: {error.strerror or error}") from error


def _replace(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".chordplugins-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
        draft.replace(target)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise
