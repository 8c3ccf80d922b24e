"""The temporal network in PyTorch, and what the trainers of this package share."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import nn

from chordplugins.models.modelfile import save_model
from chordplugins.rhythm.temporal_network import TAPS
from chordplugins.training.loop import arrays_of, fit, muon_and_adam
from chordplugins.training.trainer import Job


class TemporalLayers(nn.Module):
    """`TemporalNetwork`, on (batch, steps, inputs)."""

    def __init__(
        self, inputs: int, width: int, outputs: int, dilations: tuple[int, ...], dropout: float
    ) -> None:
        super().__init__()
        self.register_buffer("dilations", torch.tensor(dilations))
        self.stem, self.narrow = nn.Linear(inputs, 2 * width), nn.Linear(2 * width, width)
        self.convolutions = nn.ModuleList(nn.Linear(width * TAPS, width) for _ in dilations)
        self.mixers = nn.ModuleList(nn.Linear(width, width) for _ in dilations)
        self.head = nn.Linear(width, outputs)
        self._dilations, self._dropout = dilations, dropout

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        state = self.narrow(self.stem(inputs).relu())
        layers = zip(self.convolutions, self.mixers, self._dilations, strict=True)
        for convolution, mixer, dilation in layers:
            # As an image with its channels last, which is PyTorch's quickest way on a processor.
            image = nn.functional.conv2d(
                state[:, None].permute(0, 3, 1, 2),
                torch.as_tensor(convolution.weight).unflatten(1, (-1, 1, TAPS)),
                torch.as_tensor(convolution.bias),
                padding=(0, TAPS // 2 * dilation),
                dilation=(1, dilation),
            )
            hidden = image.permute(0, 2, 3, 1)[:, 0].relu()
            kept = nn.functional.dropout(
                torch.ones_like(hidden[:, :1]), self._dropout, self.training
            )
            state = state + mixer(hidden * kept)
        return self.head(state.relu())


def train(
    network: nn.Module,
    loss_of_a_batch: Callable[[np.random.Generator], torch.Tensor],
    output: Path,
    method: str,
    *,
    steps: int,
    rate: float,
    decay: float = 0.02,
) -> None:
    """Fit ``network``, resuming from a checkpoint beside ``output``, and save the model there."""
    checkpoint = output.with_suffix(".checkpoint")
    job = Job(method, [], output, checkpoint=checkpoint)
    fit(job, network, muon_and_adam(network, rate, decay), loss_of_a_batch, steps=steps)
    save_model(output, method, arrays_of(network))
    checkpoint.unlink()


def weighted_cross_entropy(
    logits: torch.Tensor, targets: np.ndarray, weights: np.ndarray
) -> torch.Tensor:
    """The binary cross-entropy, averaged under ``weights``."""
    losses = nn.functional.binary_cross_entropy_with_logits(
        logits.float(), torch.from_numpy(targets.astype(np.float32)), reduction="none"
    )
    return (losses * torch.from_numpy(weights.astype(np.float32))).sum() / max(weights.sum(), 1)
