"""Users' annotations are kept, and files may come from patterns, pipes and network drives."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from queue import SimpleQueue

import pytest

from chordplugins._support import threads
from chordplugins._support.extras import install_hint
from chordplugins.batch.record import RECORD_NAME
from chordplugins.cli import main
from chordplugins.formats import read_chords
from tests.command import COMMAND, run_command
from tests.recordings import CHORDS, encode, song, write_song

OWN = "0 8 D:min\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    write_song(Path("m/a.wav"))

    def run(line, status=0):
        assert main(line.split()) == status
        return capfd.readouterr()

    return run


def copies():
    return {path.name: path.read_text() for path in Path("m").glob("*.bak")}


@pytest.mark.parametrize(
    "command",
    [
        "analyse m/a.wav -o m/a.lab",
        "analyse other.wav -o m/a.lab",
        "convert a.csv m/a.lab",
        "convert a.csv m/ -f lab",
    ],
)
def test_an_annotation_is_moved_aside_once(run, command):
    shutil.copy("m/a.wav", "other.wav")
    run("analyse m/a.wav -o a.csv")
    Path("m/a.lab").write_text(OWN)
    assert "moved to m/a.lab.bak" in run(command).err
    assert read_chords("m/a.lab").labels == CHORDS
    write_song(Path("m/a.wav"), ["E:maj"])
    write_song(Path("other.wav"), ["E:maj"])
    Path("a.csv").write_text("0,2,E:maj\n")
    assert run(command).err == ""
    assert copies() == {"a.lab.bak": OWN}
    Path("m/a.lab").write_text("0 8 G:min\n")
    run(command)
    assert copies() == {"a.lab.bak": OWN, "a.lab.2.bak": "0 8 G:min\n"}


@pytest.mark.parametrize("has_checksums", [True, False])
def test_an_edited_result_is_kept_until_forced(run, has_checksums):
    command = "analyse m -o out/ -f chordpro -f lab"
    run(command)
    if not has_checksums:
        record = Path("out", RECORD_NAME)
        lines = [json.loads(line) for line in record.read_text().splitlines()]
        for line in lines:
            del line["result_checksum"]
        record.write_text("\n".join(map(json.dumps, lines)))
    Path("out/a.chordpro").write_text("la la")
    assert "out/a.chordpro: it was edited, so it is kept" in run(command).err
    write_song(Path("m/a.wav"), ["E:maj"])
    assert "out/a.chordpro: it was edited, so it is kept" in run(command).err
    assert Path("out/a.chordpro").read_text() == "la la"
    assert read_chords("out/a.lab").labels == ["E:maj"]
    run(f"{command} --force")
    assert "{title: a}" in Path("out/a.chordpro").read_text()


def test_corrected_chords_that_were_converted_over_a_result_are_kept(run):
    run("analyse m -o out/")
    Path("corrected.lab").write_text(OWN)
    run("convert corrected.lab out/a.jams")
    assert "it was edited, so it is kept" in run("analyse m -o out/").err
    assert read_chords("out/a.jams").labels == ["D:min"]


def test_a_result_that_was_only_copied_is_not_taken_for_edited(run):
    run("analyse m -o out/")
    os.utime("out/a.jams", (0, 0))
    assert run("analyse m -o out/").err.startswith("1 analysed")


def test_a_drive_whose_inodes_are_all_zero(run, monkeypatch):
    run("analyse m -o out/")
    real_stat = os.stat

    def stat(*arguments, **options):
        status = real_stat(*arguments, **options)
        times = {"st_mtime_ns": status.st_mtime_ns, "st_mtime": status.st_mtime}
        return os.stat_result((status[0], 0, *status[2:]), times)

    monkeypatch.setattr(os, "stat", stat)
    run("analyse m -o out/ --force")
    assert "also an input" in run("convert out/a.jams out/../out/a.jams", 2).err


def test_patterns_are_expanded_by_every_command(run):
    write_song(Path("x[1]/b.wav"))
    run("analyse m/*.wav x[1]/?.wav -o out/")
    assert sorted(path.name for path in Path("out").glob("*.jams")) == ["a.jams", "b.jams"]
    assert "C:maj" in run("convert out/a.* -").out
    assert "b.jams" in run("evaluate out/a.* out/*.jams").out
    assert "*.mp3: cannot read: No such file" in run("analyse *.mp3", 1).err
    with pytest.raises(SystemExit, match="2"):
        run("convert out/*.jams -")


def test_every_wait_for_a_thread_has_a_timeout(monkeypatch):
    timeouts = []

    class WatchedQueue(SimpleQueue):
        def get(self, timeout=None):
            timeouts.append(timeout)
            return super().get(timeout=timeout)

    monkeypatch.setattr(threads, "SimpleQueue", WatchedQueue)
    assert list(threads.run_ahead(number for number in range(3))) == [0, 1, 2]
    assert timeouts
    assert None not in timeouts


@pytest.mark.parametrize(("suffix", "codec"), [("wav", "pcm_s16le"), ("m4a", "aac")])
def test_a_dash_is_standard_input(tmp_path, suffix, codec):
    audio = encode(tmp_path / f"a.{suffix}", codec, song()[:, None], 44100).read_bytes()
    words = [*COMMAND, "analyse", "-", "-f", "jams"]
    analysed = subprocess.run(words, input=audio, capture_output=True, check=True)
    assert analysed.stderr == b""
    converted = run_command("convert", "-", "-", input=analysed.stdout.decode())
    assert [line.split()[2] for line in converted.stdout.splitlines()][:4] == CHORDS


@pytest.mark.parametrize(
    "fault",
    [
        "    def analyse(self, signal): return 1 / 0",
        "    analyse = None\n    def prepare(self): open('missing')",
        "    1 / 0",
    ],
    ids=["analysing", "preparing", "importing"],
)
def test_a_fault_in_another_packages_plugin_shows_its_traceback(run, fault):
    Path("theirs.py").write_text(
        "from chordplugins import Plugin\n"
        f"class Theirs(Plugin):\n    identifier = 'theirs'\n{fault}"
    )
    Path("theirs-1.dist-info").mkdir()
    Path("theirs-1.dist-info/METADATA").write_text("Name: theirs\nVersion: 1\n")
    Path("theirs-1.dist-info/entry_points.txt").write_text(
        "[chordplugins.methods]\ntheirs = theirs:Theirs\n"
    )
    done = run_command("analyse", "m/a.wav", "-m", "theirs")
    assert done.returncode == 1
    assert 'theirs.py", line ' in done.stderr


def test_the_hint_for_an_extra_suits_every_installer():
    for command in ("pip install", "pipx install --force", "uv tool install"):
        assert f"{command} 'chordplugins[dask]'" in install_hint("dask")
