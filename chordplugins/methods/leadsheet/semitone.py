"""Choosing the semitone of a piece that is tuned about halfway between two.

Its chords may be named a semitone higher or lower. The nearer tuning speaks for one name, and the
keys that songs are usually in may speak for the other.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from chordplugins.features.chroma import pitch_to_hz
from chordplugins.features.tuning_curve import DRIFTING, TuningCurve
from chordplugins.methods.leadsheet.network import Prediction
from chordplugins.results import Events

_IN_DOUBT = 0.33  # semitones from A = 440 Hz; a nearer tuning is never overruled
_CLOSE_CALL = 0.4
_NATS_A_SEMITONE = 5.0  # how fast a tuning gets less likely with its distance from A = 440 Hz
_WHOLE_SONG_FRAMES = 1000  # a shorter piece says less about its key, and so weighs less


def choose_semitones(
    tuning: TuningCurve,
    frames: int,
    triad_amounts: Callable[[range], np.ndarray],
    key_preference: np.ndarray,
) -> np.ndarray:
    """For each stretch of ``tuning``, by how many semitones its likelier names are higher.

    ``triad_amounts`` sums the 24 triads' probabilities over some of the ``frames``.
    """
    steps = np.zeros(len(tuning.starts), int)
    edges = np.append(tuning.starts, frames)
    for first, stop in pairwise(_piece_edges(tuning)):
        offset = _offset(tuning.semitones[first:stop], np.diff(edges[first : stop + 1]))
        if abs(offset) < _IN_DOUBT:
            continue
        triads, step = triad_amounts(range(edges[first], edges[stop])), 1 if offset > 0 else -1
        gain = (triad_profile(triads, step) - triad_profile(triads, 0)) @ key_preference
        heed = np.sqrt(min(triads.sum() / _WHOLE_SONG_FRAMES, 1))
        if heed * gain > _NATS_A_SEMITONE * (1 - 2 * abs(offset)):
            steps[first:stop] = step
    return steps


def transpose(
    chroma: np.ndarray, prediction: Prediction, starts: np.ndarray, steps: np.ndarray
) -> None:
    """From each frame of ``starts`` on, move both by its number of ``steps``, in place."""
    edges = np.append(starts, len(chroma)).clip(0, len(chroma))
    for (start, stop), step in zip(pairwise(edges), steps, strict=True):
        if step and start < stop:
            _roll(chroma[start:stop], Prediction(*(part[start:stop] for part in prediction)), step)


def triad_profile(amounts: np.ndarray, semitones: int) -> np.ndarray:
    """What the key preference weighs: the roots of the 24 triads' shares, ``semitones`` higher."""
    shares = amounts / (amounts.sum() + 1e-9)
    return np.sqrt(np.roll(shares.reshape(2, 12), semitones, axis=1)).ravel()


def tuning_events(tuning: TuningCurve, edges: np.ndarray, *, is_given: bool) -> Events:
    """The frequency of A4 at each change; frame ``i`` spans ``edges[i : i + 2]``."""
    hertz = pitch_to_hz(69 + tuning.semitones)
    labels = [f"{value:.1f} Hz" for value in hertz]
    lengths = np.diff(tuning.starts, append=len(edges) - 1)
    for first, stop in pairwise(_piece_edges(tuning)):
        offset = _offset(tuning.semitones[first:stop], lengths[first:stop])
        if abs(offset) >= _CLOSE_CALL and not is_given:
            labels[first] += " (close call)"
    return Events(edges[tuning.starts], labels, hertz)


def _piece_edges(tuning: TuningCurve) -> list[int]:
    return np.flatnonzero(np.diff(tuning.pieces, prepend=-1, append=-1)).tolist()


def _offset(semitones: np.ndarray, lengths: np.ndarray) -> float:
    """A piece's mean tuning; 0 if it drifts, since then its opening has settled the names."""
    return 0.0 if np.ptp(semitones) > DRIFTING else float(np.average(semitones, weights=lengths))


def _roll(chroma: np.ndarray, prediction: Prediction, step: int) -> None:
    """The network treats all pitch classes alike, so it need not run again."""
    chroma[:] = np.roll(chroma, step, axis=1)
    prediction.bass[:] = np.roll(prediction.bass, step, axis=1)
    by_root = prediction.chords[:, :-1].reshape(len(chroma), -1, 12)
    prediction.chords[:, :-1] = np.roll(by_root, step, axis=2).reshape(len(chroma), -1)
