"""The network in PyTorch, for training. Its layers are explained in the NumPy form."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet import layout
from chordplugins.methods.leadsheet.layout import ATTENTION, INTERVALS, STRIDE, Layout

_INTERVALS = torch.from_numpy(INTERVALS)
_COARSE_DROPOUT = 0.15
_RESIDUAL_SCALE = 0.3  # there is no normalisation, so each layer starts by adding little


class AcrossPitch(nn.Module):
    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(12 * inputs, outputs) / (24 * inputs) ** 0.5)

    def forward(self, x: Tensor) -> Tensor:
        by_interval = self.weight.unflatten(0, (12, -1))
        matrix = by_interval[_INTERVALS].transpose(1, 2).reshape(len(self.weight), -1)
        return (x.flatten(2) @ matrix).unflatten(2, (12, -1))


class Block(nn.Module):
    def __init__(self, width: int, dilation: int, dropout: float) -> None:
        super().__init__()
        self.dilation, self.dropout = dilation, dropout
        self.narrow = nn.Linear(width, layout.pitch_channels(width), bias=False)
        self.pitch = AcrossPitch(layout.pitch_channels(width), width)
        self.time = nn.Linear(3 * width, width)
        self.out = _residual(width, width)

    def forward(self, x: Tensor) -> Tensor:
        reach = self.dilation
        padded = functional.pad(x, (0, 0, 0, 0, reach, reach))
        context = torch.cat([padded[:, : -2 * reach], x, padded[:, 2 * reach :]], dim=-1)
        hidden = functional.relu(self.time(context) + self.pitch(self.narrow(x)))
        if self.dropout:
            # A channel is dropped at all times and pitches, or its neighbours would stand in.
            kept = torch.ones_like(hidden[:, :1, :1])
            hidden = hidden * functional.dropout(kept, self.dropout, self.training)
        return x + self.out(hidden)


class Attention(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.key = nn.Linear(width, layout.ATTENTION_KEYS, bias=False)
        self.value = nn.Linear(width, width // 2)
        self.out = _residual(width // 2, width)
        self.song = _residual(width // 2, width)
        self.sharpness = nn.Parameter(torch.tensor(2.5))
        self.threshold = nn.Parameter(torch.tensor(0.6))

    def forward(self, x: Tensor) -> Tensor:
        keys = self.key(x).float()
        keys = functional.normalize((keys - keys.mean(2, keepdim=True)).flatten(2), dim=-1)
        values = functional.relu(self.value(x))
        steps = torch.arange(x.shape[1])
        blind = (steps[:, None] - steps).abs() < layout.ATTENTION_BLIND_STEPS
        likeness = ((keys @ keys.mT).float() - self.threshold) * self.sharpness.exp()
        attention = functional.pad(likeness.masked_fill(blind, -1e4), (0, 1)).softmax(-1)[..., :-1]
        attended = (attention.to(values.dtype) @ values.flatten(2)).view_as(values)
        return x + self.out(attended) + self.song(values.mean(1, keepdim=True))


class TorchNetwork(nn.Module):
    def __init__(self, sizes: Layout) -> None:
        super().__init__()
        self.sizes = sizes
        fine, coarse = sizes.fine_width, sizes.coarse_width
        self.stem = AcrossPitch(layout.INPUTS, fine)
        # A network that is trained on ready chroma alone must ignore the registers of audio.
        self.stem.weight.data.view(12, layout.INPUTS, fine)[:, layout.FIRST_REGISTER :] = 0
        self.early = _stage(sizes.early, fine, 0)
        self.down = nn.Linear(STRIDE * fine, coarse)
        self.coarse = _stage(sizes.coarse, coarse, _COARSE_DROPOUT)
        self.up = nn.Linear(coarse, STRIDE * fine)
        self.late = _stage(sizes.late, fine, 0)
        self.head = nn.Linear(fine, layout.HEAD_CHANNELS)
        self.quality_bias = nn.Parameter(torch.zeros(len(FULL.qualities)))

    def forward(self, inputs: Tensor) -> Tensor:
        """(batch, frames, 12, INPUTS), with frames a multiple of STRIDE, to the head's channels."""
        fine = self.early(functional.relu(self.stem(inputs)))
        coarse = self.coarse(self.down(fine.unflatten(1, (-1, STRIDE)).transpose(2, 3).flatten(3)))
        fine = fine + self.up(coarse).unflatten(3, (STRIDE, -1)).transpose(2, 3).flatten(1, 2)
        return self.head(self.late(fine))

    def logits(self, head: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """Those of each root's qualities, of no chord, of each root's basses, and of a change."""
        return (
            head[..., layout.HEAD_QUALITIES] + self.quality_bias,
            head[..., layout.HEAD_NO_CHORD].sum(-1),
            head[..., layout.HEAD_BASS],
            head[..., layout.HEAD_CHANGE].sum(-1),
        )


def _stage(dilations: tuple[int, ...], width: int, dropout: float) -> nn.Sequential:
    return nn.Sequential(
        *(
            Attention(width) if step == ATTENTION else Block(width, step, dropout)
            for step in dilations
        )
    )


def _residual(inputs: int, outputs: int) -> nn.Linear:
    layer = nn.Linear(inputs, outputs, bias=False)
    layer.weight.data *= _RESIDUAL_SCALE
    return layer
