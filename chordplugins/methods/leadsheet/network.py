"""The network, in NumPy.

Activations are (frames, 12, channels). Every layer treats the twelve pitch classes alike and
connects them by interval only, so transposing the input transposes the output.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from chordplugins._support.threads import in_pieces
from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet import layout
from chordplugins.methods.leadsheet.layout import ATTENTION, INTERVALS, STRIDE, Layout

# Longer audio goes through in overlapping spans, which keeps time and memory linear.
SPAN_FRAMES = 3584  # five and a half minutes
OVERLAP_FRAMES = 96
_PIECE_VALUES = 1 << 17


class Prediction(NamedTuple):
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
        self._weights = {
            name: arrays[name].astype(np.float32) for name in self.layout.weight_shapes()
        }

    def predict(self, chroma: np.ndarray) -> Prediction:
        """From (frames, 12, 14) chroma, or (frames, 12, 2) of only bass and treble."""
        frames = len(chroma)
        shapes = (frames, len(FULL)), (frames, 12, 12), (frames,)
        whole = Prediction(*(np.empty(shape, np.float32) for shape in shapes))
        for seen, kept in _spans(frames):
            part = self._read_head(self._forward(layout.network_inputs(chroma[seen])))
            for target, values in zip(whole, part, strict=True):
                target[kept] = values[kept.start - seen.start : kept.stop - seen.start]
        return whole

    def _forward(self, inputs: np.ndarray) -> np.ndarray:
        inputs = np.concatenate([inputs, *[inputs[-1:]] * (-len(inputs) % STRIDE)])
        steps = len(inputs) // STRIDE
        fine = self._stage("early", _relu(self._across_pitch("stem", inputs)))
        grouped = fine.reshape(steps, STRIDE, 12, -1)
        coarse = self._linear("down", grouped.swapaxes(1, 2).reshape(steps, 12, -1))
        coarse = self._stage("coarse", coarse)
        grouped += self._linear("up", coarse).reshape(steps, 12, STRIDE, -1).swapaxes(1, 2)
        return self._linear("head", self._stage("late", fine))

    def _stage(self, stage: str, x: np.ndarray) -> np.ndarray:
        for index, dilation in enumerate(getattr(self.layout, stage)):
            name = f"{stage}.{index}"
            if dilation == ATTENTION:
                x += self._attention(name, x)
            else:
                block = partial(self._block, name, dilation=dilation)
                x += in_pieces(block, x, 1 + _PIECE_VALUES // x[0].size, reach=dilation)
        return x

    def _block(self, name: str, x: np.ndarray, dilation: int) -> np.ndarray:
        """What each pitch class learns from the others, and from its own past and future."""
        hidden = self._across_pitch(f"{name}.pitch", self._linear(f"{name}.narrow", x))
        before, now, after = np.split(self._weights[f"{name}.time.weight"], 3, axis=1)
        hidden += _project(x, now, self._weights[f"{name}.time.bias"])
        hidden[dilation:] += _project(x[:-dilation], before)
        hidden[:-dilation] += _project(x[dilation:], after)
        return self._linear(f"{name}.out", _relu(hidden))

    def _attention(self, name: str, x: np.ndarray) -> np.ndarray:
        """What each moment learns from its repetitions, and from the song as a whole."""
        steps = len(x)
        keys = self._linear(f"{name}.key", x)
        keys = (keys - keys.mean(axis=1, keepdims=True)).reshape(steps, -1)
        keys /= np.maximum(np.linalg.norm(keys, axis=1, keepdims=True), 1e-12)
        values = _relu(self._linear(f"{name}.value", x))

        likeness = keys @ keys.T
        likeness -= self._weights[f"{name}.threshold"]
        likeness *= np.exp(self._weights[f"{name}.sharpness"])
        # The bounds keep exp clear of overflow and of slow subnormal numbers.
        attention = np.exp(np.clip(likeness, -40, 60, out=likeness), out=likeness)
        for distance in range(min(layout.ATTENTION_BLIND_STEPS, steps)):
            np.fill_diagonal(attention[distance:], 0)
            np.fill_diagonal(attention[:, distance:], 0)
        # The 1 stands for "nothing": a passage that never returns attends to nothing.
        attention /= attention.sum(axis=1, keepdims=True) + 1

        attended = (attention @ values.reshape(steps, -1)).reshape(values.shape)
        song = self._linear(f"{name}.song", values.mean(axis=0, keepdims=True))
        return self._linear(f"{name}.out", attended) + song

    def _linear(self, name: str, x: np.ndarray) -> np.ndarray:
        return _project(x, self._weights[f"{name}.weight"], self._weights.get(f"{name}.bias"))

    def _across_pitch(self, name: str, x: np.ndarray) -> np.ndarray:
        by_interval = self._weights[f"{name}.weight"].reshape(12, x.shape[2], -1)
        matrix = by_interval[INTERVALS].swapaxes(1, 2).reshape(12 * x.shape[2], -1)
        return (x.reshape(len(x), -1) @ matrix).reshape(len(x), 12, -1)

    def _read_head(self, head: np.ndarray) -> Prediction:
        qualities = head[..., layout.HEAD_QUALITIES] + self._weights["quality_bias"]
        no_chord = head[..., layout.HEAD_NO_CHORD].sum(axis=1, keepdims=True)
        logits = np.concatenate([qualities.swapaxes(1, 2).reshape(len(head), -1), no_chord], axis=1)
        logits -= logits.max(axis=1, keepdims=True)
        chords = np.exp(np.maximum(logits, -30, out=logits), out=logits)
        chords /= chords.sum(axis=1, keepdims=True)
        return Prediction(chords, head[..., layout.HEAD_BASS], head[..., layout.HEAD_CHANGE].sum(1))


def _spans(frames: int) -> Iterator[tuple[slice, slice]]:
    """Equal spans: the frames that the network sees, and those whose result is kept."""
    count = -(-frames // SPAN_FRAMES)
    for index in range(count):
        start, stop = frames * index // count, frames * (index + 1) // count
        yield slice(max(start - OVERLAP_FRAMES, 0), stop + OVERLAP_FRAMES), slice(start, stop)


def _project(x: np.ndarray, weight: np.ndarray, bias: np.ndarray | None = None) -> np.ndarray:
    flat = (x.reshape(-1, x.shape[2]) @ weight.T).reshape(len(x), 12 * len(weight))
    if bias is not None:
        flat += np.tile(bias, 12)  # NumPy adds long rows much faster than short ones
    return flat.reshape(len(x), 12, len(weight))


def _relu(x: np.ndarray) -> np.ndarray:
    return np.maximum(x, 0, out=x)
