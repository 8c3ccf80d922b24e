"""Mauch and Dixon, "A discrete mixture model for chord labelling", ISMIR 2008. The paper's steps
are here and in `printed`, and our changes to them in `tuned`."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from chordplugins.decoding.transitions import with_durations
from chordplugins.decoding.viterbi import viterbi
from chordplugins.features.signal import Signal
from chordplugins.methods._checks import check_statistics
from chordplugins.methods._outputs import TUNING
from chordplugins.methods.mauch.printed import (
    COMPONENTS,
    SPECTRA,
    TYPES,
    VOCABULARY,
    Printed,
    locally_likely,
    subchord_scores,
)
from chordplugins.methods.mauch.tuned import Tuned
from chordplugins.models.modelfile import load_model
from chordplugins.parameters import Parameter
from chordplugins.plugin import Plugin, Results

_DUPLICATES = 3
_MODEL_SHAPES = {
    "weights": (TYPES, COMPONENTS),
    "means": (TYPES, COMPONENTS, 12),
    "covariances": (TYPES, COMPONENTS, 12, 12),
    "emissions": (2, len(VOCABULARY), len(VOCABULARY)),
    "bigram": (len(VOCABULARY), len(VOCABULARY)),
    "mean_frames": (),
    "tuned": (),
}


class Mauch(Plugin):
    identifier = "mauch"
    name = "Mauch and Dixon 2008"
    description = "Five chord types, each a mixture of subchords, with the bass and durations"
    trainer = "chordplugins.training.mauch"
    parameters = (
        Parameter.switch(
            "bass", "Bass", "Favour the subchords that hold the bass note", default=True
        ),
        Parameter.switch(
            "duplicate_states",
            "Duplicate states",
            "Three states for each chord, which make short chords unlikely",
            default=True,
        ),
        Parameter.switch(
            "local_search",
            "Local search",
            "Decode only among the chords that are the most likely somewhere in the piece",
            default=True,
        ),
        Parameter.path("model", "Model", "Your own trained parameters"),
    )
    outputs = (TUNING,)
    streamed = (SPECTRA,)
    needs_samples = False

    @cached_property
    def steps(self) -> Printed:
        """The steps that the model was fitted to: ours, or the paper's."""
        return Tuned() if self._model["tuned"] else Printed()

    def prepare(self) -> None:
        _ = self._model

    def analyse(self, signal: Signal) -> Results:
        features = self.steps.chromagram(signal)
        with_bass = self.settings["bass"]
        scores = subchord_scores(features.chroma, self._model)
        if with_bass:
            scores += self.steps.bass_scores(features.bass)  # equation 7
        subchords = scores.argmax(axis=1)  # equations 5 and 8
        emissions = self._model["emissions"][int(with_bass)].T[subchords]  # equation 14
        searching = self.settings["local_search"]
        chords = locally_likely(emissions) if searching else np.arange(len(VOCABULARY))
        path = self._decode(emissions, chords)
        return features.results(path, subchords, VOCABULARY.labels, signal.duration)

    def _decode(self, emissions: np.ndarray, chords: np.ndarray) -> np.ndarray:
        """Sections 3 and 4.2: the most likely sequence of ``chords``."""
        copies = _DUPLICATES if self.settings["duplicate_states"] else 1
        changes = self._model["bigram"][np.ix_(chords, chords)] * (1 - np.eye(len(chords)))
        transitions = with_durations(changes, float(self._model["mean_frames"]), copies)
        states = chords.repeat(copies)
        initial = np.where(np.arange(len(states)) % copies, -np.inf, 0)
        scores = self.steps.emission_scores(emissions)
        with np.errstate(divide="ignore"):
            return states[viterbi(scores[:, states], np.log(transitions), initial)]

    @cached_property
    def _model(self) -> dict[str, np.ndarray]:
        path = self.settings["model"]
        model = load_model(path, self.identifier, _MODEL_SHAPES, [_from_format_1])
        check_statistics(path, model, "weights", "emissions", "bigram", "mean_frames")
        return model


def _from_format_1(_: object, arrays: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Every model of format 1 was fitted to the paper's features."""
    return {**arrays, "tuned": np.array(False)}
