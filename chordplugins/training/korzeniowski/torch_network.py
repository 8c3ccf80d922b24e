"""The acoustic model in PyTorch. Activations are (batch, channels, time, frequency)."""

from collections.abc import Mapping

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from chordplugins.harmony import MAJMIN
from chordplugins.methods.korzeniowski.network import (
    EPSILON,
    LAYERS,
    PATCH_MARGIN,
    Layer,
    shapes,
)
from chordplugins.methods.korzeniowski.spectrogram import filters

# The pooling averages many positions, which leaves small logits that are slow to grow.
_LOGIT_GAIN = 3
_SHAPES = shapes(filters().shape[1], len(MAJMIN))
FIRST_COLUMN = PATCH_MARGIN - 1


class Convolution(nn.Module):
    def __init__(self, layer: Layer) -> None:
        super().__init__()
        self.layer = layer
        # A matrix, as Muon needs; reshaped, it is already channels-last.
        self.kernel = nn.Parameter(
            torch.empty(layer.outputs, layer.frames * layer.bins * layer.inputs)
        )
        nn.init.kaiming_normal_(self.kernel)
        self.norm = nn.BatchNorm2d(layer.outputs, EPSILON)

    def forward(self, x: torch.Tensor, stride: int = 1) -> torch.Tensor:
        frames, bins, inputs, outputs, padded, _ = self.layer
        kernel = self.kernel.view(outputs, frames, bins, inputs).permute(0, 3, 1, 2)
        x = functional.conv2d(x, kernel, stride=(stride, 1), padding=int(padded))
        return functional.elu(self.norm(x))

    def tensors(self, index: int) -> dict[str, list[torch.Tensor]]:
        norm = self.norm
        assert norm.running_mean is not None and norm.running_var is not None
        statistics = [norm.running_mean, norm.running_var, norm.weight, norm.bias]
        return {f"kernel{index}": [self.kernel], f"norm{index}": statistics}


class Network(nn.Module):
    def __init__(self, dropout: float = 0.0) -> None:
        super().__init__()
        # Convolutions and pooling over frequency hardly know one root from the next. An offset for
        # each bin marks the position, which the paper's network must infer from the edges.
        self.offsets = nn.Parameter(0.5 * torch.randn(filters().shape[1]))
        self.convolutions = [Convolution(layer) for layer in LAYERS]
        self.layers = nn.ModuleList(self.convolutions)
        self.dropout = nn.Dropout2d(dropout)
        self.classify = nn.Linear(LAYERS[-1].outputs, len(MAJMIN))

    def forward(self, spectrograms: torch.Tensor, stride: int = 1) -> torch.Tensor:
        """(batch, columns, classes) logits of every ``stride``-th column of the last layer.

        Column 0 is centred on frame `FIRST_COLUMN`. The mean of three neighbours is a patch's.
        """
        x = (spectrograms + self.offsets)[..., None].permute(0, 3, 1, 2)
        for convolution in self.convolutions[:-1]:
            x = convolution(x)
            if convolution.layer.pooled:
                x = self.dropout(functional.max_pool2d(x, (1, 2)))
        x = self.dropout(self.convolutions[-1](x, stride))
        return _LOGIT_GAIN * self.classify(x.mean(dim=3).transpose(1, 2))

    def to_arrays(self) -> dict[str, np.ndarray]:
        """As the plugin's network takes them."""
        arrays = {}
        for name, tensors in self._tensors().items():
            array = torch.stack(tensors).detach().numpy().reshape(_SHAPES[name]) * _gain(name)
            arrays[name] = array.astype(np.float16 if name.startswith("kernel") else np.float32)
        return arrays

    def load_arrays(self, arrays: Mapping[str, np.ndarray]) -> None:
        for name, tensors in self._tensors().items():
            rows = arrays[name].astype(np.float32).reshape(len(tensors), -1) / _gain(name)
            for tensor, row in zip(tensors, rows, strict=True):
                tensor.detach().copy_(torch.from_numpy(row).view_as(tensor))

    def _tensors(self) -> dict[str, list[torch.Tensor]]:
        found: dict[str, list[torch.Tensor]] = {
            "offsets": [self.offsets],
            "weights": [self.classify.weight],
            "biases": [self.classify.bias],
        }
        for index, convolution in enumerate(self.convolutions):
            found |= convolution.tensors(index)
        return found


def _gain(name: str) -> int:
    return _LOGIT_GAIN if name in ("weights", "biases") else 1
