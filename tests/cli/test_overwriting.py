"""One rule for every command: only what we wrote, and nobody has changed, goes without a copy."""

import errno
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import chordplugins
from chordplugins.batch.record import RECORD_NAME
from chordplugins.cli import main
from chordplugins.formats import read_chords
from tests.recordings import write_song

QUICK = "-m papadopoulos"
WRITERS = {
    f"analyse m/a.wav {QUICK} -o out/a.lab": "out/a.lab",
    "convert m/a.lab out/a.csv": "out/a.csv",
    "convert m out/ -f csv": "out/a.csv",
    f"play m/a.wav {QUICK} -o out/a.html": "out/a.html",
    "evaluate m/a.lab m/a.lab --confusions out/a.png": "out/a.png",
    "listen m/a.wav -o out/a.lab": "out/a.lab",
    "train papadopoulos m --no-cache -o out/a.npz": "out/a.npz",
}


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("webbrowser.open", lambda _: True)
    sing("C:maj")
    Path("out").mkdir()


@pytest.fixture
def run(capfd):
    def run(line, status=0):
        assert main(line.split()) == status
        return capfd.readouterr().err

    return run


def sing(chord):
    write_song(Path("m/a.wav"), [chord])
    Path("m/a.lab").write_text(f"0 2 {chord}\n")


def copies(folder="out"):
    return [path.read_bytes() for path in sorted(Path(folder).glob("*.bak"), key=os.path.getmtime)]


@pytest.mark.parametrize(("command", "result"), WRITERS.items())
def test_a_users_file_and_an_edited_result_are_each_copied_once(run, command, result):
    write_song(Path("m/a.wav"), ["C:maj", "A:min"])
    Path("m/a.lab").write_text("0 2 C:maj\n2 4 A:min\n")
    Path(result).write_bytes(b"mine")
    assert f"moved to {result}.bak" in run(command)
    assert "moved" not in run(command)
    edited = Path(result).read_bytes() + b"la la"
    Path(result).write_bytes(edited)
    assert f"moved to {result}.2.bak" in run(command)
    assert sorted(copies()) == sorted([b"mine", edited])


@pytest.mark.parametrize("command", list(WRITERS)[:4])
def test_our_own_result_needs_no_copy_in_a_copied_folder_without_a_home(run, monkeypatch, command):
    monkeypatch.setenv("HOME", "/dev/null")
    run(command)
    Path("out").rename("old")
    shutil.copytree("old", "out", copy_function=shutil.copy)
    sing("D:min")
    run(command)
    assert Path(WRITERS[command]).read_bytes() != Path("old", WRITERS[command][4:]).read_bytes()
    assert not copies()


def test_an_edit_that_keeps_the_size_and_the_time_is_noticed(run):
    run("convert m/a.lab out/a.csv")
    result, status = Path("out/a.csv"), Path("out/a.csv").stat()
    result.write_text(result.read_text().replace("C:maj", "E:min"))
    os.utime(result, ns=(status.st_atime_ns, status.st_mtime_ns))
    run("convert m/a.lab out/a.csv")
    assert b"E:min" in copies()[0]


def test_a_batch_keeps_a_chart_that_was_made_from_corrected_chords(run):
    Path("corrected.lab").write_text("0 2 G:7\n")
    run("convert corrected.lab out/a.chart")
    assert "out/a.chart: it was edited, so it is kept" in run(f"analyse m {QUICK} -f chart -o out/")
    assert "G7" in Path("out/a.chart").read_text()


def test_a_batch_copies_a_file_of_which_it_has_no_record(run):
    Path("out/a.lab").write_bytes(b"mine")
    assert "moved to out/a.lab.bak" in run(f"analyse m {QUICK} -f lab -o out/")
    assert (copies(), read_chords("out/a.lab").labels) == ([b"mine"], ["C:maj"])


def test_a_batch_knows_a_result_that_was_written_alone(run):
    write_song(Path("m/live/b.wav"), ["E:maj"])
    run(f"analyse m/live/b.wav {QUICK} -p notation=roman -o m/live/b.csv")
    assert run(f"analyse m {QUICK} -f csv -o m/").startswith("2 analysed")


def test_an_earlier_take_is_kept(run):
    run("listen m/a.wav -o out/take.lab")
    sing("D:min")
    run("listen m/a.wav -o out/take.lab")
    assert b"C:maj" in copies()[0]
    assert read_chords("out/take.lab").labels == ["D:min"]


def test_saved_corrections_are_replaced_only_by_force(run):
    analysis = chordplugins.analyse("m/a.wav", method="papadopoulos")
    replace(analysis, corrections={"chords": analysis.chords}).save("out/a.jams")
    saved = Path("out/a.jams").read_bytes()
    assert "holds your corrections" in run(f"analyse m/a.wav {QUICK} -o out/a.jams", 1)
    assert "holds your corrections" in run("listen m/a.wav -o out/a.jams", 1)
    assert "it was edited, so it is kept" in run(f"analyse m {QUICK} -o out/")
    assert Path("out/a.jams").read_bytes() == saved
    run(f"analyse m/a.wav {QUICK} -o out/a.jams --force")
    assert Path("out/a.jams").read_bytes() != saved


@pytest.mark.parametrize("is_first_run", [True, False])
@pytest.mark.parametrize("step", ["open", "replace"], ids=["the record", "the result"])
def test_after_a_full_disk_our_results_are_still_ours(run, monkeypatch, step, is_first_run):
    command, real = f"analyse m {QUICK} -f csv -o m/", getattr(Path, step)

    def fail(path, *arguments, **options):
        if step == "replace" or (path.name == RECORD_NAME and arguments != ("rb",)):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(path, *arguments, **options)

    if not is_first_run:
        run(command)
    sing("D:min")
    with monkeypatch.context() as patch:
        patch.setattr(Path, step, fail)
        assert "No space left" in run(command, 1)
    sing("E:maj")
    assert run(command).startswith("1 analysed")
    assert (read_chords("m/a.csv").labels, copies("m")) == (["E:maj"], [])


def test_a_draft_is_removed_once_its_writer_is_dead(run):
    program = (
        "from chordplugins._support.atomic import write_whole\n"
        "write_whole('out/b.lab', b'x', lambda draft: (print(flush=True), input()))"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as writer:
        writer.stdout.readline()
        run("convert m/a.lab out/a.csv")
        assert len(list(Path("out").glob(".*.part"))) == 1
        writer.kill()
    run("convert m/a.lab out/a.csv")
    assert not list(Path("out").glob(".*.part"))
