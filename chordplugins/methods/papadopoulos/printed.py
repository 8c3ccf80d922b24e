"""The steps of the paper, with nothing added. Section and equation numbers are the paper's."""

import numpy as np

from chordplugins.decoding.gaussians import (
    BELLO_TRIAD,
    PAPADOPOULOS_TRIAD,
    Gaussians,
    triad_covariances,
)
from chordplugins.decoding.viterbi import viterbi
from chordplugins.features import semitones
from chordplugins.features.chroma import fold, fold_bass, median_filter, normalise
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates, correlations
from chordplugins.harmony import MAJMIN
from chordplugins.methods._outputs import Chromagram

_MEDIAN_FRAMES = 5


class Printed:
    """Sections 3.1, 3.2 and 3.3.4, in the order in which they run."""

    #: In a model file, the start of the names of the arrays that were fitted to this chroma.
    model_prefix: str = "printed_"
    #: Added to the key profiles' correlations, so that none is negative.
    correlation_offset: float = 1

    def chromagram(self, signal: Signal) -> Chromagram:
        """Sections 3.1 and 3.2. Each frame of chroma has length 1."""
        magnitudes = signal.spectrogram(semitones.DFT)
        tuning = semitones.best_fitting_tuning(magnitudes)
        notes = self.smooth(self.semitone_spectrum(magnitudes, tuning))
        bass = fold_bass(notes, semitones.PITCHES[0])
        return Chromagram(self.edges(len(notes)), normalise(self.chroma(notes), 2), bass, tuning)

    def semitone_spectrum(self, magnitudes: np.ndarray, tuning: float) -> np.ndarray:
        """Equation 1: each Fourier bin goes to its nearest semitone."""
        return semitones.nearest_semitone_spectrum(magnitudes, tuning)

    def smooth(self, notes: np.ndarray) -> np.ndarray:
        """Section 3.2: the median filter over time."""
        return median_filter(notes, _MEDIAN_FRAMES)

    def chroma(self, notes: np.ndarray) -> np.ndarray:
        """Equation 2."""
        return fold(notes, semitones.PITCHES[0])

    def edges(self, frames: int) -> np.ndarray:
        """The times between which each frame is the nearest."""
        return semitones.DFT.edges(frames)

    def decode(
        self, scores: np.ndarray, transitions: np.ndarray, method: int, matrix: str
    ) -> np.ndarray:
        """Sections 3.3.1 and 3.3.4: Viterbi from a uniform start, alike for every method."""
        return viterbi(scores, np.log(transitions))


def theory_scores(chroma: np.ndarray, harmonics: int) -> np.ndarray:
    """Section 3.3.2, method 2. Without harmonics it is Bello and Pickens's model."""
    means = chord_templates(MAJMIN, harmonics)
    if harmonics == 1:
        covariances = triad_covariances(BELLO_TRIAD, 0.2)
    else:
        covariances = triad_covariances(PAPADOPOULOS_TRIAD, 0.1, harmonics)
    return Gaussians(means, covariances).log_densities(chroma * np.linalg.norm(means[0]))


def correlation_scores(chroma: np.ndarray, harmonics: int) -> np.ndarray:
    """Section 3.3.2, method 3: pseudo-probabilities, which are all equal for a silent frame."""
    fits = correlations(chroma, chord_templates(MAJMIN, harmonics))
    return np.log(normalise(fits + 1e-6, 1))
