"""From hand-made posteriors to finished outputs, exactly. No weights take part."""

import numpy as np
import pytest

from chordplugins import Chord, Events, Grid
from chordplugins.audio import read_array
from chordplugins.features.frames import RATE
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.methods.leadsheet.decoder import decode, sum_to
from chordplugins.methods.leadsheet.model import FRAME_SECONDS, UNCALIBRATED
from chordplugins.methods.leadsheet.repeats import consult_repeats
from tests.leadsheet.hand_made import posteriors


def names(given, vocabulary=FULL, **settings):
    return " ".join(chord.harte() for chord in decode(given, vocabulary, **settings).chords)


def analyse(given, outputs=(), silent=(), beats=None, **parameters):
    """The whole plugin, on noise that is ``silent`` between pairs of times."""
    audio = np.random.default_rng(0).normal(0, 0.1, len(given.change) * 1024 - 1)
    for start, end in silent:
        audio[round(start * RATE) : round(end * RATE)] = 0
    plugin = Leadsheet(**parameters)
    plugin.model.predict, plugin.model.calibration = lambda _: given, UNCALIBRATED
    return plugin.run(read_array(audio, RATE), outputs, beats=beats)


def test_a_vocabulary_sums_probabilities_before_it_decides():
    split = posteriors([{"C:maj7": 0.2, "C:7": 0.2, "C:maj6": 0.15, "A:min": 0.45}] * 10)
    assert sum_to(MAJMIN, split.chords)[0, 0] == pytest.approx(0.55)
    assert sum_to(SEVENTHS, split.chords).sum(axis=1) == pytest.approx(1)
    assert (names(split, MAJMIN), names(split)) == ("C:maj", "A:min")


def test_doubt_between_two_colours_of_a_triad_does_not_help_another():
    assert names(posteriors([{"C:maj": 0.33, "C:7": 0.3, "A:min": 0.37}] * 10)) == "C:maj"


def test_a_chord_without_a_third_keeps_its_root_among_the_triads():
    suspended = posteriors([{"D:sus4": 0.8, "D:min": 0.05, "G:maj": 0.15}] * 10)
    assert names(suspended, MAJMIN) == "D:min"


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        ({"C:5": 0.6, "C:maj": 0.4}, "C:maj"),
        ({"C:5": 0.8, "C:maj": 0.2}, "C:5"),
        ({"N": 0.4, "C:maj": 0.6}, "N"),
        ({"N": 0.3, "C:maj": 0.7}, "C:maj"),
    ],
)
def test_the_leanings_are_towards_a_third_and_towards_no_chord(frame, expected):
    assert names(posteriors([frame] * 9)) == expected


@pytest.mark.parametrize(("richness", "least"), [(0, 0.9), (1, 0.6), (2, 0.3)])
def test_richness_sets_how_likely_a_sixth_must_be(richness, least):
    for share in (0.1, 0.3, 0.6, 0.9):
        found = names(posteriors([{"C:maj6": share, "C:maj": 1 - share}]), richness=richness)
        assert found == ("C:maj6" if share >= least else "C:maj")


def test_a_change_falls_where_the_network_predicts_one():
    frames = ["C:maj"] * 10 + [{"C:maj": 0.5, "G:maj": 0.5}] * 10 + ["G:maj"] * 10
    given = posteriors(frames, change=-8)
    given.change[17:19] = 0
    assert decode(given, FULL).edges == pytest.approx([0, 17.5, 30], abs=0.02)


def test_steadiness_trades_changes_against_detail():
    flicker, passing = [{"F:maj": 0.6, "C:maj": 0.4}], [{"G:maj": 0.99, "C:maj": 0.01}] * 4
    given = posteriors(["C:maj"] * 9 + flicker + ["C:maj"] * 9 + passing + ["C:maj"] * 9)
    assert [len(names(given, steadiness=value).split()) for value in (0, 1, 10)] == [5, 3, 1]


def test_a_bass_that_stays_is_named_but_not_one_that_walks():
    held = posteriors(["C:maj"] * 40, np.repeat([0, 4], 20))
    assert (names(held), names(held, inversions=False)) == ("C:maj C:maj/3", "C:maj")
    assert names(posteriors(["C:maj"] * 40, np.repeat([0, 4, 0, 7] * 2, 5))) == "C:maj"


def test_a_ninth_in_the_bass_is_written_once():
    assert names(posteriors(["A:maj(9)"] * 9, 2)) == "A:maj/2"


@pytest.mark.parametrize(("doubt", "expected"), [(0.45, "A:min"), (0.02, "A:maj")])
def test_repetitions_settle_a_doubt_but_leave_a_clear_variation(doubt, expected):
    notes = np.random.default_rng(0).random((80, 12, 2)).astype(np.float32)
    frames = np.repeat(["C:maj", "A:min", "F:maj", "G:maj"] * 3, 20).tolist()
    frames[100:120] = [{"A:maj": 1 - doubt, "A:min": doubt}] * 20
    given = posteriors(frames)
    consult_repeats(np.tile(notes, (3, 1, 1)), given.chords)
    assert given.chords.sum(axis=1) == pytest.approx(1)
    assert names(given).split()[5] == expected


@pytest.mark.parametrize(
    ("vocabulary", "expected"),
    [
        ("full", ["C:maj6", "A:7", "D:min9", "G:maj7"]),
        ("sevenths", ["C:maj", "A:7", "D:min7", "G:maj7"]),
        ("majmin", ["C:maj", "A:maj", "D:min", "G:maj"]),
    ],
)
def test_vocabularies(vocabulary, expected):
    given = posteriors(np.repeat(["C:maj6", "A:7", "D:min9", "G:maj7"], 20))
    analysis = analyse(given, ["subchords", "triads"], vocabulary=vocabulary)
    assert analysis.chords.labels == analysis.subchords.labels == expected
    triads = analysis.output("triads", Grid)
    assert triads.values.sum(axis=1) == pytest.approx(1, abs=1e-4)
    assert triads.values[np.searchsorted(triads.times, [1, 5])].argmax(axis=1).tolist() == [0, 14]


def test_alternatives_share_what_the_confidence_leaves():
    frames = [{"E:maj6": 0.7, "E:maj": 0.2, "C#:min7": 0.1}] * 20 + ["N"] * 20
    analysis = analyse(posteriors(frames), ["alternatives", "confidence"], silent=[(1.8, 9)])
    others = analysis.output("alternatives", Events)
    assert analysis.chords.labels == ["E:maj6", "N"]
    assert analysis.output("confidence", Events).values == pytest.approx([0.7, 1])
    assert (others.times.tolist(), others.labels) == ([0, 0], ["E:maj", "C#:min7"])
    assert others.values == pytest.approx([0.2, 0.1], abs=1e-3)


@pytest.mark.parametrize("sliver", ["F:maj", "N"])
def test_a_chord_of_one_frame_goes_to_the_chord_before(sliver):
    given = posteriors(["C:maj"] * 20 + [sliver] + ["G:maj"] * 20, change=0)
    assert len(decode(given, FULL).chords) == 3
    chords = analyse(given).chords
    assert chords.labels == ["C:maj", "G:maj"]
    assert chords.intervals[1, 0] == pytest.approx(21 * FRAME_SECONDS, abs=0.05)


def test_a_click_between_two_silences_is_no_chord():
    analysis = analyse(posteriors(["C:maj"] * 60), silent=[(1, 2), (2.05, 3)])
    assert analysis.chords.labels == ["C:maj", "N", "C:maj"]


@pytest.mark.parametrize("on_beat", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_no_inner_region_is_shorter_than_a_player_could_play(seed, on_beat):
    rng = np.random.default_rng(seed)
    frames = np.repeat(rng.choice(["C:maj", "F:maj", "G:7", "N"], 60), rng.integers(1, 6, 60))
    silent = [(start, start + 0.7) for start in rng.uniform(0, 14, 4)]
    beats = np.column_stack([np.arange(100) * 0.14, np.arange(100) % 4 + 1])
    given = posteriors(frames, change=rng.normal(0, 2, len(frames)))
    chords = analyse(given, (), silent, beats, steadiness=0, on_beat=on_beat).chords
    assert len({*map(Chord.parse, chords.labels)}) == 4
    assert chords.durations[1:-1].min() >= 0.15
