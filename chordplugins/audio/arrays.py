"""Audio that is already in memory."""

from collections.abc import Iterable
from numbers import Real

import numpy as np

from chordplugins.audio.limits import MAX_CHANNELS
from chordplugins.audio.stream import AudioStream
from chordplugins.errors import AudioError, UsageError
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal

_NAME = "the array"


def read_array(
    samples: np.ndarray,
    rate: float,
    transforms: Iterable[FrameTransform] = (),
    keep_samples: bool = True,
) -> Signal:
    """Turn samples into the signal that plugins analyse.

    Parameters
    ----------
    samples
        Floats or integers shaped (n,), (n, channels) or (channels, n). The longer axis is time.
    rate
        The sample rate in Hz.
    transforms
        Spectrograms to compute on the way, such as a plugin's ``streamed``.
    keep_samples
        If False, the signal has only those spectrograms, which saves 160 MB an hour.

    Returns
    -------
    Signal
        Mono samples shaped (m,) at 11025 Hz.

    Raises
    ------
    AudioError
        If the samples are not finite numbers in such a shape, or are past a limit.
    """
    if not isinstance(rate, Real):
        raise UsageError(f"rate must be a number of samples a second, not {rate!r}")
    block = _time_first(_numbers(samples))
    channels, full_scale = block.shape[1], _full_scale(block)
    stream = AudioStream(float(rate), channels, transforms, _NAME, full_scale, keep_samples)
    stream.push(block)
    return stream.finish()


def _numbers(samples: np.ndarray) -> np.ndarray:
    try:
        array = np.asarray(samples)
    except (TypeError, ValueError) as error:
        raise AudioError(f"{_NAME}: not an array of samples: {error}") from error
    if array.dtype.kind not in "fiu":
        raise AudioError(f"{_NAME}: samples must be floats or integers, not {array.dtype}")
    if not array.size:
        raise AudioError(f"{_NAME}: holds no audio samples")
    return array


def _time_first(array: np.ndarray) -> np.ndarray:
    if array.ndim == 1:
        return array[:, None]
    if array.ndim != 2 or min(array.shape) > MAX_CHANNELS:
        raise AudioError(
            f"{_NAME}: the shape {array.shape} is not (n,), (n, channels) or (channels, n) "
            f"with at most {MAX_CHANNELS} channels"
        )
    # Only audio of a few milliseconds, which holds no chord either way, can be misread here.
    return array if array.shape[0] >= array.shape[1] else array.T


def _full_scale(block: np.ndarray) -> float:
    if block.dtype.kind == "f":
        return 1
    if block.itemsize <= 2:
        return 2 ** (8 * block.itemsize - 1)
    # Wide integers often hold 16-bit or 24-bit samples, which are not to be taken for silence.
    peak = max(int(block.max()), -int(block.min()))
    return next((2**bits for bits in (15, 23, 31) if peak <= 2**bits), 2**63)
