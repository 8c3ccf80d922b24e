"""The command line, FluidSynth and Sonic Visualiser, as a musician uses them."""

import os
import shutil
import subprocess

import jams
import mido
import pytest
import soundfile

from chordplugins import analyse
from chordplugins.cli import main
from chordplugins.formats import read_annotation
from chordplugins.training.render.soundfonts import find_soundfont
from tests.hosts import SonicVisualiser, install_plugins, vamp_collect
from tests.musicians.band import RATE, play
from tests.musicians.pieces import written

SONG = "E . . . | C#m . . . | A . . . | B . . . | E . . . | G#m . . . | A . B . | E . . ."
LABELS = ["E:maj", "C#:min", "A:maj", "B:maj", "E:maj", "G#:min", "A:maj", "B:maj", "E:maj"]


@pytest.fixture
def song(tmp_path):
    soundfile.write(tmp_path / "song.wav", play(SONG)[0], RATE)
    return tmp_path / "song.wav"


def test_one_command_writes_jams_midi_and_a_chart(song, tmp_path):
    formats = ["-f", "jams", "-f", "mid", "-f", "chart", "--capo", "2"]
    assert main(["analyse", str(song), *formats, "-o", f"{tmp_path}/out/"]) == 0
    jam = jams.load(str(tmp_path / "out/song.jams"), validate=True)
    values = {a.namespace: [observation.value for observation in a.data] for a in jam.annotations}
    assert values["chord"] == LABELS
    assert values["beat"] == [1, 2, 3, 4] * 8
    assert values["key_mode"] == ["E:major"]
    markers = [m.text for m in mido.MidiFile(tmp_path / "out/song.mid") if m.type == "marker"]
    assert markers == ["E", "C#m", "A", "B", "E", "G#m", "A", "B", "E"]
    assert "| D       | F#m     | G . A . | D       |" in (tmp_path / "out/song.chart").read_text()


def test_a_host_gets_beats_key_notes_and_roman_numerals(song, tmp_path):
    plugins = install_plugins(tmp_path / "vamp", ["leadsheet"])
    outputs = [f"leadsheet:{name}" for name in ("chords", "beats", "key", "notes")]
    chords, beats, keys, notes = vamp_collect(plugins, outputs, song, parameters={"notation": 2})
    assert " ".join(chord.label for chord in chords) == "I vi IV V I iii IV V I"
    assert [beat.values for beat in beats] == [[1], [2], [3], [4]] * 8
    assert [beat.start for beat in beats] == pytest.approx(play(SONG)[1], abs=0.03)
    assert [key.label for key in keys] == ["E:major"]
    assert {note.values[0] % 12 for note in notes if note.start == 0} == {4, 8, 11}


def test_our_midi_file_is_heard_as_the_same_chords_at_the_same_times(tmp_path):
    original, midi, audio = written(SONG, 0.55, start=1.3), tmp_path / "a.mid", tmp_path / "a.wav"
    original.save(midi)
    soundfont = find_soundfont("timgm6mb")
    subprocess.run(["fluidsynth", "-niq", "-r", "22050", "-F", audio, soundfont, midi], check=True)
    chords = analyse(audio, outputs=[]).chords
    assert chords.labels[:10] == ["N", *LABELS]
    assert chords.intervals[:10, 0] == pytest.approx(original.chords.intervals[:, 0], abs=0.15)


@pytest.fixture
def run_view_with(tmp_path, monkeypatch):
    """Run ``view``, with these shell commands as the only ``sonic-visualiser``."""

    def run(script, audio):
        program = tmp_path / "bin/sonic-visualiser"
        program.parent.mkdir()
        program.write_text(f"#!/bin/sh\nPATH={os.defpath}\n{script}\n")
        program.chmod(0o755)
        (tmp_path / "tmp").mkdir()
        monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "tmp"))
        monkeypatch.setenv("PATH", str(program.parent))
        monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
        return main(["view", str(audio)])

    return run


@pytest.mark.parametrize("suffix", [".wav", ".m4a"])
def test_view_opens_a_session_that_sonic_visualiser_can_save(song, tmp_path, run_view_with, suffix):
    audio = song.with_name(f"曲 #1{suffix}")
    subprocess.run(["ffmpeg", "-v", "error", "-i", song, audio], check=True)
    home, saved, osc = tmp_path / "home", tmp_path / "saved.sv", tmp_path / "script.osc"
    SonicVisualiser(home)
    osc.write_text(f'/setcurrent 2 2\n/exportlayer "{home}/chroma.csv"\n/save "{saved}"\n/quit\n')
    real = f"timeout -k 2 120 {shutil.which('sonic-visualiser')} --no-audio --no-splash --no-osc"
    # A script may start before a file on the command line is open, so the script opens it.
    opening = f"""sed -i '1i /open "'"$1"'"' "{osc}" """
    script = f'{opening}\nHOME="{home}" LC_ALL=C.UTF-8 {real} --osc-script "{osc}"'
    assert run_view_with(script, audio) == 0
    shown = read_annotation(saved).analysis
    assert shown.chords.labels[:9] == LABELS
    assert shown.outputs["beats"].labels == ["1", "2", "3", "4"] * 8
    assert (home / "chroma.csv").read_text().splitlines()[0].count(",") == 11
    assert not list((tmp_path / "tmp").iterdir())


def test_view_keeps_a_session_that_was_saved_in_place(song, tmp_path, run_view_with, capsys):
    assert run_view_with('echo corrected > "$1"', song) == 0
    kept = tmp_path / "song.sv"
    assert kept.read_text() == "corrected\n"
    assert str(kept) in capsys.readouterr().err


def test_view_says_how_to_get_sonic_visualiser(song, monkeypatch, capsys):
    monkeypatch.setattr("chordplugins.cli.view._PROGRAMS", ["sonic-visualiser"])
    monkeypatch.setenv("PATH", str(song.parent))
    assert main(["view", str(song)]) == 1
    assert "apt install sonic-visualiser" in capsys.readouterr().err


@pytest.mark.parametrize(("samples", "method"), [(1, "leadsheet"), (2 * RATE, "papadopoulos")])
def test_silence_can_be_written_for_players(tmp_path, samples, method):
    soundfile.write(tmp_path / "a.wav", [0.0] * samples, RATE)
    formats = [f"--format={name}" for name in ("chart", "chordpro", "mid", "png")]
    assert main(["analyse", f"{tmp_path}/a.wav", "-m", method, *formats, "-o", str(tmp_path)]) == 0
    assert (tmp_path / "a.chart").read_text() == "a\nNo chords\n"
    assert not [m for m in mido.MidiFile(tmp_path / "a.mid") if m.type == "note_on"]
