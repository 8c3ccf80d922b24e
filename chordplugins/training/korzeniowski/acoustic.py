"""Training the acoustic model."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import torch

from chordplugins.errors import AnnotationError
from chordplugins.methods.korzeniowski import network as runtime
from chordplugins.methods.korzeniowski.spectrogram import filters
from chordplugins.training.corpus import UNLABELLED, Song
from chordplugins.training.korzeniowski.departures import Departures
from chordplugins.training.korzeniowski.examples import (
    Examples,
    Recording,
    Smoothing,
    load_recordings,
    noise_recordings,
)
from chordplugins.training.korzeniowski.torch_network import FIRST_COLUMN, Network
from chordplugins.training.loop import Optimisers, fit
from chordplugins.training.precision import Muon, mixed_precision
from chordplugins.training.progress import report
from chordplugins.training.trainer import Job

# The last layer is most of the cost, and its neighbouring columns are nearly redundant.
_STRIDE = 4
_FRAMES = 2 * FIRST_COLUMN + 1 + 5 * _STRIDE
_PATCH_FRAMES = 2 * runtime.PATCH_MARGIN + 1
_NOISE_SHARE = 0.015
_MUON_RATE, _ADAM_RATE = 0.02, 0.005
_FINE_TUNING = 0.3


def train_network(
    job: Job,
    copies: Mapping[Path, int],
    dev: Sequence[Song],
    initial: Mapping[str, np.ndarray],
    departures: Departures,
) -> dict[str, np.ndarray]:
    """The network's arrays, starting from ``initial`` unless that is empty."""
    options = job.options
    examples = _examples(job, copies, departures.more_augmentation)
    dev_recordings = load_recordings(dev, job.cache, {})
    torch.manual_seed(job.seed)
    network = Network(options.dropout)
    if initial:
        network.load_arrays(initial)
    if not departures.offsets:
        network.offsets.requires_grad_(False).zero_()
    predict = _predict_excerpts if departures.excerpts else _predict_patches

    def loss_of_a_batch(rng: np.random.Generator) -> torch.Tensor:
        with mixed_precision(wanted=options.bfloat16):
            logits, targets = predict(network, examples, options.batch, rng)
        return _loss(logits, torch.from_numpy(targets))

    def look(step: int) -> None:
        accuracy = _frame_accuracy(network, dev_recordings)
        report(f"step {step}: {accuracy:.3f} of the dev frames are right")

    fit(
        job,
        network,
        _optimisers(network, departures.muon, _FINE_TUNING if initial else 1),
        loss_of_a_batch,
        steps=options.steps,
        longest_gradient=np.inf,
        look=look if dev else None,
    )
    return network.to_arrays()


def _optimisers(network: Network, with_muon: bool, pace: float) -> Optimisers:
    if not with_muon:
        return {"adam": torch.optim.Adam(network.parameters(), pace * _ADAM_RATE)}
    # Muon, which takes only the inner kernels, needs fewer steps than Adam alone.
    kernels = [convolution.kernel for convolution in network.convolutions[1:]]
    others = [p for p in network.parameters() if all(p is not kernel for kernel in kernels)]
    return {
        "muon": Muon(kernels, pace * _MUON_RATE, momentum=0.9, weight_decay=0.02),
        "adam": torch.optim.Adam(others, pace * _ADAM_RATE),
    }


def _examples(job: Job, copies: Mapping[Path, int], more_augmentation: bool) -> Examples:
    options = job.options
    recordings = load_recordings(job.songs, job.cache, copies)
    frames = [int((recording.classes != UNLABELLED).sum()) for recording in recordings]
    if not any(frames):
        raise AnnotationError(f"{job.songs[0].corpus}: no audio is labelled major, minor or N")
    noises = noise_recordings(np.random.default_rng(job.seed))
    weights = job.weights(frames) + [_NOISE_SHARE / len(noises)] * len(noises)
    smoothing = Smoothing(options.smoothing, options.beta, options.width)
    return Examples([*recordings, *noises], weights, smoothing, more_augmentation)


def _predict_excerpts(
    network: Network, examples: Examples, excerpts: int, rng: np.random.Generator
) -> tuple[torch.Tensor, np.ndarray]:
    """The logits of a batch, and their targets."""
    inputs, targets = examples.batch(excerpts, _FRAMES, rng)
    logits = network(torch.from_numpy(inputs), _STRIDE)
    return logits, targets[:, FIRST_COLUMN:-FIRST_COLUMN:_STRIDE]


def _predict_patches(
    network: Network, examples: Examples, excerpts: int, rng: np.random.Generator
) -> tuple[torch.Tensor, np.ndarray]:
    """As the paper does it, on patches that hold as much audio as the ``excerpts`` would."""
    inputs, targets = examples.batch(excerpts * _FRAMES // _PATCH_FRAMES, _PATCH_FRAMES, rng)
    return network(torch.from_numpy(inputs)).mean(dim=1), targets[:, runtime.PATCH_MARGIN]


def _loss(logits: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    return -(targets * logits.float().log_softmax(dim=-1)).sum() / targets.sum().clamp(min=1)


def _frame_accuracy(network: Network, recordings: Sequence[Recording]) -> float:
    model = runtime.Network(network.to_arrays())
    found = [model.logits(np.log1p(r.magnitudes[0] @ filters())).argmax(axis=1) for r in recordings]
    true = np.concatenate([recording.classes for recording in recordings])
    return float((np.concatenate(found) == true).sum() / max((true != UNLABELLED).sum(), 1))
