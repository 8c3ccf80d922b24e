"""Papadopoulos and Peeters, "Large-scale study of chord estimation algorithms based on chroma
representation and HMM", CBMI 2007. The paper's steps are here and in `printed`, and our changes to
them in `tuned`."""

import warnings
from functools import cached_property

import numpy as np

from chordplugins.decoding.gaussians import Gaussians
from chordplugins.decoding.transitions import circle_of_fifths_transitions, key_profile_transitions
from chordplugins.errors import ChordPluginsWarning, ModelError
from chordplugins.features import semitones
from chordplugins.features.signal import Signal
from chordplugins.harmony import MAJMIN
from chordplugins.methods._checks import check_statistics
from chordplugins.methods._outputs import TUNING
from chordplugins.methods._variants import VARIANT
from chordplugins.methods.papadopoulos.printed import Printed, correlation_scores, theory_scores
from chordplugins.methods.papadopoulos.tuned import Tuned
from chordplugins.models.modelfile import check_arrays, load_model, shipped_model
from chordplugins.parameters import Parameter
from chordplugins.plugin import NOTATION, Plugin, Results

# Each variant has its own of these, fitted to its chroma.
_FITTED_SHAPES = {"means": (2, 12), "covariances": (2, 12, 12), "transitions_c": (24, 24)}
_MODEL_SHAPES = {**_FITTED_SHAPES, "transitions_d": (24, 24)}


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
        NOTATION,
        VARIANT,
    )
    outputs = (TUNING,)
    streamed = (semitones.DFT,)
    needs_samples = False

    @cached_property
    def steps(self) -> Printed:
        """The steps of the variant that the settings choose."""
        return Printed() if self.settings["variant"] == "printed" else Tuned()

    def prepare(self) -> None:
        _ = self._model
        is_trained = self.settings["observations"] == 1 or self.settings["transitions"] in "CD"
        if self.settings["model"] and not is_trained:
            message = "the model is used only with observations=1, or transitions=C or D"
            warnings.warn(f"{self.settings['model']}: {message}", ChordPluginsWarning, stacklevel=2)

    def analyse(self, signal: Signal) -> Results:
        features = self.steps.chromagram(signal)
        scores = self._observation_scores(features.chroma)
        method, matrix = self.settings["observations"], self.settings["transitions"]
        chords = self.steps.decode(scores, self._transitions(), method, matrix)
        return features.results(chords, scores.argmax(axis=1), MAJMIN.labels, signal.duration)

    def _observation_scores(self, chroma: np.ndarray) -> np.ndarray:
        """Section 3.3.2."""
        method, harmonics = self.settings["observations"], self.settings["harmonics"]
        if method == 1:
            on_c = Gaussians(self._model["means"], self._model["covariances"])
            return on_c.at_all_roots().log_densities(chroma)
        return (theory_scores if method == 2 else correlation_scores)(chroma, harmonics)

    def _transitions(self) -> np.ndarray:
        """Section 3.3.3."""
        method = self.settings["transitions"]
        if method == "A":
            return circle_of_fifths_transitions()
        if method == "B":
            return key_profile_transitions(self.steps.correlation_offset)
        return self._model[f"transitions_{method.lower()}"]

    @cached_property
    def _model(self) -> dict[str, np.ndarray]:
        path = self.settings["model"] or shipped_model(self.identifier)
        model = load_model(path, self.identifier, _MODEL_SHAPES)
        if self.settings["observations"] == 1 or self.settings["transitions"] == "C":
            prefix = self.steps.model_prefix
            if f"{prefix}means" not in model:
                raise ModelError(f"{path}: has nothing for variant=printed; train it again")
            check_arrays(
                path, model, {prefix + name: size for name, size in _FITTED_SHAPES.items()}
            )
            model |= {name: model[prefix + name] for name in _FITTED_SHAPES}
        check_statistics(str(path), model, "transitions_c", "transitions_d")
        return model
