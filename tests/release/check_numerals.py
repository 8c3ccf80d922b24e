"""music21 reads every numeral, of every chord in every key, as the chord's own notes."""

import pytest

from chordplugins.harmony.keys import KEYS
from tests.harmony.test_numerals import MODAL_KEYS, misread


@pytest.mark.parametrize("key", [*KEYS, *MODAL_KEYS], ids=str)
def test_music21_reads_every_numeral(key):
    assert misread([key]) == []
