"""What the plugin class does for every method: parameters, outputs, and tidy chords."""

import numpy as np
import pytest

import chordplugins
from chordplugins import Grid, Parameter, Plugin, Regions
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords
from chordplugins.errors import UsageError
from chordplugins.features.frames import Framer, FrameTransform

RATE = 11025


class Scripted(Plugin):
    """Gives untidy chords, whatever it hears."""

    identifier, name, description = "scripted", "Scripted", "For the tests"
    parameters = (
        Parameter.number("gain", "Gain", "", default=0.1, minimum=0, maximum=2, unit="dB"),
        Parameter.integer("count", "Count", "", default=3, minimum=1, maximum=9),
        Parameter.switch("bass", "Bass", "", default=True),
        Parameter.choice("harmonics", "Harmonics", "", default=6, choices=(1, 4, 6)),
    )

    def analyse(self, signal):
        edges = np.array([0.03, 1, 2, 4.05, 6, 9, 12])
        labels = ["E:maj", "E:maj", "Ab:min", "B:maj", "Db:min", "E:maj"]
        chords = Regions(np.column_stack([edges[:-1], edges[1:]]), labels)
        return {
            "chords": chords,
            "subchords": chords,
            "chroma": Grid.from_frames(edges, np.eye(6, 12), signal.duration),
            "basschroma": lambda _: 1 / 0,
        }


@pytest.fixture(scope="module")
def signal():
    return read_array(play_chords(["C", "C", "N", "C"], rate=RATE), RATE)


def test_chords_tile_the_audio_with_silence_as_n_and_the_keys_spelling(signal):
    chords = Scripted().run(signal, ()).chords
    assert chords.labels == ["E:maj", "G#:min", "N", "C#:min"]
    assert chords.intervals[0, 0] == 0
    assert chords.intervals[-1, 1] == 8
    assert chords.intervals[1:, 0].tolist() == chords.intervals[:-1, 1].tolist()
    assert chords.intervals[1:, 0] == pytest.approx([2, 4, 6], abs=0.03)


def test_only_the_outputs_asked_for_are_computed(signal):
    analysis = Scripted().run(signal, ["chroma"])
    assert analysis.chroma.values.shape == (8 * 25, 12)
    assert analysis.chroma.values[[24, 25, 199]].argmax(axis=1).tolist() == [0, 1, 4]
    with pytest.raises(UsageError, match="no 'basschroma' output; it holds chords, chroma"):
        _ = analysis.basschroma
    with pytest.raises(UsageError, match="no output 'croma'; allowed: chords, chroma"):
        Scripted().run(signal, ["croma"])


def test_settings_may_be_typed_as_text():
    settings = Scripted(gain="1.5", count="4", bass="Off", harmonics="4").settings
    assert settings == {"gain": 1.5, "count": 4, "bass": False, "harmonics": 4, "notation": "harte"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"gian": 1}, "no parameter 'gian'; allowed: gain, count, bass, harmonics, notation"),
        ({"gain": 3}, "allowed: a number from 0 to 2 dB"),
        ({"gain": float("nan")}, "allowed: a number from 0 to 2 dB"),
        ({"count": 2.5}, "allowed: a whole number from 1 to 9"),
        ({"bass": "perhaps"}, "allowed: off, on"),
        ({"harmonics": 5}, "allowed: 1, 4, 6"),
    ],
)
def test_a_wrong_setting_is_told_with_the_allowed_ones(settings, message):
    with pytest.raises(UsageError, match=message):
        Scripted(**settings)


@pytest.mark.parametrize("parameter", Scripted.parameters, ids=lambda p: p.identifier)
def test_a_default_survives_a_hosts_single_precision(parameter):
    assert parameter.from_host(float(np.float32(parameter.to_host(parameter.default)))) == (
        parameter.default
    )
    assert parameter.to_host(parameter.from_host(1e9)) == parameter.maximum


def test_an_array_needs_its_rate_and_a_method_must_exist():
    with pytest.raises(UsageError, match="needs its sample rate"):
        chordplugins.analyse(np.zeros(RATE))
    with pytest.raises(UsageError, match="no method 'chordino'; allowed: leadsheet, bello"):
        chordplugins.analyse(np.zeros(RATE), RATE, method="chordino")


@pytest.mark.parametrize("block", [1000, 7777, 10**6])
def test_frames_are_centred_whatever_the_blocks(block):
    ramp = np.arange(100_000, dtype=np.float32)
    framer = Framer(FrameTransform(2048, 1102.5, lambda frames: frames[:, 1024:1025]))
    for start in range(0, len(ramp), block):
        framer.push(ramp[start : start + block])
    assert framer.finish()[:, 0].tolist() == [int(i * 1102.5) for i in range(91)]
