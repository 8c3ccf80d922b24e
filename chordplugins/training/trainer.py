"""The interface of a trainer, and the functions that find and run one.

A plugin names its trainer, a module or package, in its ``trainer`` attribute. The trainer has

``train(job) -> arrays``
    The arrays of the model file, which the caller writes to ``job.output``.
``add_arguments(parser)``, if it has flags of its own
    They arrive in ``job.options``. A network's trainer calls `add_network_arguments` here.
``predict(job, song) -> Regions``, if it can take ready chroma
    The chords that the model at ``job.output`` finds in a song without audio.
``settings_for_model(given) -> settings``, if the plugin's defaults do not use a model
    Parameters that make it do so. Those ``given`` with ``-p`` take precedence.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from chordplugins._support.extras import install_hint
from chordplugins.errors import ChordPluginsError, MissingToolError, UsageError
from chordplugins.models.modelfile import save_model
from chordplugins.registry import find_method, method_names
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import Song


@dataclass(frozen=True)
class Job:
    """One run of a trainer.

    Attributes
    ----------
    method
        The identifier of the plugin to train.
    songs
        The songs of all corpora; ``song.corpus`` tells them apart.
    output
        The model file to write.
    settings
        The plugin's parameters: those given with ``-p``, and the defaults of the others.
    options
        The trainer's own flags.
    cache
        Keeps the songs' features between runs.
    seed
        The seed for all random choices.
    checkpoint
        Where an unfinished run is kept, if anywhere. It is removed once the model is written.
    """

    method: str
    songs: Sequence[Song]
    output: Path
    settings: Mapping[str, Any] = field(default_factory=dict)
    options: argparse.Namespace = field(default_factory=argparse.Namespace)
    cache: FeatureCache = field(default_factory=lambda: FeatureCache(None))
    seed: int = 0
    checkpoint: Path | None = None

    def weights(self, lengths: Sequence[int]) -> list[float]:
        """Compute the probability with which to draw a training example from each song.

        Each corpus gets its part of ``--shares``, or else a part by its length. Within a corpus,
        songs count by their length. The trainer must have called `add_network_arguments`.

        Parameters
        ----------
        lengths
            The length of each of ``songs``, in frames.

        Returns
        -------
        list[float]
            One probability for each song.
        """
        totals: Counter[Path] = Counter()
        for song, length in zip(self.songs, lengths, strict=True):
            totals[song.corpus] += length
        shares: Mapping[Path, int] = totals
        if given := self.options.shares:
            if len(given) != len(self.options.corpora):
                corpora = len(self.options.corpora)
                raise UsageError(f"--shares needs one number for each of {corpora} corpora")
            shares = dict(zip(self.options.corpora, given, strict=True))
        whole = max(sum(shares.values()), 1)
        return [
            shares[song.corpus] / whole * length / max(totals[song.corpus], 1)
            for song, length in zip(self.songs, lengths, strict=True)
        ]


def trainable_methods() -> list[str]:
    """List the plugins that name a trainer. One that cannot be loaded is left out."""
    trainable = []
    for name in method_names():
        with suppress(ChordPluginsError):
            if find_method(name).trainer:
                trainable.append(name)
    return trainable


def find_trainer(method: str) -> ModuleType:
    """Import the trainer that a plugin names.

    Parameters
    ----------
    method
        The plugin's identifier.

    Raises
    ------
    ChordPluginsError
        If the plugin has no trainer, or it cannot be imported or lacks ``train``.
    """
    is_known = method in method_names()
    trainer = find_method(method).trainer if is_known else None
    if trainer is None:
        fault = "has nothing to train" if is_known else "is not a method"
        raise UsageError(f"{method!r} {fault}; allowed: {', '.join(trainable_methods())}")
    try:
        with _naming_missing_pytorch(method):
            module = import_module(trainer)
    except ChordPluginsError:
        raise
    except Exception as error:  # another package's module may raise anything
        message = f"method {method!r}: cannot import its trainer {trainer}: {error}"
        raise ChordPluginsError(message) from error
    if not hasattr(module, "train"):
        raise ChordPluginsError(f"method {method!r}: its trainer {trainer} has no train function")
    return module


def run_job(job: Job) -> None:
    """Run the method's trainer, write the model, and remove the checkpoint.

    Parameters
    ----------
    job
        What to train, on which songs, and where the model goes.
    """
    with _naming_missing_pytorch(job.method):
        arrays = find_trainer(job.method).train(job)
    save_model(job.output, job.method, arrays)
    if job.checkpoint:
        job.checkpoint.unlink(missing_ok=True)


def add_network_arguments(parser: argparse.ArgumentParser, *, steps: int) -> None:
    """Add the flags that all trainers of neural networks take.

    They are ``--steps``, ``--init``, ``--shares``, ``--checkpoint`` and ``--dev``.

    Parameters
    ----------
    parser
        The parser that the trainer's ``add_arguments`` was given.
    steps
        The default number of batches to train on.
    """
    add = parser.add_argument
    add(
        "--steps",
        type=at_least(1),
        default=steps,
        help="batches to train on (default: %(default)s)",
    )
    add("--init", metavar="MODEL", help="fine-tune this model file, or 'shipped'")
    add(
        "--shares",
        type=at_least(1),
        nargs="+",
        metavar="N",
        help="each corpus's part of the examples, such as 3 1 (default: by their lengths)",
    )
    add(
        "--checkpoint",
        type=Path,
        metavar="FILE",
        help="where the run is kept, so that the same command resumes it "
        "(default: MODEL.checkpoint)",
    )
    add(
        "--dev",
        type=Path,
        action="append",
        default=[],
        metavar="CORPUS",
        help="songs to score on during training; of a corpus with an index, its dev split",
    )


def at_least(minimum: int) -> Callable[[str], int]:
    """Make an argparse ``type`` that accepts whole numbers.

    Parameters
    ----------
    minimum
        The smallest number allowed.

    Examples
    --------
    >>> at_least(1)("20")
    20
    """

    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < minimum:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of {minimum} or more")
        return int(text)

    return convert


@contextmanager
def _naming_missing_pytorch(method: str) -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name != "torch":
            raise
        message = f"training {method} needs PyTorch: {install_hint('train')}"
        raise MissingToolError(message) from error
