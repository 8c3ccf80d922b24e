"""Sessions whose audio Sonic Visualiser cannot read, and pictures with titles in other scripts."""

import io
import warnings

import numpy as np
import pytest
from matplotlib.image import imread

from chordplugins.audio.playable import opens_in_sonic_visualiser
from chordplugins.cli import main
from chordplugins.formats import FORMATS, Options, read_chords
from tests.formats.examples import full_analysis
from tests.hosts import SonicVisualiser
from tests.recordings import encode, song, write_song


@pytest.mark.parametrize(
    ("name", "codec", "container", "opens"),
    [
        ("a.wav", "pcm_s16le", "wav", True),
        ("a.MP3", "mp3", "mp3", True),
        ("a.opus", "libopus", "ogg", True),
        ("a.m4a", "aac", "mp4", False),
        ("a.mp3", "aac", "adts", False),
        ("a.wav", "mp3", "wav", False),
        ("a.opus", "libopus", "webm", False),
    ],
)
def test_a_session_that_would_not_open_gets_a_warning(tmp_path, name, codec, container, opens):
    audio = encode(tmp_path / name, codec, song(48000)[:48000, None], 48000, container=container)
    assert opens_in_sonic_visualiser(audio) == opens
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        full_analysis(audio, 48000).save(tmp_path / "a.sv")
    assert any("chordplugins view" in str(warning.message) for warning in caught) != opens


def test_view_shows_lead_sheet_names_over_aac_that_is_named_mp3(tmp_path, monkeypatch):
    audio = encode(tmp_path / "a.mp3", "aac", song()[:, None], 44100, container="mp4")
    shown = []

    def open_session(words, **_):
        assert read_chords(words[1]).labels[2] == "A:min"
        host = SonicVisualiser(tmp_path / "home")
        shown.extend(*host.export([f'/open "{words[1]}"'], [["/setcurrent 1 4"]]))
        return 0

    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setattr("chordplugins.cli.view.subprocess.call", open_session)
    assert main(["view", str(audio)]) == 0
    assert [row[3] for row in shown][:4] == ["C", "F", "Am", "G"]


@pytest.mark.filterwarnings("error::chordplugins.errors.ChordPluginsWarning")
def test_japanese_titles_are_drawn_as_letters_and_not_as_boxes(tmp_path):
    analysis = full_analysis(write_song(tmp_path / "a.wav"), 22050)
    first, second = (
        imread(io.BytesIO(FORMATS["png"].render(analysis, Options(title=title))))
        for title in ("夜歌", "朝空")
    )
    assert not np.array_equal(first, second)
