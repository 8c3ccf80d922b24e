"""The beat's period through a piece, from the autocorrelation of the beat network's output."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.decoding.viterbi import viterbi
from chordplugins.features.onsets import FRAME_RATE, running_mean
from chordplugins.rhythm import FASTEST_BPM, SLOWEST_BPM

_TEMPI = np.geomspace(SLOWEST_BPM, FASTEST_BPM, 112)
_PERIODS = 60 * FRAME_RATE / _TEMPI
_WINDOW = 8 * FRAME_RATE
_FAINTEST_POWER = 0.01

_BEATS_BETWEEN = 0.35  # against a tempo whose beats have others between them
_USUAL_BPM, _USUAL_OCTAVES, _ASKED_OCTAVES = 110, 2.5, 0.3
_DRIFT_COST = 0.012  # of one step along _TEMPI in a second; it rises steeply with more
_JUMP_COST = 2.0
JUMP_OCTAVES = 0.11
_SHORTEST_OWN_TEMPO_SECONDS = 8

# The same music can be counted at these multiples of its tempo, give or take the tolerance.
_OCTAVES, _OCTAVE_TOLERANCE = np.array([1, 2, 1 / 2, 4, 1 / 4]), 0.1
_CROSS_RHYTHMS, _CROSS_TOLERANCE = np.array([3, 1 / 3, 3 / 2, 2 / 3, 4 / 3, 3 / 4]), 0.05
_SURE_CLARITY = 0.62  # a passage this clear has truly changed its tempo


class Tempogram:
    """How well each tempo fits each second of a piece.

    Parameters
    ----------
    probabilities
        (frames,) that a beat falls on each frame.
    """

    def __init__(self, probabilities: np.ndarray) -> None:
        envelope = probabilities - running_mean(probabilities[:, None], FRAME_RATE)[:, 0]
        padded = np.pad(envelope.astype(np.float32), _WINDOW // 2)
        taper = np.sqrt(np.hanning(_WINDOW), dtype=np.float32)
        windows = sliding_window_view(padded, _WINDOW)[::FRAME_RATE] * taper
        power = np.abs(np.fft.rfft(windows, 2 * _WINDOW, norm="ortho")) ** 2
        products = np.fft.irfft(power, norm="forward")[:, :_WINDOW]
        self._autocorrelation = products / (products[:, :1] + _FAINTEST_POWER * _WINDOW / 2)
        self._clarity = (2 * self._at(1) + self._at(2) + self._at(3) / 2 + self._at(4) / 2) / 4

    def periods(self, bpm: float = 0) -> np.ndarray:
        """The likeliest period at each second, in frames; near ``bpm`` if that is given."""
        if bpm:
            scores = self._clarity - (np.log2(_TEMPI / bpm) / _ASKED_OCTAVES) ** 2 / 2
        else:
            between = np.maximum(np.maximum(self._at(1 / 2), self._at(1 / 3)), 0)
            usual = (np.log2(_TEMPI / _USUAL_BPM) / _USUAL_OCTAVES) ** 2 / 2
            scores = self._clarity - _BEATS_BETWEEN * between - usual
        steps = np.subtract.outer(np.arange(len(_TEMPI)), np.arange(len(_TEMPI)))
        return _PERIODS[
            viterbi(scores, -np.minimum(_DRIFT_COST * (steps**2 + steps**4 / 6), _JUMP_COST))
        ]

    def in_one_unit(self, periods: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Count the passages that have one tempo in one unit, which is that of the longest.

        Returns the new ``periods``, and for each second the number of its tempo. There is more
        than one number only where the tempo truly changes.
        """
        jumps = np.flatnonzero(np.abs(np.diff(np.log2(periods))) > JUMP_OCTAVES) + 1
        passages = [slice(*bounds) for bounds in pairwise([0, *jumps, len(periods)])]
        periods, numbers = periods.copy(), np.zeros(len(periods), int)
        known: list[float] = []
        for passage in sorted(passages, key=lambda passage: passage.start - passage.stop):
            own = float(np.exp(np.log(periods[passage]).mean()))
            is_sure = self.clarity(periods, passage) > _SURE_CLARITY
            factors = [_factor_between(own, other, is_sure) for other in known]
            is_brief = passage.stop - passage.start < _SHORTEST_OWN_TEMPO_SECONDS
            if any(factors):
                numbers[passage] = number = int(np.flatnonzero(factors)[0])
                periods[passage] *= factors[number]
            elif known and is_brief and not is_sure:
                periods[passage] = known[0]
            else:
                numbers[passage] = len(known)
                known.append(own)
        return periods, numbers

    def clarity(self, periods: np.ndarray, passage: slice) -> float:
        """How regular the beat is in these seconds: about 0.1 in free time, and 0.8 for a band."""
        tempi = np.abs(_PERIODS - periods[passage, None]).argmin(axis=1)
        return float(self._clarity[passage][np.arange(len(tempi)), tempi].mean())

    def _at(self, beats: float) -> np.ndarray:
        """(seconds, tempi): the autocorrelation at a lag of so many ``beats``."""
        fraction, whole = np.modf(np.minimum(_PERIODS * beats, _WINDOW - 2))
        lags, values = whole.astype(int), self._autocorrelation
        return values[:, lags] * (1 - fraction) + values[:, lags + 1] * fraction


def _factor_between(period: float, other: float, is_sure: bool) -> float:
    """What brings ``period`` to the unit of ``other``; 0 if they are different tempi."""
    relations = [(_OCTAVES, _OCTAVE_TOLERANCE), (_CROSS_RHYTHMS[:2], _CROSS_TOLERANCE)]
    if not is_sure:
        relations.append((_CROSS_RHYTHMS, _CROSS_TOLERANCE))
    for factors, tolerance in relations:
        fitting = factors[np.abs(np.log(factors * period / other)) < tolerance]
        if len(fitting):
            return float(fitting[0])
    return 0.0
