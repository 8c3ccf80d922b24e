"""``--lyrics`` on the command line, with words that have their times."""

import webbrowser

import pytest

from chordplugins.cli import main
from tests.lyrics.songs import LRC, SONG
from tests.page.pages import data_in
from tests.recordings import write_song


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_song(tmp_path / "song.wav")
    (tmp_path / "song.lrc").write_text("[00:00]one\n[00:02]two\n[00:04]three\n[00:06]four\n")
    return tmp_path


def test_play_takes_the_lrc_beside_the_recording_and_analyse_does_not(folder, monkeypatch, capsys):
    monkeypatch.setattr(webbrowser, "open", lambda _: True)
    assert main(["play", "song.wav"]) == 0
    assert "using the lyrics in song.lrc" in capsys.readouterr().err
    blocks = data_in(folder / "song.html")["lyrics"]
    assert [line["text"] for block in blocks for line in block["lines"]][:2] == ["one", "two"]
    assert main(["analyse", "song.wav", "-f", "chordpro"]) == 0
    assert "three" not in capsys.readouterr().out


def test_a_result_is_made_again_when_its_words_change(folder):
    command = ["analyse", "song.wav", "--lyrics", "song.lrc", "-f", "chordpro", "-o", "out/"]
    assert main(command) == 0
    assert "[C]one\n[F]two\n[Am]three\n[G]four\n" in (folder / "out/song.chordpro").read_text()
    (folder / "song.lrc").write_text("[00:00]uno\n[00:02]dos\n")
    assert main(command) == 0
    assert "[C]uno\n[F]dos" in (folder / "out/song.chordpro").read_text()


def test_convert_adds_words_to_a_saved_analysis(folder, capsys):
    SONG.save("saved.jams")
    (folder / "words.lrc").write_text(LRC + "[05:00]too late\n")
    assert main(["convert", "saved.jams", "sung.jams", "--lyrics", "words.lrc"]) == 0
    assert "1 of 9 lines start after the music has ended" in capsys.readouterr().err
    assert main(["convert", "sung.jams", "-", "-f", "sheet", "--capo", "2"]) == 0
    assert "[Verse]\nF        C\nover the water\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("analyse song.wav -f sheet", 2, "give them with --lyrics"),
        ("analyse song.wav --lyrics song.lrc", 0, "-f sheet prints"),
        ("analyse song.wav --lyrics song.lrc -o song.lrc", 2, "also an input"),
        ("analyse song.wav --lyrics song.wav -f sheet", 1, "song.wav: is not text"),
        ("analyse song.wav --lyrics no.lrc -f sheet", 1, "no.lrc: cannot read"),
        ("analyse song.wav --lyrics plain.txt -f lrc --lyrics-model .", 1, "is no Whisper model"),
    ],
)
def test_slips_are_explained(folder, capsys, words, status, message):
    (folder / "plain.txt").write_text("one\ntwo")
    assert main(words.split()) == status
    assert message in capsys.readouterr().err
