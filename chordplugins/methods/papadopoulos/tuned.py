"""What we change in the paper's steps. docs/papadopoulos.md says what each change is worth."""

from dataclasses import dataclass

import numpy as np

from chordplugins.decoding.viterbi import viterbi
from chordplugins.features import semitones
from chordplugins.features.chroma import taper
from chordplugins.methods.papadopoulos.printed import Printed

_GAINS = taper(len(semitones.PITCHES), rise=2, fall=12)
_OBSERVATION_WEIGHTS = {1: 0.04, 2: 0.02, 3: 1.0}
_TRANSITION_WEIGHTS = {"A": 0.5, "B": 2.0, "C": 0.04, "D": 0.03}
_CHANGE_PENALTIES = {1: 0.25, 2: 0.15, 3: 0.1}


@dataclass(frozen=True)
class Tuned(Printed):
    """Each field but the first is one departure from the paper."""

    model_prefix: str = ""
    #: Narrow filters leave out the noise between the notes.
    narrow_filters: bool = True
    loudness_exponent: float = 0.5
    #: From 60 Hz to 1 kHz, B has five octaves and the other notes four, which favours its chords.
    octave_fade: bool = True
    #: Seconds. A long window hears an attack early, over the decay of the chord before.
    delay: float = 0.06
    correlation_offset: float = 3
    #: The ranges of the log probabilities differ a hundredfold between the methods.
    weighted_scores: bool = True
    #: Without these, a distant chord is often reached by one frame of a chord between the two.
    change_penalties: bool = True

    def semitone_spectrum(self, magnitudes: np.ndarray, tuning: float) -> np.ndarray:
        if self.narrow_filters:
            return semitones.semitone_spectrum(magnitudes, tuning)
        return super().semitone_spectrum(magnitudes, tuning)

    def smooth(self, notes: np.ndarray) -> np.ndarray:
        return super().smooth(notes) ** self.loudness_exponent

    def chroma(self, notes: np.ndarray) -> np.ndarray:
        return super().chroma(notes * _GAINS if self.octave_fade else notes)

    def edges(self, frames: int) -> np.ndarray:
        edges = super().edges(frames)
        edges[1:] += self.delay
        return edges

    def decode(
        self, scores: np.ndarray, transitions: np.ndarray, method: int, matrix: str
    ) -> np.ndarray:
        moves = np.log(transitions)
        if self.weighted_scores:
            scores = _OBSERVATION_WEIGHTS[method] * scores
            moves *= _TRANSITION_WEIGHTS[matrix]
        if self.change_penalties:
            moves -= _CHANGE_PENALTIES[method] * (1 - np.eye(len(moves)))
        return viterbi(scores, moves)
