"""Beats from librosa's tracker, as the edges of segments that cover the whole signal."""

from functools import cache
from itertools import pairwise

import numpy as np

from chordplugins.features.frames import RATE, FrameTransform
from chordplugins.features.signal import Signal

USUAL_BEAT = 0.5  # seconds, where none is found

_WINDOW = 512
_HOP = 256
_BANDS = 48
_HIGHEST_HZ = 3700  # what every sample rate and codec keeps, so that all give the same beats
# Twice the true tempo costs a chord recogniser little, and half of it hides chords.
_EXPECTED_BPM = 160
# The tracker holds one tempo and needs 15 MB a minute, so it is given a song's length at a time.
_LONGEST_PART = 6 * 60 * RATE // _HOP


@cache
def mel_filters() -> np.ndarray:
    """(Fourier bins, bands) weights. The first call imports librosa."""
    import librosa

    return librosa.filters.mel(sr=RATE, n_fft=_WINDOW, n_mels=_BANDS, fmax=_HIGHEST_HZ).T


def _mel_spectra(frames: np.ndarray) -> np.ndarray:
    frames *= np.hanning(_WINDOW).astype(np.float32)
    return np.abs(np.fft.rfft(frames, norm="forward")) @ mel_filters()


MEL_SPECTRA = FrameTransform(_WINDOW, _HOP, _mel_spectra)


def beat_edges(signal: Signal) -> np.ndarray:
    """Rising times from 0 to the end: the beats, continued through stretches that have none."""
    beats = _track(signal.spectrogram(MEL_SPECTRA))
    period = float(np.median(np.diff(beats))) if len(beats) > 1 else USUAL_BEAT
    apart = (np.diff(beats, prepend=0) > period / 2) & (signal.duration - beats > period / 2)
    return subdivide(np.array([0, *beats[apart], signal.duration]), period)


def subdivide(edges: np.ndarray, period: float) -> np.ndarray:
    """Split each segment evenly into parts of about ``period`` seconds."""
    parts = [
        np.linspace(start, end, max(1, round((end - start) / period)), endpoint=False)
        for start, end in pairwise(edges.tolist())
    ]
    return np.concatenate([*parts, edges[-1:]])


def mean_within(frames: np.ndarray, frame_edges: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The mean of ``frames`` between each two ``edges``; a frame cut by one counts in part."""
    totals = np.cumsum(frames * np.diff(frame_edges)[:, None], axis=0)
    until = [np.interp(edges, frame_edges, np.append(0, column)) for column in totals.T]
    return np.diff(until).T / np.maximum(np.diff(edges), 1e-9)[:, None]


def equal_parts(rows: np.ndarray, longest: int) -> list[np.ndarray]:
    """As few parts as leave none with more than ``longest`` rows."""
    return np.array_split(rows, -(-len(rows) // longest))


def _track(mel_spectra: np.ndarray) -> np.ndarray:
    import librosa

    beats, start = [], 0
    for part in equal_parts(mel_spectra, _LONGEST_PART):
        decibels = librosa.amplitude_to_db(part.T, amin=1e-9)
        onsets = librosa.onset.onset_strength(S=decibels, center=False, aggregate=np.median)
        _, frames = librosa.beat.beat_track(
            onset_envelope=onsets, sr=RATE, hop_length=_HOP, start_bpm=_EXPECTED_BPM, trim=False
        )
        beats.append(start + frames)
        start += len(part)
    return np.concatenate(beats) * (_HOP / RATE)
