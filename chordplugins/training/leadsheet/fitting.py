"""The loss function, the optimisers and the training loop of leadsheet's network."""

from collections.abc import Callable, Mapping

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from chordplugins.methods.leadsheet.layout import Layout
from chordplugins.methods.leadsheet.migration import UNLEARNT_BIAS
from chordplugins.training.checkpoint import Steps
from chordplugins.training.leadsheet.batches import Batches
from chordplugins.training.leadsheet.examples import ROOT_NO_CHORD, ROOT_UNKNOWN
from chordplugins.training.leadsheet.torch_network import TorchNetwork
from chordplugins.training.precision import Muon, mixed_precision
from chordplugins.training.trainer import Job

_WEIGHT_DECAY = 0.1
_WARM_UP_STEPS = 30
_COOLING_SHARE = 0.7
_BASS_WEIGHT, _CHANGE_WEIGHT = 0.5, 2.0
_TEACHERS_SHARE = 0.5  # of the target, where there are teachers
_STEPS_BETWEEN_REPORTS = 1000


def network_from(arrays: Mapping[str, np.ndarray]) -> TorchNetwork:
    network = TorchNetwork(Layout.from_arrays(arrays))
    network.load_state_dict({name: torch.tensor(arrays[name]) for name in network.state_dict()})
    return network


def arrays_of(network: TorchNetwork) -> dict[str, np.ndarray]:
    weights = {
        name: value.numpy().astype(np.float16) for name, value in network.state_dict().items()
    }
    return {**network.sizes.to_arrays(), **weights}


def wake_qualities(network: TorchNetwork, labelled: np.ndarray) -> None:
    """Let a migrated model learn the qualities that it lacked, if they are ``labelled``."""
    bias = network.quality_bias.data
    bias[(bias < UNLEARNT_BIAS / 2) & torch.from_numpy(labelled)] = 0


def fit(
    network: TorchNetwork, batches: Batches, job: Job, rate: float, look: Callable[[int], None]
) -> None:
    """Train for ``job.options.steps``, calling ``look`` with the step now and then."""
    total = job.options.steps
    warm_up = min(_WARM_UP_STEPS, total / 10)
    optimisers = _optimisers(network)
    steps = Steps(job, total, {"network": network, **optimisers})
    for step, rng in steps:
        drawn = list(batches.draw(rng))
        frames = sum(batch.roots.size for batch in drawn)
        losses = [summed_loss(network, *map(torch.from_numpy, batch)) for batch in drawn]
        loss = torch.stack(losses).sum() / frames
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        schedule = min((step + 1) / warm_up, 1, (1 - step / total) / _COOLING_SHARE)
        for optimiser in optimisers.values():
            optimiser.param_groups[0]["lr"] = rate * schedule
            optimiser.step()
            optimiser.zero_grad()
        steps.show(loss=loss.item())
        if step and step % _STEPS_BETWEEN_REPORTS == 0:
            look(step)


def summed_loss(
    network: TorchNetwork,
    inputs: Tensor,
    roots: Tensor,
    qualities: Tensor,
    basses: Tensor,
    changes: Tensor,
    taught: Tensor,
) -> Tensor:
    """Cross-entropy of the chord (any fitting quality is right), of its bass, and of a change."""
    with mixed_precision():
        head = network(inputs)
    chord, no_chord, bass, change = network.logits(head.float())
    at_root = roots.clamp(0, 11)[..., None, None]
    fitting = chord.take_along_dim(at_root, 2)[:, :, 0].masked_fill(~qualities, -1e4).logsumexp(-1)
    everything = torch.logaddexp(chord.flatten(2).logsumexp(-1), no_chord)
    chord_loss = everything - torch.where(roots == ROOT_NO_CHORD, no_chord, fitting)
    by_class = torch.cat([chord.mT.flatten(2), no_chord[..., None]], dim=-1)
    lesson = _TEACHERS_SHARE * taught.float()
    chord_loss = (
        chord_loss + lesson.sum(-1) * (everything - chord_loss) - (lesson * by_class).sum(-1)
    )
    bass_odds = bass.take_along_dim(at_root, 2)[:, :, 0].log_softmax(-1)
    bass_loss = -bass_odds.take_along_dim(basses[..., None], -1)[..., 0] * (roots != ROOT_NO_CHORD)
    change_loss = functional.binary_cross_entropy_with_logits(change, changes, reduction="none")
    losses = chord_loss + _BASS_WEIGHT * bass_loss + _CHANGE_WEIGHT * change_loss
    return (losses * (roots != ROOT_UNKNOWN)).sum()


def _optimisers(network: TorchNetwork) -> dict[str, torch.optim.Optimizer]:
    """Muon for the inner matrices, and Adam for the rest."""
    inner = {n: p for n, p in network.named_parameters() if p.ndim == 2 and n != "head.weight"}
    rest = [p for name, p in network.named_parameters() if name not in inner]
    return {
        "muon": Muon(inner.values(), weight_decay=_WEIGHT_DECAY, adjust_lr_fn="match_rms_adamw"),
        "adam": torch.optim.Adam(rest, betas=(0.9, 0.98)),
    }
