"""Tags, very quiet files, and times as a player shows them."""

import json
import subprocess
import warnings

import pytest
import soundfile

from chordplugins.audio import read_file
from chordplugins.cli import main
from chordplugins.errors import ChordPluginsWarning
from chordplugins.features.frames import RATE
from tests.recordings import SECONDS, likeness, song, write_song

TAGS = ("-metadata", "title=夜の歌", "-metadata", "artist=Zoë & Co")


def ffmpeg(*words):
    subprocess.run(["ffmpeg", "-v", "error", *map(str, words)], check=True)
    return words[-1]


def picture(seconds):
    return ("-f", "lavfi", "-i", f"color=size=32x32:rate=5:duration={seconds}")


def gap_at_four_seconds(seconds):
    return ("-af", f"asetpts='PTS+gte(T,4)*{seconds}/TB'")


@pytest.fixture
def wav(tmp_path):
    return write_song(tmp_path / "song.wav")


@pytest.mark.parametrize("suffix", ["wav", "flac", "mp3", "m4a", "ogg", "opus", "mka", "aiff"])
def test_the_title_and_artist_come_from_the_tags(wav, suffix):
    id3 = ("-write_id3v2", 1) if suffix == "aiff" else ()
    signal = read_file(ffmpeg("-i", wav, "-t", 1, *TAGS, *id3, wav.with_name(f"01.{suffix}")))
    assert (signal.title, signal.artist) == ("夜の歌", "Zoë & Co")


def test_tags_reach_the_results_unless_overridden(wav, capfd):
    tagged, jams = ffmpeg("-i", wav, *TAGS, wav.with_name("01.flac")), wav.with_name("out.jams")
    for options, title in (([], "夜の歌"), (["--title", "Mine"], "Mine")):
        assert main(["analyse", str(tagged), "-o", str(jams), *options]) == 0
        metadata = json.loads(jams.read_text())["file_metadata"]
        assert (metadata["title"], metadata["artist"]) == (title, "Zoë & Co")
    assert main(["convert", str(jams), "-", "-f", "chordpro"]) == 0
    assert "{artist: Zoë & Co}" in capfd.readouterr().out


@pytest.mark.parametrize(("decibels", "count"), [(-45, 0), (-65, 1), (-80, 1)])
def test_a_file_of_mere_leakage_gets_a_warning(tmp_path, decibels, count):
    soundfile.write(tmp_path / "a.wav", song() * 10 ** (decibels / 20), 44100, "FLOAT")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read_file(tmp_path / "a.wav")
    assert ["very quiet" in str(warning.message) for warning in caught] == [True] * count


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("suffix", "late"), [("mp4", 3), ("mkv", 3), ("webm", 3), ("ts", 3), ("mov", 70), ("mp4", 0)]
)
def test_sound_that_starts_after_the_picture(wav, suffix, late):
    inputs = (*picture(late + SECONDS), "-itsoffset", late, "-i", wav)
    signal = read_file(ffmpeg(*inputs, wav.with_suffix(f".{suffix}")))
    assert signal.duration == pytest.approx(late + SECONDS, abs=0.1)
    assert signal.silences[:1].ravel() == pytest.approx([0, late] if late else [], abs=0.05)


@pytest.mark.parametrize("suffix", ["mp3", "m4a", "opus"])
def test_an_encoders_delay_is_not_taken_for_a_late_start(wav, suffix):
    signal = read_file(ffmpeg("-i", wav, wav.with_suffix(f".{suffix}")))
    assert likeness(signal.samples, read_file(wav).samples) > 0.98


@pytest.mark.parametrize(
    ("suffix", "video"), [("mkv", True), ("mp4", True), ("ts", True), ("mka", False)]
)
def test_a_long_gap_keeps_its_length(wav, suffix, video):
    inputs = (*(picture(70 + SECONDS) if video else ()), "-i", wav)
    path = ffmpeg(*inputs, *gap_at_four_seconds(70), wav.with_suffix(f".{suffix}"))
    with pytest.warns(ChordPluginsWarning, match="missing"):
        signal = read_file(path)
    assert signal.silences[0] == pytest.approx([4, 74], abs=0.2)


def test_a_timestamp_hours_ahead_takes_no_memory(wav):
    path = ffmpeg("-i", wav, *gap_at_four_seconds(40000), "-c:a", "flac", wav.with_suffix(".mka"))
    with pytest.warns(ChordPluginsWarning, match="timestamps jump too far"):
        assert len(read_file(path).samples) == pytest.approx(SECONDS * RATE, rel=0.01)
