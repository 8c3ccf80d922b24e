import shutil

import jams
import mido
import numpy as np
import pytest
import soundfile

from chordplugins.cli import main
from chordplugins.formats import FORMATS, read_annotation, read_chords
from tests.formats.examples import BEAT_TIMES, CONFIDENCE, ROWS, SAMPLES, full_analysis, rounded

pytestmark = pytest.mark.filterwarnings("always::chordplugins.errors.ChordPluginsWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for suffix in ("jams", "lab"):
        shutil.copy(SAMPLES / f"0.1.0.{suffix}", f"song.{suffix}")
    return tmp_path


def record(name="song.wav", rate=8000):
    soundfile.write(name, np.zeros(9 * rate), rate)


@pytest.mark.parametrize(
    "name", [name for name in FORMATS if name not in ("beats", "sheet", "lrc")]
)
def test_untidy_chords_reach_every_format(folder, name):
    record()
    (folder / "song.lab").write_text("1 2 Am\n2 3 Am\n4 5.001 X\n5 6 D/F#\n")
    assert main(["convert", "song.lab", f"out.{name}"]) == 0
    assert (folder / f"out.{name}").stat().st_size > 40


def test_jams_to_jams_keeps_everything():
    include = ["chroma", "subchords", "notes"]
    full_analysis().save("full.jams", include=include, title="Title")
    assert main(["convert", "full.jams", "again.jams", "--annotator", "0"]) == 0
    first, again = (jams.load(name, validate=True) for name in ("full.jams", "again.jams"))
    assert again.file_metadata == first.file_metadata
    for before, after in zip(first.annotations, again.annotations, strict=True):
        assert list(after.data) == list(before.data)
        assert after.annotation_metadata == before.annotation_metadata


def test_each_target_keeps_what_it_can_of_a_jams_file(capsys):
    for target in ("out.csv", "out.svl", "out.mid"):
        assert main(["convert", "song.jams", target]) == 0
    assert read_chords("out.csv").confidence.tolist() == CONFIDENCE
    layers = read_annotation("out.svl").analysis
    assert (layers.source_rate, layers.outputs["key"].labels) == (48000, ["B:major"])
    assert layers.outputs["beats"].times.tolist() == BEAT_TIMES.tolist()
    assert [m.key for m in mido.MidiFile("out.mid") if m.type == "key_signature"] == ["B"]
    assert main(["convert", "song.jams", "-", "-f", "chart", "--transpose", "1"]) == 0
    chart, complaints = capsys.readouterr()
    assert all(part in chart for part in ("C major", "120 bpm", "| Dm"))
    assert not complaints


def test_a_gap_is_no_chord_in_a_chart(folder, capsys):
    (folder / "gap.lab").write_text("0 2 C\n6 8 G\n")
    assert main(["convert", "gap.lab", "-", "-f", "chart"]) == 0
    chart, complaints = capsys.readouterr()
    assert "N.C." in chart
    assert "a gap from 2.00 to 6.00 s is shown as N.C." in complaints


def test_a_layer_takes_its_rate_from_the_audio(capsys):
    assert main(["convert", "song.lab", "out.svl"]) == 0
    assert "taking the audio to be at 44100 Hz" in capsys.readouterr().err
    record("other.flac", 16000)
    assert main(["convert", "song.lab", "out.svl", "--audio", "other.flac"]) == 0
    assert read_annotation("out.svl").analysis.source_rate == 16000
    record()
    assert main(["convert", "song.lab", "out.svl"]) == 0
    assert read_annotation("out.svl").analysis.source_rate == 8000


def test_the_audio_ends_the_last_of_a_list_of_changes(folder, capsys):
    record()
    (folder / "changes.csv").write_text("0,C\n2,Am\n")
    assert main(["convert", "changes.csv", "-", "--audio", "song.wav"]) == 0
    assert capsys.readouterr().out == "0.000000\t2.000000\tC:maj\n2.000000\t9.000000\tA:min\n"


def test_the_annotator_that_was_taken_is_named(capsys):
    full_analysis().save("two.jams", include=["subchords"])
    assert main(["convert", "two.jams", "out.lab"]) == 0
    assert "using annotator 0 'papadopoulos', not 1 'subchords'" in capsys.readouterr().err
    assert main(["convert", "two.jams", "out.lab", "--annotator", "subchords"]) == 0
    assert read_chords("out.lab").labels == ["E:maj", "B:maj"]


def test_a_folder_is_mirrored_and_a_bad_file_costs_only_itself(folder, capsys):
    (folder / "in/album").mkdir(parents=True)
    shutil.copy("song.lab", "in/album/曲 #1.v2.lab")
    (folder / "in/a bad one.lab").write_text("0 1 C\n1 2 ?\n")
    assert main(["convert", "in", "out", "-f", "csv"]) == 1
    assert "a bad one.lab: line 2" in capsys.readouterr().err
    (written,) = (folder / "out").rglob("*.csv")
    assert written == folder / "out/album/曲 #1.v2.csv"
    assert rounded(read_chords(written)) == ROWS


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["song.lab", "./song.lab"], 2, "also an input"),
        (["song.jams", "./"], 2, "also an input"),
        (["song.lab", "out.doc"], 2, "out.doc: there is no format"),
        (["song.lab", "out.sv"], 2, "name it with --audio"),
        ([".", "out.lab"], 2, "a folder needs a folder"),
        (["gone.lab", "out.lab"], 1, "gone.lab: cannot read"),
    ],
)
def test_a_refusal_is_one_line_and_changes_nothing(folder, capsys, words, status, message):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["convert", *words]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
