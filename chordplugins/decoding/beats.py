"""The times of the beats, by dynamic programming (Ellis 2007) under a tempo that may change.

Written here because librosa's tracker costs seconds at start-up and cannot use the chords; the
tests compare the two.
"""

import numpy as np

from chordplugins.decoding.tempo import Pulse
from chordplugins.features.onsets import FRAME_RATE

_REGISTERS = (0.5, 1.0, 0.5)
_CHORD_CHANGE = 3.0
_CHANGE_REACH = 5  # frames
_TIGHTNESS = 150.0
_AUDIBLE_SHARE = 0.3
_FEWEST_BEATS = 4
_FASTEST_BACKBEAT_BPM = 100
_JITTER_SECONDS = 0.02
_LATENCY_SECONDS = 0.008


def track_beats(onsets: np.ndarray, pulse: Pulse, changes: np.ndarray) -> np.ndarray:
    """Beats in seconds, wherever the ``pulse`` is steady. Chord ``changes`` attract them."""
    strength = onsets @ _REGISTERS
    appeal = strength + _CHORD_CHANGE * _bumps(changes, len(strength))
    nearest = (np.arange(len(strength)) + FRAME_RATE // 2) // FRAME_RATE
    frames = _best_chain(appeal, pulse.periods.take(nearest, mode="clip"))
    steady = pulse.steady.take(nearest[frames], mode="clip")
    edges = np.flatnonzero(np.diff(steady, prepend=False, append=False)).reshape(-1, 2)
    runs = (_without_silent_ends(frames[first:last], appeal) for first, last in edges)
    times = [_even_out(_peak_times(run, strength)) for run in runs if len(run) >= _FEWEST_BEATS]
    return np.maximum(np.concatenate([np.empty(0), *times]), 0)


def is_backbeat(times: np.ndarray, changes: np.ndarray) -> bool:
    """Whether slow beats are really every second one: the chords change midway between them."""
    if len(times) < 2:
        return False
    phases = np.interp(changes, times, np.arange(len(times))) % 1
    midway = np.count_nonzero(np.abs(phases - 0.5) < 0.2)
    slow = np.mean(np.diff(times) > 60 / _FASTEST_BACKBEAT_BPM) > 0.5
    return bool(slow and midway > max(0.6 * len(changes), 3))


def _bumps(times: np.ndarray, frames: int) -> np.ndarray:
    marks = np.bincount(np.round(times * FRAME_RATE).astype(int), minlength=frames)
    return np.convolve(marks, np.hanning(2 * _CHANGE_REACH + 1))[_CHANGE_REACH:][:frames]


def _best_chain(strength: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """The frames of most ``strength`` that are each about a period after the one before."""
    totals = np.zeros(len(strength) + 1)  # the last one stands for any time before the start
    before = np.empty(len(strength), int)
    first = 0
    while first < len(strength):
        period = periods[first]
        lags = np.arange(int(0.75 * period), int(1.33 * period) + 2)
        # Frames closer together than the shortest lag do not depend on each other.
        frames = np.arange(first, min(first + lags[0], len(strength)))
        origins = np.maximum(frames[:, None] - lags, -1)
        options = totals[origins] - _TIGHTNESS * np.log(lags / period) ** 2
        before[frames] = origins[frames - first, options.argmax(axis=1)]
        totals[frames] = strength[frames] + options.max(axis=1)
        first += lags[0]
    closing = max(len(strength) - int(periods[-1]) - 1, 0)
    chain = [closing + totals[closing:-1].argmax()]
    while before[chain[-1]] >= 0:
        chain.append(before[chain[-1]])
    return np.array(chain[::-1])


def _without_silent_ends(frames: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """The chain runs on through silence and through the last chord's decay."""
    struck = strength[frames]
    audible = np.flatnonzero(struck > _AUDIBLE_SHARE * np.abs(struck).mean())
    return frames[audible[0] : audible[-1] + 1] if len(audible) else frames[:0]


def _peak_times(frames: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """The times of ``frames``, each moved to the top of a parabola if it is at a peak."""
    left, middle, right = (strength.take(frames + step, mode="clip") for step in (-1, 0, 1))
    shift = (right - left) / (2 * np.maximum(2 * middle - left - right, 0.1))
    return (frames + np.clip(shift, -1, 1)) / FRAME_RATE - _LATENCY_SECONDS


def _even_out(times: np.ndarray) -> np.ndarray:
    """Take out the jitter, which would make a tempo map flutter, but keep what is played."""
    extended = np.pad(times, 2, "reflect", reflect_type="odd")
    smooth = np.convolve(extended, np.array([1, 2, 2, 2, 1]) / 8, "valid")
    return times + np.clip(smooth - times, -_JITTER_SECONDS, _JITTER_SECONDS)
