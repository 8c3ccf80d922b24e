"""Cutting a signal into frames, whole or as it arrives.

Frame ``i`` is centred on sample ``i * hop``. Frames are transformed in batches of a fixed size,
which bounds the memory and makes the result independent of how the signal was delivered.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins._support.threads import share_out

RATE = 11025
_BATCH_SAMPLES = 1 << 17  # these and their spectra stay in the processor's cache
_FEWEST_FRAMES = 32
_BATCHES_WORTH_SHARING = 8  # fewer would not repay starting a second thread


class FrameTransform(NamedTuple):
    """A spectrogram's recipe.

    ``apply`` maps (frames, length) samples, which it may overwrite, to (frames, bins) magnitudes.
    It must scale with its input, because the signal's gain is known only at the end. Two
    threads may call it at once.
    """

    length: int
    hop: float
    apply: Callable[[np.ndarray], np.ndarray]

    def edges(self, frames: int) -> np.ndarray:
        """Give the boundaries of the frames, halfway between their centres.

        Parameters
        ----------
        frames
            The number of frames.

        Returns
        -------
        np.ndarray
            (frames + 1,) times in seconds.
        """
        return np.maximum(np.arange(frames + 1) - 0.5, 0) * (self.hop / RATE)


class Framer:
    """Applies one transform to a signal that comes in blocks of any size."""

    def __init__(self, transform: FrameTransform) -> None:
        self._transform = transform
        self._batch = max(_FEWEST_FRAMES, _BATCH_SAMPLES // transform.length)
        self._pending = np.empty(0, np.float32)
        self._origin = 0  # the position of _pending[0] in the padded signal
        self._received = 0
        self._done = 0
        self._padded = False
        # A bytearray grows in place, so hours of frames are never held twice.
        self._bytes = bytearray()
        self._last = np.empty(0)

    def push(self, samples: np.ndarray) -> None:
        """Take the next block of the signal.

        Parameters
        ----------
        samples
            (n,) mono float32 samples at 11,025 Hz.
        """
        self._received += len(samples)
        self._pending = np.concatenate([self._pending, samples])
        if self._received < self._transform.length:
            return
        self._pad_start()
        stop = self._done
        while self._start(stop + self._batch) + self._transform.length <= len(self._pending):
            stop += self._batch
        self._transform_until(stop)

    def finish(self) -> np.ndarray:
        """All frames, (frames, bins); there is at least one."""
        length, hop, _ = self._transform
        self._pad_start()
        self._pending = np.concatenate([self._pending, _padding(self._pending[-length:], length)])
        self._transform_until(1 + int(self._received / hop))
        content, self._bytes = self._bytes, bytearray()
        return np.frombuffer(content, self._last.dtype).reshape(-1, *self._last.shape[1:])

    def _pad_start(self) -> None:
        if not self._padded:
            length = self._transform.length
            padding = _padding(self._pending[:length], length // 2)
            self._pending = np.concatenate([padding, self._pending])
            self._padded = True

    def _start(self, frame: int) -> int:
        return int(frame * self._transform.hop) - self._origin

    def _transform_until(self, stop: int) -> None:
        if stop <= self._done:
            return
        length, hop, apply = self._transform
        starts = (np.arange(self._done, stop) * hop).astype(np.intp) - self._origin
        batches = [starts[i : i + self._batch] for i in range(0, len(starts), self._batch)]
        windows = sliding_window_view(self._pending, length)
        run = share_out if len(batches) >= _BATCHES_WORTH_SHARING else map
        for spectra in run(lambda batch: apply(windows[batch]), batches):
            self._last = np.ascontiguousarray(spectra)
            self._bytes += self._last.data
        self._done = stop
        self._pending = self._pending[starts[-1] :]
        self._origin += int(starts[-1])


def _padding(neighbours: np.ndarray, length: int) -> np.ndarray:
    # Zeros would turn a DC offset into a step, which has a spectrum.
    return np.full(length, neighbours.mean() if len(neighbours) else 0.0, np.float32)
