"""The front end, the network and the decoder, each alone."""

import numpy as np
import pytest
import scipy.optimize
import torch

from chordplugins import Chord
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords, play_notes
from chordplugins.features import nnls
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS
from chordplugins.methods.leadsheet.decoder import decode, sum_to
from chordplugins.methods.leadsheet.layout import network_inputs
from chordplugins.methods.leadsheet.model import read_arrays
from chordplugins.methods.leadsheet.network import Network, Posteriors
from chordplugins.methods.leadsheet.repeats import consult_repeats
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


def test_a_passage_drowned_in_noise_is_heard_with_its_repetitions():
    verse = play_chords(["C:maj", "A:min", "D:min", "G:maj"], rate=RATE)
    rng = np.random.default_rng(0)
    drowned = verse + rng.normal(0, 0.9, len(verse))
    clear = np.tile(verse, 3) + rng.normal(0, 0.1, 3 * len(verse))
    network = Network(read_arrays(None))

    def belief(audio):
        triads = sum_to(MAJMIN, network.predict(nnls.nnls_chroma(spectra_of(audio))[0]).chords)
        middles = (np.arange(1, 8, 2) * RATE) // nnls.LOG_SPECTRUM.hop
        # Noise between clear passages may be a break; what counts is which chord, if any.
        return (triads[middles, [0, 21, 14, 7]] / triads[middles, :-1].sum(axis=1)).mean()

    assert belief(np.concatenate([drowned, clear])) > belief(drowned)


def prediction(frames, change=None):
    """``frames`` is a list of {label: probability}."""
    chords = np.full((len(frames), len(FULL)), 1e-9, np.float32)
    for row, frame in zip(chords, frames, strict=True):
        for label, probability in frame.items():
            row[FULL.labels.index(label)] = probability
    change = np.full(len(frames), -6.0) if change is None else change
    return Posteriors(chords, np.zeros((len(frames), 12, 12), np.float32), change)


def test_a_vocabulary_sums_probabilities_before_it_decides():
    split = prediction([{"C:maj7": 0.2, "C:7": 0.2, "C:maj6": 0.15, "A:min": 0.45}] * 10)
    assert sum_to(MAJMIN, split.chords)[0, 0] == pytest.approx(0.55)
    assert sum_to(SEVENTHS, split.chords).sum(axis=1) == pytest.approx(1)
    assert decode(split, MAJMIN).chords == [Chord.parse("C:maj")]
    assert decode(split, FULL).chords == [Chord.parse("A:min")]


def test_a_chord_without_a_third_keeps_its_root_among_the_triads():
    suspended = prediction([{"D:sus4": 0.8, "D:min": 0.05, "G:maj": 0.15}] * 10)
    assert decode(suspended, MAJMIN).chords == [Chord.parse("D:min")]


def test_a_rare_chord_needs_more_than_an_even_chance():
    assert (
        decode(prediction([{"C:maj6": 0.52, "C:maj": 0.48}] * 9), FULL).chords[0].quality == "maj"
    )
    assert decode(prediction([{"C:maj6": 0.9, "C:maj": 0.1}] * 9), FULL).chords[0].quality == "maj6"


def test_a_change_falls_where_the_network_predicts_one():
    frames = [{"C:maj": 1}] * 10 + [{"C:maj": 0.5, "G:maj": 0.5}] * 10 + [{"G:maj": 1}] * 10
    change = np.full(30, -8.0)
    change[17:19] = 0
    assert decode(prediction(frames, change), FULL).edges == pytest.approx([0, 17.5, 30], abs=0.02)


@pytest.mark.parametrize(("doubt", "expected"), [(0.45, "A:min"), (0.02, "A:maj")])
def test_repetitions_settle_a_doubt_but_leave_a_clear_variation(doubt, expected):
    verse = ["C:maj", "A:min", "F:maj", "G:maj"]
    notes = np.random.default_rng(0).random((80, 12, 2)).astype(np.float32)
    frames = [{label: 1} for label in verse * 3 for _ in range(20)]
    frames[100:120] = [{"A:maj": 1 - doubt, "A:min": doubt}] * 20
    heard = prediction(frames)
    consult_repeats(np.tile(notes, (3, 1, 1)), heard.chords)
    assert heard.chords.sum(axis=1) == pytest.approx(1)
    assert decode(heard, FULL).chords[5] == Chord.parse(expected)
