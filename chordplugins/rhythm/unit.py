"""Choosing the unit that a player would count, once for all the music at one tempo."""

from typing import NamedTuple

import numpy as np

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.rhythm.activations import Activations
from chordplugins.rhythm.beats import beat_appeal, chain_beats
from chordplugins.rhythm.harmonic_rhythm import Harmony, bar_posteriors

_FACTORS = (1, 2, 1 / 2, 3, 1 / 3, 3 / 2, 2 / 3)  # of the period
_SLOWEST_CHOSEN_BPM, _FASTEST_CHOSEN_BPM = 44, 215
_LEAST_LOGIT, _SUREST_LOGIT = -4.0, 5.0
# A weaker beat is worth counting if its logit is above this share of the strong beats', less the
# allowance. The line comes from logistic regression on rendered pieces.
_SHARE_OF_STRONG, _ALLOWANCE = 0.62, 0.3
_HARMONY_WEIGHT = 0.25
_HOPELESS = 1.5  # so far behind by the beat network alone, a unit is not tried further
_CLOSE_CALL = 0.5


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
    own = chain_beats(beat_appeal(activations), periods)

    def within(frames: np.ndarray) -> np.ndarray:
        return frames[seconds.take(frames // FRAME_RATE, mode="clip")]

    def logits_at(frames: np.ndarray) -> np.ndarray:
        nearby = activations.beat.take(frames + np.array([[-1], [0], [1]]), mode="clip")
        return np.clip(nearby.max(axis=0), _LEAST_LOGIT, _SUREST_LOGIT)

    heard = logits_at(within(own))
    if len(heard) < 8:
        return Unit(1)
    threshold = _SHARE_OF_STRONG * max(heard[0::2].mean(), heard[1::2].mean()) - _ALLOWANCE

    def worth(frames: np.ndarray) -> float:
        return float((logits_at(frames) - threshold).sum())

    scores: dict[float, float] = {}
    for factor in _FACTORS:
        if factor != 1 and not _SLOWEST_CHOSEN_BPM <= bpm / factor <= _FASTEST_CHOSEN_BPM:
            continue
        frames = max(map(within, _regridded(own, factor)), key=worth)
        # The gain for each beat that is added or left out.
        gain = (worth(frames) - worth(within(own))) / max(
            abs(len(frames) - len(heard)), len(heard) / 2
        )
        if gain > -_HOPELESS:
            scores[factor] = gain
            if harmony is not None and len(frames) > 2:
                kinds = bar_posteriors(harmony, start + frames / FRAME_RATE).kinds
                scores[factor] += _HARMONY_WEIGHT * float(kinds[:, 0].mean())
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    is_close = bool(others) and scores[best] - scores[others[0]] < _CLOSE_CALL
    return Unit(best, others[0] if is_close else 0)


def _regridded(frames: np.ndarray, factor: float) -> list[np.ndarray]:
    """The grids whose beats are ``factor`` times as long, in each phase that they can have."""
    phases = range(3 if factor in (3, 3 / 2) else 2 if factor in (2, 2 / 3) else 1)
    places = (np.arange(phase, len(frames) - 1 + 1e-6, factor) for phase in phases)
    return [np.round(np.interp(own, range(len(frames)), frames)).astype(int) for own in places]
