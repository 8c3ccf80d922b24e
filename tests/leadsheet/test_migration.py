"""A model of format 1 gives what it gave."""

from pathlib import Path

import numpy as np
import pytest

import chordplugins
from chordplugins.audio.synth import play_chords
from chordplugins.errors import ModelError
from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet.model import read_arrays

SAMPLE = Path(__file__).parents[1] / "models/leadsheet-format-1.npz"
RATE = 11025


def chords_of(labels):
    audio = play_chords(labels, rate=RATE)
    return chordplugins.analyse(audio, RATE, outputs=(), model=SAMPLE).chords.labels


@pytest.mark.parametrize("quality", FULL.qualities[:18])
def test_it_names_each_of_its_qualities(quality):
    assert chords_of([f"D:{quality}"]) == [f"D:{quality}"]


def test_it_names_inversions_and_no_quality_that_it_lacked():
    assert chords_of(["C:maj", "G:maj/3"]) == ["C:maj", "G:maj/3"]
    later = ["C:maj(9)", "G:sus4(b7)", "A:1"]
    assert not set(chords_of(later)) & set(later)


def test_a_damaged_one_is_named_with_its_fault(tmp_path):
    with np.load(SAMPLE) as arrays:
        np.savez(tmp_path / "cut.npz", **{**arrays, "head.bias": np.zeros(5)})
    with pytest.raises(ModelError, match=r"cut.npz: damaged model: head.bias has the shape"):
        read_arrays(tmp_path / "cut.npz")
