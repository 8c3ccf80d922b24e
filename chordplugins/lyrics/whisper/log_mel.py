"""The spectrogram that Whisper was trained on."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

RATE = 16_000
WINDOW_SECONDS = 30
HOP = 160
_FRAME = 400
_RANGE_BELS = 8
# Slaney's mel scale is linear up to this knee, and logarithmic above it.
_KNEE_HZ, _KNEE_MEL, _MELS_PER_LOG = 1000, 15, 27 / np.log(6.4)


def log_mel(samples: np.ndarray, bands: int) -> np.ndarray:
    """(bands, 3000) values for up to 30 s of mono ``samples``, which are padded with silence."""
    whole = np.pad(samples, (0, WINDOW_SECONDS * RATE - len(samples)))
    frames = sliding_window_view(np.pad(whole, _FRAME // 2, "reflect"), _FRAME)[:-1:HOP]
    power = np.abs(np.fft.rfft(frames * np.hanning(_FRAME + 1)[:-1])) ** 2
    bels = np.log10(np.maximum(mel_filters(bands) @ power.T, 1e-10))
    return (np.maximum(bels, bels.max() - _RANGE_BELS) / 4 + 1).astype(np.float32)


def mel_filters(bands: int) -> np.ndarray:
    """librosa's default triangles of equal area, without the seconds that its import takes."""
    mels = np.linspace(0, _KNEE_MEL + np.log(RATE / 2 / _KNEE_HZ) * _MELS_PER_LOG, bands + 2)
    above = np.exp((mels - _KNEE_MEL) / _MELS_PER_LOG)
    edges = _KNEE_HZ * np.where(mels < _KNEE_MEL, mels / _KNEE_MEL, above)
    bins = np.fft.rfftfreq(_FRAME, 1 / RATE)
    corners = (edges[band : band + 3] for band in range(bands))
    return np.array([np.interp(bins, hz, [0, 2 / (hz[2] - hz[0]), 0]) for hz in corners])
