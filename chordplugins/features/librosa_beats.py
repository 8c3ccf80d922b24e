"""Beats from librosa's tracker, for ``tracker=librosa``. Nothing else at run time uses librosa."""

from functools import cache

import numpy as np

from chordplugins._support.numba_cache import compile_once
from chordplugins.features.frames import RATE, FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.features.tactus import equal_parts

_WINDOW = 512
_HOP = 256
_BANDS = 48
_HIGHEST_HZ = 3700  # what every sample rate and codec keeps, so that all give the same beats
# Twice the true tempo costs a chord recogniser little, and half of it hides chords.
_EXPECTED_BPM = 160
# The tracker holds one tempo and needs 15 MB a minute, so it is given a song's length at a time.
_LONGEST_PART = 6 * 60 * RATE // _HOP


@cache
def load_librosa() -> None:
    """Import librosa and compile its beat tracker, without touching numba's own cache.

    The first call on a machine warns that it is compiling. Several processes may call at once.
    """
    noise = np.random.default_rng(0).random((4 * RATE // _HOP, _BANDS), np.float32)
    compile_once("librosa", lambda: (_mel_filters(), _beat_frames(noise)))


def librosa_beat_times(signal: Signal) -> np.ndarray:
    """Track the beats with `librosa.beat.beat_track`.

    Parameters
    ----------
    signal
        The recording.

    Returns
    -------
    np.ndarray
        (beats,): rising times in seconds.
    """
    load_librosa()
    beats, start = [], 0
    for part in equal_parts(signal.spectrogram(_MEL_SPECTRA), _LONGEST_PART):
        beats.append(start + _beat_frames(part))
        start += len(part)
    return np.concatenate(beats) * (_HOP / RATE)


@cache
def _mel_filters() -> np.ndarray:
    import librosa

    return librosa.filters.mel(sr=RATE, n_fft=_WINDOW, n_mels=_BANDS, fmax=_HIGHEST_HZ).T


def _mel_spectra(frames: np.ndarray) -> np.ndarray:
    frames *= np.hanning(_WINDOW).astype(np.float32)
    return np.abs(np.fft.rfft(frames, norm="forward")) @ _mel_filters()


_MEL_SPECTRA = FrameTransform(_WINDOW, _HOP, _mel_spectra)


def _beat_frames(mel_spectra: np.ndarray) -> np.ndarray:
    import librosa

    decibels = librosa.amplitude_to_db(mel_spectra.T, amin=1e-9)
    onsets = librosa.onset.onset_strength(S=decibels, center=False, aggregate=np.median)
    _, frames = librosa.beat.beat_track(
        onset_envelope=onsets, sr=RATE, hop_length=_HOP, start_bpm=_EXPECTED_BPM, trim=False
    )
    return frames
