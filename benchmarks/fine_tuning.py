"""What fine-tuning leadsheet on a few songs of a corpus gains on its other songs.

python -m benchmarks.fine_tuning DATA/rendered/rwc-pop
"""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.trials import score_songs
from benchmarks.verdicts import gain, print_table
from chordplugins.cli.train import make_job
from chordplugins.errors import UsageError
from chordplugins.evaluation import overall
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.training.corpus import load_corpus
from chordplugins.training.trainer import at_least, run_job
from chordplugins.training.work_folder import run_recipe

MEASURES = ("majmin", "sevenths")


def measure(corpus: Path, sizes: Sequence[int], flags: Sequence[str]) -> None:
    songs = load_corpus(corpus)
    songs = [songs[index] for index in np.random.default_rng(0).permutation(len(songs))]
    if not (held_out := songs[max(sizes) :]):
        raise UsageError(f"{corpus}: needs more than {max(sizes)} songs")
    plugins = {"0": Leadsheet()}
    with TemporaryDirectory() as folder:
        for size in sizes:
            model = Path(folder, f"{size}.npz")
            job = make_job("leadsheet", [str(corpus), "--init=shipped", f"-o{model}", *flags])
            run_job(replace(job, songs=songs[:size]))
            plugins[str(size)] = Leadsheet(model=model)
        results = score_songs(held_out, plugins)
    rows = [["Songs learnt", *(title for name in MEASURES for title in (name, "Gain"))]]
    for name, scores in results.items():
        rows.append([name])
        for own in MEASURES:
            rows[-1].append(f"{overall(scores.values())[own]:.3f}")
            rows[-1].append("" if name == "0" else gain(scores, results["0"], own))
    print(f"Scored on the other {len(held_out)} songs.")
    print_table(iter(rows))


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to the trainer.")
    parser.add_argument("corpus", type=Path, metavar="CORPUS")
    parser.add_argument("--songs", type=at_least(1), nargs="+", default=[5, 20], metavar="N")
    arguments, flags = parser.parse_known_args(argv)
    return run_recipe(lambda: measure(arguments.corpus, arguments.songs, flags))


if __name__ == "__main__":
    sys.exit(main())
