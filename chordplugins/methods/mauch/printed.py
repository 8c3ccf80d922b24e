"""The steps of the paper, with nothing added. Section and equation numbers are the paper's."""

from collections.abc import Mapping

import numpy as np

from chordplugins.decoding.gaussians import Gaussians
from chordplugins.features.chroma import fold, median_filter, normalise
from chordplugins.features.constant_q import ConstantQ
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates
from chordplugins.features.tuning import phase_tuning
from chordplugins.harmony import Vocabulary
from chordplugins.methods._outputs import Chromagram

VOCABULARY = Vocabulary(("maj", "min", "7", "dim", "sus4"))
TYPES = len(VOCABULARY.qualities) + 1  # the last is no chord
COMPONENTS = 3

_WINDOW = np.hamming(8192).astype(np.float32)
_LOWEST_MELODY, _LOWEST_BASS = 45, 33  # 110 and 55 Hz
_MELODY = ConstantQ(_LOWEST_MELODY - 1 / 3, bins=48 * 3, per_semitone=3, length=len(_WINDOW))
# The bass has one bin to a semitone; it is taken at all three tunings, and one set is kept.
_BASS = ConstantQ(_LOWEST_BASS - 1 / 3, bins=25 * 3, per_semitone=3, length=len(_WINDOW), width=3)
_MEDIAN_FRAMES = 5
_SEARCH_WINDOW = np.exp(-(np.linspace(-2.5, 2.5, 30) ** 2) / 2)


def _spectra(frames: np.ndarray) -> np.ndarray:
    frames *= _WINDOW
    return np.hstack([_MELODY(frames), _BASS(frames)])


SPECTRA = FrameTransform(len(_WINDOW), 1024, _spectra)


class Printed:
    """Sections 2.1, 2.4 and 4.2, in the order in which they run."""

    #: The share of all frames that is added to each chord's counts in equation 10. This much
    #: only keeps a subchord that a chord has never shown from being impossible.
    emission_prior: float = 1e-6

    def chromagram(self, signal: Signal) -> Chromagram:
        """Section 2.1, equations 1 to 3. Each frame of either chroma sums to 1."""
        spectra = median_filter(signal.spectrogram(SPECTRA), _MEDIAN_FRAMES)
        melody, bass = np.hsplit(spectra, [_MELODY.bins])
        tuning = phase_tuning(melody, note_bin=1)
        strongest = slice(1 + round(np.clip(3 * tuning, -1, 1)), None, 3)
        return Chromagram(
            self.edges(len(spectra)),
            normalise(self.melody_chroma(melody[:, strongest]), 1),
            normalise(fold(bass[:, strongest] * self.bass_weights(), _LOWEST_BASS), 1),
            tuning,
        )

    def melody_chroma(self, notes: np.ndarray) -> np.ndarray:
        """Equation 2: (frames, 48) magnitudes, summed over the octaves."""
        return fold(notes, _LOWEST_MELODY)

    def bass_weights(self) -> np.ndarray:
        """Section 2.1: the gains of the bass's 25 semitones, which fall towards its borders."""
        return np.interp(np.arange(25), (-1, 3, 17, 25), (0, 1, 1, 0))

    def edges(self, frames: int) -> np.ndarray:
        """The times between which each frame is the nearest."""
        return SPECTRA.edges(frames)

    def bass_scores(self, bass: np.ndarray) -> np.ndarray:
        """The log of equation 6, without its divisor. ``N`` allows any bass note."""
        allowed = [*(chord_templates(VOCABULARY) > 0), np.ones(12, bool)]
        return np.log(np.column_stack([bass[:, notes].max(axis=1) for notes in allowed]) + 1e-9)

    def emission_scores(self, emissions: np.ndarray) -> np.ndarray:
        """The log of equation 14, for the Viterbi algorithm."""
        return np.log(emissions, dtype=np.float32)


def subchord_scores(chroma: np.ndarray, model: Mapping[str, np.ndarray]) -> np.ndarray:
    """The log of equation 4, without its divisor. ``N`` takes the best of its twelve rotations."""
    scores = np.full((len(chroma), TYPES * 12), -np.inf)
    for component in range(COMPONENTS):
        on_c = Gaussians(model["means"][:, component], model["covariances"][:, component])
        log_weights = np.log(model["weights"][:, component]).repeat(12)
        np.logaddexp(scores, on_c.at_all_roots().log_densities(chroma) + log_weights, out=scores)
    chords, no_chords = np.hsplit(scores, [VOCABULARY.no_chord])
    return np.column_stack([chords, no_chords.max(axis=1)])


def locally_likely(emissions: np.ndarray) -> np.ndarray:
    """Section 4.2: the chords that lead at least once when ``emissions`` are smoothed in time."""
    start = len(_SEARCH_WINDOW) // 2
    smoothed = np.array([np.convolve(chord, _SEARCH_WINDOW) for chord in emissions.T])
    return np.unique(smoothed[:, start : start + len(emissions)].argmax(axis=0))
