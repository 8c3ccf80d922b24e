"""What needs korzeniowski's network trained again: our departures, and the paper's smoothings.

python -m benchmarks.korzeniowski_training DATA DATA/music/dev DATA/rendered/rwc-pop

Each trial is the first round of the shipped model's recipe, with one thing changed. Its model is
left in WORK and is not made twice, so the same command resumes.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from benchmarks.experiments import Finding
from benchmarks.korzeniowski import Arrays, Experiment, SongScores, Track, load_tracks
from benchmarks.papers import load_corpora
from benchmarks.trials import Results
from benchmarks.verdicts import finding_rows, gain, print_table
from chordplugins.cli.train import make_job
from chordplugins.evaluation import overall
from chordplugins.methods.korzeniowski.model import load_arrays
from chordplugins.methods.korzeniowski.network import PATCH_MARGIN
from chordplugins.models.modelfile import save_model
from chordplugins.training import korzeniowski as trainer
from chordplugins.training.korzeniowski.departures import ALL_DEPARTURES, Departures
from chordplugins.training.korzeniowski.torch_network import Network
from chordplugins.training.paper_recipes import (
    add_teacher_arguments,
    first_round_flags,
    network_corpora,
    work_folder,
)
from chordplugins.training.progress import report
from chordplugins.training.trainer import Job, at_least
from chordplugins.training.work_folder import WorkFolder, add_recipe_arguments, run_recipe

_PATCHES_AT_ONCE = 32


class Trial(NamedTuple):
    """How one training differs from the recipe's."""

    flags: str = ""
    departures: Departures = ALL_DEPARTURES
    has_real_music: bool = True


RECIPE = "recipe"
TRIALS = {
    RECIPE: Trial(),
    "another-seed": Trial("--seed 1"),
    "no-real-music": Trial(has_real_music=False),
    "pitch-shifts-only": Trial(departures=Departures(more_augmentation=False)),
    "dropout-0.2": Trial("--dropout 0.2"),
    "no-offsets": Trial(departures=Departures(offsets=False)),
    "patches": Trial(departures=Departures(excerpts=False)),
    "adam": Trial(departures=Departures(muon=False)),
    "no-smoothing": Trial("--smoothing none"),
    "unigram": Trial("--smoothing unigram"),
    "smear": Trial("--smoothing smear"),
}
FINDINGS = (
    Finding("Uniform smoothing helps", "majmin", RECIPE, "no-smoothing"),
    Finding("Uniform smoothing beats unigram smoothing", "majmin", RECIPE, "unigram"),
    Finding("Smearing does harm", "majmin", "no-smoothing", "smear"),
)


def trained(name: str, work: WorkFolder, teacher: Path, steps: int | None) -> Arrays:
    """The model of the trial ``name``."""
    folder = work.path / f"korzeniowski-trials-by-{teacher.stem}"
    path = folder / (f"{name}-{steps}.npz" if steps else f"{name}.npz")
    if not path.exists():
        report(f"training {name}")
        trial, corpora = TRIALS[name], network_corpora(work, teacher)
        words = [*corpora, *first_round_flags(work), *trial.flags.split(), "-o", path]
        words += ["--steps", steps] if steps else []
        job = replace(make_job("korzeniowski", list(map(str, words))), cache=work.cache)
        if not trial.has_real_music:
            job = _without_last_corpus(job)
        save_model(path, job.method, trainer.train(job, trial.departures))
        if job.checkpoint:
            job.checkpoint.unlink()
    return load_arrays(path)


def _without_last_corpus(job: Job) -> Job:
    options = argparse.Namespace(**vars(job.options))
    options.corpora, options.degraded = options.corpora[:-1], options.degraded[:-1]
    options.shares = options.shares[:-1]
    songs = [song for song in job.songs if song.corpus in options.corpora]
    return replace(job, songs=songs, options=options)


class PatchByPatch:
    """The network as the paper runs it: each frame's patch goes through alone."""

    def __init__(self, arrays: Arrays) -> None:
        self._network = Network().eval()
        self._network.load_arrays(arrays)

    @torch.no_grad()
    def logits(self, spectrogram: np.ndarray) -> np.ndarray:
        padded = np.pad(spectrogram, ((PATCH_MARGIN, PATCH_MARGIN), (0, 0)), "edge")
        patches = torch.from_numpy(padded).unfold(0, 2 * PATCH_MARGIN + 1, 1).transpose(1, 2)
        batches = patches.split(_PATCHES_AT_ONCE)
        return torch.cat([self._network(batch).mean(dim=1) for batch in batches]).numpy()


def scores(trial: Trial, arrays: Arrays, tracks: Sequence[Track]) -> SongScores:
    """With the 2-gram, as in the paper's figure 4."""
    logits = None if trial.departures.excerpts else PatchByPatch(arrays).logits
    experiment = Experiment(tracks, arrays, logits)
    return experiment.scores(experiment.paths("2-gram"))


def trial_rows(corpora: Mapping[str, Results]) -> Iterator[Sequence[str]]:
    titles = (f"{title} {name}" for name in corpora for title in ("majmin,", "The recipe's lead,"))
    yield "Trial", *titles
    for trial in next(iter(corpora.values())):
        cells = [f"`{trial}`"]
        for results in corpora.values():
            cells.append(f"{overall(results[trial].values())['majmin']:.3f}")
            cells.append("" if trial == RECIPE else gain(results[RECIPE], results[trial]))
        yield cells


def _report(options: argparse.Namespace) -> None:
    work = work_folder(options)
    tracks = {name: load_tracks(songs) for name, songs in load_corpora(options.corpora).items()}
    names = list(dict.fromkeys([RECIPE, *options.trials]))
    corpora: dict[str, Results] = {corpus: {} for corpus in tracks}
    for name in names:
        arrays = trained(name, work, options.teacher, options.steps)
        for corpus, results in corpora.items():
            results[name] = scores(TRIALS[name], arrays, tracks[corpus])
    print_table(trial_rows(corpora))
    if findings := [f for f in FINDINGS if f.higher in names and f.lower in names]:
        print_table(finding_rows(findings, corpora), align="---")


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add_recipe_arguments(parser)
    add("corpora", nargs="+", type=Path, metavar="CORPUS", help="the songs to score on")
    add("--trials", nargs="+", choices=TRIALS, default=list(TRIALS), help="default: all")
    add("--steps", type=at_least(1), help="of each training (default: the first round's)")
    add_teacher_arguments(parser)
    options = parser.parse_args(argv)
    return run_recipe(lambda: _report(options))


if __name__ == "__main__":
    sys.exit(main())
