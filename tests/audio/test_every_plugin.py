"""However a progression arrives, every plugin hears the same chords at the same times."""

from functools import cache

import numpy as np
import pytest
import soundfile

from chordplugins import Events, analyse, find_method, method_names
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords
from tests.recordings import CHORDS, assert_same_chords, drums, encode, song, stereo

pytestmark = pytest.mark.parametrize("method", method_names())

BY_SOUNDFILE = {
    "8-bit.wav": "PCM_U8",
    "16-bit.wav": "PCM_16",
    "24-bit.wav": "PCM_24",
    "32-bit.wav": "PCM_32",
    "float.wav": "FLOAT",
    "song.aiff": "PCM_16",
    "song.flac": "PCM_16",
    "song.ogg": "VORBIS",
}
BY_FFMPEG = {"song.opus": "libopus", "song.mp3": "mp3", "song.m4a": "aac", "video.mp4": "aac"}


@pytest.fixture(scope="session")
def file_named(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")

    @cache
    def make(name):
        if name in BY_SOUNDFILE:
            soundfile.write(folder / name, stereo(song()), 44100, BY_SOUNDFILE[name])
            return folder / name
        rate = 48000 if name == "song.opus" else 44100
        samples = stereo(song(rate))
        return encode(folder / name, BY_FFMPEG[name], samples, rate, video=name == "video.mp4")

    return make


def chords(method, audio, rate=None):
    return analyse(audio, rate, method=method, outputs=()).chords


@cache
def plain(method):
    return chords(method, song(), 44100)


def test_the_plain_song_is_heard_right(method):
    assert plain(method).labels == CHORDS
    np.testing.assert_allclose(plain(method).intervals[:, 1], [2, 4, 6, 8], atol=0.3)


@pytest.mark.parametrize("name", [*BY_SOUNDFILE, *BY_FFMPEG])
def test_every_format(method, name, file_named):
    assert_same_chords(chords(method, file_named(name)), plain(method))


@pytest.mark.parametrize(
    ("rate", "channels"), [(8000, 1), (22050, 2), (48000, 6), (96000, 2), (192000, 1)]
)
def test_every_rate_and_layout(method, rate, channels, tmp_path):
    path = tmp_path / "song.wav"
    soundfile.write(path, np.outer(song(rate), np.linspace(1, 0.2, channels, dtype="f4")), rate)
    assert_same_chords(chords(method, path), plain(method), 0.1)


def turned_over_midway(samples):
    return np.where(np.arange(len(samples)) < 0.4 * len(samples), samples, -samples)


VARIANTS = {
    "40 dB quieter": lambda x: np.round(x * 0.01 * 2**15).astype(np.int16),
    "DC offset": lambda x: x + 0.3,
    "quiet on a DC offset": lambda x: x * 0.01 + 0.5,
    "int16": lambda x: (x * 2**15).astype(np.int16),
    "(n, 2)": stereo,
    "(2, n)": lambda x: stereo(x).T.copy(),
    "anti-phase": lambda x: np.column_stack([x, -x]),
    "anti-phase from midway": lambda x: np.column_stack([x, turned_over_midway(x)]),
    "a dead channel": lambda x: np.column_stack([0 * x, x]),
    "one channel of 16": lambda x: np.outer(x, np.arange(16) == 11),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_levels_types_and_channels(method, variant):
    assert_same_chords(chords(method, VARIANTS[variant](song()), 44100), plain(method), 0.1)


def test_an_antiphase_accompaniment_under_centred_drums(method):
    beat = 0.2 * drums(len(song()))
    found = chords(method, np.column_stack([beat + song(), beat - song()]), 44100)
    assert_same_chords(found, chords(method, beat + song(), 44100), 0.1)
    assert len(found) >= len(CHORDS)


@pytest.mark.parametrize("hertz", [432, 446, 440 * 2 ** (-45 / 1200)])
def test_other_tunings(method, hertz):
    analysis = analyse(song(22050, 1200 * np.log2(hertz / 440)), 22050, method=method)
    assert_same_chords(analysis.chords, plain(method), 0.15)
    if "tuning" in analysis.outputs:
        assert analysis.output("tuning", Events).values[0] == pytest.approx(hertz, abs=2)


SILENCES = {
    "digital": np.zeros(66150, np.float32),
    "dither": np.random.default_rng(0).triangular(-1, 0, 1, (66150, 2)).round().astype(np.int16),
    "DC": np.full(66150, 0.25, np.float32),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", SILENCES)
def test_silence_is_no_chord(method, kind):
    analysis = analyse(SILENCES[kind], 22050, method=method)
    assert list(analysis.chords) == list(analysis.subchords) == [(0, 3, "N")]
    assert np.isfinite(analysis.chroma.values).all()


def test_a_gap_inside_a_song_is_no_chord(method):
    found = chords(method, play_chords(["C:maj", "N", "G:maj"], [3, 2, 3], rate=22050), 22050)
    assert found.labels == ["C:maj", "N", "G:maj"]
    np.testing.assert_allclose(found.intervals[1], [3, 5], atol=0.05)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("count", [1, 100, 2205, 44100])
def test_very_short_audio_gives_a_valid_result(method, count):
    analysis = analyse(song()[500 : 500 + count], 44100, method=method)
    edges = analysis.chords.intervals.ravel()
    assert (edges[0], edges[-1]) == (0, count / 44100)
    assert (analysis.chords.durations > 0).all()
    assert analysis.to_jams().validate()
    if count == 44100:
        assert analysis.chords.labels == ["C:maj"]


def test_a_chord_from_first_sample_to_last_is_one_interval(method):
    found = chords(method, play_chords(["D:min"], 5.3, rate=44100), 44100)
    assert list(found) == [(0, pytest.approx(5.3), "D:min")]


@cache
def ten_minutes():
    # The same change at both ends, since a method may hear one change earlier than another.
    return read_array(play_chords(["C:maj", "G:maj"] * 2, [5, 295, 295, 5], rate=16000), 16000)


def test_time_does_not_drift_in_ten_minutes(method):
    plugin = find_method(method)()
    plugin.prepare()
    found = plugin.run(ten_minutes(), ()).chords
    assert found.labels == ["C:maj", "G:maj"] * 2
    early, late = found.intervals[[1, 3], 0] - [5, 595]
    assert abs(early) < 0.3
    assert late == pytest.approx(early, abs=0.12)
    assert found.intervals[-1, 1] == 600
