"""Korzeniowski and Widmer's experiments beyond their table I, and our departures from the paper.

python -m benchmarks.korzeniowski DATA/music/dev --labels DATA/billboard --exact 5
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.verdicts import gain, print_table
from chordplugins.audio import read_file
from chordplugins.cli.train import make_job
from chordplugins.decoding.hierarchical import decode_exactly, decode_in_beam
from chordplugins.decoding.ngrams import NGramModel
from chordplugins.decoding.timeline import tile
from chordplugins.errors import ChordPluginsError
from chordplugins.evaluation import Scores, overall, score
from chordplugins.features.signal import Signal
from chordplugins.harmony import MAJMIN
from chordplugins.methods.korzeniowski import Korzeniowski, model
from chordplugins.methods.korzeniowski.network import Network
from chordplugins.methods.korzeniowski.spectrogram import FILTERED, FRAME_RATE
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.methods.leadsheet.decoder import Decoded, sum_to
from chordplugins.methods.leadsheet.network import Posteriors
from chordplugins.results import Regions
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import Song, load_corpus, require_audio
from chordplugins.training.korzeniowski.temporal import count_changes
from chordplugins.training.leadsheet.examples import load_examples
from chordplugins.training.trainer import run_job

Arrays = Mapping[str, np.ndarray]
Row = Sequence[str]
SongScores = dict[str, Scores]

TEMPERATURES = (1.0, 0.5, 1.3, 2.0)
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
    """One model's logits on a corpus, from the plugin's network unless ``logits`` gives them."""

    def __init__(
        self,
        tracks: Sequence[Track],
        arrays: Arrays,
        logits: Callable[[np.ndarray], np.ndarray] | None = None,
    ) -> None:
        logits = logits or Network(arrays).logits
        self.tracks, self.arrays = tracks, arrays
        self.logits = [logits(track.spectrogram) for track in tracks]

    def decode(
        self, decoder: Callable[[np.ndarray], np.ndarray], temperature: float = 1
    ) -> list[np.ndarray]:
        return [decoder(model.log_softmax(logits, temperature)) for logits in self.logits]

    def scores(self, paths: Sequence[np.ndarray], at_frame_edges: bool = False) -> SongScores:
        scores = {}
        for number, (track, path) in enumerate(zip(self.tracks, paths, strict=True)):
            if at_frame_edges:
                chords = Regions.from_frames(FILTERED.edges(len(path)), path, MAJMIN.labels)
            else:
                chords = model.chord_regions(path, self.logits[number])
            scores[str(number)] = score(track.reference, tile(chords, track.signal))
        return scores

    def paths(self, temporal: str = "2-gram", temperature: float = 1) -> list[np.ndarray]:
        decoder = partial(model.TemporalModel.named(temporal, self.arrays).decode, beam=BEAM)
        return self.decode(decoder, temperature)


def load_tracks(songs: Sequence[Song]) -> list[Track]:
    tracks = []
    for song, audio in zip(songs, require_audio(songs, "korzeniowski"), strict=True):
        signal = read_file(audio, [FILTERED])
        spectrogram = np.log1p(signal.spectrogram(FILTERED))
        tracks.append(Track(song.chords, replace(signal, samples=np.empty(0)), spectrogram))
    return tracks


def comparison(title: str, variants: Mapping[str, SongScores]) -> Iterator[Row]:
    """Each variant's majmin, and how far it is above the first."""
    first, baseline = next(iter(variants.items()))
    yield title, "majmin", f"Less that of {first} (95% interval)"
    for name, scores in variants.items():
        majmin = overall(scores.values())["majmin"]
        yield name, f"{majmin:.3f}", "" if name == first else gain(scores, baseline)


def temperature_table(experiment: Experiment) -> Iterator[Row]:
    variants = {
        f"T = {t:g}": experiment.scores(experiment.paths(temperature=t)) for t in TEMPERATURES
    }
    return comparison("Temperature, with the 2-gram", variants)


def timing_table(experiment: Experiment) -> Iterator[Row]:
    paths = experiment.paths()
    variants = {
        "frame edges": experiment.scores(paths, at_frame_edges=True),
        "interpolated and delayed": experiment.scores(paths),
    }
    return comparison("Times of changes, with the 2-gram", variants)


def beam_table(experiment: Experiment) -> Iterator[Row]:
    durations = model.TemporalModel.named("none", experiment.arrays).durations
    language = model.language_model(experiment.arrays, model.BEAM_ORDER)
    exact = experiment.decode(partial(decode_exactly, durations=durations, language=language))
    variants = {"exact": experiment.scores(exact)}
    for width in (BEAM // 64, BEAM // 8, BEAM):
        decoder = partial(decode_in_beam, durations=durations, language=language, width=width)
        variants[f"beam of {width}"] = experiment.scores(experiment.decode(decoder))
    return comparison("5-gram decoder", variants)


def model_table(experiment: Experiment, others: Sequence[Path]) -> Iterator[Row]:
    variants = {"this model": experiment.scores(experiment.paths("5-gram"))}
    for path in others:
        other = Experiment(experiment.tracks, model.load_arrays(path))
        variants[f"`{path}`"] = other.scores(other.paths("5-gram"))
    return comparison("Model", variants)


def perplexity_table(songs: Sequence[Song], arrays: Arrays) -> Iterator[Row]:
    counts = count_changes(songs)
    languages = [model.language_model(arrays, order) for order in model.ORDERS]
    languages.insert(0, NGramModel.uniform(len(MAJMIN)))
    yield "", *model.TEMPORAL_MODELS[1:]
    yield "Pseudo-count", "", *(f"{count:g}" for count in arrays["pseudo_counts"])
    yield "Log-perplexity", *(f"{language.log_perplexity(counts):.3f}" for language in languages)


def smoothing_table(tracks: Sequence[Track], words: Sequence[str]) -> Iterator[Row]:
    variants = {}
    with tempfile.TemporaryDirectory() as folder:
        output = str(Path(folder, "model.npz"))
        for name, smoothing in SMOOTHINGS.items():
            run_job(make_job("korzeniowski", [*words, "-o", output, "--smoothing", *smoothing]))
            experiment = Experiment(tracks, model.load_arrays(output))
            variants[name] = experiment.scores(experiment.paths())
    return comparison("Target smoothing, with the 2-gram", variants)


def leadsheet_table(songs: Sequence[Song], arrays: Arrays) -> Iterator[Row]:
    """leadsheet's own decoder against these, on its network's triad probabilities."""
    plugin = Leadsheet(vocabulary="majmin")
    examples = load_examples(songs, FeatureCache(None))
    posteriorss = [plugin.model.predict(example.chroma) for example in examples]

    def scores(decode: Callable[[Posteriors], Decoded]) -> SongScores:
        return {
            song.name: score(
                example.chords, plugin.model.regions(decode(posteriors), example.first_frame)
            )
            for song, example, posteriors in zip(songs, examples, posteriorss, strict=True)
        }

    def hierarchical(temporal: model.TemporalModel, posteriors: Posteriors) -> Decoded:
        path = temporal.decode(np.log(sum_to(MAJMIN, posteriors.chords)), BEAM)
        edges = np.flatnonzero(np.diff(path, prepend=-1, append=-1))
        return Decoded(edges, [MAJMIN.chords[c] for c in path[edges[:-1]]], np.ones(len(edges) - 1))

    variants = {"`leadsheet`'s own": scores(plugin.decode)}
    for name in ("durations", "2-gram", "5-gram"):
        variants[name] = scores(partial(hierarchical, model.TemporalModel.named(name, arrays)))
    return comparison("Decoder", variants)


def print_section(title: str, rows: Iterator[Row]) -> None:
    print(f"### {title}\n")
    print_table(rows)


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
    add("--against", nargs="+", type=Path, metavar="MODEL", help="other models to compare with")
    add(
        "--train",
        nargs=argparse.REMAINDER,
        help="all that follows goes to chordplugins train, once for each kind of smoothing",
    )
    arguments = parser.parse_args(argv)
    arrays, tracks = model.load_arrays(arguments.model), load_tracks(load_corpus(arguments.corpus))
    minutes = sum(len(track.spectrogram) for track in tracks) / FRAME_RATE / 60
    title = f"Majmin on {arguments.corpus.name} ({len(tracks)} songs, {minutes:.0f} minutes)"
    experiment = Experiment(tracks, arrays)
    print_section(title, temperature_table(experiment))
    print_table(timing_table(experiment))
    if arguments.against:
        print_table(model_table(experiment, arguments.against))
    if arguments.labels:
        labelled = load_corpus(arguments.labels, "test", labels_only=True)
        print_section(
            f"Language models on {arguments.labels.name}", perplexity_table(labelled, arrays)
        )
    if arguments.exact:
        spread = tracks[:: max(len(tracks) // arguments.exact, 1)][: arguments.exact]
        print_section(f"The beam, on {len(spread)} songs", beam_table(Experiment(spread, arrays)))
    if arguments.leadsheet:
        songs = load_corpus(arguments.leadsheet, "dev")
        print_section(f"leadsheet on {arguments.leadsheet.name}", leadsheet_table(songs, arrays))
    if arguments.train:
        print_section(
            "Target smoothing, after a short training", smoothing_table(tracks, arguments.train)
        )


if __name__ == "__main__":
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"korzeniowski: {error}")
