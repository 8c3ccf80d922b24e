"""Blocks of audio at any rate, mixed down and resampled into the common signal."""

from collections.abc import Iterable, Iterator

import numpy as np
import soxr

from chordplugins.audio.limits import MAX_SAMPLE, check_layout, check_length
from chordplugins.audio.mixdown import Mixer
from chordplugins.errors import AudioError
from chordplugins.features.frames import RATE, FrameTransform
from chordplugins.features.signal import Signal, SignalBuilder


class AudioStream:
    """Builds the signal that plugins analyse from blocks of audio, whatever their sizes.

    Parameters
    ----------
    rate
        The sample rate of the blocks, in Hz.
    channels
        The number of channels in each block.
    transforms
        Spectrograms to compute as the blocks arrive, such as a plugin's ``streamed``.
    name
        What error messages call the audio.
    full_scale
        The sample value of 0 dBFS, such as 32768 for 16-bit integers.
    keep_samples
        If False, the signal has only those spectrograms, which saves 160 MB an hour.
    """

    def __init__(
        self,
        rate: float,
        channels: int,
        transforms: Iterable[FrameTransform] = (),
        name: str = "audio",
        full_scale: float = 1,
        keep_samples: bool = True,
    ) -> None:
        self._converter = Converter(rate, channels, name, full_scale)
        self._builder = SignalBuilder(transforms, keep_samples)

    @property
    def duration(self) -> float:
        """The seconds pushed so far."""
        return self._converter.duration

    def push(self, block: np.ndarray) -> None:
        """Add the next block.

        Parameters
        ----------
        block
            Samples shaped (n, channels). The caller may reuse the array afterwards.
        """
        for samples in self._converter.push(block):
            self._builder.push(samples)

    def finish(self) -> Signal:
        """End the stream.

        Returns
        -------
        Signal
            All that was pushed, as mono samples at 11025 Hz.
        """
        self._builder.push(self._converter.finish())
        return self._builder.finish(self.duration, self._converter.rate)


class Converter:
    """From (samples, channels) blocks to mono at ``RATE``, within the limits."""

    def __init__(self, rate: float, channels: int, name: str, full_scale: float) -> None:
        check_layout(name, rate, channels)
        self.rate, self._name, self._count = rate, name, 0
        self._mixer = Mixer(rate, channels, full_scale)
        self._offset: np.float32 | None = None
        self._resampler = soxr.ResampleStream(rate, RATE, 1)

    @property
    def duration(self) -> float:
        return self._count / self.rate

    def aim_at(self, rate: int) -> None:
        """Give samples at ``rate`` instead. This comes before the first `resample`."""
        self._resampler = soxr.ResampleStream(self.rate, rate, 1)

    def push(self, block: np.ndarray) -> Iterator[np.ndarray]:
        return map(self.resample, self.mix(block))

    def mix(self, block: np.ndarray) -> Iterator[np.ndarray]:
        """The first half of `push`. Another thread may do the second, `resample`."""
        self._count += len(block)
        check_length(self._name, self.duration)
        return self._mixer.push(block)

    def finish(self) -> np.ndarray:
        if not self._count:
            raise AudioError(f"{self._name}: holds no audio samples")
        return self.resample(self._mixer.flush(), last=True)

    @np.errstate(invalid="ignore", over="ignore")
    def resample(self, mono: np.ndarray, last: bool = False) -> np.ndarray:
        # The resampler would make a click of a DC offset, at both ends.
        if self._offset is None:
            self._offset = mono.mean()
        mono -= self._offset
        resampled = self._resampler.resample_chunk(mono, last)
        if not np.abs(resampled).max(initial=abs(self._offset)) < MAX_SAMPLE:
            raise AudioError(f"{self._name}: holds NaN, infinite or absurdly large samples")
        return resampled
