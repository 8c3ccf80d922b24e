"""What is each method's own."""

import numpy as np
import pytest

from chordplugins import Regions, analyse
from chordplugins.audio.synth import play_notes, voice
from chordplugins.features.frames import RATE
from chordplugins.features.templates import chord_templates
from chordplugins.harmony import MAJMIN, Chord
from chordplugins.methods.glazyrin import printed as glazyrin
from chordplugins.methods.mauch import printed as mauch
from tests.papers.pieces import POP, assert_heard, hear, played, rough

VERSE = ("C:maj", "A:min", "F:maj", "G:maj") * 3
CHORUS = ("E:maj", "B:maj", "F#:min", "D:maj") * 3


def sections(**parameters):
    audio = played((VERSE + CHORUS) * 2, 1.0)
    return analyse(audio, RATE, method="bello", **parameters).output("sections", Regions)


@pytest.mark.parametrize("scope", ["beat", "frame"])
@pytest.mark.parametrize(("histograms", "length"), [("raw", 16), ("collapsed", 8)])
def test_bello_finds_verse_and_chorus(histograms, length, scope):
    found = sections(histograms=histograms, histogram_length=length, scope=scope)
    assert found.labels == list("ABAB")
    np.testing.assert_allclose(found.intervals[:, 1], [12, 24, 36, 48], atol=1.5)


def test_bello_sections_follow_their_parameters():
    assert list(sections(section_types=1)) == [(0, 48, "A")]
    assert sections(histogram_length=128).labels == ["A"]
    assert 3 < len(set(sections(section_types=12, histogram_length=2).labels)) <= 12


def test_bello_changes_chord_on_the_beat():
    assert_heard(hear("bello", played(POP, 1.6, beat=0.4)), POP, 1.6, tolerance=0.04)


def test_mauch_names_its_five_types():
    labels = ("D:maj", "B:min", "E:7", "A:sus4", "C#:dim")
    assert_heard(hear("mauch", played(labels, 3.0)), labels, 3.0)


def test_mauch_duplicate_states_cut_fragmentation():
    assert len(hear("mauch", rough())) < len(hear("mauch", rough(), duplicate_states=False))


def test_mauch_bass_score_is_the_strongest_chord_note():
    bass = np.zeros((1, 12))
    bass[0, [9, 4]] = 0.7, 0.3
    scores = dict(
        zip(mauch.VOCABULARY.labels, np.exp(mauch.Printed().bass_scores(bass)[0]), strict=True)
    )
    found = [scores[label] for label in ("A:min", "C:maj", "G:maj", "N")]
    np.testing.assert_allclose(found, [0.7, 0.3, 0, 0.7], atol=1e-6)


def test_mauch_local_search_drops_a_chord_that_never_leads_for_long():
    emissions = np.eye(4)[[0] * 40 + [1] * 6 + [0] * 40 + [3] * 40]
    assert mauch.locally_likely(emissions).tolist() == [0, 3]
    labels, seconds = ("C:maj", "F#:maj", "C:maj"), (3.0, 0.6, 3.0)
    assert hear("mauch", played(labels, seconds)).labels == ["C:maj"]
    assert len(hear("mauch", played(labels, seconds), local_search=False)) == 3


def test_glazyrin_ng2_names_sevenths():
    labels = ("E:min7", "G:7", "C:maj7", "A:min")
    # Without the bass, whose partials make a seventh the weakest note by far.
    strokes = [play_notes(voice(Chord.parse(label))[1:], 0.5, rate=RATE) for label in labels]
    audio = np.tile(strokes, 4).ravel()
    assert_heard(hear("glazyrin", audio, vocabulary="NG2"), labels)


def test_glazyrin_no_chord_limit():
    noise = np.random.default_rng(0).normal(0, 0.05, 4 * RATE)
    audio = np.concatenate([played(("C:maj",), 4.0), noise])
    assert_heard(hear("glazyrin", audio), ("C:maj", "N"), 4.0, tolerance=0.6)
    assert "N" not in hear("glazyrin", audio, no_chord_limit=0).labels
    noisy = played(("C:maj",), 4.0) + noise
    assert hear("glazyrin", noisy).labels == ["C:maj"]
    assert hear("glazyrin", noisy, no_chord_limit=0.05).labels == ["N"]


def test_glazyrin_tonalness_of_a_flat_spectrum_and_of_silence():
    found = glazyrin.tonalness(np.array([np.ones(144), np.zeros(144)]))
    np.testing.assert_allclose(found, [1 / 3 / 144, 0])


def test_glazyrin_smoothing_is_the_papers_formula():
    rows = np.random.default_rng(0).normal(size=(50, 6))
    distances = np.linalg.norm(rows[:, None] - rows, axis=2)
    for own, smoothed in zip(distances, glazyrin.Printed().smooth(rows), strict=True):
        nearest = np.argsort(own)[:4]
        expected = np.average(rows[nearest], 0, 1 - own[nearest] / distances.max())
        np.testing.assert_allclose(smoothed, expected, atol=1e-5)


def test_glazyrin_smooths_a_long_recording_in_parts():
    rows = np.random.default_rng(0).normal(size=(2002, 2))
    smoothed = glazyrin.Printed().smooth(rows)
    np.testing.assert_array_equal(smoothed[1001:], glazyrin.Printed().smooth(rows[1001:]))


def test_glazyrin_merges_chords_on_one_root():
    templates = chord_templates(MAJMIN)
    labels = ("C:maj", "C:min", "C:maj", "N", "C:min", "G:maj")
    chords = np.array([MAJMIN.index(Chord.parse(label)) for label in labels])
    merged = glazyrin.merge_same_root(chords, templates[chords % 24], templates)
    assert [MAJMIN.labels[index] for index in merged] == [*["C:maj"] * 3, *labels[3:]]


@pytest.mark.parametrize(
    ("chords", "middle", "expected"),
    [
        ([0, 1, 0], [0.9, 0, 0.9], [0, 0, 0]),
        ([0, 1, 2], [0.2, 0, 0.4], [0, 0, 2]),
        ([0, 1, 2], [0.4, 0, 0.2], [0, 2, 2]),
        ([0, 1, 2], [1.5, 0, 1.5], [1, 1, 2]),
        ([0, 1, 1], [0.1, 0, 0.1], [0, 1, 1]),
    ],
)
def test_glazyrin_merges_single_beats(chords, middle, expected):
    distances = np.array([[0, 0.8, 1], middle, [1, 1, 0]])
    assert glazyrin.merge_single_beats(np.array(chords), distances).tolist() == expected
