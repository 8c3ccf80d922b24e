"""When the live decoder changes its chord, on hand-made posteriors."""

import numpy as np
import pytest

from chordplugins.methods.live import Live
from chordplugins.methods.live.decoder import Decoder
from chordplugins.methods.live.sliding_network import RECENT_FRAMES
from tests.leadsheet.hand_made import posteriors

OPENING = ["C:maj"] * 20


def switches(frames, basses=0, **parameters):
    """Each later chord, the frame at which it seems to begin, and the frames heard by then."""
    decoder, found = Decoder(Live(**parameters).settings), []
    basses = np.broadcast_to(basses, len(frames))
    for end in range(3, len(frames) + 1):
        recent = slice(max(end - RECENT_FRAMES, 0), end)
        given = posteriors(frames[recent], basses[recent], change=0)
        given.bass[:] *= 2
        if switch := decoder.decide(given, np.ones(len(given.change), bool)):
            found.append((switch.chord.harte(), end - switch.frames, end))
    assert found[0][0] == "C:maj"
    return found[1:]


@pytest.mark.parametrize(("steadiness", "heard"), [(1, 24), (2, 26)])
def test_a_change_is_named_once_it_has_paid_its_cost(steadiness, heard):
    frames = OPENING + [{"G:maj": 0.95, "C:maj": 0.05}] * 15
    assert switches(frames, steadiness=steadiness) == [("G:maj", 20, heard)]


def test_a_flicker_is_no_change():
    assert switches([*OPENING, {"G:maj": 0.95, "C:maj": 0.05}, *OPENING]) == []


def test_a_new_colour_of_the_same_triad_needs_longer():
    (other,), (same,) = (
        switches(OPENING + [{label: 0.99, "C:maj": 0.01}] * 15) for label in ("G:7", "C:7")
    )
    assert (other[:2], same[:2]) == (("G:7", 20), ("C:7", 20))
    assert same[2] > other[2] + 5


def test_a_bass_that_stays_is_named_but_not_one_that_walks():
    held = np.repeat([0, 4], 20)
    assert [found[:2] for found in switches(OPENING * 2, held)] == [("C:maj/3", 20)]
    assert switches(OPENING * 2, held, inversions=False) == []
    assert switches(OPENING * 2, np.repeat([0, 4, 0, 7] * 2, 5)) == []
