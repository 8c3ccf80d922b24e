"""Each beat's position in its bar, by a hidden Markov model over metres and positions."""

from collections.abc import Sequence

import numpy as np

from chordplugins.decoding.viterbi import viterbi

# What each beat costs in bars of this many, since most music is in four.
_METRE_COSTS = {2: 0.0, 3: 0.08, 4: 0.0, 5: 0.3, 7: 0.3}
_METRE_CHANGE_COST = 14.0
_ODD_BAR_COST, _HALF_BAR_COST = 10.0, 8.0
_UPBEAT_COST = 1.0


def count_beats(logits: np.ndarray, metres: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """Count an unbroken run of beats, given the ``logits`` that each is a downbeat.

    Returns the (beats,) positions from 1, and which of ``metres``, in beats to a bar, is in force
    at each. A bar is longer or shorter than that only where the music stays out of step after it.
    """
    # Each metre has a state for each beat, and one for the extra beat of a long bar.
    metre_of, position_of = np.array([(m, p) for m in metres for p in range(1, m + 2)]).T
    same_metre, to_downbeat = metre_of[:, None] == metre_of, position_of == 1
    is_whole = (position_of >= metre_of)[:, None]
    is_half = (2 * position_of == metre_of)[:, None] & (metre_of > 2)[:, None]
    is_next = same_metre & (position_of[:, None] + 1 == position_of)
    costs = np.select(
        [
            is_next & (position_of <= metre_of),
            is_next,
            to_downbeat & same_metre & is_whole,
            to_downbeat & same_metre & is_half,
            to_downbeat & same_metre & (position_of > 1)[:, None],
            to_downbeat & is_whole,
        ],
        [0, _ODD_BAR_COST, 0, _HALF_BAR_COST, _ODD_BAR_COST, _METRE_CHANGE_COST],
        np.inf,
    )
    scores = logits[:, None] * to_downbeat - [_METRE_COSTS.get(metre, 0) for metre in metre_of]
    opening = np.select([to_downbeat, position_of <= metre_of], [0, _UPBEAT_COST], np.inf)
    path = viterbi(scores, -costs, -opening)
    return position_of[path], metre_of[path]
