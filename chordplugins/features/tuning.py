"""Three ways to find a recording's tuning: semitones above A = 440 Hz, from -0.5 to 0.5."""

import numpy as np

_PEAK_STEPS = 50  # histogram bins to a semitone


def peak_tuning(chroma: np.ndarray, weighted: bool = True) -> float:
    """Estimate the tuning from a histogram of where the chroma's interpolated peaks lie.

    Parameters
    ----------
    chroma
        (frames, 36), whose bins 1, 4, 7, ... are notes.
    weighted
        Whether a peak counts by its height, in a smoothed histogram.

    Returns
    -------
    float
        Semitones above A = 440 Hz, from -0.5 to 0.5.
    """
    below, above = np.roll(chroma, 1, axis=1), np.roll(chroma, -1, axis=1)
    peaks = (chroma > below) & (chroma > above)
    below, heights, above = below[peaks], chroma[peaks], above[peaks]
    positions = np.nonzero(peaks)[1] + (above - below) / (2 * (heights - below + (heights - above)))
    steps = np.round((positions - 1) / 3 * _PEAK_STEPS).astype(int)
    return _commonest(steps, heights if weighted else None, _PEAK_STEPS)


def strongest_bin_tuning(spectrum: np.ndarray, per_semitone: int, weighted: bool = True) -> float:
    """Estimate the tuning from a histogram of where each frame's highest bin lies.

    Parameters
    ----------
    spectrum
        (frames, bins) magnitudes, whose first bin is a note.
    per_semitone
        The bins in a semitone.
    weighted
        Whether a frame counts by the square root of that height, in a smoothed histogram.

    Returns
    -------
    float
        Semitones above A = 440 Hz, from -0.5 to 0.5.
    """
    # The square root keeps a few loud drums from outvoting the notes. Silence gets no vote.
    weights = np.sqrt(spectrum.max(axis=1)) if weighted else None
    return _commonest(spectrum.argmax(axis=1), weights, per_semitone)


def phase_tuning(spectrum: np.ndarray, note_bin: int) -> float:
    """Estimate the tuning as a circular mean of the three positions within a semitone.

    Parameters
    ----------
    spectrum
        (frames, bins) magnitudes, three to a semitone.
    note_bin
        The bin of any note at A = 440 Hz.

    Returns
    -------
    float
        Semitones above A = 440 Hz, from -0.5 to 0.5.
    """
    phases = np.exp(2j * np.pi * (np.arange(spectrum.shape[1]) - note_bin) / 3)
    return float(np.angle(spectrum.sum(axis=0, dtype=np.float64) @ phases) / (2 * np.pi))


def _commonest(steps: np.ndarray, weights: np.ndarray | None, per_semitone: int) -> float:
    """The top of the histogram of ``steps``, folded into one semitone; smoothed if weighted."""
    histogram = np.bincount(steps % per_semitone, weights, per_semitone)
    if weights is not None:
        histogram = np.roll(histogram, 1) + 2 * histogram + np.roll(histogram, -1)
    return float((histogram.argmax() / per_semitone + 0.5) % 1 - 0.5)
