"""What a musician tells the commands: a bar line, the key, an instrument, another file's beats."""

from pathlib import Path

import mido
import numpy as np
import pytest

from chordplugins.cli import main
from chordplugins.formats import read_annotation, read_beats
from tests.page.pages import data_in
from tests.recordings import CHORDS, write_song


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("webbrowser.open", lambda _: True)
    write_song(Path("m/a.wav"))
    Path("m/a.lab").write_text("".join(f"{2 * i} {2 * i + 2} {c}\n" for i, c in enumerate(CHORDS)))
    Path("beats.txt").write_text("".join(f"{beat / 2} {beat % 4 + 1}\n" for beat in range(16)))

    def run(line, status=0):
        assert main(line.split()) == status
        return capfd.readouterr()

    return run


def bar_lines(path):
    beats = read_beats(path)
    return beats[beats[:, 1] == 1, 0]


@pytest.mark.parametrize("command", ["analyse m/a.wav -o a.jams", "convert m/a.lab a.jams"])
def test_the_bars_follow_each_downbeat(run, command):
    run(f"{command} --beats beats.txt --downbeat 2.52")
    np.testing.assert_allclose(bar_lines("a.jams"), [0.5, 2.5, 4.5, 6.5])
    run(f"{command} --beats beats.txt --downbeat 0:05.5 --downbeat 2.5")
    assert {2.5, 5.5} <= set(bar_lines("a.jams"))
    assert not list(Path().glob("*.bak"))


def test_a_downbeat_moves_the_bars_of_a_page(run):
    run("play m/a.wav --beats beats.txt -o before.html")
    run("play m/a.wav --beats beats.txt --downbeat 2.5 -o after.html")
    run("analyse m/a.wav --beats beats.txt --downbeat 2.5 -o same.html")
    assert data_in(Path("before.html")) != data_in(Path("after.html")) == data_in(Path("same.html"))


def test_a_new_downbeat_makes_a_result_out_of_date(run):
    run("analyse m/a.wav --beats beats.txt -o out/")
    run("analyse m/a.wav --beats beats.txt --downbeat 1 -o out/")
    assert 1 in bar_lines("out/a.jams")


def test_the_key_gives_the_numerals_and_is_saved(run):
    printed = run("convert m/a.lab - -f csv --key Am --notation roman").out
    assert [line.split(",")[2] for line in printed.splitlines()[1:]] == ["III", "VI", "i", "VII"]
    run("convert m/a.lab a.jams --key A:minor")
    assert read_annotation("a.jams").analysis.keys.labels == ["A:minor"]


@pytest.mark.parametrize("command", ["analyse m/a.wav -o a.mid", "convert m/a.lab a.mid"])
def test_the_instrument_is_counted_from_1(run, command):
    assert run(f"{command} --instrument 25").err == ""
    assert 24 in {m.program for m in mido.MidiFile("a.mid") if m.type == "program_change"}


def test_another_songs_beats_get_a_warning(run):
    Path("other.lab").write_text("0 30 Eb:maj\n")
    run("convert other.lab other.jams --beats beats.txt")
    assert "may be of another recording" in run("analyse m/a.wav --beats other.jams").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("convert m/a.lab - --key purple", "key cannot be 'purple'"),
        ("convert m/a.lab - --downbeat 1", "m/a.lab: "),
        ("convert m/a.lab - --beats beats.txt --downbeat 99", "m/a.lab: "),
        ("convert m out/ --downbeat 1", "belongs to one file"),
        ("convert m/a.lab a.mid --instrument 0", "instrument cannot be 0"),
        ("analyse m/a.wav -m papadopoulos --downbeat 1", "beats"),
    ],
)
def test_what_cannot_be_followed_is_refused(run, line, cause):
    assert cause in run(line, 2).err
