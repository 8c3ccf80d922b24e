"""Each beat's position in its bar, by a hidden Markov model over metres and positions."""

from collections.abc import Mapping, Sequence

import numpy as np

from chordplugins.decoding.viterbi import viterbi

#: A score that no evidence outweighs, for what a user has said.
CERTAIN = 1e3
_ODD_BAR_COST, _METRE_CHANGE_COST = 13.0, 17.0
_UPBEAT_COST = 1.0


def count_beats(logits: np.ndarray, metre_costs: Mapping[int, float | np.ndarray]) -> np.ndarray:
    """Count an unbroken run of beats, with an odd bar only where the music stays out of step.

    Parameters
    ----------
    logits
        (beats,) that each is a downbeat; `CERTAIN` for a user's bar line.
    metre_costs
        For each possible number of beats in a bar, what a beat costs in it: a number, or (beats,).

    Returns
    -------
    numpy.ndarray
        (beats,) positions from 1.
    """
    # Each metre has a state for each beat, and one for the extra beat of a long bar.
    metre, position = np.array([(m, p) for m in metre_costs for p in range(1, m + 2)]).T
    same_metre, is_downbeat = metre[:, None] == metre, position == 1
    ending = _ODD_BAR_COST * (position < metre)
    ending[is_downbeat & (metre > 1)] = 2 * _ODD_BAR_COST
    costs = np.where(is_downbeat, ending[:, None] + _METRE_CHANGE_COST * ~same_metre, np.inf)
    costs = np.where(
        same_metre & (position[:, None] + 1 == position), _ODD_BAR_COST * (position > metre), costs
    )
    scores = logits[:, None] * is_downbeat
    for beats, cost in metre_costs.items():
        scores[:, metre == beats] -= np.reshape(cost, (-1, 1))
    opening = np.select([is_downbeat, position <= metre], [0, _UPBEAT_COST], np.inf)
    return position[viterbi(scores, -costs, -opening)]


def move_bar_lines(
    starts: np.ndarray, lines: Sequence[int], lengths: np.ndarray, logits: np.ndarray
) -> np.ndarray:
    """Move the bar lines around a user's into step with them.

    Each of the user's lines moves the bars after it, and the first also those before it, as far
    as a bar that is in step already or in another metre.

    Parameters
    ----------
    starts
        The beats on which bars start so far, as indices in order.
    lines
        Those on which the user says that they start, in order.
    lengths, logits
        (beats,) the beats in a bar of the metre in force, and the logits of a downbeat.

    Returns
    -------
    numpy.ndarray
        The new ``starts``. Some may lie outside the beats.
    """
    count = len(lengths)
    starts = np.concatenate([[starts[0] - lengths[0]], starts, [starts[-1] + lengths[-1]]])

    def gain(old: np.ndarray, shift: int) -> float:
        old = old[(np.minimum(old, old + shift) >= 0) & (np.maximum(old, old + shift) < count)]
        return float((logits[old + shift] - logits[old]).sum())

    for number, line in enumerate(lines):
        shift = int(line - starts[np.abs(starts - line).argmin()])
        if not shift:
            continue
        stays = (starts - line) % lengths[line] == 0
        stays |= lengths.take(starts, mode="clip") != lengths[line]
        stays &= starts != line - shift
        stretch = np.cumsum(stays)
        moves = ~stays & (stretch == stretch[starts == line - shift][0])
        earlier = moves & (starts < line - shift)
        # If the chords side with the user from here on, and not before, an odd bar was missed.
        is_missed = gain(starts[moves & ~earlier], shift) > 0 and (
            gain(starts[earlier], shift) < -_ODD_BAR_COST
        )
        if number or is_missed:
            moves &= ~earlier
        starts = np.sort(starts + shift * moves)
    return starts
