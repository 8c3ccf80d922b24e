"""The most likely path of states.

Written here because librosa's costs seconds at start-up; the tests compare the two.
"""

import numpy as np


def viterbi(
    scores: np.ndarray, log_transitions: np.ndarray, log_initial: np.ndarray | None = None
) -> np.ndarray:
    """Decode (frames, states) ``scores`` under (from, to) transitions; one state for each frame."""
    frames, states = scores.shape
    arriving = np.ascontiguousarray(log_transitions.T, np.float64)
    rows = np.arange(states)
    origins = np.empty((frames, states), np.min_scalar_type(states))
    best = scores[0].astype(np.float64) + (0.0 if log_initial is None else log_initial)
    for frame in range(1, frames):
        candidates = arriving + best
        origins[frame] = origin = candidates.argmax(axis=1)
        best = candidates[rows, origin] + scores[frame]
    path = np.empty(frames, np.intp)
    path[-1] = best.argmax()
    for frame in range(frames - 1, 0, -1):
        path[frame - 1] = origins[frame, path[frame]]
    return path


def viterbi_switching(scores: np.ndarray, switch_costs: np.ndarray) -> np.ndarray:
    """Decode when any change of state on entering frame ``t`` costs ``switch_costs[t]``, 0 or more.

    The time is linear in the number of states, where that of `viterbi` is quadratic.
    """
    frames, states = scores.shape
    stayed = np.empty((frames, states), bool)
    leaders = [0] * frames
    best = scores[0].astype(np.float64)
    costs = switch_costs.tolist()
    for frame in range(1, frames):
        leaders[frame] = leader = best.argmax()
        switched = best[leader] - costs[frame]
        np.greater_equal(best, switched, out=stayed[frame])
        np.maximum(best, switched, out=best)
        best += scores[frame]
    path = np.empty(frames, np.intp)
    path[-1] = state = best.argmax()
    for frame in range(frames - 1, 0, -1):
        if not stayed[frame, state]:
            state = leaders[frame]
        path[frame - 1] = state
    return path
