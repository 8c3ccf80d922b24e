"""leadsheet's network between a model file and PyTorch, and its loss function."""

from collections.abc import Iterable, Mapping

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from chordplugins.methods.leadsheet.layout import Layout
from chordplugins.methods.leadsheet.migration import UNLEARNT_BIAS
from chordplugins.training import loop
from chordplugins.training.leadsheet.batches import Batch
from chordplugins.training.leadsheet.examples import ROOT_NO_CHORD, ROOT_UNKNOWN
from chordplugins.training.leadsheet.torch_network import TorchNetwork
from chordplugins.training.precision import mixed_precision

_BASS_WEIGHT, _CHANGE_WEIGHT = 0.5, 2.0
_TEACHERS_SHARE = 0.5  # of the target, where there are teachers


def network_from(arrays: Mapping[str, np.ndarray]) -> TorchNetwork:
    network = TorchNetwork(Layout.from_arrays(arrays))
    network.load_state_dict({name: torch.tensor(arrays[name]) for name in network.state_dict()})
    return network


def arrays_of(network: TorchNetwork) -> dict[str, np.ndarray]:
    return {**network.sizes.to_arrays(), **loop.arrays_of(network)}


def wake_qualities(network: TorchNetwork, labelled: np.ndarray) -> None:
    """Let a migrated model learn the qualities that it lacked, if they are ``labelled``."""
    bias = network.quality_bias.data
    bias[(bias < UNLEARNT_BIAS / 2) & torch.from_numpy(labelled)] = 0


def mean_loss(network: TorchNetwork, batches: Iterable[Batch]) -> Tensor:
    """The loss of a frame, over batches of different lengths."""
    losses = [_losses(network, *map(torch.from_numpy, batch)).flatten() for batch in batches]
    return torch.cat(losses).mean()


def _losses(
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
    return losses * (roots != ROOT_UNKNOWN)
