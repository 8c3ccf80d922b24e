"""No call hands a host hours of grids at once. check_three_hours.py tries Sonic Visualiser."""

import numpy as np
import pytest

from tests import hosts

# 1000 Hz is the lowest rate, and so the cheapest. A row of a grid is 40 samples.
PLAY = """
sounding, = arguments
plugin = vampyhost.load_plugin("chordplugins:meter", 1000, vampyhost.ADAPT_NONE)
plugin.initialise(1, 1000, 1000)
tone = np.cos(np.arange(40) * np.pi / 2 + 1).astype("float32")

def play(rows):
    blocks = np.outer(rows, tone).reshape(-1, 1, 1000)
    return [plugin.process_block(b, vampyhost.RealTime(i, 0)) for i, b in enumerate(blocks)]

play(~sounding[: 25 * 60 * 21])
plugin.reset()
calls = [*play(sounding), plugin.get_remaining_features()]
result = (
    [[(float(row["timestamp"]), row["values"][0]) for row in call.get(1, [])] for call in calls],
    [plain(chord) for call in calls for chord in call.get(0, [])],
)
"""


def test_long_grids_come_in_pieces_with_every_row_once_and_chords_come_whole(toys):
    minutes = 33
    sounding = np.random.default_rng(0).random(minutes * 60 * 25) < 0.5
    sounding[-1] = True
    calls, chords = hosts.run_vamp_script(toys, PLAY, sounding)

    times, values = np.array([row for call in calls for row in call]).T
    np.testing.assert_allclose(times, np.arange(len(sounding)) / 25, atol=1e-6, rtol=0)
    np.testing.assert_array_equal(values, sounding)
    assert not any(calls[: 20 * 60])
    assert max(map(len, calls[:-1])) < 60 * 25
    assert len(calls[-1]) < 21 * 60 * 25

    assert [label for *_, label in chords] == ["C:maj", "A:min7"]
    assert chords[1][:2] == pytest.approx((minutes * 30, minutes * 30))
