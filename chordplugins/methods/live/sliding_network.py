"""`leadsheet`'s network on a stream.

Only the newest frames go through the layers. A frame that has had two seconds of audio after it is
settled: each layer keeps what it needs of it, and never works it out again.
"""

import numpy as np

from chordplugins.methods.leadsheet.blocks import Attention, Block
from chordplugins.methods.leadsheet.layout import STRIDE
from chordplugins.methods.leadsheet.network import Layer, Network, Prediction, to_prediction
from chordplugins.methods.live.front_end import PARTIAL_FRAMES

#: The frames that every prediction covers, once there are so many.
RECENT_FRAMES = 20

_LONGEST_UNSETTLED = RECENT_FRAMES + 2 * STRIDE
_REMEMBERED_STEPS = 256  # attention looks for repetitions in the last 95 seconds


class SlidingNetwork:
    """Takes one take's chroma, frame by frame, and predicts its newest frames."""

    def __init__(self, network: Network) -> None:
        self._early, self._coarse, self._late = (
            [_sliding(layer) for layer in stage]
            for stage in (network.early, network.coarse, network.late)
        )
        self._unsettled = np.zeros((PARTIAL_FRAMES, 12, 14), np.float32)

    def push(self, chroma: np.ndarray) -> None:
        """Take a whole frame and the partial ones after it, which replace the last partial ones."""
        self._unsettled = np.concatenate([self._unsettled[:-PARTIAL_FRAMES], chroma])
        if len(self._unsettled) > _LONGEST_UNSETTLED:
            # Nothing is predicted in a silence, and nothing of it is worth remembering.
            self._unsettled = self._unsettled[STRIDE:]

    def predict(self) -> Prediction:
        """Of the newest `RECENT_FRAMES` frames."""
        chroma, frames = self._unsettled, len(self._unsettled)
        settled_steps = max(frames - RECENT_FRAMES, 0) // STRIDE
        settled = settled_steps * STRIDE
        self._unsettled = chroma[settled:]

        padded = np.concatenate([chroma, *[chroma[-1:]] * (-frames % STRIDE)])
        fine = _through(self._early, padded, settled)
        steps = fine.reshape(-1, STRIDE, *fine.shape[1:])
        steps += _through(self._coarse, steps, settled_steps)
        return to_prediction(_through(self._late, fine, settled)[:frames][-RECENT_FRAMES:])


class _Sliding:
    """A layer that looks at each row alone, and so keeps nothing."""

    def __init__(self, layer: Layer) -> None:
        self._layer = layer

    def __call__(self, x: np.ndarray, settled: int) -> np.ndarray:
        """The layer's output for the rows ``x``, whose first ``settled`` will not come again."""
        return self._layer(x)


class _SlidingBlock(_Sliding):
    def __init__(self, block: Block) -> None:
        self._block = block
        self._past: np.ndarray | None = None

    def __call__(self, x: np.ndarray, settled: int) -> np.ndarray:
        rows = x if self._past is None else np.concatenate([self._past, x])
        first = len(rows) - len(x)
        self._past = rows[: first + settled][-self._block.reach :].copy()
        return self._block(rows)[first:]


class _SlidingAttention(_Sliding):
    def __init__(self, attention: Attention) -> None:
        self._attention = attention
        self._past: tuple[np.ndarray, np.ndarray] | None = None

    def __call__(self, x: np.ndarray, settled: int) -> np.ndarray:
        keys, values = self._attention.keys_and_values(x)
        if self._past is not None:
            keys = np.concatenate([self._past[0], keys])
            values = np.concatenate([self._past[1], values])
        end = len(keys) - len(x) + settled
        kept = slice(max(end - _REMEMBERED_STEPS, 0), end)
        self._past = keys[kept], values[kept]
        return self._attention.attend(x, keys, values)


def _sliding(layer: Layer) -> _Sliding:
    if isinstance(layer, Block):
        return _SlidingBlock(layer)
    return _SlidingAttention(layer) if isinstance(layer, Attention) else _Sliding(layer)


def _through(layers: list[_Sliding], x: np.ndarray, settled: int) -> np.ndarray:
    for layer in layers:
        x = layer(x, settled)
    return x
