"""Train the acoustic model, the duration model and the language models of korzeniowski."""

import argparse
from itertools import cycle
from pathlib import Path

import numpy as np

from chordplugins.errors import UsageError
from chordplugins.methods.korzeniowski.model import load_arrays
from chordplugins.training.corpus import load_corpus
from chordplugins.training.korzeniowski.departures import ALL_DEPARTURES, Departures
from chordplugins.training.korzeniowski.examples import SMOOTHINGS
from chordplugins.training.korzeniowski.temporal import TEMPORAL_ARRAYS, fit_temporal
from chordplugins.training.trainer import Job, add_network_arguments, at_least


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser, steps=2000)
    add = parser.add_argument
    add(
        "--labels",
        type=Path,
        metavar="CORPUS",
        help="annotations, with or without audio, for the duration and language models "
        "(default: those of the corpora; with --init, that model's are kept)",
    )
    add("--smoothing", choices=SMOOTHINGS, default="uniform", help="of targets (default: uniform)")
    add("--beta", type=_fraction, default=0.9, help="what the true class keeps (default: 0.9)")
    add("--width", type=at_least(1), default=5, help="of smearing, in frames (default: 5)")
    add("--dropout", type=_fraction, default=0.2, help="after each block (default: 0.2)")
    add("--batch", type=at_least(1), default=16, help="excerpts in a step (default: 16)")
    add(
        "--degraded",
        type=at_least(0),
        nargs="+",
        default=[1],
        metavar="N",
        help="copies of each song with a random room, noise and lossy coding: one number, "
        "or one for each corpus (default: 1)",
    )
    add("--bfloat16", action="store_true", help="twice as fast, on a processor that has it")


def train(job: Job, departures: Departures = ALL_DEPARTURES) -> dict[str, np.ndarray]:
    from chordplugins.training.korzeniowski.acoustic import train_network  # imports PyTorch

    options = job.options
    if len(options.degraded) not in (1, len(options.corpora)):
        raise UsageError("--degraded needs one number, or one number for each corpus")
    copies = dict(zip(options.corpora, cycle(options.degraded)))
    initial = (
        load_arrays(None if options.init == "shipped" else options.init) if options.init else {}
    )
    dev = [song for folder in options.dev for song in load_corpus(folder, "dev")]
    if options.labels:
        labelled = load_corpus(options.labels, options.split, labels_only=True)
        temporal = fit_temporal(labelled, job.settings["states"])
    elif initial:
        temporal = {name: initial[name] for name in TEMPORAL_ARRAYS}
    else:
        temporal = fit_temporal(job.songs, job.settings["states"])
    return {**train_network(job, copies, dev, initial, departures), **temporal}


def _fraction(text: str) -> float:
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 1")
