"""The listener names known chords promptly, from the past alone, however the audio is cut."""

import pickle
from functools import cache

import numpy as np
import pytest

import chordplugins
from benchmarks import live as benchmark
from chordplugins import Change, Listener, Regions, find_method
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords
from chordplugins.errors import AudioError, UsageError
from chordplugins.features import nnls
from chordplugins.methods.leadsheet import blocks
from chordplugins.methods.live import sliding_network
from tests.recordings import CHORDS, drums, song

RATE = 22050


def heard(samples, rate=RATE, **parameters):
    return Listener(rate, **parameters).feed(samples)


def labels(samples, rate=RATE, **parameters):
    return [change.label for change in heard(samples, rate, **parameters)]


@cache
def band():
    """Stereo at a rate that is no multiple of the network's, with drums to make close calls."""
    chords, beat = song(48000), 0.3 * drums(len(song(48000)), 48000)
    samples = np.column_stack([chords + beat, chords / 2 - beat / 3])
    return samples, heard(samples, 48000)


def test_known_chords_are_named_promptly():
    changes = heard(song(RATE))
    assert [change.label for change in changes] == CHORDS
    times, _, starts = zip(*changes, strict=True)
    delays = np.subtract(times, [0, 2, 4, 6])
    assert 0 < delays.min() <= np.median(delays) < 0.35
    assert delays.max() < 0.5
    np.testing.assert_allclose(starts, [0, 2, 4, 6], atol=0.1)


def test_any_cutting_gives_exactly_the_same_changes():
    samples, expected = band()
    assert [change.label for change in expected] == CHORDS
    cuts = np.random.default_rng(0).integers(0, len(samples), 300)
    listener, found = Listener(48000), []
    for block in np.split(samples, np.sort([*cuts, *cuts[:9], *range(8900, 9000)])):
        reused = block.copy()
        found += listener.feed(reused)
        reused[:] = np.nan
    assert found == expected


def test_a_change_comes_with_the_very_sample_that_its_time_names():
    samples, expected = band()
    listener, position = Listener(48000), 0
    for change in expected:
        end = round(change.time * 48000)
        assert listener.feed(samples[position : end - 1]) == []
        assert listener.feed(samples[end - 1 : end]) == [change]
        position = end


def test_the_take_is_what_analyse_gives_for_the_same_plugin():
    listener = Listener(RATE, outputs=["chroma"])
    changes = listener.feed(song(RATE))
    take, whole = listener.analysis(), chordplugins.analyse(song(RATE), RATE, method="live")
    assert list(take.chords) == list(whole.chords)
    assert take.chords.intervals[:, 0].tolist() == [change.start for change in changes]
    np.testing.assert_allclose(take.chroma.values, whole.chroma.values, atol=0.02)
    assert take.to_jams().validate()


@pytest.mark.parametrize(
    "variant",
    [
        lambda x: (x * 2**15).astype(np.int16),
        lambda x: (x * 2**31).astype(np.int32),
        lambda x: (x * 127 + 128).astype(np.uint8),
        lambda x: x * 0.003 + 0.5,
        lambda x: np.column_stack([x, -x]),
        lambda x: np.outer(x, np.arange(8) == 5),
    ],
    ids=["int16", "int32", "uint8", "quiet on DC", "anti-phase", "one channel of 8"],
)
def test_types_levels_and_channels(variant):
    assert labels(variant(song(RATE)[: 3 * RATE])) == CHORDS[:2]


def test_a_pause_is_no_chord_but_a_short_rest_is_not():
    played = play_chords(
        ["N", "C:maj", "N", "C:maj", "N", "G:maj"], [1, 1, 0.3, 1, 1, 1], rate=RATE
    )
    changes = heard(played)
    assert [change.label for change in changes] == ["N", "C:maj", "N", "G:maj"]
    np.testing.assert_allclose([change.start for change in changes], [0, 1, 3.3, 4.3], atol=0.05)


def test_the_noise_of_a_room_is_no_chord():
    noise = np.random.default_rng(0).normal(0, 0.003, 5 * RATE)
    played = play_chords(["N", "E:min"], [3, 2], rate=RATE)
    assert labels(noise + played) == ["N", "E:min"]


def test_the_tuning_is_found_again_for_the_next_piece():
    flat, sharp = (play_chords(CHORDS[:2], 1.5, rate=RATE, cents=cents) for cents in (-40, 40))
    found = labels(np.concatenate([flat, np.zeros(3 * RATE), sharp]))
    assert found == [*CHORDS[:2], "N", *CHORDS[:2]]


def test_parameters_choose_the_tuning_the_vocabulary_and_the_notation():
    played = play_chords(["Eb:maj", "Bb:maj", "C:min"], 1.5, rate=RATE)
    assert labels(played, notation="leadsheet") == ["Eb", "Bb", "Cm"]
    assert labels(played, key="E:major")[0] == "D#:maj"
    plain = {"vocabulary": "majmin", "inversions": False}
    colourful = play_chords(["Eb:maj/3", "Bb:7"], 1.5, rate=RATE)
    assert labels(colourful, tuning=415.3, **plain) == ["E:maj", "B:maj"]


def test_the_listener_keeps_little_more_than_each_chord(monkeypatch):
    monkeypatch.setattr(blocks, "_REMEMBERED_STEPS", 12)  # or it takes 95 s to fill
    listener, sizes = Listener(11025), []
    for _ in range(3):
        listener.feed(song(11025)[: 52 * 1024])
        sizes.append(len(pickle.dumps(listener)))
    # Those five seconds of samples take 213 kB, and their chroma 35 kB.
    assert sizes[2] - sizes[1] < 1000


def test_the_sliding_network_agrees_with_the_whole_network_on_its_newest_frames():
    network = find_method("leadsheet")().model.network
    chroma, _ = nnls.nnls_chroma(read_array(song(RATE), RATE).spectrogram(nnls.LOG_SPECTRUM))
    sliding = sliding_network.SlidingNetwork(network)
    for end in range(3, len(chroma) + 1):
        sliding.push(chroma[end - 3 : end])
        newest = sliding.predict().chords
        if end in (20, 57, 80):
            whole = network.predict(chroma[:end]).chords[-len(newest) :]
            # Until a frame has been settled, the two do the same sums.
            assert np.abs(newest - whole).sum(axis=1).mean() < (1e-4 if end == 20 else 0.1)


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        (np.array([0.1, np.nan]), "NaN"),
        (np.zeros((2, 1024)), r"must be shaped \(n,\) or \(n, channels\)"),
        (np.zeros((1024, 2)), "has 2 channels, but the first had 1"),
        (b"bytes", "must be floats or integers"),
    ],
)
def test_a_bad_block_is_refused_and_the_take_goes_on(block, cause):
    listener = Listener(RATE)
    listener.feed(song(RATE)[:100])
    with pytest.raises(AudioError, match=cause):
        listener.feed(block)
    assert listener.feed(song(RATE)[100:RATE]) == heard(song(RATE)[:RATE])


def test_bad_settings_are_refused_at_once():
    with pytest.raises(AudioError, match="outside the limits"):
        Listener(10)
    with pytest.raises(UsageError, match="live has no parameter 'tempo'"):
        Listener(RATE, tempo=100)
    with pytest.raises(AudioError, match="holds no audio"):
        Listener(RATE).analysis()


def test_the_benchmark_times_each_change_of_triad():
    intervals = np.array([[0, 2], [2, 3], [3, 4], [4, 6], [6, 8]], float)
    reference = Regions(intervals, ["C:maj", "G:maj", "G:7", "A:min", "F:maj"])
    said = [(0.2, "C:maj"), (2.25, "G:7"), (4.1, "A:maj"), (4.5, "A:min7")]
    found = benchmark.delays(reference, [Change(time, label, 0) for time, label in said])
    np.testing.assert_array_equal(list(found), [0.25, 0.5, np.nan])
