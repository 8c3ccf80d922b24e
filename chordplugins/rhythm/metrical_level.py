"""Choosing the metrical level that a player would count: the beat, or a multiple or part of it."""

from fractions import Fraction

import numpy as np

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.rhythm.beats import PERIODS, peaks_near
from chordplugins.rhythm.harmonic_rhythm import Harmony, bar_posteriors

_RATIOS = tuple(map(Fraction, ("1", "2", "1/2", "3", "1/3", "3/2", "2/3")))  # of the period
_HARMONY_WEIGHT = 0.5
# A weak beat is worth counting if it earns more than this share of what the strong ones do.
_SHARE_OF_STRONG = 0.5
# A level that scores further behind the best than this is no rival.
_CLOSE_CALL = 1.5


def rank_levels(
    frames: np.ndarray, gains: np.ndarray, harmony: Harmony | None, start: float
) -> list[tuple[float, float]]:
    """Score the metrical levels of decoded beats.

    Parameters
    ----------
    frames, gains
        The beats, and what the decoder's beats earn on each frame.
    harmony
        The chords, if known. The bar network then says whether they move as on a player's beats.
    start
        The time of the first frame.

    Returns
    -------
    list
        Pairs of a score and a ratio to the period of ``frames``, best first: the winner and any
        that are a close call.
    """
    peaks = peaks_near(gains, np.arange(len(gains)))
    peaks -= _SHARE_OF_STRONG * max(peaks[frames[0::2]].mean(), peaks[frames[1::2]].mean())
    period, grids, scores = np.diff(frames).mean(), {}, {}
    for ratio in _RATIOS:
        if ratio == 1 or (PERIODS[0] <= ratio * period <= PERIODS[-1] and len(frames) > 4 * ratio):
            phases = (_regridded(frames, ratio, phase) for phase in range(ratio.numerator))
            grids[ratio] = grid = max(phases, key=lambda grid: peaks[grid].mean())
            # What is gained for each beat that is added or left out.
            changed = len(frames) * max(abs(1 / float(ratio) - 1), 1 / 2)
            scores[ratio] = float((peaks[grid].sum() - peaks[frames].sum()) / changed)
    close = [ratio for ratio in scores if scores[ratio] > max(scores.values()) - _CLOSE_CALL]
    if harmony is not None and len(close) > 1:
        for ratio in close:
            levels = bar_posteriors(harmony, start + grids[ratio] / FRAME_RATE).levels
            scores[ratio] += _HARMONY_WEIGHT * float(levels[:, 0].mean())
    ranked = sorted(((scores[ratio], float(ratio)) for ratio in close), reverse=True)
    return [level for level in ranked if level[0] > ranked[0][0] - _CLOSE_CALL]


def _regridded(frames: np.ndarray, ratio: Fraction, phase: int) -> np.ndarray:
    places = np.arange(phase, len(frames) - 1 + 1e-6, float(ratio))
    return np.round(np.interp(places, range(len(frames)), frames)).astype(int)
