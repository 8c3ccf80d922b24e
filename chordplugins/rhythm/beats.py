"""The times of the beats, by dynamic programming (Ellis 2007) under a tempo that may change.

Written here because librosa's tracker costs seconds at start-up and cannot use the chords; the
tests compare the two.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.rhythm.tempo import SLOWEST_BPM, Pulse

_REGISTERS = (0.5, 1.0, 0.5)
_CHORD_CHANGE, _CHANGE_REACH_FRAMES = 3.0, 5
_TIGHTNESS = 150.0
_LONGEST_LAG = 2 * 60 * FRAME_RATE // SLOWEST_BPM
_AUDIBLE_SHARE = 0.3  # of the mean strength of a beat
_FEWEST_BEATS = 4
_FASTEST_BACKBEAT_BPM = 100
_JITTER_SECONDS = 0.02
_LATENCY_SECONDS = 0.008  # of the onset strength's peak, measured on synthesised strokes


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
    return np.convolve(marks, np.hanning(2 * _CHANGE_REACH_FRAMES + 1))[_CHANGE_REACH_FRAMES:][
        :frames
    ]


def _best_chain(strength: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """The frames of most ``strength`` that are each about a period after the one before."""
    # Row t of ``earlier`` is the totals before frame t, which are 0 before the start.
    padded = np.append(np.zeros(_LONGEST_LAG), strength)
    totals, earlier = padded[_LONGEST_LAG:], sliding_window_view(padded, _LONGEST_LAG)[:-1]
    first = 0
    while first < len(totals):
        columns, costs = _steps(periods[first])
        # Frames closer together than the shortest lag do not depend on each other.
        last = first + _LONGEST_LAG - columns.stop + 1
        totals[first:last] += (earlier[first:last, columns] - costs).max(axis=1)
        first = last
    closing = max(len(totals) - int(periods[-1]) - 1, 0)
    frame, chain = closing + totals[closing:].argmax(), []
    while frame >= 0:
        chain.append(frame)
        columns, costs = _steps(periods[frame])
        frame += columns.start + (earlier[frame, columns] - costs).argmax() - _LONGEST_LAG
    return np.array(chain[::-1])


@cache
def _steps(period: float) -> tuple[slice, np.ndarray]:
    """Where the beat before may be among the last `_LONGEST_LAG` frames, and at what cost."""
    lags = np.arange(int(1.33 * period) + 1, int(0.75 * period) - 1, -1)
    columns = slice(_LONGEST_LAG - int(lags[0]), _LONGEST_LAG - int(lags[-1]) + 1)
    return columns, _TIGHTNESS * np.log(lags / period) ** 2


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
