"""Training `mauch` and `papadopoulos` from the command line."""

import numpy as np
import pytest
import soundfile

from chordplugins import cli
from chordplugins.errors import ModelError
from chordplugins.features.frames import RATE
from chordplugins.harmony import Chord
from chordplugins.models.modelfile import load_model, save_model
from chordplugins.training.mauch import smoothed_bigram
from tests.papers.pieces import POP, assert_heard, hear, played

TRAINED = {"mauch": {}, "papadopoulos": {"observations": 1, "transitions": "C"}}


def write_song(folder, labels, audio=None):
    folder.mkdir()
    lines = (f"{2 * index} {2 * index + 2} {label}\n" for index, label in enumerate(labels))
    (folder / "song.lab").write_text("".join(lines))
    if audio is None:
        np.savez(folder / "song.npz", bothchroma=np.zeros((10, 24)))
    else:
        soundfile.write(folder / "song.wav", audio, RATE)
    return folder


def train(method, model, *corpora):
    return cli.main(["train", method, *map(str, corpora), "-o", str(model), "--no-cache"])


def transposed(labels, semitones):
    return tuple(Chord.parse(label).transpose(semitones).harte() for label in labels)


@pytest.mark.parametrize("method", TRAINED)
def test_the_model_learns_the_corpus_and_carries_it_to_other_roots(method, tmp_path):
    # Labels that are a tone too high can only have come from the corpus.
    corpus = write_song(tmp_path / "corpus", transposed(POP, 2), played())
    model = tmp_path / "model.npz"
    assert train(method, model, corpus) == 0
    found = hear(method, played(transposed(POP, 1)), model=model, **TRAINED[method])
    assert_heard(found, transposed(POP, 3), tolerance=0.4)


@pytest.mark.parametrize("method", TRAINED)
def test_the_same_corpus_gives_the_same_model(method, tmp_path):
    corpus = write_song(tmp_path / "corpus", POP, played())
    for name in ("one.npz", "two.npz"):
        assert train(method, tmp_path / name, corpus) == 0
    np.testing.assert_equal(*(load_model(tmp_path / n, method, {}) for n in ("one.npz", "two.npz")))


def test_mauch_says_which_types_the_corpus_lacks(tmp_path, capsys):
    assert train("mauch", tmp_path / "model.npz", write_song(tmp_path / "c", POP, played())) == 0
    assert "too little audio of dominant, diminished, suspended" in capsys.readouterr().err


def test_changes_are_counted_in_the_corpus_without_audio(tmp_path):
    audio = write_song(tmp_path / "audio", POP, played())
    symbols = write_song(tmp_path / "symbols", ["C:maj", "C:maj", "E:maj", "E:maj"] * 10)
    models = {}
    for method in TRAINED:
        assert train(method, tmp_path / "model.npz", audio, symbols) == 0
        models[method] = load_model(tmp_path / "model.npz", method, {})
    from_d = models["papadopoulos"]["transitions_d"][2]
    np.testing.assert_allclose(from_d[[2, 6, 10, 9]] / from_d[9], [1.1 * 11, 11, 10, 1])
    assert models["mauch"]["bigram"][2].argmax() == 6
    assert models["mauch"]["mean_frames"] == pytest.approx(4 * RATE / 1024)


def test_the_bigram_is_smoothed_by_its_highest_value():
    found = smoothed_bigram(np.array([[0, 3, 1], [1, 0, 1], [1, 1, 0]]))
    np.testing.assert_allclose(found[0], np.array([0.75, 1.5, 1]) / 3.25)


@pytest.mark.parametrize(
    ("method", "labels", "sounds", "cause"),
    [
        ("mauch", POP, False, "needs audio"),
        ("mauch", ("X",), True, "no chord that mauch knows"),
        ("papadopoulos", ("C:maj",), True, "both major and minor"),
    ],
)
def test_a_corpus_that_cannot_train_is_named(method, labels, sounds, cause, tmp_path, capsys):
    corpus = write_song(tmp_path / "corpus", labels, played() if sounds else None)
    assert train(method, tmp_path / "model.npz", corpus) == 1
    message = capsys.readouterr().err
    assert str(corpus) in message
    assert cause in message
    assert not (tmp_path / "model.npz").exists()


@pytest.mark.parametrize(
    ("method", "name"),
    [("mauch", "covariances"), ("mauch", "emissions"), ("papadopoulos", "transitions_c")],
)
def test_a_model_with_impossible_numbers_is_refused(method, name, tmp_path):
    model = load_model(None, method, {})
    save_model(tmp_path / "bad.npz", method, {**model, name: -model[name]})
    with pytest.raises(ModelError, match=rf"bad\.npz: damaged model: {name}"):
        hear(method, played(), model=tmp_path / "bad.npz")


def test_cross_validating_papadopoulos_scores_the_model_that_it_trained(tmp_path, capsys):
    # Only a trained model can agree with labels that are a tone too high.
    corpora = [write_song(tmp_path / name, transposed(POP, 2), played()) for name in "ab"]
    words = ["train", "papadopoulos", *map(str, corpora), "--no-cache", "--folds", "2"]
    assert cli.main([*words, "-o", str(tmp_path / "model.npz")]) == 0
    printed, messages = capsys.readouterr()
    assert float(printed.splitlines()[-1].split()[3]) > 0.9
    assert "warning" not in messages
    assert "-m papadopoulos -p observations=1 -p model=" in messages


def test_mauch_can_be_fitted_as_printed(tmp_path):
    labels = (*POP, "G:7", "B:dim", "D:sus4") * 2
    corpus, model = write_song(tmp_path / "c", labels, played(labels)), tmp_path / "model.npz"
    assert (
        cli.main(["train", "mauch", str(corpus), "--printed", "-o", str(model), "--no-cache"]) == 0
    )
    assert not load_model(model, "mauch", {})["tuned"]
    assert_heard(hear("mauch", played(), model=model), POP, tolerance=0.4)
