"""Blocks of audio at any rate, mixed down and resampled into the common signal."""

from collections.abc import Iterable

import numpy as np
import soxr

from chordplugins.features.frames import RATE, FrameTransform
from chordplugins.features.signal import Signal, SignalBuilder


class AudioStream:
    """Takes (samples, channels) float32 blocks; the signal does not depend on their sizes."""

    def __init__(
        self,
        rate: float,
        channels: int,
        transforms: Iterable[FrameTransform] = (),
        name: str = "audio",
    ) -> None:
        self._rate, self._count = rate, 0
        self._weights = np.full(channels, 1 / channels, np.float32)
        self._resampler = soxr.ResampleStream(rate, RATE, 1)
        self._builder = SignalBuilder(transforms)

    def push(self, block: np.ndarray) -> None:
        self._count += len(block)
        self._builder.push(self._resampler.resample_chunk(block @ self._weights))

    def finish(self) -> Signal:
        self._builder.push(self._resampler.resample_chunk(np.empty(0, np.float32), last=True))
        return self._builder.finish(self._count / self._rate, self._rate)


def read_array(
    samples: np.ndarray, rate: float, transforms: Iterable[FrameTransform] = ()
) -> Signal:
    block = np.asarray(samples, np.float32).reshape(len(samples), -1)
    stream = AudioStream(rate, block.shape[1], transforms)
    stream.push(block)
    return stream.finish()
