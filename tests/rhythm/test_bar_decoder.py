"""The decoders of bars and sections, on hand-made logits."""

import numpy as np
import pytest

from chordplugins.rhythm.bars import bar_lengths_in_force, find_passages, numbered_beats
from chordplugins.rhythm.downbeats import CERTAIN, count_beats
from chordplugins.rhythm.sections import divide, letter
from chordplugins.rhythm.similarity import FormLogits

FOUR = [4] * 8
METRES = {4: 0, 3: 0.08, 5: 0.3}


def positions_of(lengths):
    return np.array([position for length in lengths for position in range(1, length + 1)])


def heard(positions, logit=3.0):
    return np.where(positions == 1, logit, -logit)


@pytest.mark.parametrize(
    "lengths",
    [FOUR, [3] * 8, [5] * 8, [*FOUR, 2, *FOUR], [*FOUR, 5, *FOUR], [3] * 8 + FOUR],
    ids=["four", "three", "five", "a short bar", "a long bar", "a change of metre"],
)
@pytest.mark.parametrize("missing", [0, 2])
def test_clear_downbeats_are_counted(lengths, missing):
    positions = positions_of(lengths)[missing:]
    assert count_beats(heard(positions), METRES).tolist() == positions.tolist()


def test_a_few_bars_that_sound_half_a_bar_out_make_no_odd_bar():
    logits = heard(positions_of([4] * 8 + [2] + [4] * 3 + [2] + [4] * 8))
    assert count_beats(logits, METRES).tolist() == positions_of([4] * 20).tolist()


def test_a_users_bar_line_outweighs_all_evidence():
    logits = heard(positions_of([4] * 8), 9.0)
    logits[13] = CERTAIN
    assert count_beats(logits, METRES)[13] == 1


def test_only_four_bars_in_a_row_change_the_metre():
    positions = positions_of([4] * 4 + [2] + [3] * 3 + [4] + [3] * 4 + [1])
    assert bar_lengths_in_force(positions) == [4] * 31 + [3] * 13


def test_a_persons_bar_of_one_beat_stays_a_bar():
    positions = positions_of([2, 2, 1, 2, 2])
    (bars,) = find_passages(numbered_beats(np.arange(9) / 2, positions))
    assert [bar.beats for bar in bars] == [2, 2, 1, 2, 2]


def test_sections_start_at_their_edges_and_share_the_letter_of_their_music():
    music = np.repeat([0, 1, 0, 1, 2, 1], [8, 8, 8, 8, 4, 8])
    edges = np.where(np.diff(music, prepend=-1), 3.0, -3.0)
    edges[9] = 1  # too close to a stronger edge
    logits = FormLogits(edges, np.where(music[:, None] == music, 2.0, -2.0))
    assert divide(logits) == ([0, 8, 16, 24, 32, 36], [0, 1, 0, 1, 2, 1])


def test_no_section_is_called_n():
    assert [letter(number) for number in (0, 12, 13, 25)] == ["A", "M", "O", "A2"]
