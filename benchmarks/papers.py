"""Each paper's comparison of variants, on a folder of audio with annotations of the same stem.

python -m benchmarks.papers DATA/music/dev
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from benchmarks.experiments import EXPERIMENTS, Experiment
from chordplugins import find_method
from chordplugins.audio import read_file
from chordplugins.errors import ChordPluginsError
from chordplugins.evaluation import Scores, overall, score
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.training.corpus import Song, load_corpus, require_audio
from chordplugins.training.progress import progress


@dataclass(frozen=True, eq=False)
class _SharedSignal(Signal):
    """Computes each spectrogram once for all variants."""

    kept: dict[FrameTransform, np.ndarray] = field(default_factory=dict)

    def spectrogram(self, transform: FrameTransform) -> np.ndarray:
        if transform not in self.kept:
            self.kept[transform] = super().spectrogram(transform)
        return self.kept[transform].copy()


def run(songs: Sequence[Song], methods: Sequence[str]) -> dict[str, dict[str, Scores]]:
    """The whole corpus's scores, by method and variant."""
    plugins = {
        (method, variant): find_method(method)(**dict(pair.split("=") for pair in variant.split()))
        for method in methods
        for variant in EXPERIMENTS[method].published
    }
    scores: dict[tuple[str, str], list[Scores]] = {key: [] for key in plugins}
    files = require_audio(songs, "this benchmark")
    for song, audio in zip(songs, progress(files, "songs"), strict=True):
        signal = _SharedSignal(**vars(read_file(audio)))
        for key, plugin in plugins.items():
            scores[key].append(score(song.chords, plugin.run(signal, ()).chords))
    return {
        method: {name: overall(scores[method, name]) for name in EXPERIMENTS[method].published}
        for method in methods
    }


def tables(experiment: Experiment, scores: Mapping[str, Scores]) -> Iterator[str]:
    """Lines of Markdown: our figures with the published ones, and the verdict on each finding."""
    measures = ("majmin", *experiment.measures)
    yield f"| Parameters | {' | '.join(measures)} |"
    yield "|---|" + "---:|" * len(measures)
    for variant, published in experiment.published.items():
        notes = [f" ({value:.3f})" for value in published]
        notes = ["", *notes, *[""] * (len(experiment.measures) - len(notes))]
        cells = (f"{scores[variant][m]:.3f}{note}" for m, note in zip(measures, notes, strict=True))
        yield f"| {f'`{variant}`' if variant else 'the defaults'} | {' | '.join(cells)} |"
    yield "\n| The paper's finding | Here | Holds |\n|---|---|---|"
    for claim, measure, higher, lower in experiment.findings:
        high, low = scores[higher][measure], scores[lower][measure]
        verdict = "yes" if high > low else "no"
        yield f"| {claim} | {measure} {high:.3f} against {low:.3f} | {verdict} |"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, metavar="CORPUS")
    parser.add_argument("-m", "--method", action="append", choices=EXPERIMENTS, help="default: all")
    options = parser.parse_args(arguments)
    try:
        results = run(load_corpus(options.corpus), options.method or list(EXPERIMENTS))
    except ChordPluginsError as error:
        print(error, file=sys.stderr)
        return 1
    for method, scores in results.items():
        print(f"## {method}\n\nIn brackets: as published, on {EXPERIMENTS[method].data}.\n")
        print(*tables(EXPERIMENTS[method], scores), "", sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
