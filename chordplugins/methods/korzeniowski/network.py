"""The acoustic model in NumPy. Activations are (time, frequency, channels).

The paper puts each patch of 15 frames through the network alone. Here long stretches go through at
once, and the pooling over a patch becomes a sliding mean.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordplugins.networks.layers import Dense, elu
from chordplugins.networks.spans import split


class Layer(NamedTuple):
    """A convolution, batch normalisation and an ELU; then, if ``pooled``, the end of a block."""

    frames: int
    bins: int
    inputs: int
    outputs: int
    padded: bool = False
    pooled: bool = False


LAYERS = (
    Layer(3, 3, 1, 32, padded=True),
    Layer(3, 3, 32, 32, padded=True),
    Layer(3, 3, 32, 32, padded=True),
    Layer(3, 3, 32, 32, padded=True, pooled=True),
    Layer(3, 3, 32, 64),
    Layer(3, 3, 64, 64, pooled=True),
    Layer(9, 12, 64, 128),
)
#: The frames to either side of a patch's centre.
PATCH_MARGIN = 7
#: The frames to either side that reach an output, when no layer is padded in time.
CONTEXT = PATCH_MARGIN + sum(layer.padded for layer in LAYERS)
#: What batch normalisation adds to a variance.
EPSILON = 1e-5

_SPAN_FRAMES = 384
_CACHED_ROWS = 1024
_DFT_FRAMES = 24


def shapes(bins: int, classes: int) -> dict[str, tuple[int, ...]]:
    """The network's arrays. A ``norm`` has the rows mean, variance, scale and shift."""
    found = {"offsets": (bins,), "weights": (classes, LAYERS[-1].outputs), "biases": (classes,)}
    for index, layer in enumerate(LAYERS):
        found[f"kernel{index}"] = (layer.outputs, layer.frames, layer.bins, layer.inputs)
        found[f"norm{index}"] = (4, layer.outputs)
    return found


class Network:
    def __init__(self, arrays: Mapping[str, np.ndarray]) -> None:
        self._offsets = arrays["offsets"].astype(np.float32)
        self._head = Dense(*(arrays[name].astype(np.float32) for name in ("weights", "biases")))
        self._layers = [
            _fold_norm(arrays[f"kernel{index}"], arrays[f"norm{index}"])
            for index in range(len(LAYERS))
        ]
        self._widest = _SpectralConvolution(self._layers[-1][0], _last_bins(len(self._offsets)))

    def logits(self, spectrogram: np.ndarray) -> np.ndarray:
        """(frames, classes) from (frames, bins); the outer frames are held beyond the ends."""
        padded = np.pad(spectrogram + self._offsets, ((CONTEXT, CONTEXT), (0, 0)), "edge")
        spans = split(len(spectrogram), _SPAN_FRAMES)
        return np.concatenate([self._run(padded[s.start : s.stop + 2 * CONTEXT]) for s in spans])

    def _run(self, stretch: np.ndarray) -> np.ndarray:
        x = stretch[..., None]
        for layer, (kernel, bias) in zip(LAYERS[:-1], self._layers, strict=False):
            x = _convolve(x, kernel, bias, layer)
        columns = elu(self._widest(x) + self._layers[-1][1]).mean(axis=1)
        patches = sliding_window_view(columns, 3, axis=0).mean(axis=-1)
        return self._head(patches)


class _SpectralConvolution:
    """A valid convolution as a product of two-dimensional DFTs, in overlapping blocks of time.

    Done directly, the 12 by 9 layer is two thirds of the network's arithmetic; this way it takes a
    fifteenth of that. The transforms are so short that matrices are faster than an FFT.
    """

    def __init__(self, kernel: np.ndarray, bins: int) -> None:
        frames, height, inputs, outputs = kernel.shape
        self._overlap, self._hop = frames - 1, _DFT_FRAMES - frames + 1
        self._over_time = _dft(_DFT_FRAMES)[: _DFT_FRAMES // 2 + 1]
        self._over_bins = _dft(bins)
        # The real input's negative frequencies in time are left out, so the others count twice.
        counts = np.r_[1, np.full(_DFT_FRAMES // 2 - 1, 2), 1].astype(np.float32)
        self._back_time = self._over_time[:, : self._hop].T.conj() * counts / _DFT_FRAMES
        self._back_bins = self._over_bins[: bins - height + 1].conj() / bins
        spectrum = self._over_time[:, :frames].conj() @ kernel.reshape(frames, -1)
        spectrum = self._over_bins[:, :height].conj() @ spectrum.reshape(
            -1, height, inputs * outputs
        )
        self._spectrum = spectrum.reshape(-1, bins, inputs, outputs)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        frames, (rates, bins, inputs, outputs) = len(x) - self._overlap, self._spectrum.shape
        x = np.pad(x, ((0, -frames % self._hop), (0, 0), (0, 0)))
        blocks = sliding_window_view(x, _DFT_FRAMES, axis=0)[:: self._hop].transpose(3, 1, 0, 2)
        y = self._over_time @ blocks.reshape(_DFT_FRAMES, -1)
        y = self._over_bins @ y.reshape(rates, bins, -1)
        y = y.reshape(rates, bins, -1, inputs) @ self._spectrum
        y = self._back_bins @ y.reshape(rates, bins, -1)
        y = (self._back_time @ y.reshape(rates, -1)).real
        y = y.reshape(self._hop, len(self._back_bins), -1, outputs).transpose(2, 0, 1, 3)
        return y.reshape(-1, len(self._back_bins), outputs)[:frames]


def _dft(size: int) -> np.ndarray:
    return np.fft.fft(np.eye(size, dtype=np.complex64))


def _last_bins(bins: int) -> int:
    for layer in LAYERS[:-1]:
        bins = (bins - (0 if layer.padded else layer.bins - 1)) // (2 if layer.pooled else 1)
    return bins


def _fold_norm(kernel: np.ndarray, norm: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A (frames, bins, inputs, outputs) kernel and its bias, with the normalisation built in."""
    mean, variance, scale, shift = norm.astype(np.float32)
    gain = scale / np.sqrt(np.abs(variance) + EPSILON)
    folded = np.moveaxis(kernel.astype(np.float32), 0, -1) * gain
    return np.ascontiguousarray(folded), shift - mean * gain


def _convolve(x: np.ndarray, kernel: np.ndarray, bias: np.ndarray, layer: Layer) -> np.ndarray:
    """One layer, a few frames at a time, so that their windows stay in the processor's cache."""
    if layer.padded:
        x = np.pad(x, ((0, 0), (1, 1), (0, 0)))
    windows = sliding_window_view(x, kernel.shape[:3])[:, :, 0]
    frames, bins = windows.shape[:2]
    result = np.empty((frames, bins // 2 if layer.pooled else bins, layer.outputs), np.float32)
    matrix = kernel.reshape(-1, layer.outputs)
    for span in split(frames, _CACHED_ROWS // bins):
        y = windows[span.own].reshape(-1, len(matrix)) @ matrix
        y = y.reshape(-1, bins, layer.outputs)
        if layer.pooled:  # the ELU only rises, so pooling first gives the same for less
            y = np.maximum(y[:, 0:-1:2], y[:, 1::2])
        y += bias
        result[span.own] = elu(y)
    return result
