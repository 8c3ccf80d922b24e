"""What all four published methods do, in every variant."""

from functools import cache
from itertools import product

import numpy as np
import pytest

from chordplugins import Events, analyse, find_method
from chordplugins.audio.synth import voice
from chordplugins.features.frames import RATE
from chordplugins.harmony import MAJMIN, Chord
from tests.papers.pieces import POP, assert_heard, hear, played, rough

METHODS = ("bello", "papadopoulos", "mauch", "glazyrin")
OF_OTHER_OUTPUTS = {"notation", "key", "histograms", "histogram_length", "section_types"}


def combinations(method, **values):
    return [(method, dict(zip(values, row, strict=True))) for row in product(*values.values())]


VARIANTS = [
    *combinations("bello", scope=["beat", "frame"], covariance=["diagonal", "weighted", "full"]),
    *combinations("bello", training=["all"]),
    *combinations("bello", transitions=["random"]),
    *combinations("papadopoulos", observations=[1, 2, 3], transitions="ABCD"),
    *combinations("papadopoulos", observations=[2, 3], harmonics=[1, 4]),
    *combinations("mauch", bass=[0, 1], duplicate_states=[0, 1], local_search=[0, 1]),
    *combinations("glazyrin", smoothing=["spectra", "chroma", "none"], vocabulary=["NG1", "NG2"]),
]


def other_values(parameter):
    ends = {"switch": (False, True), "choice": parameter.choices, "path": ()}
    values = ends.get(parameter.kind, (parameter.minimum, parameter.maximum))
    return [value for value in values if value != parameter.default]


CHANGES = [
    (method, {parameter.identifier: value})
    for method in METHODS
    for parameter in find_method(method).parameters
    for value in other_values(parameter)
    if parameter.identifier not in {*OF_OTHER_OUTPUTS, "no_chord_limit", "local_search", "tracker"}
]


@pytest.mark.parametrize(("method", "parameters"), VARIANTS, ids=str)
def test_every_variant_hears_known_chords(method, parameters):
    assert_heard(hear(method, played(), **parameters), POP)


@cache
def by_default(method):
    return list(hear(method, rough()))


@pytest.mark.parametrize(("method", "parameters"), CHANGES, ids=str)
def test_every_parameter_changes_the_chords(method, parameters):
    assert list(hear(method, rough(), **parameters)) != by_default(method)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize(("method", "parameters"), CHANGES, ids=str)
def test_every_variant_takes_almost_nothing(method, parameters):
    for audio in (played()[:1], played()[:551], np.zeros(RATE)):
        analysis = analyse(audio, RATE, method=method, **parameters)
        assert analysis.chords.intervals.tolist() == [[0, len(audio) / RATE]]
        assert np.isfinite(analysis.chroma.values).all()


@pytest.mark.parametrize("method", METHODS)
def test_all_24_triads(method):
    labels = tuple(MAJMIN.labels[index * 17 % 24] for index in range(24))
    assert_heard(hear(method, played(labels)), labels)


@pytest.mark.parametrize("method", ["bello", "papadopoulos"])
def test_no_pitch_class_is_favoured(method):
    noise = np.random.default_rng(0).normal(0, 0.1, 60 * RATE)
    means = analyse(noise, RATE, method=method).chroma.values.mean(axis=0)
    assert means.max() < 1.2 * means.min()


@pytest.mark.parametrize("cents", [-45, 45])
@pytest.mark.parametrize("method", METHODS)
def test_detuned_music_and_its_outputs(method, cents):
    analysis = analyse(played(cents=cents), RATE, method=method)
    assert_heard(analysis.chords, POP)
    hertz = analysis.output("tuning", Events).values[0]
    assert 1200 * np.log2(hertz / 440) == pytest.approx(cents, abs=5)
    in_a_minor = 3 * 25
    assert set(np.argsort(analysis.chroma.values[in_a_minor])[-3:]) == {9, 0, 4}
    assert analysis.basschroma.values[in_a_minor].argmax() == 9
    assert analysis.subchords.labels[analysis.subchords.index_at(3.0)] == "A:min"


@pytest.mark.parametrize("method", METHODS)
def test_music_without_beats(method):
    time = np.arange(12 * RATE) / RATE
    audio = np.zeros(len(time))
    for index, label in enumerate(POP[:3]):
        hertz = 440 * 2 ** ((np.array(voice(Chord.parse(label))) - 69) / 12)
        tones = sum(0.5**k * np.sin(2 * np.pi * k * np.outer(hertz, time)) for k in (1, 2, 3))
        audio += tones.sum(axis=0) * np.clip(2.5 - np.abs(time - 4 * index - 2), 0, 1)
    assert_heard(hear(method, audio / 10), POP[:3], 4.0, tolerance=0.6)
