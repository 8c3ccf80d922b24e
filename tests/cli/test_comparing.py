"""Several methods on one recording: ``-m a,b`` for ``analyse`` and ``view``."""

import json
import os
from pathlib import Path

import pytest

import chordplugins
from chordplugins.batch import jobs
from chordplugins.cli import main
from chordplugins.formats import read_chords
from tests.hosts import SonicVisualiser
from tests.recordings import CHORDS, assert_same_chords, write_song


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    write_song(Path("m/a.wav"))

    def run(line, status=0):
        assert main(line.split()) == status
        return capfd.readouterr()

    return run


def settings_by_method(text):
    sandboxes = (annotation["sandbox"] for annotation in json.loads(text)["annotations"])
    return {box["method"]: box["parameters"] for box in sandboxes if box["output"] == "chords"}


def test_the_audio_is_decoded_once_and_each_method_gives_what_it_gives_alone(run, monkeypatch):
    methods, reads, read_file = (
        ["mauch", "leadsheet", "live"],
        [],
        jobs.read_file,
    )
    monkeypatch.setattr(jobs, "read_file", lambda *given: reads.append(1) or read_file(*given))
    run(f"analyse m/a.wav -m {','.join(methods)} -o a.jams")
    assert len(reads) == 1
    assert list(settings_by_method(Path("a.jams").read_text())) == methods
    for method in methods:
        alone = chordplugins.analyse("m/a.wav", method=method, outputs=[]).chords
        assert_same_chords(read_chords("a.jams", annotator=method), alone, 1e-5)


def test_a_setting_is_for_all_that_have_it_unless_it_names_a_method(run):
    words = "-p mauch.notation=roman -p notation=leadsheet -p harmonics=4 -p mauch.bass=off"
    found = settings_by_method(run(f"analyse m/a.wav -m papadopoulos,mauch {words} -f jams").out)
    assert [settings["notation"] for settings in found.values()] == ["leadsheet", "roman"]
    assert int(found["papadopoulos"]["harmonics"]) == 4
    assert found["mauch"]["bass"] == chordplugins.find_method("mauch")(bass="off").settings["bass"]


def test_a_batch_is_redone_when_a_later_method_changes(run):
    write_song(Path("m/b.wav"), ["E:maj"])
    command = "analyse m -m papadopoulos,mauch -o out/"
    assert run(command).err.startswith("2 analysed")
    assert read_chords("out/b.jams", annotator="mauch").labels == ["E:maj"]
    assert run(command).err.startswith("0 analysed")
    Path("m/b.wav").unlink()
    assert run(f"{command} -p mauch.bass=off").err.startswith("1 analysed")


def test_a_repeated_method_keeps_the_last_with_a_hint(run):
    printed = run("analyse m/a.wav -m mauch -m papadopoulos -f jams")
    assert list(settings_by_method(printed.out)) == ["papadopoulos"]
    assert "-m mauch,papadopoulos" in printed.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("analyse m/a.wav -m mauch,bello", "lab holds only one method's chords; for several: jams"),
        ("analyse m -m mauch,bello -f jams -f csv -o out/", "csv holds only one"),
        ("analyse m -m mauch,nobody -o out/", "there is no method 'nobody'"),
        ("analyse m -m mauch -p bello.bass=off", "-m does not name bello"),
        ("analyse m -m mauch,bello -p nothing=1 -o out/", "has no parameter 'nothing'"),
        ("play m/a.wav -m mauch,bello", "only analyse and view take several"),
    ],
)
def test_what_cannot_be_compared_is_refused_at_once(run, line, cause):
    assert cause in run(line, 2).err
    assert [path.name for path in Path().iterdir()] == ["m"]


def test_sonic_visualiser_opens_a_session_of_two_methods_beside_the_recording(
    run, tmp_path, monkeypatch
):
    Path("m/a.sv").write_text("mine")
    program = Path("sonic-visualiser")
    program.write_text('#!/bin/sh\ncp "$1" shown.sv; echo "$1" > opened\n')
    program.chmod(0o755)
    with monkeypatch.context() as patch:
        patch.setenv("PATH", f"{tmp_path}:{os.defpath}")
        patch.setenv("QT_QPA_PLATFORM", "offscreen")
        run("view m/a.wav -m leadsheet,mauch -p mauch.notation=harte")
    assert Path("opened").read_text() == f"{tmp_path}/m/a-2.sv\n"
    assert sorted(path.name for path in Path("m").iterdir()) == ["a.sv", "a.wav"]

    steps = [["/setcurrent 1 4"], ["/setcurrent 2 2"], ["/setcurrent 5 2"]]
    layers = SonicVisualiser(tmp_path / "home").export([f'/open "{tmp_path}/shown.sv"'], steps)
    labels = [[row[3] for row in rows] for rows in layers]
    assert labels == [["C", "F", "Am", "G"], CHORDS, ["C:major"]]
