"""The times of the beats, by dynamic programming (Ellis 2007) under a tempo that may change."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.decoding.viterbi import viterbi_switching
from chordplugins.features.onsets import FRAME_RATE
from chordplugins.networks.layers import sigmoid
from chordplugins.rhythm import FASTEST_BPM, SLOWEST_BPM
from chordplugins.rhythm.activations import Activations
from chordplugins.rhythm.tempo import JUMP_OCTAVES

_TIGHTNESS, _LOOSENESS = 80.0, 3.0
_DOWNBEAT_APPEAL, _IN_PHASE_APPEAL = 0.6, 0.1
_SLIP_BEATS = 10
_PHASE_SWITCH_COST = 11.0
_LONGEST_LAG = 2 * 60 * FRAME_RATE // SLOWEST_BPM
_SHORTEST_PERIOD, _LONGEST_PERIOD = 50 * FRAME_RATE / FASTEST_BPM, 80 * FRAME_RATE / SLOWEST_BPM
# Probabilities of a beat: for a passage to count as steady, and for its first and last beat.
_STEADY, _AUDIBLE = 0.24, 0.2
_STRUCK_SHARE = 0.3  # of the mean onset of a beat
_STEADY_SWITCH_COST = 1.2
_FEWEST_BEATS, _LONGEST_QUIET_BEATS, _SAME_TEMPO = 4, 96, 0.02
_JITTER_SECONDS = 0.02


def beat_appeal(activations: Activations) -> np.ndarray:
    """(frames,) what a chain of beats gains from each frame."""
    return sigmoid(activations.beat) * (1 + _DOWNBEAT_APPEAL * sigmoid(activations.downbeat))


def chain_in_phase(appeal: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """`chain_beats`, kept from slipping onto the offbeats in a passage that stresses them."""
    frames = chain_beats(appeal, periods)
    if len(frames) < 4 * _SLIP_BEATS or not _slips(np.diff(frames)):
        return frames
    # A chain that gains as much from the offbeats as from the beats has no reason to slip.
    every = np.arange(len(appeal))
    half = periods.take(every // FRAME_RATE, mode="clip") / 2
    offbeats = sum(np.interp(every + side * half, every, appeal) for side in (-1, 1)) / 2
    frames = chain_beats(appeal + offbeats, periods)
    grids = np.column_stack([frames[:-1], (frames[:-1] + frames[1:]) // 2])
    nearby = np.arange(-2, 3)
    gains = appeal.take(grids[..., None] + nearby, mode="clip").max(axis=2)
    chosen = viterbi_switching(gains, np.full(len(gains), _PHASE_SWITCH_COST))
    rejected = grids[np.arange(len(grids)), 1 - chosen, None] + nearby
    kept = appeal.copy()
    kept[rejected.clip(0, len(kept) - 1)] = 0
    kept[grids[np.arange(len(grids)), chosen]] += _IN_PHASE_APPEAL
    return chain_beats(kept, periods)


def _slips(lengths: np.ndarray) -> bool:
    """Whether some few beats take a third of a beat more or less than those around them."""
    spans = np.convolve(lengths, np.ones(_SLIP_BEATS), "valid")
    before, after = spans[: -2 * _SLIP_BEATS], spans[2 * _SLIP_BEATS :]
    own, beat = spans[_SLIP_BEATS:-_SLIP_BEATS], before / _SLIP_BEATS
    is_steady = np.abs(before - after) < beat / 4
    return bool(np.any(is_steady & (np.abs(own - (before + after) / 2) > beat / 3)))


def chain_beats(appeal: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """The frames of beats from start to end, given the period in frames at each second."""
    periods = np.round(np.clip(periods, _SHORTEST_PERIOD, _LONGEST_PERIOD), 2)
    # The second at which a tempo jumps is known only roughly, so the beats near it are left free.
    jumps = np.abs(np.diff(np.log2(periods), prepend=np.log2(periods[0]))) > JUMP_OCTAVES
    is_near = np.convolve(jumps, np.ones(5))[2:-2] > 0
    rules = list(
        zip(periods.tolist(), np.where(is_near, _LOOSENESS, _TIGHTNESS).tolist(), strict=True)
    )
    return _best_chain(appeal.astype(float), rules)


def steady_runs(frames: np.ndarray, activations: Activations) -> list[np.ndarray]:
    """The runs of ``frames`` in which the beat is really heard, counting through short breaks."""
    heard = sigmoid(activations.beat[frames])
    struck = activations.onset.take(frames[:, None] + np.arange(-2, 3), mode="clip").max(axis=1)
    # At twice the speed that the network counts, only every second beat is heard.
    support = np.maximum(heard, 0.6 * np.pad(heard, (0, 1))[1:])
    scores = np.column_stack([np.full(len(frames), _STEADY), support])
    steady = viterbi_switching(scores, np.full(len(frames), _STEADY_SWITCH_COST)) == 1
    runs: list[slice] = []
    for first, last in np.flatnonzero(np.diff(steady, prepend=False, append=False)).reshape(-1, 2):
        audible = first + np.flatnonzero(heard[first:last] > _AUDIBLE)
        if len(audible) >= _FEWEST_BEATS:
            # The network goes on counting for a beat or two as the last chord dies away.
            played = audible[struck[audible] >= _STRUCK_SHARE * struck[audible].mean()]
            run = slice(audible[0], played[-1] + 1)
            if runs and _stays_in_step(frames, runs[-1], run):
                run = slice(runs.pop().start, run.stop)
            runs.append(run)
    return [frames[run] for run in runs]


def _stays_in_step(frames: np.ndarray, before: slice, after: slice) -> bool:
    """Whether one tempo holds before, through and after a quiet passage, as if it were counted."""
    between = slice(before.stop - 1, after.start + 1)
    parts = frames[before][-_SLIP_BEATS * 2 :], frames[between], frames[after][: _SLIP_BEATS * 2]
    periods = np.log([np.diff(part).mean() for part in parts])
    return bool(len(parts[1]) <= _LONGEST_QUIET_BEATS and np.ptp(periods) < _SAME_TEMPO)


def exact_times(frames: np.ndarray, logits: np.ndarray) -> np.ndarray:
    """The seconds of a run of beats, placed between frames and freed of jitter."""
    left, middle, right = (logits.take(frames + step, mode="clip") for step in (-1, 0, 1))
    shift = (right - left) / (2 * np.maximum(2 * middle - left - right, 0.3))
    times = (frames + np.clip(shift, -0.5, 0.5)) / FRAME_RATE
    # Jitter would make a tempo map flutter, but what is really played early or late is kept.
    extended = np.pad(times, 2, "reflect", reflect_type="odd")
    smooth = np.convolve(extended, np.array([1, 2, 2, 2, 1]) / 8, "valid")
    return np.maximum(times + np.clip(smooth - times, -_JITTER_SECONDS, _JITTER_SECONDS), 0)


def _best_chain(strength: np.ndarray, rules: list[tuple[float, float]]) -> np.ndarray:
    """The frames of most ``strength`` that are each about a period after the one before.

    ``rules`` has each second's period, and how tightly it is held.
    """
    each_second = [_steps(*rule) for rule in rules]
    seconds = (np.arange(len(strength)) + FRAME_RATE // 2) // FRAME_RATE
    second_of = np.minimum(seconds, len(rules) - 1).tolist()
    # Row t of ``earlier`` is the totals before frame t, which are 0 before the start.
    padded = np.append(np.zeros(_LONGEST_LAG), strength)
    totals, earlier = padded[_LONGEST_LAG:], sliding_window_view(padded, _LONGEST_LAG)[:-1]
    first = 0
    while first < len(totals):
        columns, costs = each_second[second_of[first]]
        # Frames closer together than the shortest lag do not depend on each other.
        last = first + _LONGEST_LAG - columns.stop + 1
        own = totals[first:last]
        own += np.maximum.reduce(earlier[first:last, columns] - costs, axis=1)
        first = last
    closing = max(len(totals) - int(rules[-1][0]) - 1, 0)
    frame, chain = closing + int(totals[closing:].argmax()), []
    while frame >= 0:
        chain.append(frame)
        columns, costs = each_second[second_of[frame]]
        frame += columns.start + int((earlier[frame, columns] - costs).argmax()) - _LONGEST_LAG
    return np.array(chain[::-1])


@lru_cache(maxsize=1024)
def _steps(period: float, tightness: float) -> tuple[slice, np.ndarray]:
    """Where the beat before may be among the last `_LONGEST_LAG` frames, and at what cost."""
    lags = np.arange(int(1.4 * period) + 1, int(0.7 * period) - 1, -1)
    columns = slice(_LONGEST_LAG - int(lags[0]), _LONGEST_LAG - int(lags[-1]) + 1)
    return columns, tightness * np.log(lags / period) ** 2
