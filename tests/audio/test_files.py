"""Odd, damaged and misnamed files."""

import os
import socket
import struct
import threading

import numpy as np
import pytest
import soundfile

from chordplugins.audio import read_array, read_file
from chordplugins.errors import AudioError, ChordPluginsWarning
from chordplugins.features.frames import RATE
from tests.recordings import SECONDS, encode, likeness, song, stereo, write_song

# A sound file draws no warning.
pytestmark = pytest.mark.filterwarnings("error::chordplugins.errors.ChordPluginsWarning")

CLEAN = read_array(song(), 44100).samples
DATA_LENGTH = slice(40, 44)  # in a plain WAV header


def mp3(path, rate=44100, channels=1, **options):
    return encode(path, "mp3", np.tile(song(rate)[:, None], channels), rate, **options)


def assert_is_the_song(signal, least=0.99):
    assert signal.duration == pytest.approx(SECONDS, abs=0.07)
    assert likeness(signal.samples, CLEAN) > least


@pytest.mark.parametrize(
    ("format", "subtype"),
    [
        ("WAV", "ULAW"),
        ("WAV", "DOUBLE"),
        ("WAV", "IMA_ADPCM"),
        ("WAVEX", "PCM_24"),
        ("RF64", "PCM_16"),
        ("W64", "PCM_16"),
        ("CAF", "ALAC_16"),
        ("AU", "PCM_16"),
        ("NIST", "PCM_16"),
        ("FLAC", "PCM_24"),
        ("OGG", "VORBIS"),
        ("MP3", "MPEG_LAYER_III"),
    ],
)
def test_the_content_counts_and_not_the_suffix(format, subtype, tmp_path):
    path = tmp_path / "song.m4a"
    soundfile.write(path, song(), 44100, subtype, format=format)
    assert_is_the_song(read_file(path))


@pytest.mark.parametrize(
    ("name", "codec", "rate", "channels"),
    [
        ("phone.3gp", "aac", 16000, 1),
        ("bare.aac", "aac", 22050, 1),
        ("browser.webm", "libopus", 48000, 1),
        ("old.wma", "wmav2", 44100, 2),
        ("film.ac3", "ac3", 48000, 6),
        ("film.mka", "flac", 16000, 8),
    ],
)
def test_what_phones_browsers_and_films_hold(name, codec, rate, channels, tmp_path):
    samples = np.outer(song(rate), np.arange(channels) == channels - 1)
    signal = read_file(encode(tmp_path / name, codec, samples, rate))
    assert signal.duration == pytest.approx(SECONDS, abs=0.1)
    spectra = (np.abs(np.fft.rfft(x, RATE * SECONDS)) for x in (signal.samples, CLEAN))
    assert likeness(*spectra) > 0.95


def test_all_of_an_opus_file_from_ffmpeg(tmp_path):
    assert_is_the_song(
        read_file(encode(tmp_path / "a.opus", "libopus", song(48000)[:, None], 48000))
    )


@pytest.mark.parametrize("options", [{}, {"write_xing": "0"}])
def test_a_low_bit_rate_mp3_makes_no_chatter(options, tmp_path, capfd):
    signal = read_file(mp3(tmp_path / "low.mp3", 22050, bit_rate=16000, options=options))
    assert signal.duration == pytest.approx(SECONDS, abs=0.1)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["cover.mp3", "cover.wav"])
def test_an_mp3_behind_a_large_cover_picture(name, tmp_path):
    audio = mp3(tmp_path / "plain.mp3", options={"id3v2_version": "0"}).read_bytes()
    (tmp_path / name).write_bytes(b"ID3\3\0\0\3\0\0\0" + bytes(3 << 21) + audio)
    assert_is_the_song(read_file(tmp_path / name))


def test_a_chained_ogg_is_read_to_its_end(tmp_path):
    links = [write_song(tmp_path / f"{name}.ogg").read_bytes() for name in "ab"]
    (tmp_path / "radio.ogg").write_bytes(b"".join(links))
    assert read_file(tmp_path / "radio.ogg").duration == pytest.approx(2 * SECONDS, abs=0.1)


def test_a_change_of_rate_and_layout_midway_keeps_the_pitch(tmp_path):
    bare = {"write_xing": "0", "id3v2_version": "0"}
    parts = (
        mp3(tmp_path / "a.mp3", 44100, 2, options=bare),
        mp3(tmp_path / "b.mp3", 32000, 1, options=bare),
    )
    (tmp_path / "joined.mp3").write_bytes(b"".join(part.read_bytes() for part in parts))
    signal = read_file(tmp_path / "joined.mp3")
    assert signal.duration == pytest.approx(2 * SECONDS, abs=0.2)
    spectra = (np.abs(np.fft.rfft(x)) for x in (signal.samples[-len(CLEAN) :], CLEAN))
    assert likeness(*spectra) > 0.95


@pytest.mark.parametrize("suffix", ["wav", "aiff", "au", "w64", "rf64", "flac", "ogg", "mp3"])
def test_a_cut_off_download_gives_what_there_is(suffix, tmp_path, capfd):
    path = write_song(tmp_path / f"cut.{suffix}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])
    with pytest.warns(ChordPluginsWarning, match=f"cut.{suffix}: it is cut off") as caught:
        signal = read_file(path)
    assert len(caught) == 1
    assert 2 < signal.duration < 6
    assert likeness(signal.samples, CLEAN) > 0.98
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("stated", [0, 20000, 2**31 - 1, 2**32 - 1])
def test_a_wav_whose_header_gives_a_wrong_length(stated, tmp_path):
    path = write_song(tmp_path / "wrong.wav")
    content = bytearray(path.read_bytes())
    content[DATA_LENGTH] = struct.pack("<I", stated)
    path.write_bytes(content)
    with pytest.warns(ChordPluginsWarning, match="wrong length"):
        assert_is_the_song(read_file(path))


def test_tags_after_a_wavs_samples_are_not_taken_for_audio(tmp_path):
    path = write_song(tmp_path / "tagged.wav")
    path.write_bytes(path.read_bytes() + b"id3 " + struct.pack("<I", 50000) + b"\x7f" * 50000)
    assert_is_the_song(read_file(path))


@pytest.mark.parametrize(("name", "codec"), [("hole.m4a", "aac"), ("hole.flac", "flac")])
def test_damage_in_the_middle_keeps_the_later_times(name, codec, tmp_path):
    path = encode(tmp_path / name, codec, song()[:, None], 44100)
    content = bytearray(path.read_bytes())
    hole = slice(len(content) // 2, len(content) * 6 // 10)
    content[hole] = bytes(len(content[hole]))
    path.write_bytes(content)
    with pytest.warns(ChordPluginsWarning, match="damaged"):
        signal = read_file(path)
    assert likeness(signal.samples[7 * RATE :], CLEAN[7 * RATE :]) > 0.95


def test_a_pipe(tmp_path):
    content = write_song(tmp_path / "song.wav").read_bytes()
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=(content,), daemon=True).start()
    assert_is_the_song(read_file(pipe))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"Verse 1: C F Am G\n" * 200, "not audio"),
        (b"<!DOCTYPE html><title>404</title>", "not audio"),
        (b"RIFF\x24\0\0\0WAVEfmt ", "not audio"),
        (b"fLaC" + bytes(100), "not audio"),
        (np.random.default_rng(0).bytes(20000), "not audio"),
    ],
    ids=["empty", "text", "web page", "half a header", "signature only", "random"],
)
@pytest.mark.parametrize("name", ["bad.wav", "bad.mp3"])
def test_what_is_not_audio_is_named(content, message, name, tmp_path, capfd):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(AudioError, match=f"{name}: {message}"):
        read_file(tmp_path / name)
    assert capfd.readouterr() == ("", "")


def test_other_faults_are_named(tmp_path):
    soundfile.write(tmp_path / "none.wav", np.zeros((0, 2)), 44100)
    soundfile.write(tmp_path / "nan.wav", stereo(song()) * [1, np.nan], 44100, "FLOAT")
    (tmp_path / "cover.pgm").write_bytes(b"P5 8 8 255\n" + bytes(64))
    (tmp_path / "folder.wav").mkdir()
    for name, message in {
        "none.wav": "holds no audio samples",
        "nan.wav": "holds NaN",
        "cover.pgm": "has no audio track",
        "folder.wav": "cannot read: Is a directory",
        "missing.wav": "cannot read: No such file",
    }.items():
        with pytest.raises(AudioError, match=f"{name}: {message}"):
            read_file(tmp_path / name)


def test_neither_a_url_nor_a_playlist_opens_anything(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_song(tmp_path / "song.wav")
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/song.mp3"
        playlist = f"#EXTM3U\n#EXT-X-TARGETDURATION:8\n#EXTINF:8,\n{url}\n#EXT-X-ENDLIST\n"
        (tmp_path / "radio.m3u8").write_text(playlist)
        (tmp_path / "list.wav").write_text("ffconcat version 1.0\nfile song.wav\n")
        for name in (url, "radio.m3u8", "list.wav"):
            with pytest.raises(AudioError):
                read_file(name)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_name_that_looks_like_a_protocol_is_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_is_the_song(read_file(write_song(tmp_path / "concat:take %d.mp3").name))


def test_no_descriptor_or_thread_is_left_behind(tmp_path):
    paths = [write_song(tmp_path / name, seconds=0.1) for name in ("a.wav", "a.mp3", "bad.flac")]
    paths[-1].write_bytes(b"fLaC" + bytes(100))
    threads, descriptors = threading.active_count(), len(os.listdir("/dev/fd"))  # noqa: PTH208
    read_file(paths[0])
    read_file(paths[1])
    with pytest.raises(AudioError):
        read_file(paths[2])
    assert len(os.listdir("/dev/fd")) <= descriptors  # noqa: PTH208
    assert threading.active_count() <= threads
