"""The experiments of Korzeniowski and Widmer 2018 on any corpus, as Markdown tables.

python -m benchmarks.korzeniowski DATA/music/dev --labels DATA/billboard --train CORPUS...
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chordplugins.audio import read_file
from chordplugins.cli.train import make_job
from chordplugins.decoding.hierarchical import decode_exactly, decode_in_beam
from chordplugins.decoding.ngrams import NGramModel
from chordplugins.decoding.timeline import tile
from chordplugins.errors import ChordPluginsError
from chordplugins.evaluation import overall, score
from chordplugins.features.signal import Signal
from chordplugins.harmony import MAJMIN
from chordplugins.methods.korzeniowski import Korzeniowski, model
from chordplugins.methods.korzeniowski.network import Network
from chordplugins.methods.korzeniowski.spectrogram import FILTERED, FRAME_RATE
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.methods.leadsheet.decoder import Decoded, sum_to
from chordplugins.methods.leadsheet.network import Prediction
from chordplugins.results import Regions
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import Song, load_corpus, require_audio
from chordplugins.training.korzeniowski.temporal import count_changes
from chordplugins.training.leadsheet.examples import load_examples
from chordplugins.training.trainer import run_job

Arrays = Mapping[str, np.ndarray]
Row = Sequence[str | float]

TEMPERATURES = (0.5, 1.0, 1.3, 2.0)
SMOOTHINGS = {
    "none": ("none",),
    "uniform, β 0.9": ("uniform", "--beta", "0.9"),
    "uniform, β 0.6": ("uniform", "--beta", "0.6"),
    "unigram, β 0.9": ("unigram", "--beta", "0.9"),
    "smear, w 5": ("smear", "--width", "5"),
}
BEAM = Korzeniowski().settings["beam"]


class Track(NamedTuple):
    """``signal`` has lost its samples, and keeps its length and silences."""

    reference: Regions
    signal: Signal
    spectrogram: np.ndarray


class Experiment:
    """One model's logits on a corpus."""

    def __init__(self, tracks: Sequence[Track], arrays: Arrays) -> None:
        network = Network(arrays)
        self.tracks, self.arrays = tracks, arrays
        self.logits = [network.logits(track.spectrogram) for track in tracks]

    def decode(
        self, decoder: Callable[[np.ndarray], np.ndarray], temperature: float = 1
    ) -> list[np.ndarray]:
        return [decoder(model.log_softmax(logits, temperature)) for logits in self.logits]

    def majmin(self, paths: Sequence[np.ndarray]) -> float:
        scores = []
        for track, path, logits in zip(self.tracks, paths, self.logits, strict=True):
            chords = model.chord_regions(path, logits)
            scores.append(score(track.reference, tile(chords, track.signal)))
        return 100 * overall(scores)["majmin"]

    def result(self, temporal: str, temperature: float) -> float:
        decoder = partial(model.TemporalModel.named(temporal, self.arrays).decode, beam=BEAM)
        return self.majmin(self.decode(decoder, temperature))


def load_tracks(songs: Sequence[Song]) -> list[Track]:
    tracks = []
    for song, audio in zip(songs, require_audio(songs, "korzeniowski"), strict=True):
        signal = read_file(audio, [FILTERED])
        spectrogram = np.log1p(signal.spectrogram(FILTERED))
        tracks.append(Track(song.chords, replace(signal, samples=np.empty(0)), spectrogram))
    return tracks


def temporal_table(experiment: Experiment) -> Iterator[Row]:
    yield "Temperature", *model.TEMPORAL_MODELS
    for temperature in TEMPERATURES:
        yield (
            f"{temperature:g}",
            *(experiment.result(t, temperature) for t in model.TEMPORAL_MODELS),
        )


def beam_table(experiment: Experiment) -> Iterator[Row]:
    durations = model.TemporalModel.named("none", experiment.arrays).durations
    language = model.language_model(experiment.arrays, model.BEAM_ORDER)
    exact = experiment.decode(partial(decode_exactly, durations=durations, language=language))
    yield "5-gram decoder", "majmin", f"Frames unlike the exact path, of {sum(map(len, exact))}"
    yield "exact", experiment.majmin(exact), "0"
    for width in (BEAM // 64, BEAM // 8, BEAM):
        decoder = partial(decode_in_beam, durations=durations, language=language, width=width)
        paths = experiment.decode(decoder)
        unlike = np.count_nonzero(np.concatenate(paths) != np.concatenate(exact))
        yield f"beam of {width}", experiment.majmin(paths), str(unlike)


def perplexity_table(songs: Sequence[Song], arrays: Arrays) -> Iterator[Row]:
    counts = count_changes(songs)
    languages = [model.language_model(arrays, order) for order in model.ORDERS]
    languages.insert(0, NGramModel.uniform(len(MAJMIN)))
    yield "", *model.TEMPORAL_MODELS[1:]
    yield "Pseudo-count", "", *(f"{count:g}" for count in arrays["pseudo_counts"])
    yield "Log-perplexity", *(f"{language.log_perplexity(counts):.3f}" for language in languages)


def smoothing_table(tracks: Sequence[Track], words: Sequence[str]) -> Iterator[Row]:
    columns = [("none", 1.0), ("durations", 1.0), *(("2-gram", t) for t in TEMPERATURES)]
    yield "Smoothing", *(f"{name}, T {temperature:g}" for name, temperature in columns)
    with tempfile.TemporaryDirectory() as folder:
        output = str(Path(folder, "model.npz"))
        for name, smoothing in SMOOTHINGS.items():
            run_job(make_job("korzeniowski", [*words, "-o", output, "--smoothing", *smoothing]))
            experiment = Experiment(tracks, model.load_arrays(output))
            yield name, *(experiment.result(*column) for column in columns)


def leadsheet_table(songs: Sequence[Song], arrays: Arrays) -> Iterator[Row]:
    """leadsheet's own decoder against these, on its network's triad probabilities."""
    plugin = Leadsheet(vocabulary="majmin")
    examples = load_examples(songs, FeatureCache(None))
    predictions = [plugin.model.predict(example.chroma) for example in examples]

    def row(name: str, decode: Callable[[Prediction], Decoded]) -> Row:
        scores = overall(
            score(example.chords, plugin.model.regions(decode(prediction), example.first_frame))
            for example, prediction in zip(examples, predictions, strict=True)
        )
        return name, 100 * scores["majmin"], 100 * scores["seg"]

    def hierarchical(temporal: model.TemporalModel, prediction: Prediction) -> Decoded:
        path = temporal.decode(np.log(sum_to(MAJMIN, prediction.chords)), BEAM)
        edges = np.flatnonzero(np.diff(path, prepend=-1, append=-1))
        return Decoded(edges, [MAJMIN.chords[c] for c in path[edges[:-1]]], np.ones(len(edges) - 1))

    yield "Decoder", "majmin", "seg"
    yield row("`leadsheet`'s own", plugin.decode)
    for name in ("durations", "2-gram", "5-gram"):
        yield row(name, partial(hierarchical, model.TemporalModel.named(name, arrays)))


def print_table(title: str, rows: Iterable[Row]) -> None:
    cells = [[cell if isinstance(cell, str) else f"{cell:.2f}" for cell in row] for row in rows]
    cells.insert(1, ["---", *["---:"] * (len(cells[0]) - 1)])
    print(f"### {title}\n", *(f"| {' | '.join(row)} |" for row in cells), "", sep="\n", flush=True)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("corpus", type=Path, help="the songs to score on")
    add("--model", type=Path, help="a model file (default: the shipped one)")
    add("--labels", type=Path, help="annotations for perplexity; with an index, its test split")
    add("--exact", type=int, default=0, metavar="N", help="songs to decode with and without a beam")
    add(
        "--leadsheet", type=Path, metavar="CORPUS", help="try the decoders on leadsheet (dev split)"
    )
    add(
        "--train",
        nargs=argparse.REMAINDER,
        help="all that follows goes to chordplugins train, once for each kind of smoothing",
    )
    arguments = parser.parse_args(argv)
    arrays, tracks = model.load_arrays(arguments.model), load_tracks(load_corpus(arguments.corpus))
    minutes = sum(len(track.spectrogram) for track in tracks) / FRAME_RATE / 60
    title = f"Majmin on {arguments.corpus.name} ({len(tracks)} songs, {minutes:.0f} minutes)"
    print_table(title, temporal_table(Experiment(tracks, arrays)))
    if arguments.labels:
        labelled = load_corpus(arguments.labels, "test", labels_only=True)
        print_table(
            f"Language models on {arguments.labels.name}", perplexity_table(labelled, arrays)
        )
    if arguments.exact:
        spread = tracks[:: max(len(tracks) // arguments.exact, 1)][: arguments.exact]
        print_table(f"The beam, on {len(spread)} songs", beam_table(Experiment(spread, arrays)))
    if arguments.leadsheet:
        songs = load_corpus(arguments.leadsheet, "dev")
        print_table(f"leadsheet on {arguments.leadsheet.name}", leadsheet_table(songs, arrays))
    if arguments.train:
        print_table(
            "Target smoothing, after a short training", smoothing_table(tracks, arguments.train)
        )


if __name__ == "__main__":
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"korzeniowski: {error}")
