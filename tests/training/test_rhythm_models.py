"""The rhythm models' data and trainers, on material that is made here."""

from dataclasses import replace

import numpy as np
import pytest
import soundfile
import torch

from chordplugins.errors import AnnotationError
from chordplugins.harmony import Chord
from chordplugins.harmony.keys import KEYS
from chordplugins.harmony.tonality import key_evidence
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.models.modelfile import load_model
from chordplugins.rhythm.activations import find_activations
from chordplugins.rhythm.harmonic_rhythm import Harmony, bar_posteriors
from chordplugins.rhythm.similarity import form_features, form_logits
from chordplugins.rhythm.temporal_network import TemporalNetwork, shipped_network, shipped_weights
from chordplugins.training.cache import FeatureCache
from chordplugins.training.rhythm.__main__ import main
from chordplugins.training.rhythm.bar_training import train_bars
from chordplugins.training.rhythm.beat_training import train_beats
from chordplugins.training.rhythm.billboard_charts import read_chart
from chordplugins.training.rhythm.billboard_records import ChartedRecord
from chordplugins.training.rhythm.click_grids import label_by_grid
from chordplugins.training.rhythm.key_training import train_keys
from chordplugins.training.rhythm.recordings import hear
from chordplugins.training.rhythm.section_training import SectionLayers, train_sections
from chordplugins.training.rhythm.torch_layers import TemporalLayers
from tests.musicians.band import RATE, play
from tests.musicians.pieces import beats_of, written

LINE = "C . . . | Am . . . | F . . . | G . . ."
CHART = """# title: A song
# metre: 4/4
# tonic: C

0.0\tsilence
1.0\tA, verse, | C:maj | A:min | x2, (voice
9.0\t| F:maj | (2/4) G:maj |
# metre: 12/8
# tonic: D
12.0\tB', chorus, | D:min | (6/8) A:maj |
18.0\tsilence
19.0\tend
"""


def weights_of(path):
    return {
        name: array.astype(np.float32) for name, array in load_model(path, path.stem, {}).items()
    }


def test_an_experts_chart_is_read(tmp_path):
    (tmp_path / "song.txt").write_text(CHART)
    chart = read_chart(tmp_path / "song.txt")
    assert chart.beats[:, 1].tolist() == [1, 2, 3, 4] * 5 + [1, 2] + [1, 2, 3, 4, 1, 2]
    assert chart.beats[:, 0].tolist() == [*np.arange(1, 12, 0.5), *range(12, 18)]
    assert list(chart.sections) == [(0, 1, "N"), (1, 12, "A"), (12, 18, "B"), (18, 19, "N")]
    chords = written("C . . . | Dm . .", 3).chords
    assert list(chart.keys(chords)) == [(0, 12, "C:major"), (12, 19, "D:minor")]


def test_another_file_is_no_chart(tmp_path):
    (tmp_path / "song.txt").write_text("0.0\t1.0\tC:maj\n")
    with pytest.raises(AnnotationError, match=r"song\.txt: not a chart"):
        read_chart(tmp_path / "song.txt")


def test_the_recipe_names_data_that_is_missing(tmp_path, capsys):
    assert main([str(tmp_path), "-o", str(tmp_path / "work")]) == 1
    assert "billboard" in capsys.readouterr().err


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    """The same song to a click and speeding up, and the click's times."""
    folder, song = tmp_path_factory.mktemp("rhythm"), " | ".join([LINE] * 4)
    steady, times = play(song, 117)
    soundfile.write(folder / "click.wav", steady, RATE)
    soundfile.write(folder / "free.wav", play(song, np.linspace(100, 125, 64))[0], RATE)
    heard = hear(sorted(folder.iterdir()), FeatureCache(None))
    return *heard, np.column_stack([times, beats_of(song)[1]])


def test_only_a_track_that_keeps_to_a_click_gets_a_grid(recordings):
    steady, speeding, beats = recordings
    network = shipped_network("beats")
    assert label_by_grid(speeding, network) is None
    assert label_by_grid(steady, network).beats[-60:] == pytest.approx(beats[-60:], abs=0.03)


def test_a_composers_tempo_sets_the_level_of_the_grid(recordings):
    times = label_by_grid(recordings[0], shipped_network("beats"), bpm=234).beats[:, 0]
    assert 60 / np.diff(times).mean() == pytest.approx(234, rel=0.005)


def test_heard_chords_are_cached_for_each_chord_model(tmp_path, monkeypatch):
    soundfile.write(tmp_path / "song.wav", play(LINE)[0], RATE)
    cache = FeatureCache(tmp_path / "cache")
    for weights in ("one", "one", "another"):
        monkeypatch.setattr(Leadsheet, "weights", weights)
        hear([tmp_path / "song.wav"], cache)
    assert len(list(cache.folder.iterdir())) == 2


def test_the_beat_network_learns_where_the_beats_are(recordings, tmp_path):
    steady, _, beats = recordings
    train_beats([([replace(steady, beats=beats)], 1)], [steady], tmp_path / "beats.npz", steps=20)
    network = TemporalNetwork(weights_of(tmp_path / "beats.npz"))
    logits = find_activations(steady.spectra, np.empty(0), network).beat
    frames = np.round(beats[1:, 0] * 45).astype(int)
    assert logits[frames].min() > logits[frames - 11].max()


@pytest.fixture
def record(tmp_path):
    verse, chorus = "| C:maj | A:min | F:maj | G:maj | x2", "| D:min | E:min | Bb:maj | C:maj | x2"
    lines = [f"{16 * i}\t{'AB'[i % 2]}, verse, {(verse, chorus)[i % 2]}" for i in range(4)]
    (tmp_path / "song.txt").write_text("\n".join(["# metre: 4/4", "# tonic: C", *lines, "64\tend"]))
    other = "Dm . . . | Em . . . | Bb . . . | C . . ."
    chords = written(" | ".join([LINE, LINE, other, other] * 2)).chords
    return ChartedRecord("song", read_chart(tmp_path / "song.txt"), chords, Harmony(chords))


def test_the_bar_network_learns_a_records_bar_lines(record, tmp_path):
    train_bars([record], tmp_path / "bars.npz", steps=15)
    times, positions = record.chart.beats.T
    network = TemporalNetwork(weights_of(tmp_path / "bars.npz"))
    logits = bar_posteriors(record.harmony, times, network).downbeat
    assert logits[positions == 1].mean() > logits[positions > 1].max()


def test_the_key_network_learns_a_records_key_in_every_transposition(record, tmp_path):
    train_keys([record], tmp_path / "keys.npz", steps=30)
    chords = [Chord.parse(label).transpose(3) for label in record.labelled.labels]
    evidence = key_evidence(chords, record.labelled.durations, weights_of(tmp_path / "keys.npz"))
    assert KEYS[evidence.sum(axis=0).argmax()].label == "Eb:major"


def test_the_section_network_learns_a_records_form(record, tmp_path):
    train_sections([record], tmp_path / "sections.npz", steps=40)
    form = form_logits(record.harmony, record.bar_lines, weights_of(tmp_path / "sections.npz"))
    assert sorted(1 + np.argsort(form.edge[1:])[-3:]) == [8, 16, 24]


def test_numpy_runs_the_shipped_networks_as_pytorch_does(record):
    def loaded(layers, weights):
        state = layers.state_dict()
        layers.load_state_dict({k: torch.tensor(weights[k]).view_as(state[k]) for k in state})
        return layers.eval()

    weights = shipped_weights("beats")
    layers = loaded(TemporalLayers(78, 32, 4, tuple(map(int, weights["dilations"])), 0), weights)
    inputs = np.random.default_rng(0).normal(size=(200, 78)).astype(np.float32)
    pairs, bars = form_features(record.harmony, record.bar_lines)
    sections = loaded(SectionLayers(pairs.shape[2], bars.shape[1]), shipped_weights("sections"))
    with torch.no_grad():
        beats = layers(torch.from_numpy(inputs)[None])[0].numpy()
        same, logits = sections(torch.from_numpy(pairs), torch.from_numpy(bars))
    assert TemporalNetwork(weights)(inputs) == pytest.approx(beats, abs=1e-2)
    form = form_logits(record.harmony, record.bar_lines)
    assert form.same == pytest.approx(same.numpy(), abs=1e-2)
    assert form.edge == pytest.approx(logits[:, 0].numpy(), abs=1e-2)
