"""Train leadsheet's network from audio and ready chroma, or fine-tune a model with --init."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from chordplugins.errors import UsageError
from chordplugins.evaluation import overall, score
from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.methods.leadsheet.decoder import decode
from chordplugins.methods.leadsheet.layout import Layout
from chordplugins.methods.leadsheet.model import (
    UNCALIBRATED,
    Model,
    joint_opinion,
    read_arrays,
)
from chordplugins.results import Regions
from chordplugins.training.corpus import Song, load_corpus
from chordplugins.training.leadsheet.batches import Batches
from chordplugins.training.leadsheet.calibration import fit_calibration
from chordplugins.training.leadsheet.examples import Example, load_example, load_examples
from chordplugins.training.leadsheet.tones import tone_example
from chordplugins.training.progress import progress, report
from chordplugins.training.trainer import Job, add_network_arguments, at_least

_RATE_FROM_SCRATCH, _RATE_OF_FINE_TUNING = 0.006, 0.0005
_WEIGHT_DECAY = 0.1
_TONE_SHARE = 0.07


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser, steps=300)
    add = parser.add_argument
    add(
        "--rate",
        type=float,
        help=f"the peak learning rate (default: {_RATE_FROM_SCRATCH}, "
        f"or {_RATE_OF_FINE_TUNING} with --init)",
    )
    add(
        "--teacher",
        action="append",
        default=[],
        metavar="MODEL",
        help="distil these models: on ready chroma, their mean opinion is half of each target",
    )
    add("--tones", type=at_least(0), default=0, metavar="N", help="add N synthesised examples")
    add(
        "--taught",
        type=Path,
        action="append",
        default=[],
        metavar="CORPUS",
        help="a corpus on which the teachers count (default: all of ready chroma)",
    )
    add("--recolour", action="store_true", help="turn some chords of records into rarer ones")


def train(job: Job) -> dict[str, np.ndarray]:
    import torch

    from chordplugins.training import loop
    from chordplugins.training.leadsheet import fitting
    from chordplugins.training.leadsheet.torch_network import TorchNetwork

    options = job.options
    rate = options.rate or (_RATE_OF_FINE_TUNING if options.init else _RATE_FROM_SCRATCH)
    if not 0 < rate <= 0.05:
        raise UsageError(f"--rate cannot be {rate}; allowed: above 0 and up to 0.05")
    torch.manual_seed(job.seed)
    network, calibration = TorchNetwork(Layout()), UNCALIBRATED
    if options.init:
        initial = read_arrays(None if options.init == "shipped" else options.init)
        network, calibration = fitting.network_from(initial), initial["calibration"]
    dev_sets = {
        folder.name: load_examples(load_corpus(folder, "dev"), job.cache) for folder in options.dev
    }

    def arrays() -> dict[str, np.ndarray]:
        return {**fitting.arrays_of(network), "calibration": calibration}

    def look(step: int) -> None:
        _report_scores(step, Model(arrays()), dev_sets)

    batches = _batches(job)
    fitting.wake_qualities(network, batches.qualities())
    loop.fit(
        job,
        network,
        loop.muon_and_adam(network, rate, _WEIGHT_DECAY),
        lambda rng: fitting.mean_loss(network, batches.draw(rng)),
        steps=options.steps,
        look=look,
    )
    if dev_sets:
        calibration = fit_calibration(Model(arrays()), next(iter(dev_sets.values())))
    return arrays()


def predict(job: Job, song: Song) -> Regions:
    plugin = Leadsheet(**{**job.settings, "model": job.output})
    example = load_example(song, job.cache)
    decoded = plugin.decode(plugin.model.predict(example.chroma))
    return plugin.model.regions(decoded, example.first_frame)


def _batches(job: Job) -> Batches:
    examples = load_examples(job.songs, job.cache)
    if teachers := [Model(read_arrays(path)) for path in job.options.teacher]:
        taught = job.options.taught
        pupils = [
            example
            for song, example in zip(job.songs, examples, strict=True)
            if song.corpus in taught or not (taught or example.has_registers)
        ]
        for example in progress(pupils, "teaching"):
            example.taught = joint_opinion(example.chroma, teachers).chords.astype(np.float16)
    weights = job.weights([example.frames for example in examples])
    if job.options.tones:
        numbers = progress(range(job.options.tones), "tones")
        examples += [tone_example(np.random.default_rng([job.seed, n])) for n in numbers]
        weights += [_TONE_SHARE / job.options.tones] * job.options.tones
    return Batches(examples, np.array(weights), recolour=job.options.recolour)


def _report_scores(step: int, model: Model, sets: Mapping[str, Sequence[Example]]) -> None:
    for name, examples in sets.items():
        scores = overall(
            score(
                e.chords,
                model.regions(decode(model.predict(e.chroma), FULL), e.first_frame),
            )
            for e in examples
        )
        measures = ("majmin", "sevenths", "tetrads_inv", "seg")
        report(f"step {step}, {name}: " + ", ".join(f"{m} {scores[m]:.4f}" for m in measures))
