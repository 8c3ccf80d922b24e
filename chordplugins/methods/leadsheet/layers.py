"""The network's layers, with their weights arranged for quick products.

Activations are (frames, 12, channels). Every layer treats the twelve pitch classes alike and
connects them by interval only, so transposing the input transposes the output.
"""

from collections.abc import Mapping

import numpy as np

from chordplugins._support.threads import in_pieces
from chordplugins.methods.leadsheet.layout import ATTENTION_BLIND_STEPS, INTERVALS

Weights = Mapping[str, np.ndarray]

_ATTENTION_ROWS = 192


class Linear:
    """The same (outputs, inputs) ``weight`` and (outputs,) ``bias`` at every pitch class."""

    def __init__(self, weight: np.ndarray, bias: np.ndarray | None = None) -> None:
        self._matrix = np.ascontiguousarray(weight.T)
        # NumPy adds long rows much faster than short ones.
        self._bias = None if bias is None else np.tile(bias, 12)

    @classmethod
    def named(cls, weights: Weights, name: str) -> "Linear":
        return cls(weights[f"{name}.weight"], weights.get(f"{name}.bias"))

    def __call__(self, x: np.ndarray) -> np.ndarray:
        inputs, outputs = self._matrix.shape
        flat = (x.reshape(-1, inputs) @ self._matrix).reshape(len(x), 12 * outputs)
        if self._bias is not None:
            flat += self._bias
        return flat.reshape(len(x), 12, outputs)


class AcrossPitch:
    """A circular convolution over the pitch classes, by a (12 * inputs, outputs) ``weight``.

    The sums of pitch classes a tritone apart depend only on such sums, and their differences
    only on differences. Two products of a quarter of the size thus do the work of one.
    """

    def __init__(self, weight: np.ndarray) -> None:
        by_interval = weight.reshape(12, len(weight) // 12, -1) / 2
        opposite = np.roll(by_interval, 6, axis=0)
        self._of_sums, self._of_differences = (
            part[INTERVALS[:6, :6]].swapaxes(1, 2).reshape(len(weight) // 2, -1)
            for part in (by_interval + opposite, by_interval - opposite)
        )

    def __call__(self, x: np.ndarray) -> np.ndarray:
        lower, upper = x.reshape(len(x), 2, -1).swapaxes(0, 1)
        sums = (lower + upper) @ self._of_sums
        differences = (lower - upper) @ self._of_differences
        result = np.empty((len(x), 2, sums.shape[1]), sums.dtype)
        np.add(sums, differences, out=result[:, 0])
        np.subtract(sums, differences, out=result[:, 1])
        return result.reshape(len(x), 12, -1)


class Block:
    """A residual block: a convolution across pitch classes, and a dilated one over time."""

    def __init__(self, weights: Weights, name: str, dilation: int) -> None:
        self.dilation = dilation
        self._narrow = Linear.named(weights, f"{name}.narrow")
        self._pitch = AcrossPitch(weights[f"{name}.pitch.weight"])
        before, now, after = np.split(weights[f"{name}.time.weight"], 3, axis=1)
        self._before, self._after = Linear(before), Linear(after)
        self._now = Linear(now, weights[f"{name}.time.bias"])
        self._out = Linear.named(weights, f"{name}.out")

    def __call__(self, x: np.ndarray) -> np.ndarray:
        hidden = self._pitch(self._narrow(x))
        hidden += self._now(x)
        hidden[self.dilation :] += self._before(x[: -self.dilation])
        hidden[: -self.dilation] += self._after(x[self.dilation :])
        result = self._out(relu(hidden))
        result += x
        return result


class Attention:
    """Residual self-attention to each moment's repetitions, plus a mean over the whole song."""

    def __init__(self, weights: Weights, name: str) -> None:
        self._key = Linear.named(weights, f"{name}.key")
        self._value = Linear.named(weights, f"{name}.value")
        self._out = Linear.named(weights, f"{name}.out")
        self._song = Linear.named(weights, f"{name}.song")
        self._threshold = weights[f"{name}.threshold"]
        self._sharpness = np.exp(weights[f"{name}.sharpness"])

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self.attend(x, *self.keys_and_values(x))

    def keys_and_values(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        keys = self._key(x)
        keys = (keys - keys.mean(axis=1, keepdims=True)).reshape(len(x), -1)
        keys /= np.maximum(np.linalg.norm(keys, axis=1, keepdims=True), 1e-12)
        return keys, relu(self._value(x))

    def attend(self, x: np.ndarray, keys: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The output for ``x``, which are the last of the steps that have these keys and values."""
        steps, first = len(keys), len(keys) - len(x)
        song = self._song(values.mean(axis=0, keepdims=True))

        def piece(rows: np.ndarray) -> np.ndarray:
            attended = self._attention(keys, rows) @ values.reshape(steps, -1)
            result = self._out(attended.reshape(len(rows), 12, -1))
            result += song
            result += x[rows[0] - first : rows[-1] + 1 - first]
            return result

        return in_pieces(piece, np.arange(first, steps), _ATTENTION_ROWS)

    def _attention(self, keys: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """(rows, steps): the attention weights from the steps ``rows`` to every step."""
        likeness = keys[rows] @ keys.T
        likeness -= self._threshold
        likeness *= self._sharpness
        # The bounds keep exp clear of overflow and of slow subnormal numbers.
        attention = np.exp(np.clip(likeness, -40, 60, out=likeness), out=likeness)
        near = rows[:, None] + np.arange(1 - ATTENTION_BLIND_STEPS, ATTENTION_BLIND_STEPS)
        np.put_along_axis(attention, near.clip(0, len(keys) - 1), 0, axis=1)
        # The 1 stands for "nothing": a passage that never returns attends to nothing.
        attention /= attention.sum(axis=1, keepdims=True) + 1
        return attention


def relu(x: np.ndarray) -> np.ndarray:
    """``x``, with its negative values set to 0 in place."""
    return np.maximum(x, np.zeros(x.shape[1:], x.dtype), out=x)  # faster than with a plain 0
