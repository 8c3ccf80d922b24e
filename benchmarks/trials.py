"""Scoring many variants of the papers' methods on the same songs, sharing the costly steps."""

from __future__ import annotations

import tempfile
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.experiments import DEFAULTS, EXPERIMENTS
from chordplugins import Plugin, find_method
from chordplugins.audio import read_file
from chordplugins.evaluation import Scores, score
from chordplugins.features.constant_q import ConstantQ
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.methods._beats import find_beats
from chordplugins.methods.korzeniowski.network import Network
from chordplugins.training.cache import FeatureCache, default_cache_folder
from chordplugins.training.corpus import Song, require_audio
from chordplugins.training.progress import progress, report
from chordplugins.training.trainer import Job, run_job

#: The scores of each variant, by the name of each song.
Results = dict[str, dict[str, Scores]]


def plugin_for(method: str, variant: str, **settings: Any) -> Plugin:
    return find_method(method)(**dict(pair.split("=") for pair in variant.split()), **settings)


def run_experiment(
    method: str, songs: Sequence[Song], folds: Sequence[Sequence[Song]] = ()
) -> Results:
    """The paper's variants, and our defaults if they are none of those.

    Given ``folds``, the variants that the paper cross-validates are trained as it trains them.
    Otherwise they use the shipped model.
    """
    experiment = EXPERIMENTS[method]
    held_out = experiment.cross_validated if folds else ()
    plugins = {v: plugin_for(method, v) for v in experiment.variants if v not in held_out}
    defaults = plugin_for(method, DEFAULTS)
    if all(plugin.settings != defaults.settings for plugin in plugins.values()):
        plugins[DEFAULTS] = defaults
    results = score_songs(songs, plugins)
    return results | _cross_validate(method, held_out, folds) if held_out else results


def score_songs(songs: Sequence[Song], plugins: Mapping[str, Plugin]) -> Results:
    """Each song is decoded once, and its beats are tracked once."""
    results: Results = {name: {} for name in plugins}
    needs_beats = any("tracker" in plugin.settings for plugin in plugins.values())
    files = require_audio(songs, "this benchmark")
    for song, audio in zip(songs, progress(files, "songs"), strict=True):
        signal = _SharedSignal(**vars(read_file(audio)))
        if needs_beats:
            times = find_beats(signal, "builtin")
            signal = replace(signal, beats=np.column_stack([times, np.zeros(len(times))]))
        with _remembering_results():
            for name, plugin in plugins.items():
                results[name][song.name] = score(song.chords, plugin.run(signal, ()).chords)
    return results


def training_job(method: str, songs: Sequence[Song], output: Path, **options: Any) -> Job:
    cache = FeatureCache(default_cache_folder())
    return Job(method, songs, output, options=Namespace(**options), cache=cache)


def _cross_validate(
    method: str, variants: Sequence[str], folds: Sequence[Sequence[Song]]
) -> Results:
    results: Results = {variant: {} for variant in variants}
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "fold.npz")
        for number, held_out in enumerate(folds, 1):
            report(f"{method}: fold {number} of {len(folds)}")
            others = [song for fold in folds if fold is not held_out for song in fold]
            run_job(training_job(method, others, model, printed=True))
            plugins = {variant: plugin_for(method, variant, model=model) for variant in variants}
            for variant, scores in score_songs(held_out, plugins).items():
                results[variant] |= scores
    return results


@dataclass(frozen=True, eq=False)
class _SharedSignal(Signal):
    """Computes each spectrogram once for all variants."""

    kept: dict[FrameTransform, np.ndarray] = field(default_factory=dict)

    def spectrogram(self, transform: FrameTransform) -> np.ndarray:
        if transform not in self.kept:
            self.kept[transform] = super().spectrogram(transform)
        return self.kept[transform].copy()


@contextmanager
def _remembering_results() -> Iterator[None]:
    """For one song: glazyrin's spectra at the same times, and the shipped network's output."""
    kept: dict[object, np.ndarray] = {}
    spectra_at, logits = ConstantQ.at, Network.logits

    def shared_spectra(transform: ConstantQ, samples: np.ndarray, times: np.ndarray) -> np.ndarray:
        key = transform, times.tobytes()
        if key not in kept:
            kept[key] = spectra_at(transform, samples, times)
        return kept[key]

    def shared_logits(network: Network, spectrogram: np.ndarray) -> np.ndarray:
        if Network not in kept:
            kept[Network] = logits(network, spectrogram)
        return kept[Network]

    with (
        patch.object(ConstantQ, "at", shared_spectra),
        patch.object(Network, "logits", shared_logits),
    ):
        yield
