"""Slips of the hand lose nothing, and are answered in words."""

import pytest

import chordplugins
from chordplugins.cli import main
from chordplugins.errors import ChordPluginsWarning
from chordplugins.formats import read_chords
from chordplugins.models.modelfile import shipped_model
from chordplugins.training.corpus import load_corpus
from tests.recordings import CHORDS, write_song

OWN_LABELS = "0 8 D:min\n"


@pytest.fixture(autouse=True)
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_song(tmp_path / "corpus/song.wav")
    (tmp_path / "corpus/song.lab").write_text(OWN_LABELS)
    return tmp_path / "corpus"


def test_an_annotation_beside_its_recording_is_replaced_only_by_force(corpus, capsys):
    command = ["analyse", "corpus", "-o", "corpus/", "-f", "lab"]
    assert main(command) == 1
    assert "song.lab: this may be your own annotation" in capsys.readouterr().err
    assert (corpus / "song.lab").read_text() == OWN_LABELS
    assert main([*command, "--force"]) == 0
    assert read_chords(corpus / "song.lab").labels == CHORDS
    assert main([*command, "-p", "steadiness=2"]) == 0


@pytest.mark.parametrize(
    "command",
    [
        "analyse corpus/song.wav -f lab -o other.wav",
        "convert corpus/song.lab other.wav -f lab",
        "train papadopoulos corpus -o other.wav",
    ],
)
def test_no_command_writes_over_a_recording(tmp_path, command):
    before = write_song(tmp_path / "other.wav").read_bytes()
    assert main(command.split()) == 2
    assert (tmp_path / "other.wav").read_bytes() == before


@pytest.mark.parametrize("command", ["--quick analyse a.wav", "train -o m.npz mauch corpus"])
def test_an_option_too_early_is_a_usage_error(command, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(command.split())
    assert "stands too early" in capsys.readouterr().err


def test_an_option_without_effect_is_pointed_out(capsys):
    assert main(["analyse", "corpus/song.wav", "-o", "-", "--capo", "2"]) == 0
    printed = capsys.readouterr()
    assert [line.split()[2] for line in printed.out.splitlines()] == CHORDS
    assert "--capo has no effect here; the formats that take it: chart, chordpro" in printed.err


def test_a_model_without_effect_is_pointed_out():
    model = shipped_model("papadopoulos")
    with pytest.warns(ChordPluginsWarning, match="only with observations=1"):
        chordplugins.analyse("corpus/song.wav", method="papadopoulos", model=model)


def test_a_corpus_follows_links_and_takes_labels_before_estimates(corpus, tmp_path):
    assert main(["analyse", "corpus", "-o", "corpus/"]) == 0
    (tmp_path / "all").mkdir()
    (tmp_path / "all/album").symlink_to(corpus)
    [song] = load_corpus("all")
    assert (song.name, song.chords.labels) == ("album/song", ["D:min"])


@pytest.mark.parametrize(
    ("text", "intervals"),
    [
        ("2 4 C\n6 8 Am\n", [[2, 4], [6, 8]]),
        ("0 4 C\n4 4 G\n8 12 F\n", [[0, 4], [8, 12]]),
        ("0 2 C\n2 2 G\n4 2 F\n", [[0, 2], [2, 4], [4, 6]]),
        (" 0.000000000, 2.000000000: C\n 2.000000000, 3.000000000: G\n", [[0, 2], [2, 5]]),
    ],
)
def test_ends_are_not_taken_for_durations_by_chance(tmp_path, text, intervals):
    (tmp_path / "short.txt").write_text(text)
    assert read_chords("short.txt").intervals.tolist() == intervals


def test_a_quality_in_a_column_of_its_own_is_not_dropped(tmp_path):
    (tmp_path / "split.csv").write_text("0,1,G,7\n1,2,A,min\n")
    assert read_chords("split.csv").labels == ["G:7", "A:min"]
