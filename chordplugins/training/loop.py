"""The training loop of all our networks."""

from collections.abc import Callable, Mapping

import numpy as np
import torch

from chordplugins.errors import ChordPluginsError
from chordplugins.training.checkpoint import Steps
from chordplugins.training.precision import Muon
from chordplugins.training.trainer import Job

Optimisers = Mapping[str, torch.optim.Optimizer]

_WARM_UP_STEPS = 30
_COOLING_SHARE = 2 / 3
_REPORTS = 4


def muon_and_adam(network: torch.nn.Module, rate: float, decay: float) -> Optimisers:
    """Muon for the inner matrices, which it learns in half of Adam's steps, and Adam for the rest.

    ``rate`` is the peak learning rate, and ``decay`` the weight decay of the inner matrices.
    """
    named = dict(network.named_parameters())
    inner = [name for name in named if named[name].ndim == 2 and "head" not in name]
    matrices = [named.pop(name) for name in inner]
    return {
        "muon": Muon(matrices, rate, weight_decay=decay, adjust_lr_fn="match_rms_adamw"),
        "adam": torch.optim.Adam(named.values(), rate, betas=(0.9, 0.98)),
    }


def fit(
    job: Job,
    network: torch.nn.Module,
    optimisers: Optimisers,
    loss_of_a_batch: Callable[[np.random.Generator], torch.Tensor],
    *,
    steps: int,
    longest_gradient: float = 1.0,
    look: Callable[[int], None] | None = None,
) -> None:
    """Train ``network`` in place, resuming from the job's checkpoint if that is there.

    The learning rate rises to each optimiser's own, stays there, and falls to nothing. ``look`` is
    called with the number of steps done, a few times on the way and at the end.
    """
    run = Steps(job, steps, {"network": network, **optimisers})
    warm_up = min(_WARM_UP_STEPS, steps / 10)
    for step, rng in run:
        loss = loss_of_a_batch(rng)
        if not loss.isfinite():
            raise ChordPluginsError(f"training diverged at step {step}; try another --seed")
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), longest_gradient)
        share = min((step + 1) / warm_up, 1, (1 - step / steps) / _COOLING_SHARE)
        for optimiser in optimisers.values():
            optimiser.param_groups[0]["lr"] = optimiser.defaults["lr"] * share
            optimiser.step()
            optimiser.zero_grad()
        run.show(loss=loss.item())
        if look and (steps - 1 - step) % max(steps // _REPORTS, _WARM_UP_STEPS) == 0:
            look(step + 1)


def arrays_of(network: torch.nn.Module) -> dict[str, np.ndarray]:
    """The weights by name, as a model file holds them."""
    return {name: value.numpy().astype(np.float16) for name, value in network.state_dict().items()}
