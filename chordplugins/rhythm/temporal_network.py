"""The temporal convolutional network that the beat, bar and section models share."""

from functools import cache

import numpy as np

from chordplugins.models.modelfile import load_model
from chordplugins.networks.layers import Convolution, Dense, Weights, relu

TAPS = 5


@cache
def shipped_weights(name: str) -> dict[str, np.ndarray]:
    """The arrays of ``models/NAME.npz``, read once in a process."""
    return {key: array.astype(np.float32) for key, array in load_model(None, name, {}).items()}


@cache
def shipped_network(name: str) -> "TemporalNetwork":
    """The network of ``models/NAME.npz``, built once in a process."""
    return TemporalNetwork(shipped_weights(name))


class TemporalNetwork:
    """Two dense layers, residual blocks of dilated convolutions, and a linear head.

    Parameters
    ----------
    weights
        As ``training.rhythm`` saves them.
    prefix
        What the names of this network's weights start with.

    Attributes
    ----------
    reach
        How many steps to either side an output depends on.
    """

    def __init__(self, weights: Weights, prefix: str = "") -> None:
        self._stem, self._narrow, self._head = (
            Dense.named(weights, prefix + name) for name in ("stem", "narrow", "head")
        )
        self._blocks = []
        for index, dilation in enumerate(weights[f"{prefix}dilations"].astype(int).tolist()):
            name = f"{prefix}convolutions.{index}"
            kernel, bias = weights[f"{name}.weight"], weights[f"{name}.bias"]
            convolution = Convolution(kernel.reshape(len(bias), -1, TAPS), bias, dilation)
            self._blocks.append((convolution, Dense.named(weights, f"{prefix}mixers.{index}")))
        self.reach = sum(convolution.reach for convolution, _ in self._blocks)

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        """(steps, inputs) to (steps, outputs) logits."""
        state = self._narrow(relu(self._stem(inputs.astype(np.float32, copy=False))))
        for convolution, mixer in self._blocks:
            state += mixer(relu(convolution(state)))
        return self._head(relu(state))
