"""A coarse, quick spectrogram in which onsets show, for the beat tracker."""

from functools import cache

import numpy as np

from chordplugins.features.frames import RATE, FrameTransform

#: Frames a second.
FRAME_RATE = 45

_WINDOW = 512
_BANDS_PER_OCTAVE = 6
_LOWEST_HZ = 40


@cache
def _filters() -> tuple[np.ndarray, np.ndarray]:
    """The window, and (bins, bands) triangles."""
    octaves = np.arange(0, np.log2(RATE / 2 / _LOWEST_HZ), 1 / _BANDS_PER_OCTAVE)
    centres = np.array(sorted({round(_LOWEST_HZ * 2**o * _WINDOW / RATE) for o in octaves}))
    bins = np.arange(_WINDOW // 2 + 1)
    bands = np.column_stack([np.interp(bins, centres, peak, 0) for peak in np.eye(len(centres))])
    return np.hanning(_WINDOW).astype(np.float32), bands.astype(np.float32)


def _band_spectra(frames: np.ndarray) -> np.ndarray:
    window, bands = _filters()
    frames *= window
    return np.abs(np.fft.rfft(frames, norm="ortho")) @ bands


#: (frames, 36) magnitudes from 40 Hz up, with six bands to an octave where the window allows.
BAND_SPECTRA = FrameTransform(_WINDOW, RATE / FRAME_RATE, _band_spectra)


def running_mean(values: np.ndarray, reach: int) -> np.ndarray:
    """Smooth an array over time, with a window that shrinks at the ends.

    Parameters
    ----------
    values
        (frames, bins).
    reach
        How many frames to either side are in each mean.

    Returns
    -------
    numpy.ndarray
        (frames, bins) float32.
    """
    sums = np.zeros((len(values) + 1, values.shape[1]))
    np.cumsum(values, axis=0, out=sums[1:])
    rows = np.arange(len(values))
    first, last = np.maximum(rows - reach, 0), np.minimum(rows + reach + 1, len(values))
    return ((sums[last] - sums[first]) / (last - first)[:, None]).astype(np.float32)
