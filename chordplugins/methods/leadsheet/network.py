"""The network, in NumPy.

It works in spans that stay in the processor's cache, and that two cores can share. A span goes
through as many layers as it can before the next is begun: only attention needs them all.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet import layout
from chordplugins.methods.leadsheet.blocks import AcrossPitch, Attention, Block, Past
from chordplugins.methods.leadsheet.layout import ATTENTION, STRIDE, Layout
from chordplugins.networks.layers import Dense, relu, softmax
from chordplugins.networks.spans import in_spans, split

# Longer audio goes through in overlapping spans, which keeps time and memory linear.
SPAN_FRAMES = 3584  # five and a half minutes
OVERLAP_FRAMES = 96
_CACHED_VALUES = 1 << 17

Layer = Callable[[np.ndarray], np.ndarray]
#: What the network keeps of the past of one stream. It starts empty.
Memory = dict[Layer, Past]


class Posteriors(NamedTuple):
    """What the network says of each frame.

    Attributes
    ----------
    chords
        (frames, 253) probabilities of the classes of the full vocabulary.
    bass
        (frames, 12, 12) for each root, logits of the bass's interval above it.
    change
        (frames,) logits that the chord changes on entering the frame.
    """

    chords: np.ndarray
    bass: np.ndarray
    change: np.ndarray


class Network:
    def __init__(self, arrays: Mapping[str, np.ndarray]) -> None:
        self.layout = Layout.from_arrays(arrays)
        weights = {name: arrays[name].astype(np.float32) for name in self.layout.weight_shapes()}

        def layer(name: str, dilation: int) -> Layer:
            if dilation == ATTENTION:
                return Attention(weights, name)
            return Block(weights, name, dilation)

        early, coarse, late = (
            [layer(f"{stage}.{index}", dilation) for index, dilation in enumerate(dilations)]
            for stage, dilations, _ in self.layout.stages()
        )
        down, up = Dense.named(weights, "down"), Dense.named(weights, "up")
        stem, head = AcrossPitch(weights["stem.weight"]), Dense.named(weights, "head")
        self._early: list[Layer] = [layout.network_inputs, stem, relu, *early]
        self._coarse: list[Layer] = [_frames_to_channels, down, *coarse, up, _channels_to_frames]
        self._late: list[Layer] = [*late, head, self._read_head]
        self._quality_bias = weights["quality_bias"].repeat(12)

    def predict(self, chroma: np.ndarray) -> Posteriors:
        """From (frames, 12, 14) chroma, or (frames, 12, 2) of only bass and treble."""
        spans = split(len(chroma), SPAN_FRAMES, OVERLAP_FRAMES)
        parts = [self._forward(chroma[span.seen], self._whole)[span.kept] for span in spans]
        return _to_posteriors(np.concatenate(parts) if len(parts) > 1 else parts[0])

    def resume(self, chroma: np.ndarray, settled: int, memory: Memory) -> Posteriors:
        """Predict the newest frames of a stream, whose earlier frames have left a ``memory``.

        The first ``settled`` frames, a multiple of `STRIDE`, go into the memory, and must not be
        given again.
        """

        def through(layers: Sequence[Layer], x: np.ndarray, stride: int) -> np.ndarray:
            for layer in layers:
                if isinstance(layer, Block | Attention):
                    x, memory[layer] = layer.resume(x, settled // stride, memory.get(layer, ()))
                else:
                    x = layer(x)
            return x

        return _to_posteriors(self._forward(chroma, through))

    def _forward(
        self, chroma: np.ndarray, through: Callable[[Sequence[Layer], np.ndarray, int], np.ndarray]
    ) -> np.ndarray:
        """``through`` runs the layers of a stage, given how many frames a row stands for."""
        padded = np.concatenate([chroma, *[chroma[-1:]] * (-len(chroma) % STRIDE)])
        fine = through(self._early, padded, 1)
        steps = fine.reshape(-1, STRIDE, *fine.shape[1:])
        steps += through(self._coarse, steps, STRIDE)
        return through(self._late, fine, 1)[: len(chroma)]

    def _whole(self, layers: Sequence[Layer], x: np.ndarray, stride: int) -> np.ndarray:
        width = self.layout.fine_width if stride == 1 else self.layout.coarse_width
        for is_attention, group in groupby(layers, lambda layer: isinstance(layer, Attention)):
            run = list(group)
            if is_attention:
                x = _in_turn(run, x)
            else:
                reach = sum(layer.reach for layer in run if isinstance(layer, Block))
                x = in_spans(partial(_in_turn, run), x, 1 + _CACHED_VALUES // (12 * width), reach)
        return x

    def _read_head(self, head: np.ndarray) -> np.ndarray:
        """The three parts of a `Posteriors`, side by side."""
        frames = len(head)
        qualities = head[..., layout.HEAD_QUALITIES].swapaxes(1, 2).reshape(frames, -1)
        no_chord = head[..., layout.HEAD_NO_CHORD].sum(axis=1)
        chords = softmax(np.column_stack([qualities + self._quality_bias, no_chord]))
        bass = head[..., layout.HEAD_BASS].reshape(frames, -1)
        return np.column_stack([chords, bass, head[..., layout.HEAD_CHANGE].sum(axis=1)])


def _to_posteriors(outputs: np.ndarray) -> Posteriors:
    """From the rows that the last layer gives."""
    chords, bass, change = np.split(outputs, [len(FULL), -1], axis=1)
    return Posteriors(chords, bass.reshape(-1, 12, 12), change[:, 0])


def _in_turn(layers: Sequence[Layer], x: np.ndarray) -> np.ndarray:
    for layer in layers:
        x = layer(x)
    return x


def _frames_to_channels(x: np.ndarray) -> np.ndarray:
    """(steps, STRIDE, 12, channels) to (steps, 12, STRIDE * channels)."""
    return x.swapaxes(1, 2).reshape(len(x), 12, -1)


def _channels_to_frames(x: np.ndarray) -> np.ndarray:
    return x.reshape(len(x), 12, STRIDE, -1).swapaxes(1, 2)
