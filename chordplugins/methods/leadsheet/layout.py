"""The network's sizes and inputs, which its NumPy and PyTorch forms share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from chordplugins.harmony import FULL
from chordplugins.models.modelfile import Shapes

INPUTS = 16
FIRST_REGISTER = 4  # the inputs from here on are zero for ready chroma
STRIDE = 4  # frames to one step of the coarse layers
ATTENTION = 0  # in a list of dilations, a layer of self-attention to the song's similar passages
ATTENTION_KEYS = 8
ATTENTION_BLIND_STEPS = 6  # nearer steps are masked: they are neighbours, not repetitions

# The head's channels at each of the twelve pitch classes.
HEAD_QUALITIES = slice(0, len(FULL.qualities))
HEAD_BASS = slice(HEAD_QUALITIES.stop, HEAD_QUALITIES.stop + 12)
HEAD_NO_CHORD = HEAD_BASS.stop
HEAD_CHANGE = HEAD_NO_CHORD + 1
HEAD_CHANNELS = HEAD_CHANGE + 1

#: ``[source, target]``: the interval between two pitch classes, which alone picks their weights.
INTERVALS = (np.arange(12)[:, None] - np.arange(12)) % 12


class Layout(NamedTuple):
    """Channels at each pitch class, and the dilation over time of each layer.

    The ``early`` and ``late`` layers see every frame, and the ``coarse`` ones between them every
    `STRIDE` frames, which makes a long context cheap.
    """

    fine_width: int = 32
    coarse_width: int = 64
    early: tuple[int, ...] = (1,)
    coarse: tuple[int, ...] = (1, 2, ATTENTION, 4, 1, ATTENTION, 2, 1)
    late: tuple[int, ...] = (1, 2)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Layout:
        fine, coarse = (int(width) for width in arrays["layout.widths"])
        stages = (tuple(abs(int(n)) for n in arrays[f"layout.{name}"]) for name in cls._fields[2:])
        return cls(fine, coarse, *stages)

    def to_arrays(self) -> dict[str, np.ndarray]:
        stages = {f"layout.{name}": np.array(dilations) for name, dilations, _ in self.stages()}
        return {"layout.widths": np.array([self.fine_width, self.coarse_width]), **stages}

    def stages(self) -> list[tuple[str, tuple[int, ...], int]]:
        """The name, dilations and width of each stage."""
        return [
            ("early", self.early, self.fine_width),
            ("coarse", self.coarse, self.coarse_width),
            ("late", self.late, self.fine_width),
        ]

    def weight_shapes(self) -> Shapes:
        """Matrices are (outputs, inputs), as in PyTorch; those over pitch are the other way."""
        fine, coarse = self.fine_width, self.coarse_width
        shapes: dict[str, tuple[int, ...]] = {
            "stem.weight": (12 * INPUTS, fine),
            **_affine("down", coarse, STRIDE * fine),
            **_affine("up", STRIDE * fine, coarse),
            **_affine("head", HEAD_CHANNELS, fine),
            "quality_bias": (len(FULL.qualities),),
        }
        for stage, dilations, width in self.stages():
            for index, dilation in enumerate(dilations):
                layer = _attention_shapes(width) if dilation == ATTENTION else _block_shapes(width)
                shapes |= {f"{stage}.{index}.{name}": shape for name, shape in layer.items()}
        return shapes


LAYOUT_SHAPES: Shapes = {
    "layout.widths": (2,),
    **{f"layout.{name}": (None,) for name in Layout._fields[2:]},
}


def pitch_channels(width: int) -> int:
    """How many of a block's channels are passed between pitch classes."""
    return width * 3 // 16


def network_inputs(chroma: np.ndarray) -> np.ndarray:
    """(..., 12, 14) chroma, or (..., 12, 2) of only bass and treble, to (..., 12, INPUTS)."""
    inputs = np.zeros((*chroma.shape[:-1], INPUTS), np.float32)
    both = chroma[..., :2]
    inputs[..., :2] = np.log1p(both)
    inputs[..., 2:FIRST_REGISTER] = both / (both.max(axis=-2, keepdims=True) + 0.1)
    if chroma.shape[-1] > 2:
        inputs[..., FIRST_REGISTER:] = np.log1p(chroma[..., 2:])
    return inputs


def _affine(name: str, outputs: int, inputs: int) -> dict[str, tuple[int, ...]]:
    return {f"{name}.weight": (outputs, inputs), f"{name}.bias": (outputs,)}


def _block_shapes(width: int) -> dict[str, tuple[int, ...]]:
    return {
        "narrow.weight": (pitch_channels(width), width),
        "pitch.weight": (12 * pitch_channels(width), width),
        **_affine("time", width, 3 * width),
        "out.weight": (width, width),
    }


def _attention_shapes(width: int) -> dict[str, tuple[int, ...]]:
    return {
        "key.weight": (ATTENTION_KEYS, width),
        **_affine("value", width // 2, width),
        "out.weight": (width, width // 2),
        "song.weight": (width, width // 2),
        "sharpness": (),
        "threshold": (),
    }
