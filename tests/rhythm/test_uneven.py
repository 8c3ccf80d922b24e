from itertools import cycle, islice

import numpy as np
import pytest

from chordplugins import Regions
from chordplugins.rhythm.metre import bars_for_chords


@pytest.mark.parametrize("upbeat", [0, 2])
@pytest.mark.parametrize("groups", [[7], [4, 3], [3, 4], [5], [3, 2], [4], [3]], ids=str)
def test_unnumbered_beats_get_the_bars_that_the_chords_spell_out(groups, upbeat):
    length, edges = sum(groups), 0.5 * (upbeat + np.cumsum([0, *groups * 16]))
    labels = list(islice(cycle(["C:maj", "G:maj", "A:min", "F:maj"]), len(edges) - 1))
    beats = np.arange(upbeat + 16 * length)
    chords = Regions(np.column_stack([edges[:-1], edges[1:]]), labels)
    counted = bars_for_chords(chords, np.column_stack([0.5 * beats, 0 * beats]))
    assert counted.values.tolist() == ((beats - upbeat) % length + 1).tolist()
