"""The beat decoder: a Viterbi search over each beat's frame and the period that leads to it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.networks.layers import sigmoid
from chordplugins.rhythm import FASTEST_BPM, SLOWEST_BPM

#: Every period that a beat can have, in frames.
PERIODS = np.arange(60 * FRAME_RATE // FASTEST_BPM, 60 * FRAME_RATE // SLOWEST_BPM + 1)
# A change of period costs this many times its squared log ratio, up to the cost of a new tempo.
_TIGHTNESS, _NEW_TEMPO_COST = 800.0, 60.0
_WIDEST_DRIFT = 8  # frames; a greater step is a new tempo, which spares most of the search
_BONUS, _LEAST_USUAL_GAIN = 0.5, 1.5
_OFFBEAT_DISCOUNT = 2.0
# How far the tempo may move: short of three against two, and short of twice the speed.
_WITHIN_A_LEVEL, _WITHIN_A_PIECE = 1.45, 1.7
_SAME_TEMPO_RATIO = 1.08
_JITTER_SECONDS = 0.02


def beat_gains(logits: np.ndarray) -> np.ndarray:
    """(frames,) what a beat earns: its logit and a bonus, which is greater in soft playing.

    Without that, faint beats would be losses, and the decoder would count as few as it could.
    """
    usual_peak = np.maximum.reduceat(logits, np.arange(0, len(logits), PERIODS[-1])).mean()
    return logits + max(_BONUS, _LEAST_USUAL_GAIN - usual_peak)


def decode_beats(gains: np.ndarray, periods: np.ndarray = PERIODS) -> np.ndarray:
    """The frames of the beats that earn most, from start to end.

    Parameters
    ----------
    gains
        (frames,) from `beat_gains`.
    periods
        The periods allowed, in frames and in rising order.
    """
    # A beat also earns from the offbeat before it, so that a syncopated passage makes no slip.
    offbeats = np.pad(gains - _OFFBEAT_DISCOUNT, (periods[-1], 0), "edge")
    earned = np.array([offbeats[periods[-1] - period // 2 :][: len(gains)] for period in periods])
    return _best_path(np.maximum(earned, gains), periods, np.log(periods[:, None] / periods))


def decode_at_level(gains: np.ndarray, period: float) -> np.ndarray:
    """As `decode_beats`, when the beats are known to be about ``period`` frames apart.

    Nothing then counts against quick beats: neither the unheard ones, nor the rounding to frames.
    """
    periods = periods_near(period, _WITHIN_A_LEVEL)
    changes = np.maximum(np.abs(periods[:, None] - periods) - 0.5, 0) / period
    return _best_path(np.tile(np.logaddexp(gains, 0), (len(periods), 1)), periods, changes)


def _best_path(earned: np.ndarray, periods: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """``earned`` is (periods, frames), and ``changes`` the relative step between two periods."""
    (size, count), shortest, longest = earned.shape, int(periods[0]), int(periods[-1])
    is_drift = np.abs(periods[:, None] - periods) <= _WIDEST_DRIFT
    costs = np.where(is_drift, _TIGHTNESS * changes**2, np.inf).clip(max=_NEW_TEMPO_COST)
    # Each frame's row ends in a margin, so that a step between periods is a shift of a flat array.
    width = size + _WIDEST_DRIFT
    totals = np.full((1 + count + shortest, width), -np.inf, np.float32)
    totals[1 : 1 + count, :size] = earned.T
    steps, columns = np.arange(-_WIDEST_DRIFT, _WIDEST_DRIFT + 1), np.arange(width)
    neighbours = (columns + steps[:, None]).clip(0, size - 1)
    drift_costs = np.tile(costs[columns.clip(max=size - 1), neighbours], shortest).astype("f4")
    shifted = sliding_window_view(totals.ravel()[size:], shortest * width)
    # onward[longest + t, p]: the best total with a beat at t, if the next comes periods[p] later.
    onward = np.zeros((longest + count + shortest, width), np.float32)
    earlier = (np.arange(shortest)[:, None] + longest - periods) * width + columns[:size]
    # Frames that are closer than the shortest period do not depend on each other.
    for first in range(0, count, shortest):
        block, best = totals[1 + first :][:shortest], onward[longest + first :][:shortest]
        block[:, :size] += onward[first:].take(earlier)
        drifted = shifted[first * width :][: len(steps)] - drift_costs
        drifted.max(axis=0, out=best.ravel())
        np.maximum(best, block.max(axis=1, keepdims=True) - _NEW_TEMPO_COST, out=best)

    totals, closing = totals[1:, :size], np.arange(max(count - longest, 0), count)
    last = np.where(closing[:, None] + periods >= count, totals[closing], -np.inf)
    place, period = divmod(int(last.argmax()), size)
    frames = [int(closing[place])]
    while (frame := frames[-1] - int(periods[period])) >= 0:
        frames.append(frame)
        period = int((totals[frame] - costs[period]).argmax())
    return np.array(frames[::-1])


def periods_near(period: float, ratio: float = _WITHIN_A_PIECE) -> np.ndarray:
    """The `PERIODS` within a ``ratio`` of ``period``."""
    return PERIODS[np.maximum(PERIODS / period, period / PERIODS) < ratio]


def main_period(frames: np.ndarray, gains: np.ndarray) -> float:
    """The period in which two or more beats at ``frames`` are heard for longest."""
    lengths = np.diff(frames)
    weights = lengths * sigmoid(gains[frames[1:]])
    is_near = np.abs(np.log(lengths / PERIODS[:, None])) < np.log(_SAME_TEMPO_RATIO)
    chosen = is_near[(is_near @ weights).argmax()]
    return float(np.average(lengths[chosen], weights=weights[chosen]))


def peaks_near(values: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """The highest of the (frames,) ``values`` within a frame of each of ``frames``."""
    return values.take(frames + np.array([[-1], [0], [1]]), mode="clip").max(axis=0)


def exact_times(frames: np.ndarray, logits: np.ndarray) -> np.ndarray:
    """The seconds of a run of beats, placed between frames and freed of jitter."""
    nearby = frames[:, None] + np.arange(-2, 3)
    weights = sigmoid(logits.take(nearby, mode="clip")) ** 2
    times = (nearby * weights).sum(axis=1) / weights.sum(axis=1) / FRAME_RATE
    # Jitter would make a tempo map flutter, but what is really played early or late is kept.
    extended = np.pad(times, 2, "reflect", reflect_type="odd")
    smooth = np.convolve(extended, np.ones(5) / 5, "valid")
    return np.maximum(times + np.clip(smooth - times, -_JITTER_SECONDS, _JITTER_SECONDS), 0)
