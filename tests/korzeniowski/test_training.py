import numpy as np
import pytest
import torch

import chordplugins
from benchmarks import korzeniowski as benchmark
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords, play_notes
from chordplugins.cli import main
from chordplugins.harmony import MAJMIN
from chordplugins.methods.korzeniowski import network as runtime
from chordplugins.methods.korzeniowski.model import language_model, load_arrays
from chordplugins.methods.korzeniowski.spectrogram import DFT, FILTERED, chromagrams
from chordplugins.models.modelfile import shipped_model
from chordplugins.training import checkpoint
from chordplugins.training.corpus import UNLABELLED
from chordplugins.training.korzeniowski import acoustic
from chordplugins.training.korzeniowski.examples import Examples, Recording, Smoothing
from chordplugins.training.korzeniowski.torch_network import Network
from tests.training.corpora import PROGRESSIONS, write_corpus, write_lab

RATE = 11025
QUICK = ("--batch", "2", "--degraded", "0", "--no-cache")


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    return write_corpus(tmp_path_factory.mktemp("corpus"), PROGRESSIONS[:2])


def train(corpus, output, *words):
    return main(["train", "korzeniowski", str(corpus), "-o", str(output), *QUICK, *map(str, words)])


@pytest.mark.parametrize("frames", [1, 17, 400])
def test_the_shipped_runtime_agrees_with_pytorch(frames):
    arrays = load_arrays(None)
    signal = read_array(play_chords(PROGRESSIONS[0] * 5, rate=RATE), RATE)
    spectrogram = np.log1p(signal.spectrogram(FILTERED))[:frames]
    network = Network().eval()
    network.load_arrays(arrays)
    padded = np.pad(spectrogram, ((runtime.CONTEXT,) * 2, (0, 0)), "edge")
    with torch.no_grad():
        patches = network(torch.from_numpy(padded)[None])[0].unfold(0, 3, 1).mean(dim=-1)
    beyond = runtime.CONTEXT - runtime.PATCH_MARGIN
    found = runtime.Network(arrays).logits(spectrogram)
    np.testing.assert_allclose(found, patches[beyond:-beyond].numpy(), atol=1e-3)
    for name, array in network.to_arrays().items():
        np.testing.assert_allclose(array, arrays[name], rtol=1e-6)


def test_each_smoothing_by_hand():
    classes, frequencies = np.array([0, 0, 1, UNLABELLED]), np.array([0.5, 0.3, 0.2])
    expected = {
        "none": [1, 0, 0],
        "uniform": [0.8, 0.1, 0.1],
        "unigram": [0.9, 0.06, 0.04],
        "smear": [2 / 3, 1 / 3, 0],
    }
    for kind, second in expected.items():
        targets = Smoothing(kind, beta=0.8, width=3).targets(classes, frequencies)
        assert targets[1] == pytest.approx(second, abs=1e-6)
        assert targets.sum(axis=1) == pytest.approx([1, 1, 1, 0], abs=1e-6)


def test_labels_move_with_the_shifted_pitch():
    magnitudes = read_array(play_notes([62, 65, 69], 2, rate=RATE), RATE).spectrogram(DFT)
    recording = Recording(magnitudes[None], np.full(len(magnitudes), 14))
    inputs, targets = Examples([recording], [1], Smoothing()).batch(60, 9, np.random.default_rng(0))
    classes = targets[:, 4].argmax(axis=1)
    assert set(classes) == {12 + (2 + shift) % 12 for shift in range(-4, 5)}
    loudest = np.argsort(chromagrams(np.expm1(inputs).mean(axis=1))[0])[:, -3:]
    right = [
        set(t) == MAJMIN.chords[c].pitch_classes for t, c in zip(loudest, classes, strict=True)
    ]
    assert np.mean(right) > 0.9


def test_training_from_nothing_learns_its_corpus(corpus, tmp_path, capsys):
    model = tmp_path / "model.npz"
    assert train(corpus, model, "--steps", 50, "--batch", 4, "--dropout", 0, "--dev", corpus) == 0
    assert "of the dev frames are right" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["model.npz"]
    found = chordplugins.analyse(corpus / "0.wav", method="korzeniowski", model=model).chords
    middles = found.index_at(np.arange(4) * 1.5 + 0.75)
    assert (
        sum(found.labels[i] == true for i, true in zip(middles, PROGRESSIONS[0], strict=True)) >= 3
    )
    assert load_arrays(model)["mean_frames"] == 15


def test_a_stopped_run_resumes_to_the_same_model(corpus, tmp_path, monkeypatch, capsys):
    assert train(corpus, tmp_path / "whole.npz", "--steps", 3) == 0
    loss, calls = acoustic._loss, []

    def stopped_once(*arguments):
        calls.append(arguments)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return loss(*arguments)

    monkeypatch.setattr(acoustic, "_loss", stopped_once)
    monkeypatch.setattr(checkpoint, "_SECONDS_BETWEEN_SAVES", -1)
    assert train(corpus, tmp_path / "resumed.npz", "--steps", 3) == 130
    assert not (tmp_path / "resumed.npz").exists()
    assert train(corpus, tmp_path / "resumed.npz", "--init", "shipped") == 1
    assert "another --init" in capsys.readouterr().err
    assert train(corpus, tmp_path / "resumed.npz", "--steps", 3) == 0
    assert "resuming from step 2" in capsys.readouterr().err
    whole, resumed = (load_arrays(tmp_path / name) for name in ("whole.npz", "resumed.npz"))
    for name, array in whole.items():
        np.testing.assert_array_equal(resumed[name], array)


def test_a_file_that_is_no_checkpoint_is_left_alone(corpus, tmp_path, capsys):
    notes = tmp_path / "notes.txt"
    notes.write_text("mine")
    assert train(corpus, tmp_path / "model.npz", "--checkpoint", notes) == 1
    assert "notes.txt: not a checkpoint" in capsys.readouterr().err
    assert notes.read_text() == "mine"


def test_fine_tuning_keeps_the_network_and_takes_new_labels(corpus, tmp_path):
    model, labels = tmp_path / "model.npz", tmp_path / "labels"
    write_lab(labels / "tritones.lab", ["C:maj", "F#:maj"] * 8, 3)
    assert train(corpus, model, "--steps", 1, "--init", "shipped", "--labels", labels) == 0
    found = chordplugins.analyse(corpus / "1.wav", method="korzeniowski", model=model).chords
    assert found.labels == PROGRESSIONS[1]
    bigram = language_model(load_arrays(model), 2)
    assert bigram.table[bigram.rows[2]].argmax() == 8


def test_the_benchmark_prints_every_table(corpus, monkeypatch, capsys):
    monkeypatch.setattr(benchmark, "TEMPERATURES", (1.0,))
    monkeypatch.setattr(benchmark, "SMOOTHINGS", {"smear": ("smear",)})
    training = (str(corpus), *QUICK, "--steps", "1", "--init", "shipped")
    extras = ("--labels", str(corpus), "--leadsheet", str(corpus), "--exact", "1")
    shipped = str(shipped_model("korzeniowski"))
    benchmark.main([str(corpus), *extras, "--against", shipped, "--train", *training])
    lines = capsys.readouterr().out.splitlines()
    rows = {cells[0]: cells[1:] for cells in (line.strip("| ").split(" | ") for line in lines)}
    assert all(float(rows[name][0]) > 0.85 for name in ("T = 1", "smear", "5-gram", "frame edges"))
    assert rows[f"beam of {benchmark.BEAM}"][0] == rows["exact"][0]
    assert rows[f"`{shipped}`"][0] == rows["this model"][0]
    assert float(rows["Log-perplexity"][1]) < float(rows["Log-perplexity"][0])
