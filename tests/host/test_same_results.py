"""One file gives the same results through every way in."""

from collections import defaultdict

import numpy as np
import pytest
import soundfile

import chordplugins
from chordplugins import Events, Grid, Notes, Regions, find_method, method_names
from chordplugins.host.descriptors import fingerprint, host_outputs, host_parameters
from chordplugins.host.encoding import encode_output
from chordplugins.host.session import open_session
from chordplugins.host.wire import Opening
from chordplugins.plugin import STANDARD_OUTPUTS
from chordplugins.registry import DEFAULT_METHOD
from tests import hosts
from tests.command import run_command
from tests.recordings import CHORDS, song, stereo

KEYS = [f"{DEFAULT_METHOD}:{output.identifier}" for output in STANDARD_OUTPUTS]


@pytest.fixture(scope="module")
def plugins(tmp_path_factory):
    return hosts.install_plugins(tmp_path_factory.mktemp("plugins"))


def write(folder, samples, rate):
    """A file that ends in the middle of a note, and of a block."""
    soundfile.write(folder / "song.wav", samples[:-4321], rate, "PCM_16")
    return folder / "song.wav"


def assert_same(features, result, tolerance=1e-8):
    starts, durations, values, labels = zip(*features, strict=True) if features else [()] * 4
    if isinstance(result, Regions | Notes):
        found = np.column_stack([starts, np.add(starts, durations)])
        np.testing.assert_allclose(found, result.intervals, atol=tolerance, rtol=0)
    else:
        np.testing.assert_allclose(starts, result.times, atol=tolerance, rtol=0)
    if isinstance(result, Regions | Events):
        assert list(labels) == result.labels
    numbers = result.pitches if isinstance(result, Notes) else getattr(result, "values", None)
    if numbers is None:
        assert not any(values)
    else:
        np.testing.assert_allclose(np.ravel(values), numbers.ravel(), rtol=1e-3, atol=1e-3)


def from_layer(rows, result):
    """Sonic Visualiser exports a grid without its times, so only their number is checked."""
    if isinstance(result, Grid):
        return [(i / result.frame_rate, None, [*map(float, r)], "") for i, r in enumerate(rows)]
    return [(float(start), float(duration), [], label) for start, _, duration, label in rows]


@pytest.mark.parametrize("rate", [44100, 48000])
def test_command_line_api_and_three_hosts_agree(plugins, tmp_path, rate):
    audio = write(tmp_path, stereo(song(rate)), rate)
    analysis = chordplugins.analyse(audio)
    assert analysis.chords.labels == CHORDS

    lines = [line.split("\t") for line in run_command("analyse", audio).stdout.splitlines()]
    printed = [(float(start), float(end) - float(start), [], label) for start, end, label in lines]
    assert_same(printed, analysis.chords, tolerance=1e-3)

    collected = hosts.vamp_collect(plugins, KEYS, audio)
    layers = hosts.SonicVisualiser(tmp_path, plugins).transform(audio, KEYS)
    for output, key, features, rows in zip(STANDARD_OUTPUTS, KEYS, collected, layers, strict=True):
        result = analysis.outputs[output.identifier]
        assert_same(features, result, tolerance=1e-6)
        assert_same(hosts.simple_host(plugins, key, audio, len(output.bins)), result)
        assert_same(from_layer(rows, result), result, tolerance=2 / rate)


ALL_OUTPUTS = """
audio, key, outputs = arguments
samples, rate = soundfile.read(audio, dtype="float32")
result = [
    (output, plain(feature))
    for found in vamp.process_audio_multiple_outputs(samples, rate, key, outputs)
    for output, feature in found.items()
]
"""


@pytest.mark.parametrize("method", method_names())
def test_every_output_of_every_plugin_reaches_a_host(plugins, tmp_path, method):
    audio = write(tmp_path, song(22050), 22050)
    outputs = [output.identifier for output in find_method(method).outputs]
    features, key = defaultdict(list), f"chordplugins:{method}"
    for output, feature in hosts.run_vamp_script(plugins, ALL_OUTPUTS, audio, key, outputs):
        features[output].append(feature)
    for output, result in chordplugins.analyse(audio, method=method).outputs.items():
        assert_same(features[output], result)


@pytest.mark.parametrize(("step", "block"), [(37, 37), (512, 4096), (999, 1000), (70000, 70000)])
def test_any_step_and_block_give_the_same_chords(plugins, tmp_path, step, block):
    audio = write(tmp_path, song(22050), 22050)
    [chords] = hosts.vamp_collect(plugins, KEYS[:1], audio, step_size=step, block_size=block)
    assert_same(chords, chordplugins.analyse(audio, outputs=()).chords)


@pytest.mark.parametrize(
    "gains", [(1, -1), (0, 0, 1, 0, 0, 0)], ids=["anti-phase", "centre of 5.1"]
)
def test_the_music_survives_the_hosts_channels(plugins, tmp_path, gains):
    audio = write(tmp_path, np.outer(song(22050), gains), 22050)
    assert [chord.label for chord in hosts.simple_host(plugins, KEYS[0], audio)] == CHORDS


def test_digital_silence_is_not_mistaken_for_padding(plugins, tmp_path):
    silence = np.zeros(3 * 22050)
    audio = write(tmp_path, np.concatenate([silence, song(22050), silence] * 2), 22050)
    expected = chordplugins.analyse(audio, outputs=()).chords
    assert expected.labels == ["N", *CHORDS] * 2 + ["N"]
    found = hosts.simple_host(plugins, KEYS[0], audio)
    assert_same(found, expected, tolerance=1024 / 22050)
    np.testing.assert_allclose(
        [chord.start for chord in found], expected.intervals[:, 0], atol=1e-8
    )


# A stream is resampled window by window, which rounds differently; see tests/live/test_in_hosts.py.
@pytest.mark.usefixtures("librosa")
@pytest.mark.parametrize("name", [name for name in method_names() if name != "live"])
def test_a_hosts_lowest_and_highest_settings_mean_what_they_do_in_the_api(name):
    method, samples, replies = find_method(name), song(22050)[:-4321], []
    parameters = host_parameters(method)
    for end, index in (("minimum", 0), ("maximum", -1)):
        numbers = [float(np.float32(getattr(p, end))) for p in parameters]
        session = open_session(Opening(22050, 1, 1024, name, fingerprint(method), numbers))
        replies.append(session.analyse([bytearray(samples.data)]))
        settings = {
            p.identifier: p.choices[index] if p.choices else getattr(p, end) for p in parameters
        }
        analysis = chordplugins.analyse(samples, 22050, method=name, **settings)
        assert replies[-1] == b"".join(encode_output(analysis, o) for o in host_outputs(method))
    assert replies[0] != replies[1]
