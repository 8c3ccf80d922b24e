"""The two beat trackers of `bello` and `glazyrin`, and the cache of librosa's compiled code."""

import os
import subprocess
import sys

import pytest

from chordplugins.formats import read_chords
from tests.command import run_command
from tests.papers.pieces import POP, assert_heard, hear, played
from tests.recordings import CHORDS, write_song

# A package that is quick to compile stands in for librosa where the cache is the subject.
PACKAGE = """
import numba

@numba.njit(cache=True)
def double(number):
    return 2 * number
"""
PROGRAM = """
from chordplugins._support.numba_cache import compile_once

def exercise():
    from doubling import double
    print(double(21), "loaded" if double.stats.cache_hits else "compiled")

compile_once("doubling", exercise)
"""


@pytest.mark.parametrize("method", ["bello", "glazyrin"])
def test_the_default_tracker_imports_no_slow_library(method, tmp_path):
    song = write_song(tmp_path / "song.wav")
    result = run_command("analyse", song, "-m", method, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert result.returncode == 0
    assert "numpy" in imported
    assert not imported & {"librosa", "numba", "scipy"}


@pytest.mark.parametrize("method", ["bello", "glazyrin"])
def test_librosas_tracker_hears_known_chords(method, librosa):
    assert_heard(hear(method, played(), tracker="librosa"), POP)


def test_a_first_batch_says_once_that_it_compiles(first_use_of_librosa):
    assert (first_use_of_librosa / "stderr").read_text().count("compiling librosa") == 1
    for name in ("one", "two"):
        assert read_chords(first_use_of_librosa / f"out/{name}.jams").labels == CHORDS
    assert not list(first_use_of_librosa.glob("numba/**/*.nb[ic]"))


def start(folder):
    caches = {"XDG_CACHE_HOME": str(folder / "cache"), "NUMBA_CACHE_DIR": str(folder / "numba")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    words = [sys.executable, "-c", PROGRAM]
    return subprocess.Popen(words, cwd=folder, env=os.environ | caches, **pipes)


def outcome(process):
    printed, messages = process.communicate(timeout=120)
    assert process.returncode == 0, messages
    return printed.strip(), "compiling doubling" in messages


def test_of_two_first_uses_one_compiles_and_a_damaged_archive_is_made_again(tmp_path):
    (tmp_path / "doubling.py").write_text(PACKAGE)
    together = [start(tmp_path), start(tmp_path)]
    assert sorted(map(outcome, together)) == [("42 compiled", True), ("42 loaded", False)]
    (archive,) = tmp_path.glob("cache/**/*.zip")
    content = bytearray(archive.read_bytes())
    content[len(content) // 2] ^= 0xFF
    archive.write_bytes(content)
    assert outcome(start(tmp_path)) == ("42 compiled", True)
    assert archive.read_bytes() != content


def test_a_broken_numba_cache_and_a_home_that_cannot_be_written_do_no_harm(tmp_path):
    (tmp_path / "doubling.py").write_text(PACKAGE)
    plain_use = [sys.executable, "-c", "import doubling; doubling.double(1)"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    subprocess.run(plain_use, cwd=tmp_path, env=environment, check=True)
    (compiled,) = tmp_path.glob("numba/**/*.nbc")
    compiled.write_bytes(b"broken")
    (tmp_path / "cache").write_text("a file where the folder would be")
    assert outcome(start(tmp_path)) == ("42 compiled", True)
