"""The network's input: a log-filtered spectrogram with ten frames a second."""

from functools import cache

import numpy as np

from chordplugins.features.chroma import fold, fold_bass, hz_to_pitch, pitch_to_hz
from chordplugins.features.frames import RATE, FrameTransform

FRAME_RATE = 10
WINDOW = 2048
HZ_PER_BIN = RATE / WINDOW
#: DFT bins up to 2756 Hz: the filters' range, and room for training to shift it down.
DFT_BINS = 512

_LOWEST_PITCH, _HIGHEST_PITCH = 36, 96  # 65 to 2093 Hz
# The paper's window has four times the samples, and so four times the magnitude.
_HANN = (4 * np.hanning(WINDOW)).astype(np.float32)


def _magnitudes(frames: np.ndarray) -> np.ndarray:
    frames *= _HANN
    return np.abs(np.fft.rfft(frames)[:, :DFT_BINS])


def _filtered(frames: np.ndarray) -> np.ndarray:
    return _magnitudes(frames) @ filters()


DFT = FrameTransform(WINDOW, RATE / FRAME_RATE, _magnitudes)
FILTERED = DFT._replace(apply=_filtered)


@cache
def filters() -> np.ndarray:
    """(DFT_BINS, 105) triangles of area 1, a quarter tone apart wherever the DFT resolves that."""
    corners, bins = _corners(), np.arange(DFT_BINS)
    triangles = np.column_stack(
        [np.interp(bins, corners[i : i + 3], (0, 1, 0)) for i in range(len(corners) - 2)]
    )
    return (triangles / triangles.sum(axis=0)).astype(np.float32)


def chromagrams(spectrogram: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The chroma of the whole range and of the bass, from the filters nearest each semitone."""
    centres = hz_to_pitch(_corners()[1:-1] * HZ_PER_BIN)
    distances = np.abs(centres[:, None] - np.arange(_LOWEST_PITCH + 1, _HIGHEST_PITCH))
    weights = np.maximum(1 - distances, 0)
    semitones = spectrogram @ (weights / weights.sum(axis=0)).astype(np.float32)
    return fold(semitones, _LOWEST_PITCH + 1), fold_bass(semitones, _LOWEST_PITCH + 1)


def _corners() -> np.ndarray:
    quarter_tones = pitch_to_hz(np.arange(_LOWEST_PITCH, _HIGHEST_PITCH + 0.5, 0.5))
    return np.array(sorted({round(hz / HZ_PER_BIN) for hz in quarter_tones}))
