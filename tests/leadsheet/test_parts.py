"""The front end and the network, each alone."""

from pathlib import Path

import numpy as np
import pytest
import scipy.optimize
import torch

from chordplugins import analyse
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords, play_notes
from chordplugins.features import nnls
from chordplugins.methods.leadsheet.layout import network_inputs
from chordplugins.methods.leadsheet.model import read_arrays
from chordplugins.methods.leadsheet.network import Network
from chordplugins.models.modelfile import save_model
from chordplugins.training.leadsheet.fitting import network_from

RATE = 11025


def spectra_of(audio):
    return read_array(audio, RATE).spectrogram(nnls.LOG_SPECTRUM)


@pytest.fixture(scope="module")
def chroma():
    audio = play_chords(["C:maj", "A:min7", "F:maj/3", "G:7"] * 2, rate=RATE)
    noise = np.random.default_rng(0).normal(0, 0.1, len(audio))
    return nnls.nnls_chroma(spectra_of(audio + noise))[0][:168]


def test_notes_are_found_without_their_partials():
    notes = nnls.fit_notes(nnls.whiten(spectra_of(play_notes([45, 61, 64], 1, rate=RATE))))[5]
    assert sorted(nnls.LOWEST_NOTE + np.argsort(notes)[-3:]) == [45, 61, 64]


def test_the_peaks_tell_the_lowest_note_and_the_loudest():
    audio = 0.5 * play_notes([52], 1, rate=RATE) + play_notes([72], 1, rate=RATE)
    spectra = spectra_of(audio)
    *_, lowest, power = nnls.fold_peaks(spectra, nnls.whiten(spectra))[5].T
    assert (lowest.argmax(), power.argmax()) == (4, 0)


def test_the_fit_is_as_good_as_scipys():
    spectra = nnls.whiten(spectra_of(play_chords(["D:min9"], rate=RATE)))[3:8]
    profiles = nnls.note_profiles()
    for spectrum, notes in zip(spectra, nnls.fit_notes(spectra), strict=True):
        exact, residual = scipy.optimize.nnls(profiles.astype(float), spectrum.astype(float))
        assert np.linalg.norm(profiles @ notes - spectrum) < 1.01 * residual
        assert np.corrcoef(notes, exact)[0, 1] > 0.99


def test_numpy_agrees_with_pytorch(chroma):
    arrays = read_arrays(None)
    ours = Network(arrays).predict(chroma)
    reference = network_from(arrays).eval()
    with torch.no_grad():
        head = reference(torch.from_numpy(network_inputs(chroma))[None])
        chord, no_chord, bass, change = (part[0] for part in reference.logits(head))
    probabilities = torch.cat([chord.mT.flatten(1), no_chord[:, None]], dim=1).softmax(1)
    np.testing.assert_allclose(ours.chords, probabilities, atol=1e-3)
    np.testing.assert_allclose(ours.bass, bass, atol=1e-2)
    np.testing.assert_allclose(ours.change, change, atol=1e-2)


def test_transposing_the_input_transposes_the_output(chroma):
    network = Network(read_arrays(None))
    plain, moved = network.predict(chroma), network.predict(np.roll(chroma, 5, axis=1))
    by_root = plain.chords[:, :-1].reshape(len(chroma), -1, 12)
    expected = np.roll(by_root, 5, axis=2).reshape(len(chroma), -1)
    np.testing.assert_allclose(moved.chords[:, :-1], expected, atol=1e-3)
    np.testing.assert_allclose(moved.change, plain.change, atol=1e-2)


def test_attention_draws_on_passages_beyond_the_reach_of_the_convolutions(chroma):
    network, song = Network(read_arrays(None)), np.tile(chroma, (4, 1, 1))
    other_ending = np.concatenate([song[:400], np.roll(song[400:], 1, axis=1)])
    openings = [network.predict(own).bass[:100] for own in (song, other_ending)]
    assert np.abs(openings[0] - openings[1]).max() > 0.01


def test_a_model_loads_with_or_without_a_preference_among_keys(tmp_path):
    arrays = read_arrays(Path(__file__).parents[1] / "models/leadsheet-format-2.npz")
    preferring = {**arrays, "key_preference": 99 * np.eye(24)[0]}
    del arrays["key_preference"]
    audio = play_chords(["B:maj"], rate=RATE, cents=45)
    for own in (arrays, preferring):
        save_model(tmp_path / "model.npz", "leadsheet", own)
        assert analyse(audio, RATE, outputs=(), model=tmp_path / "model.npz").chords.labels == [
            "B:maj"
        ]
