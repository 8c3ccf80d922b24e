"""Cross-validation of any trainer."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from chordplugins.api import analyse
from chordplugins.errors import UsageError
from chordplugins.evaluation import Scores, score
from chordplugins.results import Regions
from chordplugins.training.corpus import Song, require_audio
from chordplugins.training.progress import report
from chordplugins.training.trainer import Job, find_trainer, run_job


def split_into_folds(songs: Sequence[Song], folds: int, seed: int) -> list[list[Song]]:
    """Random folds that differ by at most one song, in all and from each corpus."""
    if not 2 <= folds <= len(songs):
        raise UsageError(f"{len(songs)} songs cannot be split into {folds} folds")
    shuffled = [songs[index] for index in np.random.default_rng(seed).permutation(len(songs))]
    shuffled.sort(key=lambda song: song.corpus)
    return [shuffled[fold::folds] for fold in range(folds)]


def cross_validate(job: Job, folds: int) -> list[dict[Song, Scores]]:
    """For each fold, its songs' scores under a model trained on the other folds."""
    if not hasattr(find_trainer(job.method), "predict"):
        require_audio(job.songs, f"cross-validating {job.method}")
    results = []
    with TemporaryDirectory() as folder:
        for number, held_out in enumerate(split_into_folds(job.songs, folds, job.seed), 1):
            report(f"fold {number} of {folds}")
            others = [song for song in job.songs if song not in held_out]
            fold = replace(job, songs=others, output=Path(folder, "fold.npz"), checkpoint=None)
            run_job(fold)
            results.append({song: score(song.chords, _predict(fold, song)) for song in held_out})
    return results


def _predict(job: Job, song: Song) -> Regions:
    if song.audio is None:
        return find_trainer(job.method).predict(job, song)
    settings = {**job.settings, "model": job.output}
    return analyse(song.audio, method=job.method, outputs=(), **settings).chords
