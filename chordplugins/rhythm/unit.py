"""Choosing the unit that a player would count, once for all the music at one tempo."""

from typing import NamedTuple

import numpy as np

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.rhythm.activations import Activations
from chordplugins.rhythm.beats import chain_beats
from chordplugins.rhythm.harmonic_rhythm import Harmony, judge_grid

_FACTORS = (1, 2, 1 / 2, 3, 1 / 3, 3 / 2, 2 / 3)  # of the period
_SLOWEST_CHOSEN_BPM, _FASTEST_CHOSEN_BPM = 44, 215
_SUREST_LOGIT = 3.0
_LOGIT_BIAS = 0.0
_HARMONY_WEIGHT = 0.5
_HOPELESS = 2.0  # so far behind by the beat network alone, a unit is not tried further
_CLOSE_CALL = 0.4


class Unit(NamedTuple):
    """The factor for the period, and that of the runner-up if it was a close call, or else 0."""

    factor: float
    rival: float = 0.0


def choose_unit(
    activations: Activations,
    periods: np.ndarray,
    seconds: np.ndarray,
    harmony: Harmony | None,
    start: float,
) -> Unit:
    """Weigh the multiples of ``periods`` over the marked ``seconds`` of a piece from ``start``.

    The beat network says how much each grid's beats sound like beats, and the bar network whether
    the chords of a record would move as they do on that grid.
    """
    bpm = 60 * FRAME_RATE / np.exp(np.log(periods[seconds]).mean())
    logits = np.clip(activations.beat, -_SUREST_LOGIT, _SUREST_LOGIT) + _LOGIT_BIAS
    own = chain_beats(activations, periods)

    def within(frames: np.ndarray) -> np.ndarray:
        return frames[seconds.take(frames // FRAME_RATE, mode="clip")]

    count = len(within(own))
    if count < 8:
        return Unit(1)
    scores: dict[float, float] = {}
    for factor in _FACTORS:
        if factor != 1 and not _SLOWEST_CHOSEN_BPM <= bpm / factor <= _FASTEST_CHOSEN_BPM:
            continue
        frames = max(map(within, _regridded(own, factor)), key=lambda grid: logits[grid].sum())
        peaks = np.max([logits.take(frames + step, mode="clip") for step in (-1, 0, 1)], axis=0)
        score = float(peaks.sum()) / max(count, len(frames)) * 2
        if factor == 1:
            first_score = score
        elif score < first_score - _HOPELESS:
            continue
        if harmony is not None and len(frames) > 2:
            if factor > 1:  # which beats are kept may change after an odd bar
                frames = within(chain_beats(activations, periods * factor))
            kinds = judge_grid(harmony, start + frames / FRAME_RATE).kinds
            score += _HARMONY_WEIGHT * float(kinds[:, 0].mean())
        scores[factor] = score
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    is_close = bool(others) and scores[best] - scores[others[0]] < _CLOSE_CALL
    return Unit(best, others[0] if is_close else 0)


def _regridded(frames: np.ndarray, factor: float) -> list[np.ndarray]:
    """The grids whose beats are ``factor`` times as long, in each phase that they can have."""
    phases = range(3 if factor in (3, 3 / 2) else 2 if factor in (2, 2 / 3) else 1)
    places = (np.arange(phase, len(frames) - 1 + 1e-6, factor) for phase in phases)
    return [np.round(np.interp(own, range(len(frames)), frames)).astype(int) for own in places]
