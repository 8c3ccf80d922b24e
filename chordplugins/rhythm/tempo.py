"""The beat's period through a recording, and where a beat is heard at all.

Both are read from the autocorrelation of the onsets, in windows that are a second apart.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.decoding.viterbi import viterbi, viterbi_switching
from chordplugins.features.onsets import FRAME_RATE, running_mean

SLOWEST_BPM, FASTEST_BPM = 40, 240
_TEMPI = np.geomspace(SLOWEST_BPM, FASTEST_BPM, 112)
_PERIODS = 60 * FRAME_RATE / _TEMPI
_WINDOW = 8 * FRAME_RATE
_FFT_SIZE = 2 * _WINDOW

# Weights of the three registers: all onsets, and the snare against the bass drum.
_ALL = (0.5, 1.0, 0.5)
_CONTRAST = (-1.0, 0.3, 0.7)
# What speaks for a tempo besides the onsets' repeating at its beat and its bar.
_SUBDIVISION = 0.15
_BACKBEAT = 0.3
_CHORD_LENGTHS = 0.2
_FIT_BY_BEATS = {1: 0.2, 2: 0.7, 3: 0.8, 4: 1.0, 6: 0.4, 8: 0.4}
_CHORD_JITTER_SECONDS, _CHORD_JITTER_SHARE = 0.12, 0.06
_USUAL_BPM, _USUAL_OCTAVES, _ASKED_OCTAVES = 112, 2.0, 0.3
_LESS_OFTEN_IN_THREE = 0.85

_DRIFT_COST = 0.01  # times the square of the steps along _TEMPI in a second
_JUMP_COST = 3.0
# Noise and speech reach a clarity of about 0.09, and a rock band 0.5.
_FAINT, _CLEAR = 0.11, 0.18
_CHORDS_IN_TIME, _CHANCE_FIT = 0.25, 0.4
_STEADY_SWITCH_COST = 0.4
_RUN_ON_SECONDS = 3


class Pulse(NamedTuple):
    """For each second from 0, the beat's period in frames, and whether it is really heard."""

    periods: np.ndarray
    steady: np.ndarray


def find_pulse(
    onsets: np.ndarray, changes: np.ndarray, metre: int | None = None, bpm: float | None = None
) -> Pulse:
    """The pulse of `onset_strength`, given the times of the chord ``changes``.

    ``metre`` is the number of beats in a bar and ``bpm`` a rough tempo, where they are known.
    """
    alike = _autocorrelation(onsets @ _ALL)
    contrast = _autocorrelation(onsets @ _CONTRAST)
    beat = _at(alike, 1)
    if metre is None:
        bar = np.maximum(_at_bars(alike, 4), _LESS_OFTEN_IN_THREE * _at_bars(alike, 3))
    else:
        bar = _at_bars(alike, metre)
    clarity = (beat + 2 * bar) / 3
    backbeat = np.maximum(_at(contrast, 2) - _at(contrast, 1), 0) * np.maximum(beat, 0)
    octaves = np.log2(_TEMPI / (bpm or _USUAL_BPM)) / (_ASKED_OCTAVES if bpm else _USUAL_OCTAVES)
    fit = _fit_of_chord_lengths(changes, len(alike))
    scores = (
        clarity
        + _SUBDIVISION * np.maximum(_at(alike, 1 / 2), _at(alike, 1 / 3))
        + _BACKBEAT * backbeat
        + _CHORD_LENGTHS * fit
        - octaves**2 / 2
    )
    steps = np.subtract.outer(np.arange(len(_TEMPI)), np.arange(len(_TEMPI)))
    path = viterbi(scores, -np.minimum(_DRIFT_COST * steps**2, _JUMP_COST))
    seconds = np.arange(len(path))
    return Pulse(_PERIODS[path], _steady(clarity[seconds, path], fit[seconds, path]))


def _autocorrelation(envelope: np.ndarray) -> np.ndarray:
    """(seconds, lags), from 1 at lag 0. It shrinks where the onsets are hardly there."""
    padded = np.pad(envelope.astype(np.float32), _WINDOW // 2)
    taper = np.sqrt(np.hanning(_WINDOW), dtype=np.float32)
    windows = sliding_window_view(padded, _WINDOW)[::FRAME_RATE] * taper
    power = np.abs(np.fft.rfft(windows, _FFT_SIZE, norm="ortho")) ** 2
    products = np.fft.irfft(power, norm="forward")[:, :_WINDOW]
    return products / np.maximum(products[:, :1], _WINDOW / 20)


def _at(autocorrelation: np.ndarray, beats: float) -> np.ndarray:
    """(seconds, tempi): the values at a lag of so many ``beats``."""
    fraction, whole = np.modf(np.minimum(_PERIODS * beats, _WINDOW - 2))
    lags = whole.astype(int)
    return autocorrelation[:, lags] * (1 - fraction) + autocorrelation[:, lags + 1] * fraction


def _at_bars(autocorrelation: np.ndarray, metre: int) -> np.ndarray:
    """The mean at one bar and two, and in four also at half a bar."""
    lags = (2, 4, 4, 8) if metre == 4 else (metre, 2 * metre)
    return np.mean([_at(autocorrelation, beats) for beats in lags], axis=0)


def _fit_of_chord_lengths(changes: np.ndarray, seconds: int) -> np.ndarray:
    """(seconds, tempi): how far the chords nearby last a likely number of beats."""
    lengths = np.diff(changes)[:, None]
    fit = np.zeros((len(lengths), len(_TEMPI)))
    jitter = np.maximum(_CHORD_JITTER_SECONDS, _CHORD_JITTER_SHARE * lengths)
    for beats, likelihood in _FIT_BY_BEATS.items():
        misses = (lengths - beats * 60 / _TEMPI) / jitter
        fit += likelihood * np.maximum(1 - misses**2 / 4, 0)
    # Before the first change and after the last, the row of zeros is read.
    sounding = np.searchsorted(changes, np.arange(seconds)) - 1
    return running_mean(np.pad(fit, ((0, 1), (0, 0)))[sounding], 4)


def _steady(clarity: np.ndarray, chord_fit: np.ndarray) -> np.ndarray:
    """The stretches that are above `_FAINT` all along, and `_CLEAR` for some bars.

    Chords that keep time carry the beat through a break without drums.
    """
    support = clarity + _CHORDS_IN_TIME * np.maximum(chord_fit - _CHANCE_FIT, 0)
    scores = np.column_stack([np.full(len(clarity), _FAINT), support])
    heard = viterbi_switching(scores, np.full(len(clarity), _STEADY_SWITCH_COST)) == 1
    stretch = np.cumsum(np.diff(heard, prepend=heard[0]))
    clear = running_mean(clarity[:, None], 6)[:, 0] >= _CLEAR
    steady = heard & (np.bincount(stretch, clear) > 0)[stretch]
    # The windows lose the beat a little before the last chord is struck.
    return np.convolve(steady, np.ones(1 + _RUN_ON_SECONDS))[: len(steady)] > 0
