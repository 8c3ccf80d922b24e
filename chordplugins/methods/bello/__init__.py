"""Bello and Pickens, "A robust mid-level representation for harmonic content in music signals",
ISMIR 2005. The paper's steps are here and in `printed`, and our changes to them in `tuned`."""

from collections.abc import Iterable
from functools import cached_property
from string import ascii_uppercase

import numpy as np

from chordplugins.decoding.baum_welch import Chain
from chordplugins.decoding.gaussians import BELLO_TRIAD, Gaussians, triad_covariances
from chordplugins.decoding.histogram_sections import find_sections
from chordplugins.decoding.transitions import circle_of_fifths_transitions, random_transitions
from chordplugins.decoding.viterbi import viterbi
from chordplugins.features import tactus
from chordplugins.features.frames import FrameTransform
from chordplugins.features.onsets import BAND_SPECTRA
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates
from chordplugins.harmony import MAJMIN
from chordplugins.methods._beats import TRACKER, find_beats, prepare_tracker
from chordplugins.methods._outputs import TUNING
from chordplugins.methods._variants import VARIANT, warn_if_unused
from chordplugins.methods.bello.printed import SPECTRUM, Printed, by_the_beat
from chordplugins.methods.bello.tuned import Tuned
from chordplugins.parameters import Parameter
from chordplugins.plugin import NOTATION, Output, Plugin, Results
from chordplugins.results import Regions

_COVARIANCES = {
    "diagonal": (np.eye(3), 1.0),
    "weighted": (np.eye(3), 0.2),
    "full": (np.array(BELLO_TRIAD), 0.2),
}


class Bello(Plugin):
    identifier = "bello"
    name = "Bello and Pickens 2005"
    description = "Major and minor triads by the beat, from a model that adapts to the piece"
    parameters = (
        Parameter.choice(
            "scope",
            "Feature scope",
            "One observation for each beat, or for each frame of 93 ms",
            default="beat",
            choices=("beat", "frame"),
        ),
        Parameter.choice(
            "transitions",
            "Initial transitions",
            "By distance on the circle of fifths, or random",
            default="fifths",
            choices=("fifths", "random"),
        ),
        Parameter.choice(
            "covariance",
            "Initial covariance",
            "diagonal: all ones; weighted: less outside the triad; full: its notes correlate too",
            default="full",
            choices=tuple(_COVARIANCES),
        ),
        Parameter.choice(
            "training",
            "Training on the piece",
            "transitions: the initial and transition probabilities; all: the Gaussians too",
            default="transitions",
            choices=("transitions", "all"),
        ),
        Parameter.number(
            "rolloff",
            "Treble roll-off",
            "Above this frequency the spectrum fades out; 5250 keeps nearly all (tuned only)",
            default=400,
            minimum=100,
            maximum=5250,
            unit="Hz",
        ),
        Parameter.choice(
            "histograms",
            "Section histograms",
            "Count the label of every beat (raw), or each chord once (collapsed)",
            default="collapsed",
            choices=("raw", "collapsed"),
        ),
        Parameter.integer(
            "histogram_length",
            "Histogram length",
            "The beats or chords in each histogram; fewer give shorter sections",
            default=8,
            minimum=2,
            maximum=128,
        ),
        Parameter.integer(
            "section_types",
            "Section types",
            "The most kinds of section to tell apart",
            default=3,
            minimum=1,
            maximum=12,
        ),
        NOTATION,
        TRACKER,
        VARIANT,
    )
    outputs = (
        TUNING,
        Output(
            "sections", "Sections", "Passages with like chords: A, B, ...", "regions", "segment"
        ),
    )
    streamed = (SPECTRUM,)

    @cached_property
    def needs_samples(self) -> bool:  # type: ignore[override]
        return self.settings["tracker"] == "librosa"

    def streamed_for(self, outputs: Iterable[str] | None) -> tuple[FrameTransform, ...]:
        if self.settings["scope"] == "beat" and self.settings["tracker"] == "builtin":
            return (*self.streamed, BAND_SPECTRA)
        return self.streamed

    @cached_property
    def steps(self) -> Printed:
        """The steps of the variant that the settings choose."""
        if self.settings["variant"] == "printed":
            return Printed()
        tuned = Tuned(rolloff=self.settings["rolloff"])
        return tuned.for_librosa() if self.settings["tracker"] == "librosa" else tuned

    def prepare(self) -> None:
        warn_if_unused(self, "rolloff")
        if self.settings["scope"] == "beat":
            prepare_tracker(self.settings["tracker"])

    def analyse(self, signal: Signal) -> Results:
        steps = self.steps
        features = steps.chromagram(signal)
        beats = np.empty(0)
        if self.settings["scope"] == "beat":
            beats = find_beats(signal, self.settings["tracker"])
            features = by_the_beat(features, steps.segments(beats, signal.duration))
        observations = steps.observations(features.chroma)
        selective = self.settings["training"] == "transitions"
        chain, scores = steps.train(*self._initial_model(), observations, selective)
        chords = viterbi(scores, np.log(chain.transitions), np.log(chain.initial))  # section 4.4
        return {
            **features.results(chords, scores.argmax(axis=1), MAJMIN.labels, signal.duration),
            "sections": lambda finished: self._sections(finished, beats, signal.duration),
        }

    def _initial_model(self) -> tuple[Chain, Gaussians]:
        """Section 4.2."""
        by_fifths = self.settings["transitions"] == "fifths"
        transitions = circle_of_fifths_transitions() if by_fifths else random_transitions(24)
        covariances = triad_covariances(*_COVARIANCES[self.settings["covariance"]])
        return Chain.starting_anywhere(transitions), Gaussians(chord_templates(MAJMIN), covariances)

    def _sections(self, chords: Regions, beats: np.ndarray, duration: float) -> Regions:
        """Section 6."""
        edges, labels = np.append(chords.intervals[:, 0], duration), chords.labels
        if self.settings["histograms"] == "raw":
            edges = tactus.beat_edges(beats, duration)
            middles = (edges[:-1] + edges[1:]) / 2
            labels = [labels[index] for index in chords.index_at(middles)]
        types, length = self.settings["section_types"], self.settings["histogram_length"]
        return Regions.from_frames(edges, find_sections(labels, types, length), ascii_uppercase)
