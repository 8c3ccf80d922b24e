"""A temporal convolutional network in NumPy, which the beat, bar and section models all use."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from chordplugins.models.modelfile import load_model

TAPS = 5


@cache
def shipped_weights(name: str) -> dict[str, np.ndarray]:
    """The arrays of ``models/NAME.npz``, read once in a process."""
    return {key: array.astype(np.float32) for key, array in load_model(None, name, {}).items()}


class TemporalNetwork:
    """Two dense layers, residual blocks of dilated convolutions, and a linear head.

    Parameters
    ----------
    weights
        As ``training.rhythm`` saves them. Matrices are (outputs, inputs).
    prefix
        What the names of this network's weights start with.
    """

    def __init__(self, weights: Mapping[str, np.ndarray], prefix: str = "") -> None:
        self._weights, self._prefix = weights, prefix
        self._dilations = weights[f"{prefix}dilations"].astype(int).tolist()

    @property
    def reach(self) -> int:
        """How many steps to either side an output depends on."""
        return TAPS // 2 * sum(self._dilations)

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        """(steps, inputs) to (steps, outputs) logits."""
        state = self._dense("narrow", relu(self._dense("stem", inputs.astype(np.float32))))
        for index, dilation in enumerate(self._dilations):
            hidden = relu(self._convolve(f"convolutions.{index}", state, dilation))
            state += self._dense(f"mixers.{index}", hidden)
        return self._dense("head", relu(state))

    def _dense(self, name: str, inputs: np.ndarray) -> np.ndarray:
        return dense(self._weights, self._prefix + name, inputs)

    def _convolve(self, name: str, state: np.ndarray, dilation: int) -> np.ndarray:
        kernel = self._weights[f"{self._prefix}{name}.weight"]
        taps = np.ascontiguousarray(kernel.reshape(len(kernel), -1, TAPS).transpose(2, 1, 0))
        middle = TAPS // 2
        result = state @ taps[middle]
        result += self._weights[f"{self._prefix}{name}.bias"]
        for distance in range(1, middle + 1):
            shift = distance * dilation
            result[shift:] += state[:-shift] @ taps[middle - distance]
            result[:-shift] += state[shift:] @ taps[middle + distance]
        return result


def dense(weights: Mapping[str, np.ndarray], name: str, inputs: np.ndarray) -> np.ndarray:
    result = inputs @ weights[f"{name}.weight"].T
    result += weights[f"{name}.bias"]
    return result


def relu(values: np.ndarray) -> np.ndarray:
    return np.maximum(values, 0, out=values)


def sigmoid(logits: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(logits / 2)
