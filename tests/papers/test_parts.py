"""The shared parts against the papers' own tables, and against libraries."""

import numpy as np
import pytest
from scipy import ndimage

from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords
from chordplugins.decoding import transitions
from chordplugins.decoding.gaussians import BELLO_TRIAD, PAPADOPOULOS_TRIAD, triad_covariances
from chordplugins.features import tactus
from chordplugins.features.chroma import median_filter
from chordplugins.features.constant_q import ConstantQ
from chordplugins.features.frames import RATE, FrameTransform
from chordplugins.features.templates import chord_templates
from chordplugins.harmony import MAJMIN, Chord
from chordplugins.methods._beats import find_beats

C, D, E, G, G_SHARP, B = 0, 2, 4, 7, 8, 11


def triad(label):
    return MAJMIN.index(Chord.parse(label))


def test_the_constant_q_transform_agrees_with_librosa(librosa):
    signal = read_array(play_chords(["C:maj", "F#:min"], rate=RATE), RATE)
    transform = ConstantQ(48, bins=108, per_semitone=3, length=8192)
    found = signal.spectrogram(FrameTransform(8192, 1024, transform))
    bins = {"fmin": librosa.midi_to_hz(48), "n_bins": 108, "bins_per_octave": 36}
    expected = np.abs(librosa.cqt(signal.samples, sr=RATE, hop_length=1024, **bins)).T
    lengths, _ = librosa.filters.wavelet_lengths(freqs=librosa.cqt_frequencies(**bins), sr=RATE)
    np.testing.assert_allclose(found, 2 * expected / np.sqrt(lengths), atol=0.02 * found.max())
    at_times = transform.at(signal.samples, np.arange(len(found)) * 1024 / RATE)
    np.testing.assert_allclose(at_times, found, atol=0.01 * found.max())


def test_the_median_filter_agrees_with_scipy():
    spectrum = np.random.default_rng(0).random((1100, 3))
    expected = ndimage.median_filter(spectrum, (15, 1), mode="mirror")
    np.testing.assert_array_equal(median_filter(spectrum, 15), expected)
    np.testing.assert_array_equal(median_filter(spectrum, 15, step=8), expected[::8])


def test_templates_follow_table_2_of_papadopoulos():
    own, twelfth, third = 1 + 0.6 + 0.6**3, 0.6**2 + 0.6**5, 0.6**4
    expected = np.zeros(12)
    expected[[C, E, G]] = own, own + third, own + twelfth
    expected[[B, G_SHARP, D]] = twelfth + third, third, twelfth
    templates = chord_templates(MAJMIN, 6)
    np.testing.assert_allclose(templates[triad("C")], expected)
    np.testing.assert_allclose(templates[triad("D")], np.roll(expected, 2))


def test_covariances_have_the_published_values():
    a_minor = triad_covariances(BELLO_TRIAD, 0.2)[triad("A:min")]
    assert a_minor[[9, 9, 9, C, D, D], [9, C, E, E, D, 9]].tolist() == [1, 0.6, 0.8, 0.8, 0.2, 0]
    c_major = triad_covariances(PAPADOPOULOS_TRIAD, 0.1, harmonics=4)[triad("C")]
    assert c_major[[C, C, E, D, D], [G, E, G, G, C]].tolist() == [0.6, 0.3, 0.5, 0.1, 0.05]


def test_the_circle_of_fifths_falls_away_to_both_sides():
    from_c = transitions.circle_of_fifths_transitions()[triad("C")]
    for side in ("C E:min G B:min D F#:min A", "C A:min F D:min Bb G:min Eb"):
        found = from_c[[triad(label) for label in side.split()]]
        np.testing.assert_allclose(found, (np.arange(12, 5, -1) + 1) / (144 + 24))
    assert from_c.argmin() == triad("F#")


def test_key_profiles_rank_the_neighbours_of_c_major():
    ranked = np.argsort(-transitions.key_profile_transitions()[triad("C")])
    assert ranked[:2].tolist() == [triad("C"), triad("A:min")]
    assert set(ranked[2:4]) == {triad("F"), triad("G")}


@pytest.mark.parametrize(("copies", "commonest"), [(1, 1), (3, 15)])
def test_duplicate_states_keep_the_mean_duration_and_move_its_mode(copies, commonest):
    matrix = transitions.with_durations(1 - np.eye(2), 21.5, copies)
    np.testing.assert_allclose(matrix.sum(axis=1), 1)
    within, leaving = matrix[:copies, :copies], matrix[:copies, copies]
    lasting = np.array([np.linalg.matrix_power(within, n)[0] @ leaving for n in range(600)])
    assert lasting @ np.arange(1, 601) == pytest.approx(21.5)
    assert lasting.argmax() + 1 == commonest


def test_beats_are_found_and_continued_through_a_rest():
    audio = play_chords(["N", "C:maj"], [2.0, 8.0], rate=RATE, beat=0.4)
    edges = tactus.beat_edges(find_beats(read_array(audio, RATE), "builtin"), 10.0)
    np.testing.assert_allclose(edges, np.linspace(0, 10, 26), atol=0.04)


def test_a_frame_cut_by_a_beat_counts_in_part():
    frames = np.array([[1.0], [4.0], [7.0]])
    means = tactus.mean_within(frames, np.arange(4.0), np.array([0, 1.5, 3]))
    np.testing.assert_allclose(means, [[2], [6]])
