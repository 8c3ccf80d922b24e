"""Each beat's position in its bar, from where the chords change and how the beats are accented."""

import numpy as np

from chordplugins.decoding.viterbi import viterbi
from chordplugins.features.onsets import FRAME_RATE, running_mean

USUAL_METRES = (4, 3)

# What each kind of beat gains from a change of chord, and from an accent in each register.
_DOWNBEAT = (2.5, 0.4, 0.2, 0.0)
_HALF_BAR = (1.0, 0.3, 0.0, -0.1)
_WEAK_BEAT = (0.0, 0.0, 0.0, 0.0)
_SHORT_BAR_COST = 8.0
_HALF_A_BAR_COST = 6.0
_PATTERN = 0.5  # for accents that come again a bar later
_FOR_FOUR = 0.05  # for each beat, as most music is in four
_CHANGE_REACH = 0.4  # of a beat


def count_beats(
    times: np.ndarray, onsets: np.ndarray, changes: np.ndarray, metre: int | None = None
) -> np.ndarray:
    """Positions from 1 for an unbroken run of beats; without a ``metre``, in three or in four.

    A bar is cut short only where the music stays out of step afterwards.
    """
    cues = np.column_stack([_changed(times, changes), _accents(times, onsets)])
    counts = [_count(cues, beats) for beats in ([metre] if metre else USUAL_METRES)]
    return max(counts, key=lambda count: count[0])[1]


def _changed(times: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """1 where a chord starts on the beat, or anticipates it."""
    intervals = np.diff(times)
    reach = np.append(times[0] - intervals[0], times) + _CHANGE_REACH * np.pad(intervals, 1, "edge")
    return np.diff(np.searchsorted(changes, reach)) > 0


def _accents(times: np.ndarray, onsets: np.ndarray) -> np.ndarray:
    """(beats, registers): how much harder each beat is struck than its neighbours."""
    frames = np.round(times * FRAME_RATE).astype(int)[:, None] + np.arange(-1, 3)
    struck = onsets.take(frames, axis=0, mode="clip").max(axis=1)
    return np.clip(struck - running_mean(struck, 6), -2, 2)


def _count(cues: np.ndarray, metre: int) -> tuple[float, np.ndarray]:
    """How well ``metre`` fits, and the positions under it."""
    gains = np.array([_DOWNBEAT] + [_WEAK_BEAT] * (metre - 1))
    transitions = np.full((metre, metre), -np.inf)
    transitions[:, 0] = -_SHORT_BAR_COST
    if metre in (4, 6):
        gains[metre // 2] = _HALF_BAR
        transitions[metre // 2 - 1, 0] = -_HALF_A_BAR_COST
    positions = np.arange(metre)
    transitions[positions, (positions + 1) % metre] = 0
    scores = (cues - cues.mean(axis=0)) @ gains.T
    # Other things being equal, the music starts on a downbeat.
    path = viterbi(scores, transitions, np.where(positions, -1.0, 0.0))
    fit = scores[np.arange(len(path)), path].sum() + transitions[path[:-1], path[1:]].sum()
    accents = cues[:, 1:]
    pattern = np.sum(accents[metre:] * accents[:-metre]) / (np.mean(accents**2) * 3 + 0.1)
    return fit + _PATTERN * pattern + _FOR_FOUR * len(cues) * (metre == 4), path + 1
