"""Keeping numba's compiled code between runs, safely.

numba's own cache is many files without a lock or a checksum. Two processes that fill it together
can break it, and whatever loads it afterwards crashes. Here numba only ever sees a folder that is
private to its process. What lasts is one zip file, which is written whole and has checksums.
"""

import atexit
import hashlib
import io
import platform
import shutil
import sys
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from chordplugins._support.atomic import write_whole
from chordplugins._support.cache_folder import cache_folder
from chordplugins.errors import ChordPluginsWarning, WriteError


def compile_once(package: str, exercise: Callable[[], object]) -> None:
    """Call ``exercise``, which imports ``package`` and runs the functions that numba compiles.

    Of several processes that come here together, one compiles and the others wait for its result.
    """
    archive = cache_folder() / "numba" / f"{package}-{_fingerprint(package)}.zip"
    # numba goes on using the folder for whatever else of the package this process calls.
    folder = Path(tempfile.mkdtemp(prefix="chordplugins-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with ExitStack() as stack:
        is_compiled = _unpack(archive, folder)
        if not is_compiled:
            with suppress(OSError):  # in a read-only home, each process compiles for itself
                stack.enter_context(_lock(archive))
            is_compiled = _unpack(archive, folder)
        if not is_compiled:
            message = f"compiling {package} for its first use, which can take a minute"
            warnings.warn(message, ChordPluginsWarning, stacklevel=2)
        with _numba_caching_in(folder):
            exercise()
        if not is_compiled:
            with suppress(WriteError):
                write_whole(archive, _pack(folder))


def _fingerprint(package: str) -> str:
    """Changes whenever numba would refuse the code: with the processor, or any installation."""
    from llvmlite.binding import get_host_cpu_name

    specs = [find_spec(name) for name in (package, "numba")]
    sources = [Path(spec.origin) for spec in specs if spec and spec.origin]
    installations = [(str(source), source.stat().st_mtime_ns) for source in sources]
    facts = (sys.version, platform.machine(), get_host_cpu_name(), installations)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


@contextmanager
def _lock(archive: Path) -> Iterator[None]:
    from filelock import FileLock

    archive.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(archive.with_suffix(".lock")):
        yield


def _unpack(archive: Path, folder: Path) -> bool:
    """Whether ``archive`` is there and sound. Nothing is taken from a damaged one."""
    # Whatever is wrong with it, compiling again mends it.
    with suppress(Exception), zipfile.ZipFile(archive) as packed:
        if packed.testzip() is None:
            packed.extractall(folder)
            return True
    return False


def _pack(folder: Path) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as packed:
        for path in sorted(folder.rglob("*.nb[ic]")):
            packed.write(path, path.relative_to(folder))
    return buffer.getvalue()


@contextmanager
def _numba_caching_in(folder: Path) -> Iterator[None]:
    """numba settles a function's cache folder when the function is defined, so on import."""
    from numba.core import config

    config.reload_config()  # or a changed environment would undo the setting midway
    settings = vars(config)
    before, settings["CACHE_DIR"] = settings["CACHE_DIR"], str(folder)
    try:
        yield
    finally:
        settings["CACHE_DIR"] = before
