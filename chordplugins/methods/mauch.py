"""Mauch and Dixon, "A discrete mixture model for chord labelling", ISMIR 2008. Section and
equation numbers are the paper's."""

from functools import cached_property

import numpy as np

from chordplugins.decoding.gaussians import Gaussians
from chordplugins.decoding.transitions import with_durations
from chordplugins.decoding.viterbi import viterbi
from chordplugins.features.chroma import fold, median_filter, normalise
from chordplugins.features.constant_q import ConstantQ
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates
from chordplugins.features.tuning import phase_tuning
from chordplugins.harmony import Vocabulary
from chordplugins.methods._checks import check_statistics
from chordplugins.methods._outputs import TUNING, Chromagram
from chordplugins.models.modelfile import load_model
from chordplugins.parameters import Parameter
from chordplugins.plugin import Plugin, Results

VOCABULARY = Vocabulary(("maj", "min", "7", "dim", "sus4"))
TYPES = len(VOCABULARY.qualities) + 1  # the last is no chord
COMPONENTS = 3

_WINDOW = np.hamming(8192).astype(np.float32)
_LOWEST_MELODY, _LOWEST_BASS = 45, 33  # 110 and 55 Hz
_MELODY = ConstantQ(_LOWEST_MELODY - 1 / 3, bins=48 * 3, per_semitone=3, length=len(_WINDOW))
# The bass has one bin to a semitone; it is taken at all three tunings, and one set is kept.
_BASS = ConstantQ(_LOWEST_BASS - 1 / 3, bins=25 * 3, per_semitone=3, length=len(_WINDOW), width=3)
_BASS_WEIGHTS = np.interp(np.arange(25), (-1, 3, 17, 25), (0, 1, 1, 0))
_MEDIAN_FRAMES = 5
_DUPLICATES = 3
_SEARCH_WINDOW = np.exp(-(np.linspace(-2.5, 2.5, 30) ** 2) / 2)
_MODEL_SHAPES = {
    "weights": (TYPES, COMPONENTS),
    "means": (TYPES, COMPONENTS, 12),
    "covariances": (TYPES, COMPONENTS, 12, 12),
    "emissions": (2, len(VOCABULARY), len(VOCABULARY)),
    "bigram": (len(VOCABULARY), len(VOCABULARY)),
    "mean_frames": (),
}


def _spectra(frames: np.ndarray) -> np.ndarray:
    frames *= _WINDOW
    return np.hstack([_MELODY(frames), _BASS(frames)])


SPECTRA = FrameTransform(len(_WINDOW), 1024, _spectra)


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

    def prepare(self) -> None:
        _ = self._model

    def analyse(self, signal: Signal) -> Results:
        features = chromagram(signal)
        with_bass = self.settings["bass"]
        scores = subchord_scores(features.chroma, self._model)
        subchords = (scores + bass_scores(features.bass) if with_bass else scores).argmax(axis=1)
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
        scores = np.log(emissions, dtype=np.float32)
        with np.errstate(divide="ignore"):
            return states[viterbi(scores[:, states], np.log(transitions), initial)]

    @cached_property
    def _model(self) -> dict[str, np.ndarray]:
        path = self.settings["model"]
        model = load_model(path, self.identifier, _MODEL_SHAPES)
        check_statistics(path, model, "weights", "emissions", "bigram", "mean_frames")
        return model


def chromagram(signal: Signal) -> Chromagram:
    """Section 2.1. Each frame of either chroma sums to 1."""
    spectra = median_filter(signal.spectrogram(SPECTRA), _MEDIAN_FRAMES)
    melody, bass = np.hsplit(spectra, [_MELODY.bins])
    tuning = phase_tuning(melody, note_bin=1)
    strongest = slice(1 + round(np.clip(3 * tuning, -1, 1)), None, 3)
    return Chromagram(
        SPECTRA.edges(len(spectra)),
        normalise(fold(melody[:, strongest], _LOWEST_MELODY), 1),
        normalise(fold(bass[:, strongest] * _BASS_WEIGHTS, _LOWEST_BASS), 1),
        tuning,
    )


def subchord_scores(chroma: np.ndarray, model: dict[str, np.ndarray]) -> np.ndarray:
    """The log of equation 4, without its divisor. ``N`` takes the best of its twelve rotations."""
    scores = np.full((len(chroma), TYPES * 12), -np.inf)
    for component in range(COMPONENTS):
        on_c = Gaussians(model["means"][:, component], model["covariances"][:, component])
        log_weights = np.log(model["weights"][:, component]).repeat(12)
        np.logaddexp(scores, on_c.at_all_roots().log_densities(chroma) + log_weights, out=scores)
    chords, no_chords = np.hsplit(scores, [VOCABULARY.no_chord])
    return np.column_stack([chords, no_chords.max(axis=1)])


def bass_scores(bass: np.ndarray) -> np.ndarray:
    """The log of equation 6, without its divisor. ``N`` allows any bass note."""
    allowed = [*(chord_templates(VOCABULARY) > 0), np.ones(12, bool)]
    return np.log(np.column_stack([bass[:, notes].max(axis=1) for notes in allowed]) + 1e-9)


def locally_likely(emissions: np.ndarray) -> np.ndarray:
    """Section 4.2: the chords that lead at least once when ``emissions`` are smoothed in time."""
    start = len(_SEARCH_WINDOW) // 2
    smoothed = np.array([np.convolve(chord, _SEARCH_WINDOW) for chord in emissions.T])
    return np.unique(smoothed[:, start : start + len(emissions)].argmax(axis=0))
