"""The most likely path of states.

Written here because librosa's costs seconds at start-up; the tests compare the two.
"""

import numpy as np


def viterbi(
    scores: np.ndarray, log_transitions: np.ndarray, log_initial: np.ndarray | None = None
) -> np.ndarray:
    """Find the most likely path of states of a hidden Markov model.

    Parameters
    ----------
    scores
        (frames, states) log likelihoods.
    log_transitions
        (states, states) log probabilities, from the row's state to the column's.
    log_initial
        (states,) log probabilities of the first state; by default, all alike.

    Returns
    -------
    np.ndarray
        (frames,) the state of each frame.

    Examples
    --------
    >>> scores = np.log([[0.9, 0.1], [0.4, 0.6], [0.9, 0.1]])
    >>> viterbi(scores, np.log([[0.9, 0.1], [0.1, 0.9]])).tolist()
    [0, 0, 0]
    """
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
    """Find the best path when all changes of state at a frame cost the same.

    The time is linear in the number of states, where that of `viterbi` is quadratic.

    Parameters
    ----------
    scores
        (frames, states) log likelihoods.
    switch_costs
        (frames,) the cost, 0 or more, of changing state on entering each frame.

    Returns
    -------
    np.ndarray
        (frames,) the state of each frame.
    """
    best = scores.astype(np.float64)
    leaders, switched = [], []
    for before, row, cost in zip(best, best[1:], switch_costs[1:].tolist(), strict=False):
        leader = before.argmax()
        from_leader = before.item(leader) - cost
        row += np.maximum(before, from_leader)
        leaders.append(leader)
        switched.append(from_leader)
    path = [best[-1].argmax()]
    for frame in reversed(range(len(leaders))):
        stayed = best.item(frame, path[-1]) >= switched[frame]
        path.append(path[-1] if stayed else leaders[frame])
    return np.array(path[::-1], np.intp)
