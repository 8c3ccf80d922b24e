"""A person's bar lines and metres, on hand-made analyses."""

import numpy as np
import pytest

from chordplugins import Events, Regions
from chordplugins.errors import ChordPluginsWarning, UsageError
from chordplugins.rhythm.bars import numbered_beats
from chordplugins.rhythm.recount import recount
from tests.musicians.pieces import written

NAMES = ("C", "Am", "F", "G", "Em", "Dm")


def positions_of(lengths):
    return [position for length in lengths for position in range(1, length + 1)]


def counted_again(played, counted, **constraints):
    """Bars of the ``played`` lengths, a chord to each, whose beats were ``counted`` so far."""
    analysis = written("|".join(NAMES[i % 6] + " ." * (n - 1) for i, n in enumerate(played)))
    times = analysis.outputs["beats"].times
    outputs = analysis.outputs | {"beats": numbered_beats(times, np.array(counted[: len(times)]))}
    return recount(outputs, analysis.duration, **constraints)


def values(found):
    return found["beats"].values.astype(int).tolist()


@pytest.mark.parametrize(("metre", "late"), [(4, 1), (4, 2), (4, 3), (3, 1), (3, 2), (2, 1)])
@pytest.mark.parametrize("bar", [0, 7, 15])
def test_one_downbeat_mends_bars_that_are_all_out(metre, late, bar):
    wrong = positions_of([metre] * 17)[metre - late :]
    found = counted_again([metre] * 16, wrong, downbeats=[bar * metre / 2 + 0.04])
    assert values(found) == positions_of([metre] * 16)
    assert found["metre"].labels == [f"{metre}/4"]
    assert all(start % (metre / 2) == 0 for start, _, _ in found["sections"])


def test_a_downbeat_overrules_the_chords_everywhere():
    found = counted_again([4] * 24, positions_of([4] * 24), downbeats=[21])
    assert values(found) == positions_of([4] * 25)[2:-2]


def test_a_false_odd_bar_goes_and_a_true_one_stays():
    played = [4] * 4 + [2] + [4] * 12
    found = counted_again(
        played, positions_of([4] * 4 + [2] + [4] * 4 + [2] + [4] * 8), downbeats=[27]
    )
    assert values(found) == positions_of(played)


def test_a_missed_odd_bar_is_put_in_and_the_bars_before_it_stay():
    played = [4] * 8 + [2] + [4] * 8
    assert values(counted_again(played, positions_of([4] * 17), downbeats=[17])) == positions_of(
        played
    )


def test_a_downbeat_that_was_right_changes_nothing():
    played = [4, 4, 5, 4, 1, 4, 7, 4]
    assert values(counted_again(played, positions_of(played), downbeats=[2])) == positions_of(
        played
    )


def test_each_of_several_downbeats_holds_until_the_next():
    found = counted_again([4] * 12, positions_of([4] * 12), downbeats=[2, 11, 11.5])
    assert values(found) == positions_of([4] * 5 + [2, 1] + [4] * 6 + [1])


def test_a_metre_holds_from_its_time():
    played = [4] * 5 + [2] + [3] * 8
    found = counted_again(played, positions_of([4] * 12), metres=[(11, "3/4")])
    assert values(found) == positions_of(played)
    assert list(found["metre"]) == [(0, 11, "4/4"), (11, 23, "3/4")]


def test_a_metre_from_the_start_finds_its_own_bar_lines():
    found = counted_again([1] + [2] * 12, positions_of([4] * 7), metres=[(0, "6/8")])
    assert (values(found), found["metre"].labels) == ([2, *[1, 2] * 12], ["6/8"])


def test_beats_without_positions_are_counted_and_stay_compound():
    analysis = written("|".join(f"{name} . . ." for name in NAMES * 2))
    times = analysis.outputs["beats"].times
    metre = Regions(np.array([[0.0, 24]]), ["12/8"])
    found = recount(analysis.outputs | {"beats": Events(times, [""] * 48), "metre": metre}, 24)
    assert (values(found), found["metre"].labels) == ([1, 2, 3, 4] * 12, ["12/8"])


def test_a_downbeat_outside_the_beats_is_told():
    analysis = written("C . . . | G . . . | F . . . | C . . .", beats=slice(8))
    with pytest.warns(ChordPluginsWarning, match="no steady beat at 7 s"):
        recount(analysis.outputs, 8, downbeats=[7])
    for wrong in (9, -1, np.nan):
        with pytest.raises(UsageError, match="no bar can start at"):
            recount(analysis.outputs, 8, downbeats=[wrong])
    with pytest.raises(UsageError, match="not a time signature"):
        recount(analysis.outputs, 8, metres=[(0, "waltz")])
