"""numba compiles librosa once for the whole run, and never into a cache that is shared."""

import os
import tempfile
from pathlib import Path

import pytest
from filelock import FileLock

from chordplugins.features.librosa_beats import load_librosa
from tests.command import run_command
from tests.recordings import write_song

# Processes that fill one numba cache together can break it, so each test process has its own.
_NUMBA_CACHE = tempfile.TemporaryDirectory(prefix="numba-")
os.environ["NUMBA_CACHE_DIR"] = _NUMBA_CACHE.name


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """One folder for all the processes of this run."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if "PYTEST_XDIST_WORKER" in os.environ else own


@pytest.fixture(scope="session")
def first_use_of_librosa(shared_folder):
    """The folder in which two workers used librosa's tracker with empty caches."""
    folder = Path(shared_folder, "librosa")
    with FileLock(shared_folder / "librosa.lock"):
        if not folder.exists():
            for name in ("one", "two"):
                write_song(folder / f"songs/{name}.wav")
            words = ("analyse", "songs", "-m", "bello", "-p", "tracker=librosa", "-j", 2)
            caches = {"XDG_CACHE_HOME": str(folder / "cache"), "NUMBA_CACHE_DIR": "numba"}
            result = run_command(*words, "-o", "out/", cwd=folder, env=caches)
            (folder / "stderr").write_text(result.stderr)
    return folder


@pytest.fixture(scope="session")
def librosa(first_use_of_librosa):
    """librosa, ready to call. A test that imports it by itself compiles it all over again."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(first_use_of_librosa / "cache"))
        load_librosa()
    import librosa

    return librosa
