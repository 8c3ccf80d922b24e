"""The `live` plugin gives its features while the audio is still coming."""

import numpy as np
import pytest
import soundfile

from chordplugins import Listener, find_method
from chordplugins.host.descriptors import host_parameters
from tests import hosts
from tests.recordings import CHORDS, song, stereo

RATE = 48000
STREAM = """
samples, rate, block = arguments
given = 0

def blocks():
    global given
    for start in range(0, samples.shape[1], block):
        given += block
        yield samples[:, start : start + block]

outputs = ["chords", "changes", "chroma", "basschroma", "subchords"]
result = {output: [] for output in outputs}
key = "chordplugins:live"
for found in vamp.process_frames_multiple_outputs(blocks(), rate, block, key, outputs):
    for output, feature in found.items():
        result[output].append((given / rate, plain(feature)))
"""


@pytest.fixture(scope="module")
def plugins(tmp_path_factory):
    return hosts.install_plugins(tmp_path_factory.mktemp("plugins"), ["live"])


def test_a_stream_gets_each_feature_at_once_and_three_hosts_agree(plugins, tmp_path):
    samples = stereo(song(RATE))
    expected = Listener(RATE).feed(samples)
    assert [change.label for change in expected] == CHORDS
    times, starts = [change.time for change in expected], [change.start for change in expected]
    block_seconds = 1024 / RATE

    streamed = hosts.run_vamp_script(plugins, STREAM, samples.T.copy(), RATE, 1024)
    arrivals = {output: np.array([when for when, _ in found]) for output, found in streamed.items()}
    features = {output: [hosts.Feature(*f) for _, f in found] for output, found in streamed.items()}
    assert [change.label for change in features["changes"]] == CHORDS
    np.testing.assert_allclose([change.start for change in features["changes"]], times, atol=1e-6)
    np.testing.assert_allclose(arrivals["changes"], times, atol=block_seconds)
    # A region comes when its end is known.
    np.testing.assert_allclose(arrivals["chords"], [*times[1:], 8], atol=block_seconds)
    for grid in ("chroma", "basschroma"):
        assert (arrivals[grid] - np.arange(8 * 25) / 25).max() < 0.3
    assert arrivals["subchords"][0] < 2.5

    soundfile.write(tmp_path / "song.wav", samples, RATE, "FLOAT")
    simple = hosts.simple_host(plugins, "live:chords", tmp_path / "song.wav")
    [rows] = hosts.SonicVisualiser(tmp_path, plugins).transform(
        tmp_path / "song.wav", ["live:chords"]
    )
    layer = [hosts.Feature(float(start), None, [], label) for start, *_, label in rows]
    for chords in (features["chords"], simple, layer):
        assert [chord.label for chord in chords] == CHORDS
        np.testing.assert_allclose([chord.start for chord in chords], starts, atol=1e-4)


@pytest.mark.parametrize(("end", "index"), [("minimum", 0), ("maximum", -1)])
def test_the_lowest_and_highest_settings_mean_what_they_do_in_python(plugins, tmp_path, end, index):
    parameters, samples = host_parameters(find_method("live")), song(RATE)[: 4 * RATE]
    numbers = {p.identifier: getattr(p, end) for p in parameters}
    settings = numbers | {p.identifier: p.choices[index] for p in parameters if p.choices}
    soundfile.write(tmp_path / "song.wav", samples, RATE, "FLOAT")
    [found] = hosts.vamp_collect(
        plugins, ["live:chords"], tmp_path / "song.wav", parameters=numbers
    )
    expected = Listener(RATE, **settings).feed(samples)
    assert [chord.label for chord in found] == [change.label for change in expected]
    assert (found[0].label == CHORDS[0]) == (end == "minimum")


FAULT_AND_RESET = """
samples, = arguments
plugin = vampyhost.load_plugin("chordplugins:live", 48000, vampyhost.ADAPT_NONE)
plugin.initialise(1, 48000, 48000)
changes = plugin.get_output("changes")["output_index"]

def play(second):
    found = plugin.process_block(second[None], vampyhost.RealTime(0, 0))
    return [feature["label"] for feature in found.get(changes, [])]

result = [play(samples[:48000])]
plugin.reset()
result += [play(samples[:48000]), play(np.full(48000, np.nan, "float32"))]
plugin.reset()
result.append(play(samples[-48000:]))
"""


def test_a_stream_is_told_of_a_fault_at_once_and_reset_begins_a_new_take(plugins):
    first, again, [fault], last = hosts.run_vamp_script(plugins, FAULT_AND_RESET, song(RATE))
    assert first == again == CHORDS[:1]
    assert fault.startswith("chordplugins failed: the host's audio: holds NaN")
    assert last == CHORDS[-1:]
