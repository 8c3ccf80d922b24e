"""Papadopoulos and Peeters, "Large-scale study of chord estimation algorithms based on chroma
representation and HMM", CBMI 2007. Section numbers are the paper's."""

import warnings
from functools import cached_property

import numpy as np

from chordplugins.decoding.gaussians import (
    BELLO_TRIAD,
    PAPADOPOULOS_TRIAD,
    Gaussians,
    triad_covariances,
)
from chordplugins.decoding.transitions import circle_of_fifths_transitions, key_profile_transitions
from chordplugins.decoding.viterbi import viterbi
from chordplugins.errors import ChordPluginsWarning
from chordplugins.features import semitones
from chordplugins.features.chroma import fold, fold_bass, median_filter, normalise, taper
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates, correlations
from chordplugins.harmony import MAJMIN
from chordplugins.methods._checks import check_statistics
from chordplugins.methods._outputs import TUNING, Chromagram
from chordplugins.models.modelfile import load_model
from chordplugins.parameters import Parameter
from chordplugins.plugin import Plugin, Results

_MEDIAN_FRAMES = 5
_LOUDNESS_EXPONENT = 0.5
_GAINS = taper(len(semitones.PITCHES), rise=2, fall=12)
_DELAY = 0.06  # seconds: a long window hears an attack early, over the decay of the chord before
# The balance of log probabilities, whose ranges differ a hundredfold between the methods.
_OBSERVATION_WEIGHTS = {1: 0.04, 2: 0.02, 3: 1.0}
_TRANSITION_WEIGHTS = {"A": 0.5, "B": 2.0, "C": 0.04, "D": 0.03}
# Without these, a distant chord is often reached by one frame of a chord that lies between the two.
_CHANGE_PENALTIES = {1: 0.25, 2: 0.15, 3: 0.1}
_MODEL_SHAPES = {
    "means": (2, 12),
    "covariances": (2, 12, 12),
    "transitions_c": (24, 24),
    "transitions_d": (24, 24),
}


class Papadopoulos(Plugin):
    identifier = "papadopoulos"
    name = "Papadopoulos and Peeters 2007"
    description = "Major and minor triads from harmonic chord templates and a hidden Markov model"
    trainer = "chordplugins.training.papadopoulos"
    parameters = (
        Parameter.choice(
            "observations",
            "Observation method",
            "1: trained Gaussians; 2: Gaussians from theory; 3: correlation with templates",
            default=3,
            choices=(1, 2, 3),
        ),
        Parameter.choice(
            "harmonics",
            "Harmonics",
            "How many harmonics of each note observation methods 2 and 3 include",
            default=6,
            choices=(1, 4, 6),
        ),
        Parameter.choice(
            "transitions",
            "Transition method",
            "A: circle of fifths; B: key profiles; C: trained by EM; D: counted in annotations",
            default="B",
            choices=("A", "B", "C", "D"),
        ),
        Parameter.path("model", "Model", "Your own parameters for methods 1, C and D"),
    )
    outputs = (TUNING,)
    streamed = (semitones.DFT,)

    def prepare(self) -> None:
        _ = self._model
        is_trained = self.settings["observations"] == 1 or self.settings["transitions"] in "CD"
        if self.settings["model"] and not is_trained:
            message = "the model is used only with observations=1, or transitions=C or D"
            warnings.warn(f"{self.settings['model']}: {message}", ChordPluginsWarning, stacklevel=2)

    def analyse(self, signal: Signal) -> Results:
        features = chromagram(signal)
        scores = self._observation_scores(features.chroma)
        chords = self._decode(scores, self._transitions())
        return features.results(chords, scores.argmax(axis=1), MAJMIN.labels, signal.duration)

    def _observation_scores(self, chroma: np.ndarray) -> np.ndarray:
        """Section 3.3.2."""
        method, harmonics = self.settings["observations"], self.settings["harmonics"]
        if method == 1:
            on_c = Gaussians(self._model["means"], self._model["covariances"])
            return on_c.at_all_roots().log_densities(chroma)
        return (_theory_scores if method == 2 else _correlation_scores)(chroma, harmonics)

    def _transitions(self) -> np.ndarray:
        """Section 3.3.3."""
        method = self.settings["transitions"]
        if method == "A":
            return circle_of_fifths_transitions()
        if method == "B":
            return key_profile_transitions()
        return self._model[f"transitions_{method.lower()}"]

    def _decode(self, scores: np.ndarray, transitions: np.ndarray) -> np.ndarray:
        """Section 3.3.4."""
        method = self.settings["observations"]
        moves = _TRANSITION_WEIGHTS[self.settings["transitions"]] * np.log(transitions)
        moves -= _CHANGE_PENALTIES[method] * (1 - np.eye(len(moves)))
        return viterbi(_OBSERVATION_WEIGHTS[method] * scores, moves)

    @cached_property
    def _model(self) -> dict[str, np.ndarray]:
        model = load_model(self.settings["model"], self.identifier, _MODEL_SHAPES)
        check_statistics(self.settings["model"], model, "transitions_c", "transitions_d")
        return model


def chromagram(signal: Signal) -> Chromagram:
    """Sections 3.1 and 3.2. Each frame of chroma has length 1."""
    magnitudes = signal.spectrogram(semitones.DFT)
    tuning = semitones.best_fitting_tuning(magnitudes)
    notes = median_filter(semitones.semitone_spectrum(magnitudes, tuning), _MEDIAN_FRAMES)
    notes **= _LOUDNESS_EXPONENT
    edges = semitones.DFT.edges(len(notes))
    edges[1:] += _DELAY
    lowest = semitones.PITCHES[0]
    chroma = normalise(fold(notes * _GAINS, lowest), 2)
    return Chromagram(edges, chroma, fold_bass(notes, lowest), tuning)


def _theory_scores(chroma: np.ndarray, harmonics: int) -> np.ndarray:
    """Method 2. Without harmonics it is Bello and Pickens's model."""
    means = chord_templates(MAJMIN, harmonics)
    if harmonics == 1:
        covariances = triad_covariances(BELLO_TRIAD, 0.2)
    else:
        covariances = triad_covariances(PAPADOPOULOS_TRIAD, 0.1, harmonics)
    return Gaussians(means, covariances).log_densities(chroma * np.linalg.norm(means[0]))


def _correlation_scores(chroma: np.ndarray, harmonics: int) -> np.ndarray:
    """Method 3: pseudo-probabilities, which are all equal for a silent frame."""
    fits = correlations(chroma, chord_templates(MAJMIN, harmonics))
    return np.log(normalise(fits + 1e-6, 1))
