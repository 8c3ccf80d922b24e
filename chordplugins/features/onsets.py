"""How much new sound each frame brings, in three registers: bass, middle and treble."""

from functools import cache

import numpy as np

from chordplugins._support.threads import in_pieces
from chordplugins.features.frames import RATE, FrameTransform

FRAME_RATE = 45

_WINDOW = 512
_BANDS_PER_OCTAVE = 6
_LOWEST_HZ = 40
_REGISTER_STARTS_HZ = (0, 150, 1500)
_COMPRESSION = 3.0
_RIPPLE = 0.05  # partials of a held chord beat against each other by about this much
_FAINTEST_RISE = 0.01


@cache
def _filters() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The window, (bins, bands) triangles, and the (bands, registers) mean."""
    octaves = np.arange(0, np.log2(RATE / 2 / _LOWEST_HZ), 1 / _BANDS_PER_OCTAVE)
    centres = np.array(sorted({round(_LOWEST_HZ * 2**o * _WINDOW / RATE) for o in octaves}))
    bins = np.arange(_WINDOW // 2 + 1)
    bands = np.column_stack([np.interp(bins, centres, peak, 0) for peak in np.eye(len(centres))])
    register = np.searchsorted(_REGISTER_STARTS_HZ, centres * RATE / _WINDOW) - 1
    members = np.eye(len(_REGISTER_STARTS_HZ))[register]
    return (
        np.hanning(_WINDOW).astype(np.float32),
        bands.astype(np.float32),
        (members / members.sum(axis=0)).astype(np.float32),
    )


def _band_spectra(frames: np.ndarray) -> np.ndarray:
    window, bands, _ = _filters()
    frames *= window
    return np.abs(np.fft.rfft(frames, norm="ortho")) @ bands


BAND_SPECTRA = FrameTransform(_WINDOW, RATE / FRAME_RATE, _band_spectra)


def _rise(spectra: np.ndarray) -> np.ndarray:
    levels = np.log1p(_COMPRESSION * spectra)
    before = np.pad(levels, ((2, 0), (0, 0)))
    return np.maximum(levels - np.maximum(before[:-2], before[1:-1]) - _RIPPLE, 0) @ _filters()[2]


def onset_strength(spectra: np.ndarray) -> np.ndarray:
    """The rise of `BAND_SPECTRA` as (frames, registers), in local standard deviations."""
    rise = in_pieces(_rise, spectra, size=4096, reach=2)
    # The first frame rises out of nothing, wherever in the music the recording starts.
    rise[0] = np.minimum(rise[0], rise[1 : 4 * FRAME_RATE].max(axis=0, initial=0))
    rise = rise - running_mean(rise, FRAME_RATE // 4)
    spread = np.sqrt(running_mean(rise**2, 4 * FRAME_RATE) + _FAINTEST_RISE**2)
    padded = np.pad(rise / spread, ((1, 1), (0, 0)))
    return (padded[:-2] + 2 * padded[1:-1] + padded[2:]) / 4


def running_mean(values: np.ndarray, reach: int) -> np.ndarray:
    """The mean of the rows within ``reach`` of each row of a 2-D array."""
    sums = np.pad(np.cumsum(values, axis=0, dtype=float), ((1, 0), (0, 0)))
    rows = np.arange(len(values))
    first, last = np.maximum(rows - reach, 0), np.minimum(rows + reach + 1, len(values))
    return (sums[last] - sums[first]) / (last - first)[:, None]
