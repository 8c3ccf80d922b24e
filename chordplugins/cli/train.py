"""``chordplugins train``: train or cross-validate a method on annotated recordings."""

import argparse
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from chordplugins.batch.protection import Protection
from chordplugins.cli.arguments import (
    JoinPaths,
    expand_pattern,
)
from chordplugins.cli.output_checks import refuse_audio_name
from chordplugins.errors import AnnotationError, UsageError, WriteError
from chordplugins.evaluation import Scores, overall
from chordplugins.registry import find_method
from chordplugins.training.cache import FeatureCache, default_cache_folder
from chordplugins.training.corpus import Song, load_corpus, warn_of_overlong_labels
from chordplugins.training.progress import report
from chordplugins.training.trainer import Job, at_least, find_trainer, run_job, trainable_methods
from chordplugins.training.validation import cross_validate

_MEASURES = ("root", "majmin", "sevenths", "mirex", "seg")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s METHOD CORPUS... -o MODEL [options]"
    parser.epilog = "chordplugins train METHOD --help shows the options."
    parser.add_argument("method", metavar="METHOD", help=", ".join(trainable_methods()))
    # The rest is parsed later, so that only the chosen trainer is imported.
    parser.add_argument("words", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)


def method_parser(method: str) -> argparse.ArgumentParser:
    """The parser of all that follows ``chordplugins train METHOD``."""
    trainer = find_trainer(method)
    parser = argparse.ArgumentParser(f"chordplugins train {method}", description=trainer.__doc__)
    add = parser.add_argument
    add(
        "corpora",
        nargs="+",
        action=JoinPaths,
        type=expand_pattern,
        metavar="CORPUS",
        help="a folder of annotated audio",
    )
    add("-o", "--output", type=Path, metavar="MODEL", help="the model file to write")
    add(
        "-p",
        "--parameter",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the plugin, to train and cross-validate with",
    )
    add("--folds", type=at_least(2), metavar="K", help="print scores from K-fold cross-validation")
    add("--split", default="train", help="of a corpus with an index.tsv: train (default), all, ...")
    add("--seed", type=at_least(0), default=0, help="the same seed gives the same model")
    add("--cache", type=Path, metavar="DIR", help="the feature cache (default: under ~/.cache)")
    add("--no-cache", action="store_true", help="keep no features on disk")
    if hasattr(trainer, "add_arguments"):
        trainer.add_arguments(parser)
    return parser


def run(arguments: argparse.Namespace) -> int:
    job = make_job(arguments.method, arguments.words)
    if job.options.folds:
        _print_folds(cross_validate(job, job.options.folds))
    if job.options.output:
        with Protection().replacing(job.output):
            run_job(job)
        report(f"wrote {job.output}; use it with {_flags_to_use(job)}")
    return 0


def _flags_to_use(job: Job) -> str:
    defaults = find_method(job.method)().settings
    changed = {name: value for name, value in job.settings.items() if value != defaults[name]}
    flags = (f"-p {name}={value}" for name, value in {**changed, "model": job.output}.items())
    return " ".join([f"-m {job.method}", *flags])


def make_job(method: str, words: Sequence[str]) -> Job:
    """The job that ``chordplugins train METHOD WORDS...`` asks for."""
    options = method_parser(method).parse_intermixed_args(words)
    if not (options.output or options.folds):
        raise UsageError("name the model file with -o, or cross-validate with --folds")
    output = options.output or Path(os.devnull)
    _require_writable(output)
    pairs = (word.partition("=") for word in options.parameter)
    given = {name: value for name, _, value in pairs}
    if hasattr(trainer := find_trainer(method), "settings_for_model"):
        given = trainer.settings_for_model(given) | given
    settings = find_method(method)(**given).settings
    corpora = {folder.resolve(): folder for folder in options.corpora}.values()
    songs = [song for folder in corpora for song in load_corpus(folder, options.split)]
    for song in songs:
        if output.resolve() in (
            file.resolve() for file in (song.annotation, song.audio, song.chroma) if file
        ):
            raise UsageError(f"{output}: a file of the corpus; -o names the model file")
        if not len(song.chords):  # reading them now shows a bad file before any long work
            raise AnnotationError(f"{song.annotation}: no chords in it")
        warn_of_overlong_labels(song)
    refuse_audio_name(output)
    cache = FeatureCache(None if options.no_cache else options.cache or default_cache_folder())
    checkpoint = None
    if "checkpoint" in options:
        checkpoint = options.checkpoint or Path(f"{output}.checkpoint")
        if checkpoint.resolve() == output.resolve():
            raise UsageError(f"{output}: the checkpoint and the model must be different files")
    return Job(method, songs, output, settings, options, cache, options.seed, checkpoint)


def _require_writable(path: Path) -> None:
    nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
    if path.is_dir():
        raise UsageError(f"{path}: a folder; -o names the model file")
    if not os.access(nearest, os.W_OK) or (nearest != path and not nearest.is_dir()):
        raise WriteError(f"{path}: cannot write in {nearest}")


def _print_folds(folds: Sequence[Mapping[Song, Scores]]) -> None:
    rows = {str(number): list(fold.values()) for number, fold in enumerate(folds, 1)}
    rows["all"] = [scores for fold in folds for scores in fold.values()]
    print(f"{'fold':<5}{'songs':>6}" + "".join(f"{name:>10}" for name in _MEASURES))
    for name, songs in rows.items():
        scores = overall(songs)
        print(f"{name:<5}{len(songs):>6}" + "".join(f"{scores[m]:>10.3f}" for m in _MEASURES))
