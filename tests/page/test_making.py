"""The commands that make a page, and the recording that goes into it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hatchling.builders.wheel import WheelBuilder

from chordplugins.audio import read_file
from chordplugins.audio.for_browsers import audio_for_browsers
from chordplugins.charts import page as page_package
from chordplugins.cli import main
from tests.command import run_command
from tests.page.pages import audio_in, chords_in, data_in
from tests.recordings import CHORDS, drums, encode, stereo, write_song

RATE, SECONDS = 48000, 2
SAMPLES = stereo(drums(SECONDS * RATE, RATE) / 2)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("name", "codec", "media_type"),
    [
        ("a.mp3", "libmp3lame", "audio/mpeg"),
        ("a.m4a", "aac", "audio/mp4"),
        ("a.flac", "flac", "audio/flac"),
        ("a.wav", "pcm_s16le", "audio/wav"),
    ],
)
def test_what_every_browser_plays_is_kept_as_it_is(name, codec, media_type):
    path = encode(Path(name), codec, SAMPLES, RATE).rename("named-wrongly.ogg")
    assert audio_for_browsers(path, SECONDS) == (path.read_bytes(), media_type)


def variable_rate_mp3():
    encode(Path("a.wav"), "pcm_s16le", SAMPLES, RATE)
    subprocess.run(["ffmpeg", "-v", "error", "-i", "a.wav", "-q:a", "4", "a.mp3"], check=True)
    return Path("a.mp3")


CONVERTED = {
    "opus": lambda: encode(Path("a.opus"), "libopus", SAMPLES, RATE),
    "alac": lambda: encode(Path("a.m4a"), "alac", SAMPLES, RATE),
    "aiff": lambda: encode(Path("a.aiff"), "pcm_s16be", SAMPLES[:, :1], RATE),
    "video": lambda: encode(Path("a.mp4"), "aac", SAMPLES, RATE, video=True),
    "surround": lambda: encode(Path("a.flac"), "flac", np.tile(SAMPLES / 2, 3), RATE),
    "variable rate": variable_rate_mp3,
}


@pytest.mark.parametrize("kind", CONVERTED)
def test_the_rest_becomes_mp3_with_its_times_unchanged(kind):
    path = CONVERTED[kind]()
    content, media_type = audio_for_browsers(path, SECONDS)
    assert media_type == "audio/mpeg"
    assert content != path.read_bytes()
    Path("copy").write_bytes(content)
    assert audio_for_browsers(Path("copy"), SECONDS).content == content
    original, copy = read_file(path), read_file("copy")
    assert copy.duration == pytest.approx(original.duration, abs=0.03)
    first, second = original.samples[:8000], copy.samples[:8000]
    assert np.correlate(first, second, "full").argmax() == len(first) - 1
    assert np.corrcoef(first, second)[0, 1] > 0.9


def test_a_large_lossless_file_is_made_small():
    soundfile.write("a.wav", np.zeros((30 * 96000, 2), np.int16), 96000)
    assert len(audio_for_browsers(Path("a.wav"), 30).content) < 500_000


@pytest.fixture
def browser(folder, monkeypatch):
    """A program in the browser's place, which notes the address that it is to open."""
    program = folder / "browser"
    note = f"open({str(folder / 'opened')!r}, 'w').write(sys.argv[1])"
    program.write_text(f"#!{sys.executable}\nimport sys\n{note}\n")
    program.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(program))
    return folder / "opened"


def test_play_makes_the_page_and_opens_it_and_replaces_nothing(folder, browser):
    recording = write_song(folder / "music/my song.flac")
    Path("my song.html").write_text("mine")
    for _ in range(2):
        result = run_command("play", recording, "--capo", 2)
        assert (result.returncode, result.stdout, result.stderr) == (0, "my song-2.html\n", "")
    page = folder / "my song-2.html"
    assert browser.read_text() == page.as_uri()
    assert Path("my song.html").read_text() == "mine"
    assert (chords_in(page), audio_in(page)) == (CHORDS, recording.read_bytes())
    assert data_in(page)["settings"]["capo"] == 2


def test_play_without_a_browser_says_where_the_page_is(folder):
    write_song(folder / "song.wav")
    nothing = dict.fromkeys(["BROWSER", "DISPLAY", "WAYLAND_DISPLAY", "TERM", "PATH"], "")
    result = run_command("play", "song.wav", "-o", "out/page.html", env=nothing)
    assert result.returncode == 0
    assert "found no browser to start; open out/page.html" in result.stderr
    assert chords_in(folder / "out/page.html") == CHORDS


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.mp3"], "missing.mp3: cannot read"),
        (["-"], "not a pipe"),
        (["song.wav", "-o", "song.wav"], "end it with .html"),
        (["song.wav", "--capo", "13"], "capo cannot be 13"),
    ],
)
def test_play_refuses_with_a_reason_and_writes_nothing(folder, capsys, words, message):
    write_song(folder / "song.wav")
    assert main(["play", *words]) in (1, 2)
    assert message in capsys.readouterr().err
    assert [path.name for path in folder.iterdir()] == ["song.wav"]


def test_corrected_chords_get_a_page_with_their_recording(folder, capsys):
    recording = write_song(folder / "song.wav")
    assert main(["analyse", "song.wav", "-f", "jams", "-f", "html", "-o", "out/"]) == 0
    assert main(["convert", "out/song.jams", "again.html"]) == 0
    assert chords_in(folder / "again.html") == chords_in(folder / "out/song.html") == CHORDS
    text = Path("out/song.jams").read_text().replace('"F:maj"', '"F:13(#11)/b7"')
    Path("out/corrected.jams").write_text(text)
    assert main(["convert", "out/corrected.jams", "corrected.html"]) == 0
    assert chords_in(folder / "corrected.html")[1] == "F:13(#11)/b7"
    assert audio_in(folder / "corrected.html") == recording.read_bytes()
    assert "warning" not in capsys.readouterr().err


def test_another_recording_of_the_same_name_is_not_taken(folder, capsys):
    write_song(folder / "album/01.wav")
    write_song(folder / "01.wav", seconds=1.0)
    assert main(["analyse", "album/01.wav", "-o", "out/01.jams"]) == 0
    assert main(["convert", "out/01.jams", "a.html"]) == 0
    assert "no recording" in capsys.readouterr().err
    assert audio_in(folder / "a.html") == b""
    shutil.copy("album/01.wav", "take.wav")
    assert main(["convert", "out/01.jams", "b.html", "--audio", "take.wav"]) == 0
    assert audio_in(folder / "b.html") == Path("take.wav").read_bytes()


def test_a_page_is_not_poured_into_a_terminal(folder):
    (folder / "song.lab").write_text("0 1 C\n")
    screen, terminal = os.openpty()
    result = run_command("convert", "song.lab", "-", "-f", "html", stdout=terminal)
    for descriptor in (screen, terminal):
        os.close(descriptor)
    assert result.returncode == 2
    assert "name a file for it" in result.stderr


def test_the_wheel_holds_the_files_of_the_page():
    shipped = WheelBuilder(str(Path(__file__).parents[2])).recurse_included_files()
    static = set(Path(page_package.__file__).with_name("static").iterdir())
    assert len(static) > 10
    assert static <= {Path(file.path) for file in shipped}
