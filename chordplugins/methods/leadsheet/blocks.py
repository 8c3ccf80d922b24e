"""The blocks that the network is built of.

Activations are (frames, 12, channels). Every layer treats the twelve pitch classes alike and
connects them by interval only, so transposing the input transposes the output.
"""

import numpy as np

from chordplugins.methods.leadsheet.layout import ATTENTION_BLIND_STEPS, INTERVALS
from chordplugins.networks.layers import Convolution, Dense, Weights, relu
from chordplugins.networks.spans import in_spans

_ATTENTION_ROWS = 192
_REMEMBERED_STEPS = 256  # on a stream, attention looks for repetitions in the last 95 seconds

#: What a block keeps of the past of a stream.
Past = tuple[np.ndarray, ...]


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
        self.reach = dilation
        self._narrow = Dense.named(weights, f"{name}.narrow")
        self._pitch = AcrossPitch(weights[f"{name}.pitch.weight"])
        # The file has the three taps side by side.
        kernel = np.dstack(np.split(weights[f"{name}.time.weight"], 3, axis=1))
        self._time = Convolution(kernel, weights[f"{name}.time.bias"], dilation)
        self._out = Dense.named(weights, f"{name}.out")

    def __call__(self, x: np.ndarray) -> np.ndarray:
        hidden = self._pitch(self._narrow(x))
        hidden += self._time(x)
        result = self._out(relu(hidden))
        result += x
        return result

    def resume(self, x: np.ndarray, settled: int, past: Past) -> tuple[np.ndarray, Past]:
        """The output for ``x``, which follow ``past``, and the past after the first ``settled``."""
        rows = np.concatenate([*past, x])
        first = len(rows) - len(x)
        return self(rows)[first:], (rows[: first + settled][-self.reach :].copy(),)


class Attention:
    """Residual self-attention to each moment's repetitions, plus a mean over the whole song."""

    def __init__(self, weights: Weights, name: str) -> None:
        self._key = Dense.named(weights, f"{name}.key")
        self._value = Dense.named(weights, f"{name}.value")
        self._out = Dense.named(weights, f"{name}.out")
        self._song = Dense.named(weights, f"{name}.song")
        self._threshold = weights[f"{name}.threshold"]
        self._sharpness = np.exp(weights[f"{name}.sharpness"])

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self._attend(x, *self._keys_and_values(x))

    def resume(self, x: np.ndarray, settled: int, past: Past) -> tuple[np.ndarray, Past]:
        """As `Block.resume`."""
        keys, values = self._keys_and_values(x)
        if past:
            keys, values = np.concatenate([past[0], keys]), np.concatenate([past[1], values])
        end = len(keys) - len(x) + settled
        kept = slice(max(end - _REMEMBERED_STEPS, 0), end)
        return self._attend(x, keys, values), (keys[kept], values[kept])

    def _keys_and_values(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        keys = self._key(x)
        keys = (keys - keys.mean(axis=1, keepdims=True)).reshape(len(x), -1)
        keys /= np.maximum(np.linalg.norm(keys, axis=1, keepdims=True), 1e-12)
        return keys, relu(self._value(x))

    def _attend(self, x: np.ndarray, keys: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The output for ``x``, which are the last of the steps that have these keys and values."""
        steps, first = len(keys), len(keys) - len(x)
        song = self._song(values.mean(axis=0, keepdims=True))

        def attended_to(rows: np.ndarray) -> np.ndarray:
            attended = self._attention(keys, rows) @ values.reshape(steps, -1)
            result = self._out(attended.reshape(len(rows), 12, -1))
            result += song
            result += x[rows[0] - first : rows[-1] + 1 - first]
            return result

        return in_spans(attended_to, np.arange(first, steps), _ATTENTION_ROWS)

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
