"""Train leadsheet's network from audio and ready chroma, or fine-tune a model with --init."""

import argparse
from collections.abc import Mapping, Sequence

import numpy as np

from chordplugins.errors import UsageError
from chordplugins.evaluation import overall, score
from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.methods.leadsheet.decoder import decode
from chordplugins.methods.leadsheet.layout import Layout
from chordplugins.methods.leadsheet.model import UNCALIBRATED, Model, read_arrays
from chordplugins.results import Regions
from chordplugins.training.corpus import Song, load_corpus
from chordplugins.training.leadsheet.batches import Batches
from chordplugins.training.leadsheet.calibration import fit_calibration
from chordplugins.training.leadsheet.examples import Example, load_example, load_examples
from chordplugins.training.leadsheet.tones import tone_example
from chordplugins.training.progress import progress, report
from chordplugins.training.trainer import Job, add_network_arguments, at_least

_RATE_FROM_SCRATCH, _RATE_OF_FINE_TUNING = 0.006, 0.0005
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


def train(job: Job) -> dict[str, np.ndarray]:
    import torch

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

    fitting.fit(network, _batches(job), job, rate, look)
    look(options.steps)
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
        for example in progress([e for e in examples if not e.has_registers], "teaching"):
            opinions = [teacher.network.predict(example.chroma).chords for teacher in teachers]
            example.taught = np.mean(opinions, axis=0).astype(np.float16)
    weights = job.weights([example.frames for example in examples])
    if job.options.tones:
        numbers = progress(range(job.options.tones), "tones")
        examples += [tone_example(np.random.default_rng([job.seed, n])) for n in numbers]
        weights += [_TONE_SHARE / job.options.tones] * job.options.tones
    return Batches(examples, np.array(weights))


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
