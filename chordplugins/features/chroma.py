"""From spectra over pitch to chroma. A pitch is a MIDI note number, which may be fractional."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

BASS_PITCHES = (33, 56)  # 55 to 207 Hz
_BLOCK = 1024


def pitch_to_hz(pitch: np.ndarray | float) -> np.ndarray:
    return 440 * 2 ** ((np.asarray(pitch) - 69) / 12)


def hz_to_pitch(hz: np.ndarray) -> np.ndarray:
    return 69 + 12 * np.log2(hz / 440)


def fold(spectrum: np.ndarray, lowest: int, per_semitone: int = 1) -> np.ndarray:
    """Sum the octaves of a spectrum whose first ``per_semitone`` bins are pitch ``lowest``."""
    size = 12 * per_semitone
    classes = (np.arange(spectrum.shape[1]) + lowest * per_semitone) % size
    return spectrum @ np.eye(size, dtype=spectrum.dtype)[classes]


def fold_bass(semitones: np.ndarray, lowest: int) -> np.ndarray:
    """The chroma of as much of `BASS_PITCHES` as a semitone spectrum from ``lowest`` holds."""
    first = max(BASS_PITCHES[0], lowest)
    return fold(semitones[:, first - lowest : BASS_PITCHES[1] + 1 - lowest], first)


def taper(bins: int, rise: int = 1, fall: int = 1) -> np.ndarray:
    """Gains that rise over a spectrum's first bins and fall over its last.

    At a hard edge one note counts in full and its neighbour not at all, which favours some keys.
    """
    steps = np.arange(1, bins + 1, dtype=np.float32)
    return np.minimum(steps / rise, 1) * np.minimum(steps[::-1] / fall, 1)


def normalise(rows: np.ndarray, order: float) -> np.ndarray:
    """Scale each row to a norm of 1: ``order`` 1 is the sum, 2 the length, inf the maximum."""
    return rows / np.maximum(np.linalg.norm(rows, order, axis=-1, keepdims=True), 1e-12)


def to_semitones(spectrum: np.ndarray, beside: float = 1.0) -> np.ndarray:
    """Sum each three bins into one, weighting those ``beside`` the note's own."""
    return spectrum[:, 1::3] + beside * (spectrum[:, 0::3] + spectrum[:, 2::3])


def shift_bins(spectrum: np.ndarray, bins: float) -> np.ndarray:
    """Move the bins down, circularly, by a number that need not be whole."""
    whole, part = divmod(bins, 1)
    lower = np.roll(spectrum, -int(whole), axis=1)
    return (1 - part) * lower + part * np.roll(lower, -1, axis=1)


def median_filter(spectrum: np.ndarray, length: int, step: int = 1) -> np.ndarray:
    """Each bin's median over an odd ``length`` of frames, at every ``step``-th frame."""
    half = length // 2
    padded = np.pad(spectrum, ((half, half), (0, 0)), mode="reflect")
    windows = sliding_window_view(padded, length, axis=0)[::step]
    medians = np.empty(windows.shape[:2], spectrum.dtype)
    for start in range(0, len(windows), _BLOCK):
        medians[start : start + _BLOCK] = np.sort(windows[start : start + _BLOCK])[..., half]
    return medians
