"""Korzeniowski and Widmer, "Automatic chord recognition with higher-order harmonic language
modelling", EUSIPCO 2018."""

from functools import cached_property

import numpy as np

from chordplugins.decoding.durations import MOST_STATES
from chordplugins.features.signal import Signal
from chordplugins.harmony import MAJMIN
from chordplugins.methods.korzeniowski.model import (
    TEMPORAL_MODELS,
    TemporalModel,
    chord_regions,
    load_arrays,
    log_softmax,
)
from chordplugins.methods.korzeniowski.network import Network
from chordplugins.methods.korzeniowski.spectrogram import FILTERED, chromagrams
from chordplugins.parameters import Parameter
from chordplugins.plugin import Plugin, Results
from chordplugins.results import Grid, Regions


class Korzeniowski(Plugin):
    identifier = "korzeniowski"
    name = "Korzeniowski and Widmer 2018"
    description = "Major and minor triads from a convolutional network, durations and chord N-grams"
    trainer = "chordplugins.training.korzeniowski"
    parameters = (
        Parameter.choice(
            "temporal",
            "Temporal model",
            "What joins frames into chords: nothing, durations, or durations and a language model",
            default="5-gram",
            choices=TEMPORAL_MODELS,
        ),
        Parameter.number(
            "temperature",
            "Softmax temperature",
            "Higher trusts the network less and the temporal model more, and gives fewer changes",
            default=1,
            minimum=0.1,
            maximum=10,
        ),
        Parameter.integer(
            "states",
            "Duration states",
            "K, the length of the duration chain; a chord lasts at least K tenths of a second",
            default=2,
            minimum=1,
            maximum=MOST_STATES,
        ),
        Parameter.integer(
            "beam",
            "Beam width",
            "How many states the 5-gram follows in each frame; the others are decoded exactly",
            default=256,
            minimum=1,
            maximum=4096,
        ),
        Parameter.path(
            "model", "Model", "A file from chordplugins train, in place of the shipped one"
        ),
    )
    streamed = (FILTERED,)
    needs_samples = False

    def prepare(self) -> None:
        _ = self._models

    def analyse(self, signal: Signal) -> Results:
        network, temporal = self._models
        spectrogram = signal.spectrogram(FILTERED)
        logits = network.logits(np.log1p(spectrogram))
        scores = log_softmax(logits, self.settings["temperature"])
        path = temporal.decode(scores, self.settings["beam"])
        edges = FILTERED.edges(len(spectrogram))
        chroma, bass = chromagrams(spectrogram)
        return {
            "chords": chord_regions(path, logits),
            "chroma": Grid.from_frames(edges, chroma, signal.duration),
            "basschroma": Grid.from_frames(edges, bass, signal.duration),
            "subchords": Regions.from_frames(edges, scores.argmax(axis=1), MAJMIN.labels),
        }

    @cached_property
    def _models(self) -> tuple[Network, TemporalModel]:
        arrays = load_arrays(self.settings["model"])
        temporal = TemporalModel.named(self.settings["temporal"], arrays, self.settings["states"])
        return Network(arrays), temporal
