"""Each paper's comparison of variants, on folders of audio with annotations of the same stem.

python -m benchmarks.papers DATA/music/dev DATA/rendered/rwc-pop
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.experiments import EXPERIMENTS, Experiment
from benchmarks.trials import Results, run_experiment
from benchmarks.verdicts import print_experiment, print_table
from chordplugins.errors import ChordPluginsError
from chordplugins.evaluation import overall
from chordplugins.training.corpus import Song, load_corpus
from chordplugins.training.trainer import at_least
from chordplugins.training.validation import split_into_folds


def load_corpora(folders: Sequence[Path]) -> dict[str, list[Song]]:
    """Each folder's songs by its name, or by its path if two have the same name."""
    names = [folder.resolve().name for folder in folders]
    if len(set(names)) < len(names):
        names = [str(folder) for folder in folders]
    return {name: load_corpus(folder) for name, folder in zip(names, folders, strict=True)}


def fold_rows(
    experiment: Experiment, results: Results, folds: Sequence[Sequence[Song]]
) -> Iterator[Sequence[str]]:
    """The first measure of each cross-validated variant, fold by fold."""
    title, measure, *_ = experiment.tables[0].columns[0]
    yield "Parameters", *(f"{title}, fold {number + 1}" for number in range(len(folds)))
    for variant in experiment.cross_validated:
        scores = (overall(results[variant][song.name] for song in fold) for fold in folds)
        yield f"`{variant}`", *(f"{fold[measure]:.3f}" for fold in scores)


def _report(method: str, corpora: dict[str, list[Song]], fold_count: int | None) -> None:
    experiment = EXPERIMENTS[method]
    folds = {}
    if fold_count and experiment.cross_validated:
        folds = {name: split_into_folds(songs, fold_count, 0) for name, songs in corpora.items()}
    results = {
        name: run_experiment(method, songs, folds.get(name, ())) for name, songs in corpora.items()
    }
    print(f"## {method}\n")
    print_experiment(experiment, results)
    for name, its_folds in folds.items():
        print(f"The folds of {name}:\n")
        print_table(fold_rows(experiment, results[name], its_folds))


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("corpora", nargs="+", type=Path, metavar="CORPUS")
    add("-m", "--method", action="append", choices=EXPERIMENTS, help="default: all")
    add(
        "--folds",
        type=at_least(2),
        metavar="K",
        help="cross-validate within each corpus where the paper does (default: the shipped models)",
    )
    options = parser.parse_args(arguments)
    try:
        corpora = load_corpora(options.corpora)
        for method in options.method or EXPERIMENTS:
            _report(method, corpora, options.folds)
    except ChordPluginsError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
