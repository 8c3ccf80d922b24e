"""The common signal that every plugin analyses: its level and its silences are settled here."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from chordplugins.features.frames import RATE, Framer, FrameTransform

LEVEL = 0.1  # the RMS of the loud passages after the gain

_METER_SAMPLES = 245  # 22 ms
_LOUD_PERCENTILE = 95
QUIETEST_AUDIBLE = 10 ** (-88 / 20)  # just above the dither of 16-bit audio
SILENT_BELOW_LOUD = 10 ** (-55 / 20)
_SHORTEST_GAP_SECONDS = 0.5  # a shorter rest belongs to the chord around it
_SHORTEST_END_SECONDS = 0.1
_BLOCK = 1 << 20
_LONG_SPECTROGRAM_BYTES = 32 << 20
# Eleven seconds. Shorter blocks would spend more time in Python than in NumPy.
_GATHERED_SAMPLES = 512 * _METER_SAMPLES


@dataclass(frozen=True, eq=False)
class Signal:
    """Mono float32 audio at ``RATE``, without DC, and with its loud passages at ``LEVEL``.

    Attributes
    ----------
    duration
        The length of the original audio, in seconds.
    silences
        (n, 2) starts and ends, in seconds, of the stretches where nothing sounds.
    source_rate
        The sample rate of the original audio.
    beats
        The user's own, if any: (n, 2) times, and positions in the bar or 0.
    title, artist
        From the tags of the file; empty if it has none.
    source_level
        The RMS of the loud passages before the gain, where full scale is 1.
    has_samples
        False if only the streamed spectrograms were kept; ``samples`` is then empty.
    downbeats
        The times at which the user says that a bar starts.
    """

    samples: np.ndarray
    duration: float
    silences: np.ndarray
    source_rate: float = RATE
    _ready: dict[FrameTransform, np.ndarray] = field(default_factory=dict, repr=False)
    beats: np.ndarray | None = None
    title: str = ""
    artist: str = ""
    source_level: float = LEVEL
    has_samples: bool = True
    downbeats: tuple[float, ...] = ()

    def spectrogram(self, transform: FrameTransform) -> np.ndarray:
        """Compute a spectrogram, or take the one computed while the audio was decoded.

        Parameters
        ----------
        transform
            The frame length, the hop and the function to apply.

        Returns
        -------
        np.ndarray
            (frames, bins) magnitudes. The caller may overwrite them.
        """
        if transform in self._ready:
            ready = self._ready.pop(transform)
            return ready.astype(np.float32) if ready.dtype == np.float16 else ready
        if not self.has_samples:
            raise ValueError(
                "the samples were not kept, and this spectrogram was not streamed or was taken "
                "before; a plugin that asks for it must set needs_samples"
            )
        framer = Framer(transform)
        for start in range(0, len(self.samples), _BLOCK):
            framer.push(self.samples[start : start + _BLOCK])
        return framer.finish()

    def set_aside(self, transform: FrameTransform) -> None:
        """Halve the memory of a long streamed spectrogram that is not needed until later.

        `spectrogram` then gives its values to three digits. A short one is left as it is.

        Parameters
        ----------
        transform
            One whose values at `LEVEL` lie well within the range of half precision.
        """
        ready = self._ready.get(transform)
        if ready is not None and ready.nbytes > _LONG_SPECTROGRAM_BYTES:
            np.minimum(ready, np.finfo(np.float16).max, out=ready)
            self._ready[transform] = ready.astype(np.float16)


class SignalBuilder:
    """Collects mono blocks at ``RATE``, and computes spectrograms while they arrive.

    Parameters
    ----------
    transforms
        The spectrograms to compute.
    keep_samples
        If False, each block is dropped once it has been measured and transformed.
    """

    def __init__(
        self, transforms: Iterable[FrameTransform] = (), keep_samples: bool = True
    ) -> None:
        self._keep_samples = keep_samples
        # A bytearray grows in place, so hours of audio are never held twice.
        self._bytes = bytearray()
        self._gathered = np.empty(_GATHERED_SAMPLES, np.float32)
        self._filled = 0
        self._levels: list[np.ndarray] = []
        self._framers = {transform: Framer(transform) for transform in transforms}

    def push(self, samples: np.ndarray) -> None:
        """Take the next block of the audio.

        Parameters
        ----------
        samples
            (n,) mono samples at 11,025 Hz.
        """
        while len(samples):
            count = min(len(samples), _GATHERED_SAMPLES - self._filled)
            self._gathered[self._filled : self._filled + count] = samples[:count]
            self._filled += count
            samples = samples[count:]
            if self._filled == _GATHERED_SAMPLES:
                self._take_gathered()

    def _take_gathered(self) -> None:
        samples, self._filled = self._gathered[: self._filled], 0
        if self._keep_samples:
            self._bytes += samples.data
        self._levels.append(_meter(samples))
        for framer in self._framers.values():
            framer.push(samples)

    def finish(self, duration: float, source_rate: float = RATE) -> Signal:
        """Remove DC, set the level, find the silences and return the signal.

        Parameters
        ----------
        duration
            The length of the original audio, in seconds.
        source_rate
            Its sample rate, in Hz.
        """
        self._take_gathered()
        samples = np.frombuffer(self._bytes, np.float32)
        levels = np.concatenate(self._levels)
        audible = levels[levels > QUIETEST_AUDIBLE]
        loud = _percentile(audible, _LOUD_PERCENTILE) if len(audible) else np.inf
        gain = np.float32(LEVEL / loud)
        if len(samples):
            samples -= samples.mean()
        samples *= gain
        ready = {transform: framer.finish() for transform, framer in self._framers.items()}
        for spectrogram in ready.values():
            spectrogram *= gain
        silent = levels <= max(loud * SILENT_BELOW_LOUD, QUIETEST_AUDIBLE)
        level = loud if len(audible) else float(levels.max(initial=0))
        silences = _silences(silent, duration)
        return Signal(
            samples,
            duration,
            silences,
            source_rate,
            ready,
            source_level=level,
            has_samples=self._keep_samples,
        )


def _meter(samples: np.ndarray) -> np.ndarray:
    """The RMS about its own mean of each short stretch."""
    whole = samples[: len(samples) // _METER_SAMPLES * _METER_SAMPLES].reshape(-1, _METER_SAMPLES)
    centred = whole - np.einsum("ij->i", whole)[:, None] / _METER_SAMPLES
    return np.sqrt(np.einsum("ij,ij->i", centred, centred) / _METER_SAMPLES)


def _percentile(values: np.ndarray, percent: int) -> float:
    # np.percentile imports numpy.ma, which costs more than the analysis of a short clip.
    rank = len(values) * percent // 100
    return float(np.partition(values, rank)[rank])


def _silences(silent: np.ndarray, duration: float) -> np.ndarray:
    if silent.all():
        return np.array([[0.0, duration]])
    runs = np.flatnonzero(np.diff(silent, prepend=False, append=False)).reshape(-1, 2)
    times = np.where(runs == len(silent), duration, runs * (_METER_SAMPLES / RATE))
    at_an_end = (runs[:, 0] == 0) | (runs[:, 1] == len(silent))
    shortest = np.where(at_an_end, _SHORTEST_END_SECONDS, _SHORTEST_GAP_SECONDS)
    return times[times[:, 1] - times[:, 0] >= shortest]
