"""Bello and Pickens, "A robust mid-level representation for harmonic content in music signals",
ISMIR 2005. Section numbers are the paper's."""

from string import ascii_uppercase

import numpy as np

from chordplugins.decoding.baum_welch import Chain, expect, maximise
from chordplugins.decoding.gaussians import BELLO_TRIAD, Gaussians, triad_covariances
from chordplugins.decoding.histogram_sections import find_sections
from chordplugins.decoding.transitions import circle_of_fifths_transitions, random_transitions
from chordplugins.decoding.viterbi import viterbi
from chordplugins.features import tactus
from chordplugins.features.chroma import (
    fold,
    fold_bass,
    normalise,
    pitch_to_hz,
    shift_bins,
    taper,
    to_semitones,
)
from chordplugins.features.constant_q import ConstantQ
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates
from chordplugins.features.tuning import peak_tuning
from chordplugins.harmony import MAJMIN
from chordplugins.methods._outputs import TUNING, Chromagram
from chordplugins.parameters import Parameter
from chordplugins.plugin import Output, Plugin, Results
from chordplugins.results import Regions

_LOWEST = 43  # 98 Hz; 69 semitones reach 5250 Hz
_CONSTANT_Q = ConstantQ(_LOWEST - 1 / 3, bins=69 * 3, per_semitone=3, length=8192)
_SPECTRUM = FrameTransform(8192, 1024, _CONSTANT_Q)

# The paper leaves these open; docs/bello.md says how they were chosen.
_COMPRESSION = 1000
_RISE_BINS = 18
_ROLLOFF_ORDER = 3
_MEAN, _CONTRAST = 1.5, 0.4
_SHARPNESS = 1.3
_ITERATIONS = 2
_VARIANCE_FLOOR = 1e-3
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
            "Above this frequency the spectrum fades out of the chroma; 5250 keeps nearly all",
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
    )
    outputs = (
        TUNING,
        Output(
            "sections", "Sections", "Passages with like chords: A, B, ...", "regions", "segment"
        ),
    )
    streamed = (_SPECTRUM,)

    def prepare(self) -> None:
        if self.settings["scope"] == "beat":
            tactus.mel_filters()

    def analyse(self, signal: Signal) -> Results:
        features = chromagram(signal, self.settings["rolloff"])
        if self.settings["scope"] == "beat":
            beats = tactus.beat_edges(signal)
            features = _by_the_beat(features, beats)
        else:
            beats = tactus.subdivide(np.array([0, signal.duration]), tactus.USUAL_BEAT)
        chain, scores = self._train(_observations(features.chroma))
        chords = viterbi(scores, np.log(chain.transitions), np.log(chain.initial))
        return {
            **features.results(chords, scores.argmax(axis=1), MAJMIN.labels, signal.duration),
            "sections": lambda finished: self._sections(finished, beats),
        }

    def _initial_model(self) -> tuple[Chain, Gaussians]:
        """Section 4.2."""
        by_fifths = self.settings["transitions"] == "fifths"
        transitions = circle_of_fifths_transitions() if by_fifths else random_transitions(24)
        covariances = triad_covariances(*_COVARIANCES[self.settings["covariance"]])
        return Chain.starting_anywhere(transitions), Gaussians(chord_templates(MAJMIN), covariances)

    def _train(self, observations: np.ndarray) -> tuple[Chain, np.ndarray]:
        """Section 4.3: the chain after Baum-Welch, and the scores of the observations."""
        chain, gaussians = self._initial_model()
        scores = _SHARPNESS * gaussians.log_densities(observations)
        for _ in range(_ITERATIONS):
            expectation = expect(scores, chain)
            chain = maximise([expectation])
            if self.settings["training"] == "all":
                gaussians = Gaussians.fit(observations, expectation.posteriors, _VARIANCE_FLOOR)
                scores = gaussians.log_densities(observations)
        return chain, scores

    def _sections(self, chords: Regions, beats: np.ndarray) -> Regions:
        """Section 6."""
        edges, labels = np.append(chords.intervals[:, 0], beats[-1]), chords.labels
        if self.settings["histograms"] == "raw":
            middles = (beats[:-1] + beats[1:]) / 2
            edges, labels = beats, [labels[index] for index in chords.index_at(middles)]
        types, length = self.settings["section_types"], self.settings["histogram_length"]
        return Regions.from_frames(edges, find_sections(labels, types, length), ascii_uppercase)


def chromagram(signal: Signal, rolloff: float) -> Chromagram:
    """Sections 3.1 and 3.2. The sums within semitones, being linear, are taken here too."""
    spectrum = np.log1p(_COMPRESSION * signal.spectrogram(_SPECTRUM))
    hz = pitch_to_hz(_CONSTANT_Q.pitches)
    gains = taper(len(hz), _RISE_BINS) / (1 + (hz / rolloff) ** _ROLLOFF_ORDER).astype(np.float32)
    # Compression lifts the floor, so a pitch class with more gain would always seem to sound.
    chroma = fold(spectrum * gains, _LOWEST, 3) / fold(gains[None], _LOWEST, 3)
    tuning = peak_tuning(chroma)
    chroma = to_semitones(_low_pass(shift_bins(chroma, 3 * tuning)))
    bass = fold_bass(to_semitones(shift_bins(spectrum[:, :48], 3 * tuning)), _LOWEST)
    return Chromagram(_SPECTRUM.edges(len(chroma)), chroma, bass, tuning)


def _low_pass(chroma: np.ndarray) -> np.ndarray:
    padded = np.pad(chroma, ((1, 1), (0, 0)), mode="edge")
    return (padded[:-2] + 2 * chroma + padded[2:]) / 4


def _by_the_beat(frames: Chromagram, beats: np.ndarray) -> Chromagram:
    """Sections 3.3 and 3.4."""
    chroma = tactus.mean_within(frames.chroma, frames.edges, beats)
    bass = tactus.mean_within(frames.bass, frames.edges, beats)
    return Chromagram(beats, chroma, bass, frames.tuning)


def _observations(chroma: np.ndarray) -> np.ndarray:
    """Chroma on the scale of the unit templates: a fixed mean, and a fixed contrast about it.

    Under the full covariance a chord's fifth counts only through what it would cost outside the
    triad, so pitch classes that do not sound must stay well above 0.
    """
    return _MEAN + _CONTRAST * normalise(chroma - chroma.mean(axis=1, keepdims=True), 2)
