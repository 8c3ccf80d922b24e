"""The temporal network in PyTorch, and the loop that fits every model of this package."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import nn

from chordplugins.models.modelfile import save_model
from chordplugins.rhythm.convolution import TAPS
from chordplugins.training.checkpoint import Steps
from chordplugins.training.precision import Muon
from chordplugins.training.trainer import Job

_WARM_UP = 0.04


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


def fit(
    network: nn.Module,
    loss_of_a_batch: Callable[[np.random.Generator], torch.Tensor],
    output: Path,
    method: str,
    *,
    steps: int,
    rate: float,
    decay: float = 0.02,
) -> None:
    """Train, resuming from a checkpoint beside ``output``, and save the model there."""
    # Muon learns the inner matrices in about half the steps that Adam needs.
    named = dict(network.named_parameters())
    inner = [
        named.pop(name) for name in list(named) if named[name].ndim == 2 and "head" not in name
    ]
    optimisers = {
        "muon": Muon(inner, rate, weight_decay=decay, adjust_lr_fn="match_rms_adamw"),
        "adam": torch.optim.AdamW(named.values(), rate, weight_decay=decay, fused=True),
    }
    job = Job(method, [], output, checkpoint=output.with_suffix(".checkpoint"))
    run = Steps(job, steps, {"network": network, **optimisers})
    for step, rng in run:
        done = (step + 1) / steps
        loss = loss_of_a_batch(rng)
        network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        for optimiser in optimisers.values():
            optimiser.param_groups[0]["lr"] = rate * min(done / _WARM_UP, 1, 1.5 * (1.01 - done))
            optimiser.step()
        run.show(loss=loss.item())
    save_model(output, method, to_arrays(network))
    output.with_suffix(".checkpoint").unlink()


def to_arrays(network: nn.Module) -> dict[str, np.ndarray]:
    return {name: value.numpy().astype(np.float16) for name, value in network.state_dict().items()}


def weighted_cross_entropy(
    logits: torch.Tensor, targets: np.ndarray, weights: np.ndarray
) -> torch.Tensor:
    """The binary cross-entropy, averaged under ``weights``."""
    losses = nn.functional.binary_cross_entropy_with_logits(
        logits.float(), torch.from_numpy(targets.astype(np.float32)), reduction="none"
    )
    return (losses * torch.from_numpy(weights.astype(np.float32))).sum() / max(weights.sum(), 1)
