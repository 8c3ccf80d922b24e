"""Layers and activation functions. Channels come last, and weights are shaped as in PyTorch."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

Weights = Mapping[str, np.ndarray]


class Dense:
    """A matrix product over the last axis.

    Parameters
    ----------
    weight
        (outputs, inputs).
    bias
        (outputs,), if there is one.
    """

    def __init__(self, weight: np.ndarray, bias: np.ndarray | None = None) -> None:
        self._matrix, self._bias = np.ascontiguousarray(weight.T), bias

    @classmethod
    def named(cls, weights: Weights, name: str) -> Dense:
        """The layer of ``NAME.weight`` and, if it is among the ``weights``, ``NAME.bias``."""
        return cls(weights[f"{name}.weight"], weights.get(f"{name}.bias"))

    def __call__(self, x: np.ndarray) -> np.ndarray:
        inputs, outputs = self._matrix.shape
        result = (x.reshape(-1, inputs) @ self._matrix).reshape(*x.shape[:-1], outputs)
        if self._bias is not None:
            # NumPy adds long rows much faster than short ones.
            result += np.broadcast_to(self._bias, result.shape[1:] or outputs).copy()
        return result


class Convolution:
    """A dilated convolution over the leading axes, with zeros beyond their ends.

    Parameters
    ----------
    kernel
        (outputs, inputs, taps) for time, or (outputs, inputs, taps, taps) for an image. The
        numbers of taps are odd.
    bias
        (outputs,), if there is one.
    dilation
        The distance from one tap to the next.

    Attributes
    ----------
    reach
        How many steps to either side an output depends on.
    """

    def __init__(self, kernel: np.ndarray, bias: np.ndarray | None, dilation: int = 1) -> None:
        middle = tuple(taps // 2 for taps in kernel.shape[2:])
        self.reach = dilation * max(middle)
        self._centre = Dense(kernel[(slice(None), slice(None), *middle)], bias)
        self._taps = []
        for tap in np.ndindex(kernel.shape[2:]):
            if tap != middle:
                shifts = [dilation * (at - centre) for at, centre in zip(tap, middle, strict=True)]
                sources = tuple(_shifted(shift) for shift in shifts)
                targets = tuple(_shifted(-shift) for shift in shifts)
                self._taps.append(
                    (Dense(kernel[(slice(None), slice(None), *tap)]), sources, targets)
                )

    @classmethod
    def named(cls, weights: Weights, name: str, dilation: int = 1) -> Convolution:
        """The layer of ``NAME.weight`` and, if it is among the ``weights``, ``NAME.bias``."""
        return cls(weights[f"{name}.weight"], weights.get(f"{name}.bias"), dilation)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        result = self._centre(x)
        for tap, (rows, *columns), targets in self._taps:
            # Whole rows need no copy before their product.
            result[targets] += tap(x[rows])[(slice(None), *columns)]
        return result


def _shifted(shift: int) -> slice:
    return slice(shift, None) if shift >= 0 else slice(shift)


def relu(x: np.ndarray) -> np.ndarray:
    """``x``, with its negative values set to 0 in place."""
    return np.maximum(x, np.zeros(x.shape[1:], x.dtype), out=x)  # faster than with a plain 0


def elu(x: np.ndarray) -> np.ndarray:
    """``x`` where it is positive, and ``exp(x) - 1`` elsewhere."""
    below = np.exp(np.minimum(x, 0))
    below -= 1
    return np.maximum(x, below, out=below)


def sigmoid(logits: np.ndarray) -> np.ndarray:
    """The probabilities of ``logits``, which are never quite 0."""
    return 1 / (1 + np.exp(-np.clip(logits, -30, 30)))


def softmax(logits: np.ndarray) -> np.ndarray:
    """The probabilities of ``logits`` over the last axis, which are never quite 0."""
    result = logits - logits.max(axis=-1, keepdims=True)
    # The bound also keeps exp clear of slow subnormal numbers.
    np.exp(np.clip(result, -30, 0, out=result), out=result)
    result /= result.sum(axis=-1, keepdims=True)
    return result
