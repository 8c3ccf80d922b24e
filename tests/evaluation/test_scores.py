import mir_eval
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from chordplugins import evaluate
from chordplugins.evaluation import confusions, overall, score
from chordplugins.evaluation.scores import CHORD_MEASURES, SEGMENTATION_MEASURES
from tests.formats.examples import progressions, regions, seeded

MIR_EVAL_MEASURES = (*CHORD_MEASURES, *SEGMENTATION_MEASURES)


def seconds_of(*labels):
    """One second for each label."""
    return regions([(index, index + 1, label) for index, label in enumerate(labels)])


def score_pairs(*pairs):
    return score(*(seconds_of(*side) for side in zip(*pairs, strict=True)))


@pytest.mark.filterwarnings("ignore:No reference chords")
@seeded
@given(reference=progressions(), estimate=progressions())
def test_our_scores_equal_mir_evals(reference, estimate):
    # mir_eval fails where cutting the estimate to the reference leaves an interval of no length.
    start, end = reference.intervals[0, 0], reference.intervals[-1, 1]
    assume(start not in estimate.intervals[:, 1] and end not in estimate.intervals[:, 0])
    assume(estimate.intervals[0, 0] < end and estimate.intervals[-1, 1] > start)
    theirs = mir_eval.chord.evaluate(
        reference.intervals, reference.labels, estimate.intervals, list(estimate.labels)
    )
    ours = score(reference, estimate)
    assert {name: ours[name] for name in MIR_EVAL_MEASURES} == pytest.approx(dict(theirs))


@seeded
@given(chords=progressions(), data=st.data())
def test_a_file_against_itself_scores_1(tmp_path, chords, data):
    slips = st.sampled_from([0, 0, 0.001, 0.3])
    path = tmp_path / "song.lab"
    path.write_text(
        "-0.002 0.001 C:maj\n0.001 0.001 G:maj\n0.001 2 A:min\n"
        + "".join(
            f"{start + 2} {max(end - data.draw(slips), start) + 2.001} {label}\n"
            for start, end, label in chords
        )
    )
    np.testing.assert_allclose(list(evaluate(path, path).overall.values()), 1)


def test_a_gap_is_no_chord_but_a_slip_is_not():
    reference = regions([(0, 2, "C"), (2, 3, "N"), (3, 4, "G")])
    estimate = regions([(0, 0.999, "C"), (1, 2, "C"), (3, 4, "G")])
    assert score(reference, estimate)["majmin"] == score(reference, estimate)["seg"] == 1


def test_an_estimate_is_cut_or_padded_to_the_reference():
    reference = regions([(1, 3, "C"), (3, 5, "N")])
    assert score(reference, regions([(0, 1, "G"), (1, 3, "C")]))["majmin"] == 1
    assert score(reference, regions([(0, 5, "C"), (5, 9, "G")]))["majmin"] == 0.5
    assert score(reference, regions([]))["majmin"] == 0.5


def test_a_set_is_correct_time_over_comparable_time():
    mostly_unknown = score(regions([(0, 1, "C"), (1, 9, "X")]), regions([(0, 9, "C")]))
    wrong = score(regions([(0, 3, "C")]), regions([(0, 3, "G")]))
    whole = overall([mostly_unknown, wrong])
    assert whole["majmin"] == 1 / 4
    assert whole["seg"] == pytest.approx((9 * (8 / 9) + 3 * 1) / 12)


def test_exact_rate_reduces_chords_to_their_root_triad():
    scores = score_pairs(
        *[("C:7", "C"), ("A:min7/b3", "A:min"), ("B:dim", "B:min"), ("D:sus4", "D"), ("N", "N")],
        *[("C", "C:min"), ("C", "G"), ("N", "C"), ("X", "C")],
    )
    assert scores["exact_triads"] == 5 / 8


def test_close_triads_are_parallel_relative_dominant_and_subdominant():
    close = [("C", "C"), ("E", "E:min"), ("A:min", "C"), ("C", "A:min"), ("C", "G"), ("C", "F")]
    far = [("C", "E:min"), ("C", "D"), ("C", "G:min"), ("C", "N")]
    scores = score_pairs(*close, *far)
    assert (scores["exact_triads"], scores["close_triads"]) == (0.1, 0.6)


def test_merged_and_full_accuracy_and_that_of_each_type():
    scores = score_pairs(
        *[("C:maj7", "C"), ("C", "C:7"), ("G:9", "G:7"), ("G:7", "G"), ("G:7", "G:sus4")],
        *[("D:sus2", "D:sus4"), ("A:min7", "A:min"), ("B:hdim7", "B:min"), ("N", "N")],
        *[("C:aug", "C"), ("C:5", "C")],  # in no class, so left out
    )
    assert {name: value for name, value in scores.items() if name.endswith("accuracy")} == {
        "merged_accuracy": 8 / 9,
        "full_accuracy": 5 / 9,
        "major_accuracy": 1 / 2,
        "dominant_accuracy": 1 / 3,
        "suspended_accuracy": 1,
        "minor_accuracy": 1,
        "diminished_accuracy": 0,
        "no_chord_accuracy": 1,
    }


def test_fragmentation_counts_chords_in_the_full_classes():
    two_as_four = score(seconds_of("C", "C:maj7", "G", "G"), seconds_of("C", "F", "G", "G:7"))
    three_as_two = score(seconds_of("C", "F", "G"), seconds_of("C", "C/3", "G"))
    assert two_as_four["fragmentation"] == 2
    assert overall([two_as_four, three_as_two])["fragmentation"] == 6 / 5


def test_aor_weighs_songs_alike_and_waor_by_length():
    three_notes_shared = score_pairs(("C", "A:min7"))
    a_third_right = score_pairs(("C", "C"), ("C", "A:min"), ("C", "G"))
    whole = overall([three_notes_shared, a_third_right])
    assert whole["aor"] == pytest.approx((1 + 1 / 3) / 2)
    assert whole["waor"] == pytest.approx((1 * 1 + 3 * (1 / 3)) / 4)


def test_confusions_are_gathered_by_interval_and_quality():
    scores = score_pairs(
        *[("C", "A:min"), ("G", "E:min"), ("F", "D:min"), ("D:7", "D"), ("E:7", "E"), ("N", "F")],
        *[("C/3", "C"), ("C:maj(b7)", "C:7"), ("X", "C")],
    )
    assert [(found.example, found.interval, found.share) for found in confusions(scores)] == [
        ("C:maj as A:min", 9, 3 / 8),
        ("C:7 as C:maj", 0, 2 / 8),
        ("N as C:maj", None, 1 / 8),
    ]
