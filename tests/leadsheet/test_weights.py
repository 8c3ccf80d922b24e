"""The shipped weights, by pass rates: a retrained model may miss other pieces, but not more."""

import numpy as np
import pytest

from chordplugins.methods.leadsheet.model import read_arrays
from chordplugins.models.modelfile import save_model
from tests.leadsheet.families import FAMILIES, pass_rate


@pytest.mark.parametrize("name", FAMILIES)
def test_most_pieces_of_a_family_are_right(name):
    assert pass_rate(name) >= FAMILIES[name].floor


def test_a_model_that_has_lost_its_rarer_qualities_fails(tmp_path):
    arrays = read_arrays(None)
    is_triad = np.arange(len(arrays["quality_bias"])) < 2
    arrays["quality_bias"] = np.where(is_triad, arrays["quality_bias"], -60)
    save_model(tmp_path / "plain.npz", "leadsheet", arrays)
    for name in ("sevenths", "power_chords", "lone_notes"):
        assert pass_rate(name, tmp_path / "plain.npz") < FAMILIES[name].floor
