"""The papers as printed: known chords, the equations, and the list of our departures."""

from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
from scipy.fft import dct, idct

from benchmarks.departures import DEPARTURES, all_departures, plugin_without
from chordplugins import analyse, find_method
from chordplugins.audio import read_array
from chordplugins.errors import ChordPluginsWarning, ModelError
from chordplugins.features.frames import RATE
from chordplugins.methods import bello, glazyrin, mauch
from tests.papers.pieces import POP, assert_heard, hear, played, rough

RELEASED_MODELS = Path(__file__).parents[1] / "models"


@pytest.mark.parametrize("scope", ["beat", "frame"])
def test_printed_bello_hears_known_chords(scope):
    assert_heard(hear("bello", played(), variant="printed", scope=scope), POP)


@pytest.mark.parametrize(
    ("observations", "transitions"), [(1, "B"), (2, "B"), (3, "B"), (3, "A"), (1, "C"), (2, "D")]
)
def test_printed_papadopoulos_hears_known_chords(observations, transitions):
    settings = {"observations": observations, "transitions": transitions}
    found = hear("papadopoulos", played(), variant="printed", **settings)
    # With no penalty for a change, a frame that holds two chords may be given a third.
    times = np.add.outer(np.arange(0, 16, 2), np.linspace(0.25, 1.75, 16))
    heard = [{found.labels[index] for index in found.index_at(row)} for row in times]
    assert heard == [{label} for label in POP]


def test_printed_glazyrin_hears_known_chords():
    # Its frames are centred on the beats, so a change may come one beat late.
    found = hear("glazyrin", played(), variant="printed")
    assert_heard(found, POP, tolerance=0.55)


@pytest.mark.parametrize("method", DEPARTURES)
def test_undoing_the_listed_departures_leaves_the_printed_steps(method):
    undone, printed = plugin_without(method, all_departures(method)), find_method(method)()
    names = {field.name for field in fields(undone.steps)} - {
        "model_prefix",
        "tilt",
    }  # no departures
    assert names == set(all_departures(method).as_printed)
    printed.steps = type(undone.steps).__base__()
    signal = read_array(rough(), RATE)
    assert list(undone.run(signal, ()).chords) == list(printed.run(signal, ()).chords)


def test_bellos_equation_3_is_a_plain_sum_of_magnitudes():
    signal = read_array(played(), RATE)
    magnitudes, steps = signal.spectrogram(bello.SPECTRUM), bello.Printed()
    sums = np.column_stack([magnitudes[:, first::36].sum(axis=1) for first in range(36)])
    from_c = np.roll(sums, 3 * 7, axis=1)  # the spectrum starts at G
    np.testing.assert_allclose(steps.fold_octaves(steps.spectrum(signal)), from_c, atol=1e-6)


def test_glazyrins_chroma_reduction_agrees_with_scipy():
    spectra = np.random.default_rng(0).random((5, 144)) / 100
    coefficients = dct(np.log10(50000 * spectra + 1))
    coefficients[:, :15] = 0
    found = glazyrin.Printed().remove_timbre(spectra)
    np.testing.assert_allclose(found, idct(coefficients), atol=1e-9)


def test_printed_glazyrin_has_no_chord_outside_the_beats():
    spectra, edges, beats = np.ones((8, 144)), np.arange(9.0), np.arange(2.0, 6.0)
    assert np.flatnonzero(~glazyrin.Printed().no_chord(spectra, edges, beats)).tolist() == [
        2,
        3,
        4,
        5,
    ]


@pytest.mark.parametrize(
    ("method", "name", "value"), [("bello", "rolloff", 900), ("glazyrin", "no_chord_limit", 0.05)]
)
def test_a_parameter_of_the_tuned_variant_is_not_ignored_silently(method, name, value):
    with pytest.warns(ChordPluginsWarning, match=f"{name} has no effect with variant=printed"):
        found = hear(method, played(), variant="printed", **{name: value})
    assert list(found) == list(hear(method, played(), variant="printed"))


def test_a_papadopoulos_model_without_printed_gaussians_says_so():
    settings = {"model": RELEASED_MODELS / "papadopoulos-format-1.npz", "variant": "printed"}
    assert_heard(hear("papadopoulos", played(), observations=2, transitions="D", **settings), POP)
    with pytest.raises(ModelError, match=r"format-1\.npz: has nothing for variant=printed"):
        hear("papadopoulos", played(), observations=1, **settings)


def test_a_mauch_model_of_format_1_keeps_the_chroma_that_it_was_fitted_to():
    old = analyse(played(), RATE, method="mauch", model=RELEASED_MODELS / "mauch-format-1.npz")
    signal = read_array(played(), RATE)
    printed = mauch.Printed().chromagram(signal).chroma
    np.testing.assert_allclose(old.chroma.values[25], printed[round(RATE / 1024)], atol=0.01)
    assert_heard(old.chords, POP)
