"""What only a real process shows: its imports, its locale, and faults of the system."""

import os
import signal
import subprocess

import pytest

from chordplugins.formats import read_chords
from tests.command import COMMAND, run_command
from tests.recordings import CHORDS, write_song

# Permissions bind root only once it gives up the right to pass them.
ORDINARY_USER = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
HEAVY = {"scipy", "librosa", "jams", "mir_eval", "matplotlib", "numba", "sklearn", "torch", "dask"}
LOGGING_PLUGIN = """
from chordplugins.methods.leadsheet import Leadsheet

LOG = open("log.txt", "w")  # never closed

class Logged(Leadsheet):
    identifier = "logged"

    def analyse(self, signal):
        print(len(signal.samples), file=LOG)
        return super().analyse(signal)
"""


@pytest.fixture
def song(tmp_path):
    return write_song(tmp_path / "song.wav")


def imported(*words):
    result = run_command(*words, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.returncode == 0
    return {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}


def assert_one_line(result, message):
    assert result.returncode == 1
    assert message in result.stderr
    assert result.stderr.count("\n") == 1


def test_the_default_path_imports_no_heavy_library(song):
    modules = imported("analyse", song, "-f", "jams", "-f", "lab", "-o", song.parent)
    assert {"numpy", "soxr"} <= modules
    assert not modules & {*HEAVY, "av", "tqdm", "numpy.ma", "importlib.metadata", "logging"}


def test_bellos_sections_in_jams_do_without_scikit_learn(song):
    assert "sklearn" not in imported("analyse", song, "-m", "bello", "-o", song.parent)
    assert '"output":"sections"' in song.with_suffix(".jams").read_text()


def test_another_packages_plugin_gets_its_samples_and_an_ordinary_exit(song, tmp_path):
    (about := tmp_path / "logged-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: logged\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[chordplugins.methods]\nlogged = logged:Logged\n")
    (tmp_path / "logged.py").write_text(LOGGING_PLUGIN)
    result = run_command(
        "analyse", song, "-m", "logged", cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)}
    )
    assert [line.split("\t")[2] for line in result.stdout.splitlines()] == CHORDS
    assert (tmp_path / "log.txt").read_text() == "88200\n"


@pytest.mark.parametrize("word", ["--help", "list"])
def test_help_and_list_do_not_even_import_numpy(word):
    assert "numpy" not in imported(word)


@pytest.mark.parametrize("suffix", ["flac", "mp3"])
def test_any_name_under_the_c_locale(suffix, tmp_path):
    write_song(tmp_path / f"répertoire/曲 #1.v2.{suffix}")
    write_song(tmp_path / "répertoire" / os.fsdecode(b"caf\xe9." + suffix.encode()))
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0"} if suffix == "mp3" else {"LC_ALL": "C"}
    result = run_command("analyse", "répertoire", "-o", "out/", cwd=tmp_path, env=ascii_only)
    assert result.returncode == 0, result.stderr
    assert read_chords(tmp_path / "out/曲 #1.v2.jams").labels == CHORDS
    assert read_chords(tmp_path / "out" / os.fsdecode(b"caf\xe9.jams")).labels == CHORDS


def test_a_write_that_fails_midway_leaves_the_old_file(song, tmp_path):
    (old := tmp_path / "song.jams").write_text("old")
    result = run_command("analyse", song, "-o", old, prefix=["prlimit", "--fsize=100"])
    assert_one_line(result, "song.jams: cannot write: File too large")
    assert old.read_text() == "old"
    assert set(tmp_path.iterdir()) == {song, old}


def test_a_full_disk_stops_a_batch_with_one_line(song, tmp_path):
    write_song(tmp_path / "next.wav")
    (out := tmp_path / "out").mkdir()
    (out / "next.jams").symlink_to("/dev/full")
    assert_one_line(run_command("analyse", tmp_path, "-o", out), "No space left on device")
    assert not (out / "song.jams").exists()


def test_a_full_disk_behind_standard_output(song):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        result = run_command("analyse", song, stdout=full, env={"PYTHONUNBUFFERED": ""})
    assert_one_line(result, "No space left on device")


@pytest.mark.parametrize("output", ["", "song.lab"])
def test_a_read_only_folder(song, tmp_path, output):
    (locked := tmp_path / "locked").mkdir(0o555)
    result = run_command("analyse", song, "-o", locked / output, prefix=ORDINARY_USER)
    assert_one_line(result, f"{locked / output}: cannot write")
    assert not list(locked.iterdir())


@pytest.mark.parametrize("words", [("analyse", "song.wav"), ("list",), ("--help",)])
def test_a_closed_pipe(song, words):
    reader, writer = os.pipe()
    os.close(reader)
    result = run_command(*words, stdout=writer, cwd=song.parent, env={"PYTHONUNBUFFERED": ""})
    os.close(writer)
    assert_one_line(result, "the pipe was closed")


def test_ctrl_c_while_reading(song, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    words = [*COMMAND, "analyse", pipe, "-o", tmp_path / "song.lab"]
    with subprocess.Popen(words, stderr=subprocess.PIPE) as process, pipe.open("wb") as feed:
        feed.write(song.read_bytes()[:200_000])
        feed.flush()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1] == b"chordplugins: interrupted\n"
    assert process.returncode == 130
    assert set(tmp_path.iterdir()) == {song, pipe}
