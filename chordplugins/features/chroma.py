"""From spectra over pitch to chroma. A pitch is a MIDI note number, which may be fractional."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.networks.spans import in_spans

BASS_PITCHES = (33, 56)  # 55 to 207 Hz
_BLOCK = 1024


def pitch_to_hz(pitch: np.ndarray | float) -> np.ndarray:
    """Convert pitches to frequencies in Hz, with A4 at 440 Hz.

    Parameters
    ----------
    pitch
        MIDI note numbers, of any shape.

    Examples
    --------
    >>> float(pitch_to_hz(57))
    220.0
    """
    return 440 * 2 ** ((np.asarray(pitch) - 69) / 12)


def hz_to_pitch(hz: np.ndarray) -> np.ndarray:
    """Convert frequencies to fractional MIDI note numbers, with A4 at 440 Hz.

    Parameters
    ----------
    hz
        Frequencies in Hz, of any shape.
    """
    return 69 + 12 * np.log2(hz / 440)


def fold(spectrum: np.ndarray, lowest: int, per_semitone: int = 1) -> np.ndarray:
    """Sum the octaves of a spectrum over pitch, which gives chroma.

    Parameters
    ----------
    spectrum
        (frames, bins) magnitudes.
    lowest
        The MIDI pitch of the first ``per_semitone`` bins.
    per_semitone
        The number of bins in a semitone.

    Returns
    -------
    np.ndarray
        (frames, 12 * per_semitone) chroma, starting from C.

    Examples
    --------
    >>> fold(np.ones((1, 13), int), lowest=60).tolist()
    [[2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]]
    """
    size = 12 * per_semitone
    classes = (np.arange(spectrum.shape[1]) + lowest * per_semitone) % size
    return spectrum @ np.eye(size, dtype=spectrum.dtype)[classes]


def fold_bass(semitones: np.ndarray, lowest: int) -> np.ndarray:
    """Compute chroma from the part of a spectrum that lies in `BASS_PITCHES`.

    Parameters
    ----------
    semitones
        (frames, bins) magnitudes, one bin for each semitone.
    lowest
        The MIDI pitch of the first bin.

    Returns
    -------
    np.ndarray
        (frames, 12) chroma, starting from C.
    """
    first = max(BASS_PITCHES[0], lowest)
    return fold(semitones[:, first - lowest : BASS_PITCHES[1] + 1 - lowest], first)


def taper(bins: int, rise: int = 1, fall: int = 1) -> np.ndarray:
    """Gains that rise over a spectrum's first bins and fall over its last.

    At a hard edge one note counts in full and its neighbour not at all, which favours some keys.

    Parameters
    ----------
    bins
        The number of bins.
    rise
        The number of bins over which the gain rises to 1.
    fall
        The number of bins over which it falls.

    Returns
    -------
    np.ndarray
        (bins,) gains, at most 1.
    """
    steps = np.arange(1, bins + 1, dtype=np.float32)
    return np.minimum(steps / rise, 1) * np.minimum(steps[::-1] / fall, 1)


def normalise(rows: np.ndarray, order: float) -> np.ndarray:
    """Scale each row to a norm of 1. A row of zeros stays as it is.

    Parameters
    ----------
    rows
        (..., bins) values.
    order
        The norm: 1 for the sum, 2 for the Euclidean length, ``np.inf`` for the maximum.
    """
    return rows / np.maximum(np.linalg.norm(rows, order, axis=-1, keepdims=True), 1e-12)


def to_semitones(spectrum: np.ndarray, beside: float = 1.0) -> np.ndarray:
    """Reduce a spectrum with three bins for each semitone to one.

    Parameters
    ----------
    spectrum
        (frames, 3 * semitones) magnitudes. The middle bin of each three is in tune.
    beside
        The weight of the two outer bins.

    Returns
    -------
    np.ndarray
        (frames, semitones) weighted sums.
    """
    return spectrum[:, 1::3] + beside * (spectrum[:, 0::3] + spectrum[:, 2::3])


def shift_bins(spectrum: np.ndarray, bins: float) -> np.ndarray:
    """Shift a spectrum down, circularly, as to correct its tuning.

    Parameters
    ----------
    spectrum
        (frames, bins) magnitudes.
    bins
        The shift. A fraction is interpolated linearly.
    """
    whole, part = divmod(bins, 1)
    lower = np.roll(spectrum, -int(whole), axis=1)
    return (1 - part) * lower + part * np.roll(lower, -1, axis=1)


def median_filter(spectrum: np.ndarray, length: int, step: int = 1) -> np.ndarray:
    """Smooth each bin over time with a running median.

    Parameters
    ----------
    spectrum
        (frames, bins) magnitudes.
    length
        The window's length in frames; an odd number.
    step
        Only every ``step``-th frame is computed.

    Returns
    -------
    np.ndarray
        (ceil(frames / step), bins) medians.
    """
    half = length // 2
    padded = np.pad(spectrum, ((half, half), (0, 0)), mode="reflect")
    windows = sliding_window_view(padded, length, axis=0)[::step]
    return in_spans(lambda some: np.sort(some)[..., half], windows, _BLOCK)
