"""Cutting a signal into frames, whole or as it arrives.

Frame ``i`` is centred on sample ``i * hop``. Frames are transformed in batches of a fixed size,
which bounds the memory and makes the result independent of how the signal was delivered.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

RATE = 11025
_BATCH = 64


class FrameTransform(NamedTuple):
    """A spectrogram's recipe.

    ``apply`` maps (frames, length) samples, which it may overwrite, to (frames, bins) magnitudes.
    It must scale with its input, because the signal's gain is known only at the end.
    """

    length: int
    hop: float
    apply: Callable[[np.ndarray], np.ndarray]

    def edges(self, frames: int) -> np.ndarray:
        """The ``frames + 1`` times, in seconds, between which each frame is the nearest."""
        return np.maximum(np.arange(frames + 1) - 0.5, 0) * (self.hop / RATE)


class Framer:
    """Applies one transform to a signal that comes in blocks of any size."""

    def __init__(self, transform: FrameTransform) -> None:
        self._transform = transform
        self._pending = np.empty(0, np.float32)
        self._origin = 0  # the position of _pending[0] in the padded signal
        self._received = 0
        self._done = 0
        self._padded = False
        self._batches: list[np.ndarray] = []

    def push(self, samples: np.ndarray) -> None:
        self._received += len(samples)
        self._pending = np.concatenate([self._pending, samples])
        if self._received < self._transform.length:
            return
        self._pad_start()
        while self._start(self._done + _BATCH) + self._transform.length <= len(self._pending):
            self._transform_frames(_BATCH)

    def finish(self) -> np.ndarray:
        """All frames, (frames, bins); there is at least one."""
        length, hop, _ = self._transform
        self._pad_start()
        self._pending = np.concatenate([self._pending, _padding(self._pending[-length:], length)])
        total = 1 + int(self._received / hop)
        while self._done < total:
            self._transform_frames(min(_BATCH, total - self._done))
        batches, self._batches = self._batches, []
        return np.concatenate(batches)

    def _pad_start(self) -> None:
        if not self._padded:
            length = self._transform.length
            padding = _padding(self._pending[:length], length // 2)
            self._pending = np.concatenate([padding, self._pending])
            self._padded = True

    def _start(self, frame: int) -> int:
        return int(frame * self._transform.hop) - self._origin

    def _transform_frames(self, count: int) -> None:
        frames = np.arange(self._done, self._done + count)
        starts = (frames * self._transform.hop).astype(np.intp) - self._origin
        windows = sliding_window_view(self._pending, self._transform.length)
        self._batches.append(self._transform.apply(windows[starts]))
        self._done += count
        self._pending = self._pending[starts[-1] :]
        self._origin += int(starts[-1])


def _padding(neighbours: np.ndarray, length: int) -> np.ndarray:
    # Zeros would turn a DC offset into a step, which has a spectrum.
    return np.full(length, neighbours.mean() if len(neighbours) else 0.0, np.float32)
