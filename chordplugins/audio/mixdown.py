"""Mixing channels down to one without losing the music.

The mix is the plain mean, except where channels cancel: there the fewest channels are left out
that bring the music back. Cancelling is looked for frequency by frequency, because a centred
voice hides an anti-phase accompaniment from any correlation of whole channels.
"""

from collections.abc import Iterator

import numpy as np

_STRETCH_SECONDS = 1.5
_STRETCH_VALUES = 1 << 22  # bounds the buffer when channels are many and fast
_FADE_SECONDS = 0.02

# Excerpts take every few samples, unfiltered: aliasing is alike in all channels, so does no harm.
_EXCERPTS = 3
_EXCERPT_SAMPLES = 1024
_EXCERPT_RATE = 5500
_WINDOW = np.hanning(_EXCERPT_SAMPLES).astype(np.float32)
_FIRST_BIN = 4  # above DC

_LOST_BELOW = 0.2  # of the power that the strongest channel has in a bin
_NOTICEABLE = 0.003  # of all the power
_OF_DIFFERENCE = 0.57  # unrelated channels lose a quarter of the power in which they differ
_HOLD_STRETCHES = 6


class Mixer:
    """Mixes fixed stretches of the audio, so the result does not depend on the blocks' sizes."""

    def __init__(self, rate: float, channels: int, full_scale: float = 1) -> None:
        length = min(int(rate * _STRETCH_SECONDS), _STRETCH_VALUES // channels)
        self._stretch = np.empty((length, channels), np.float32)
        self._filled = 0
        self._step = max(1, int(rate / _EXCERPT_RATE))
        self._fade = np.linspace(0, 1, int(rate * _FADE_SECONDS), dtype=np.float32)
        self._full_scale = full_scale
        self._all = np.ones(channels, np.float32)
        self._kept = self._all
        self._hold = 0
        self._weights: np.ndarray | None = None

    @property
    def weights(self) -> np.ndarray:
        """(channels,) the share of each in the mix, as chosen from the stretches so far."""
        return _weights(self._kept) / self._full_scale

    def push(self, block: np.ndarray) -> Iterator[np.ndarray]:
        """The mono stretches that a (samples, channels) block completes."""
        while len(block):
            count = min(len(block), len(self._stretch) - self._filled)
            self._stretch[self._filled : self._filled + count] = block[:count]
            self._filled += count
            block = block[count:]
            if self._filled == len(self._stretch):
                yield self.flush()

    @np.errstate(invalid="ignore", over="ignore")  # such samples are reported after mixing
    def flush(self) -> np.ndarray:
        """The mix of what has come since the last stretch."""
        stretch, self._filled = self._stretch[: self._filled], 0
        if len(self._all) == 1:
            return stretch[:, 0] * np.float32(1 / self._full_scale)
        if len(stretch) >= _EXCERPT_SAMPLES:
            self._choose_channels(_spectra(stretch, self._step))
        before, self._weights = self._weights, self.weights
        mono = stretch @ self._weights
        if before is not None and (before != self._weights).any():
            fade = self._fade[: len(mono)]
            mono[: len(fade)] += (1 - fade) * (stretch[: len(fade)] @ (before - self._weights))
        return mono

    def _choose_channels(self, spectra: np.ndarray) -> None:
        powers = _power(spectra)
        strongest = powers.max(axis=0)
        total = _power(spectra.sum(axis=0))
        lost = _lost(total, strongest)
        noticeable = _NOTICEABLE * strongest.sum()
        cancels = lost > noticeable and _is_antiphase(powers, total, strongest)
        # Staying with the same channels bridges rests, and does not turn the music's phase over.
        bearable = (lost / 2 if cancels else lost) + noticeable
        if self._hold and _lost(_power(self._kept @ spectra), strongest) <= bearable:
            self._hold = _HOLD_STRETCHES if cancels else self._hold - 1
        elif cancels:
            self._kept = _best_channels(spectra, strongest)
            self._hold = 0 if self._kept.all() else _HOLD_STRETCHES
        else:
            self._kept, self._hold = self._all, 0


def _spectra(stretch: np.ndarray, step: int) -> np.ndarray:
    """(channels, bins): the spectra of excerpts from the start to the end, side by side."""
    step = min(step, len(stretch) // _EXCERPT_SAMPLES)
    span = step * _EXCERPT_SAMPLES
    excerpts = np.empty((stretch.shape[1], _EXCERPTS, _EXCERPT_SAMPLES), np.float32)
    for index in range(_EXCERPTS):
        start = (len(stretch) - span) * index // (_EXCERPTS - 1)
        excerpts[:, index] = stretch[start : start + span : step].T
    excerpts *= _WINDOW
    spectra = np.fft.rfft(excerpts, norm="forward")
    return spectra[:, :, _FIRST_BIN:].reshape(len(excerpts), -1)


def _power(spectra: np.ndarray) -> np.ndarray:
    return np.square(np.abs(spectra))


def _lost(mix: np.ndarray, strongest: np.ndarray) -> np.ndarray:
    """The power of the bins that a channel has and a mix has not."""
    return (mix < _LOST_BELOW * strongest) @ strongest


def _is_antiphase(powers: np.ndarray, total: np.ndarray, strongest: np.ndarray) -> bool:
    """Whether the sum loses most of what the channels differ in, which wide stereo does not."""
    # For two channels this is the power of their difference; what is in phase counts for nothing.
    opposed = np.maximum(powers.sum(axis=0) - total / 2, 0)
    return bool((total < _LOST_BELOW * strongest) @ opposed > _OF_DIFFERENCE * opposed.sum())


def _best_channels(spectra: np.ndarray, strongest: np.ndarray) -> np.ndarray:
    """1 for each channel to keep: they are left out one by one for as long as that helps."""
    kept = np.ones(len(spectra), np.float32)
    margin = _NOTICEABLE * strongest.sum() / 2
    while True:
        mix = kept @ spectra
        losses = _lost(_power(mix - kept[:, None] * spectra), strongest)
        if not losses.min() < _lost(_power(mix), strongest) - margin:
            return kept
        kept[np.flatnonzero(losses <= losses.min() + margin / 2)[-1]] = 0


def _weights(kept: np.ndarray) -> np.ndarray:
    # The mean of two. With more, the noise floor stays where it is in stereo, and music in one
    # channel of many stays well above it.
    count = int(kept.sum())
    return kept if count == 1 else kept / (2 * count) ** 0.5
