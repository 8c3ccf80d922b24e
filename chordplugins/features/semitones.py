"""A spectrum with one bin to a semitone, mapped from the discrete Fourier transform."""

from functools import cache

import numpy as np

from chordplugins.features.chroma import hz_to_pitch, pitch_to_hz
from chordplugins.features.frames import RATE, FrameTransform

PITCHES = np.arange(35, 84)  # 60 Hz to 1 kHz

_WINDOW = round(0.48 * RATE)
_FFT_SIZE = 8192
_FREQUENCIES = np.arange(1, 760) * (RATE / _FFT_SIZE)
_REACH = 0.4  # semitones to either side of a note
# High notes gather more Fourier bins, and so more noise. 0 is their sum and 1 their mean.
_WIDTH_CORRECTION = 0.2


@cache
def _blackman() -> np.ndarray:
    return np.blackman(_WINDOW).astype(np.float32)


def _magnitudes(frames: np.ndarray) -> np.ndarray:
    frames *= _blackman()
    return np.abs(np.fft.rfft(frames, _FFT_SIZE, norm="forward")[:, 1 : len(_FREQUENCIES) + 1])


DFT = FrameTransform(_WINDOW, _WINDOW // 4, _magnitudes)


def best_fitting_tuning(magnitudes: np.ndarray) -> float:
    """The offset from 440 Hz, in semitones, whose notes explain most of a `DFT`'s energy."""
    energy = np.einsum("ij,ij->j", magnitudes, magnitudes)
    offsets = np.array(sorted(range(-50, 50), key=abs)) / 100
    explained = np.interp(pitch_to_hz(PITCHES + offsets[:, None]), _FREQUENCIES, energy)
    return float(offsets[explained.sum(axis=1).argmax()])


def semitone_spectrum(magnitudes: np.ndarray, tuning: float) -> np.ndarray:
    """Map a `DFT` to `PITCHES`, each moved by ``tuning`` semitones."""
    distance = np.abs(hz_to_pitch(_FREQUENCIES)[:, None] - (PITCHES + tuning))
    filters = np.cos(np.pi / 2 * np.minimum(distance / _REACH, 1)) ** 2
    filters /= filters.sum(axis=0) ** _WIDTH_CORRECTION
    return magnitudes @ filters.astype(np.float32)
