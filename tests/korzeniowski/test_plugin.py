import subprocess
import sys

import numpy as np
import pytest

import chordplugins
from chordplugins.audio.synth import play_chords
from chordplugins.errors import ModelError
from chordplugins.harmony import MAJMIN, Chord
from chordplugins.methods.korzeniowski.model import TEMPORAL_MODELS, load_arrays
from chordplugins.models.modelfile import save_model
from tests import hosts
from tests.recordings import CHORDS, write_song

RATE = 11025


def analyse(samples, **parameters):
    return chordplugins.analyse(samples, RATE, method="korzeniowski", **parameters)


def chords(labels):
    return [Chord.parse(label) for label in labels]


def lasting(regions):
    """Without a temporal model, a frame at a change may belong to neither chord."""
    return [label for start, end, label in regions if end - start > 0.3]


def test_it_names_every_triad_in_time():
    labels = np.random.default_rng(0).permutation(MAJMIN.labels[:24]).tolist()
    found = analyse(play_chords(labels, 1.0, rate=RATE)).chords
    assert chords(found.labels) == chords(labels)
    np.testing.assert_allclose(found.intervals[:, 0], np.arange(24), atol=0.15)


@pytest.mark.parametrize("temporal", TEMPORAL_MODELS)
def test_every_temporal_model_finds_the_chords(temporal):
    assert lasting(analyse(play_chords(CHORDS, 1.5, rate=RATE), temporal=temporal).chords) == CHORDS


def test_every_temporal_model_runs_in_a_host(tmp_path):
    plugins = hosts.install_plugins(tmp_path / "vamp", ["korzeniowski"])
    song = write_song(tmp_path / "song.wav", seconds=1)
    for index, temporal in enumerate(TEMPORAL_MODELS):
        expected = chordplugins.analyse(song, method="korzeniowski", temporal=temporal).chords
        key = "korzeniowski:chords"
        (found,) = hosts.vamp_collect(plugins, [key], song, parameters={"temporal": index})
        assert [feature.label for feature in found] == expected.labels


def test_the_other_outputs_show_the_notes():
    outputs = analyse(play_chords(["A:min"], rate=RATE)).outputs
    assert set(np.argsort(outputs["chroma"].values.mean(axis=0))[-3:]) == {9, 0, 4}
    assert outputs["basschroma"].values.mean(axis=0).argmax() == 9
    assert outputs["subchords"].labels == ["A:min"]


@pytest.mark.parametrize("steadier", [{"temperature": 10}, {"states": 8}, {"beam": 1}])
def test_a_passing_chord_is_kept_until_the_decoder_is_made_steadier(steadier):
    samples = play_chords(["C:maj", "F:maj", "C:maj"], [2, 0.7, 2], rate=RATE)
    plain = analyse(samples).chords
    assert plain.labels == ["C:maj", "F:maj", "C:maj"]
    found = analyse(samples, **steadier)
    assert found.chords.durations.min() > plain.durations.min()
    assert "F:maj" in found.outputs["subchords"].labels


def test_noise_and_hum_are_no_chord():
    time = np.arange(4 * RATE) / RATE
    hum = sum(np.sin(2 * np.pi * 50 * partial * time) / partial for partial in (1, 2, 3))
    for samples in (np.random.default_rng(0).standard_normal(len(time)), hum):
        assert analyse(0.1 * samples).chords.labels == ["N"]


@pytest.mark.parametrize(
    "damage",
    [
        {"grams": np.full((1, 5), 25), "gram_times": np.ones(1)},
        {"gram_times": np.ones(1)},
        {"mean_frames": np.array(0)},
        {"pseudo_counts": np.zeros(4)},
        {"kernel6": np.zeros(3)},
    ],
)
def test_a_damaged_model_is_named(damage, tmp_path):
    save_model(tmp_path / "bad.npz", "korzeniowski", load_arrays(None) | damage)
    with pytest.raises(ModelError, match=r"bad\.npz: damaged model"):
        analyse(np.zeros(RATE), model=tmp_path / "bad.npz")


def test_analysis_imports_no_framework(tmp_path):
    script = (
        "import sys, chordplugins; chordplugins.analyse(sys.argv[1], method='korzeniowski');"
        "print(*{'torch', 'scipy', 'librosa'} & set(sys.modules))"
    )
    song = write_song(tmp_path / "song.wav", ["C:maj"])
    assert subprocess.check_output([sys.executable, "-c", script, song]).strip() == b""
