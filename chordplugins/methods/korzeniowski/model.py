"""Loading korzeniowski's model file, and decoding with its duration and language models."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from chordplugins.decoding.durations import DurationModel
from chordplugins.decoding.hierarchical import decode_exactly, decode_in_beam
from chordplugins.decoding.ngrams import Counts, NGramModel
from chordplugins.errors import ModelError
from chordplugins.harmony import MAJMIN
from chordplugins.methods.korzeniowski import network, spectrogram
from chordplugins.models.modelfile import load_model, shipped_model
from chordplugins.results import Regions

ORDERS = (2, 3, 4, 5)
TEMPORAL_MODELS = ("none", "durations", *(f"{order}-gram" for order in ORDERS))
#: Shorter N-grams are decoded exactly.
BEAM_ORDER = 5
# How early the network hears an attack, on synthesised chords.
_EARLINESS_SECONDS = 0.04


def load_arrays(path: str | os.PathLike[str] | None) -> dict[str, np.ndarray]:
    """The checked arrays of a model file, or of the shipped one."""
    shapes = {
        **network.shapes(spectrogram.filters().shape[1], len(MAJMIN)),
        "mean_frames": (),
        "grams": (None, ORDERS[-1]),
        "gram_times": (None,),
        "pseudo_counts": (len(ORDERS),),
    }
    arrays = load_model(path, "korzeniowski", shapes)
    grams, times = arrays["grams"], arrays["gram_times"]
    counted = len(grams) == len(times) and grams.dtype.kind in "iu"
    positive = (arrays[name] > 0 for name in ("mean_frames", "gram_times", "pseudo_counts"))
    if not (
        counted and all(map(np.all, positive)) and ((grams >= 0) & (grams < len(MAJMIN))).all()
    ):
        source = path or shipped_model("korzeniowski")
        raise ModelError(f"{source}: damaged model: its temporal models are out of range")
    return arrays


def language_model(arrays: Mapping[str, np.ndarray], order: int) -> NGramModel:
    counts = Counts(arrays["grams"].astype(np.intp), arrays["gram_times"]).in_every_key(MAJMIN)
    pseudo_count = float(arrays["pseudo_counts"][ORDERS.index(order)])
    return NGramModel.estimate(counts, len(MAJMIN), order, pseudo_count)


def log_softmax(logits: np.ndarray, temperature: float) -> np.ndarray:
    scaled = (logits - logits.max(axis=1, keepdims=True)) / temperature
    return scaled - np.log(np.exp(scaled).sum(axis=1, keepdims=True))


def chord_regions(path: np.ndarray, logits: np.ndarray) -> Regions:
    """The chords of ``path``, with their changes timed more finely than the 100 ms frames.

    Each change is put between two frames' centres, where the old and new chords' logits cross.
    """
    edges = spectrogram.FILTERED.edges(len(path))
    after = np.flatnonzero(np.diff(path)) + 1
    old, new = path[after - 1], path[after]
    lead = np.maximum(logits[after - 1, old] - logits[after - 1, new], 0) + 0.01
    lag = np.maximum(logits[after, new] - logits[after, old], 0) + 0.01
    edges[after] += (lead / (lead + lag) - 0.5) / spectrogram.FRAME_RATE + _EARLINESS_SECONDS
    return Regions.from_frames(edges, path, MAJMIN.labels)


@dataclass(frozen=True)
class TemporalModel:
    """One of `TEMPORAL_MODELS`; ``none`` has no ``language``."""

    durations: DurationModel
    language: NGramModel | None

    @classmethod
    def named(cls, name: str, arrays: Mapping[str, np.ndarray], states: int = 2) -> TemporalModel:
        durations = DurationModel.with_mean(float(arrays["mean_frames"]), states)
        if name == "none":
            return cls(durations, None)
        if name == "durations":
            return cls(durations, NGramModel.uniform(len(MAJMIN)))
        return cls(durations, language_model(arrays, int(name.removesuffix("-gram"))))

    def decode(self, scores: np.ndarray, beam: int) -> np.ndarray:
        if self.language is None:
            return scores.argmax(axis=1)
        if self.language.order < BEAM_ORDER:
            return decode_exactly(scores, self.durations, self.language)
        return decode_in_beam(scores, self.durations, self.language, beam)
