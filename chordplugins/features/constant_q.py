"""The constant-Q transform, by Brown and Puckette's kernels over one Fourier transform.

librosa's has a fixed hop and holds the whole signal's spectra at once. This one works on any
frames, so it can follow the beats and run during decoding. The tests compare the two.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.features.chroma import pitch_to_hz
from chordplugins.features.frames import RATE
from chordplugins.networks.spans import in_spans

_BATCH = 64
_BAND = 24  # bins that share one dense piece of the kernel
_LOBES = 4  # beyond these, a Hann window's transform is under 0.5% of its peak


@dataclass(frozen=True)
class ConstantQ:
    """A constant-Q transform with Hann windows, in which a bin reads a sinusoid's amplitude.

    Called with (frames, length) samples, it returns (frames, bins) amplitudes, so it can be the
    function of a `FrameTransform`.

    Attributes
    ----------
    lowest
        The pitch of the first bin, as a MIDI note number.
    bins
        The number of bins.
    per_semitone
        Bins to a semitone.
    length
        Samples in a frame; no fewer than the window of the first bin needs.
    width
        A bin's bandwidth as a multiple of the distance between bins.

    Examples
    --------
    >>> transform = ConstantQ(lowest=60, bins=12, per_semitone=1, length=2048)
    >>> tone = np.sin(2 * np.pi * 440 * np.arange(RATE) / RATE)
    >>> spectrum = transform.at(tone, times=np.array([0.5]))
    >>> float(transform.pitches[spectrum.argmax()])
    69.0
    """

    lowest: float
    bins: int
    per_semitone: int
    length: int
    width: float = 1

    @property
    def pitches(self) -> np.ndarray:
        """The (bins,) MIDI note numbers of the bins' centres."""
        return self.lowest + np.arange(self.bins) / self.per_semitone

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        spectra = np.fft.rfft(frames, norm="forward")[:, : self._kernels[-1][0].stop]
        parts = np.concatenate([spectra.real, spectra.imag])
        bands = np.hstack([parts[:, reach] @ kernel for reach, kernel in self._kernels])
        np.square(bands, out=bands)  # several times as fast as np.hypot
        return np.sqrt(bands[: len(frames)] + bands[len(frames) :])

    def at(self, samples: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Transform frames that are centred on any times.

        Parameters
        ----------
        samples
            (samples,): mono audio at 11025 Hz. It is taken as silent beyond its ends.
        times
            (frames,): rising times in seconds.

        Returns
        -------
        np.ndarray
            (frames, bins): amplitudes.
        """
        if not len(times):
            return np.empty((0, self.bins), np.float32)

        def transform(starts: np.ndarray) -> np.ndarray:
            begin, end = starts.min(), starts.max() + self.length
            beyond = (max(-begin, 0), max(end - len(samples), 0))
            stretch = np.pad(samples[max(begin, 0) : end], beyond)
            frames = sliding_window_view(stretch, self.length)[starts - begin]
            return self(frames).astype(np.float32, copy=False)

        return in_spans(transform, np.round(times * RATE).astype(int) - self.length // 2, _BATCH)

    @cached_property
    def _kernels(self) -> list[tuple[slice, np.ndarray]]:
        centres = pitch_to_hz(self.pitches) * self.length / RATE
        return [self._band(centres[start : start + _BAND]) for start in range(0, self.bins, _BAND)]

    def _band(self, centres: np.ndarray) -> tuple[slice, np.ndarray]:
        """The Fourier bins that the bins at ``centres`` reach, and their weights."""
        widths = centres * (2 ** (self.width / (12 * self.per_semitone)) - 1)
        first = max(int(centres[0] - _LOBES * widths[0]), 1)
        end = min(int(centres[-1] + _LOBES * widths[-1]) + 1, self.length // 2)
        fourier = np.arange(first, end)[:, None]
        offsets = (fourier - centres) / widths
        hann = np.sinc(offsets) + (np.sinc(offsets - 1) + np.sinc(offsets + 1)) / 2
        # Alternating signs move the window to the middle of the frame, and keep the kernel real.
        kernel = hann * (-1.0) ** fourier * 2
        return slice(first, end), kernel.astype(np.float32)
