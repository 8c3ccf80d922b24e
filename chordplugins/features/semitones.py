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


#: Magnitudes up to 1 kHz, from Blackman windows of 0.48 s that are 0.12 s apart.
DFT = FrameTransform(_WINDOW, _WINDOW // 4, _magnitudes)


def best_fitting_tuning(magnitudes: np.ndarray) -> float:
    """Find the tuning whose notes explain most of the energy.

    Parameters
    ----------
    magnitudes
        (frames, 759): the spectrogram that `DFT` gives.

    Returns
    -------
    float
        Semitones above A = 440 Hz, from -0.5 to 0.49, in whole cents.
    """
    energy = np.einsum("ij,ij->j", magnitudes, magnitudes)
    offsets = np.array(sorted(range(-50, 50), key=abs)) / 100
    explained = np.interp(pitch_to_hz(PITCHES + offsets[:, None]), _FREQUENCIES, energy)
    return float(offsets[explained.sum(axis=1).argmax()])


def semitone_spectrum(magnitudes: np.ndarray, tuning: float) -> np.ndarray:
    """Gather the Fourier bins close to each semitone, with raised-cosine filters.

    Parameters
    ----------
    magnitudes
        (frames, 759): the spectrogram that `DFT` gives.
    tuning
        Semitones above A = 440 Hz, by which every pitch is moved.

    Returns
    -------
    np.ndarray
        (frames, 49): a magnitude for each of `PITCHES`.
    """
    filters = np.cos(np.pi / 2 * np.minimum(_distances(tuning) / _REACH, 1)) ** 2
    filters /= filters.sum(axis=0) ** _WIDTH_CORRECTION
    return magnitudes @ filters.astype(np.float32)


def nearest_semitone_spectrum(magnitudes: np.ndarray, tuning: float) -> np.ndarray:
    """Add every Fourier bin, in full, to its nearest semitone.

    Parameters
    ----------
    magnitudes
        (frames, 759): the spectrogram that `DFT` gives.
    tuning
        Semitones above A = 440 Hz, by which every pitch is moved.

    Returns
    -------
    np.ndarray
        (frames, 49): a magnitude for each of `PITCHES`.
    """
    return magnitudes @ (_distances(tuning) < 0.5).astype(np.float32)


def _distances(tuning: float) -> np.ndarray:
    return np.abs(hz_to_pitch(_FREQUENCIES)[:, None] - (PITCHES + tuning))
