"""The steps of the paper, with nothing added. Section and equation numbers are the paper's."""

import numpy as np

from chordplugins.decoding.baum_welch import Chain, expect, maximise
from chordplugins.decoding.gaussians import Gaussians
from chordplugins.features import tactus
from chordplugins.features.chroma import fold, normalise, shift_bins, to_semitones
from chordplugins.features.constant_q import ConstantQ
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.features.tuning import peak_tuning
from chordplugins.methods._outputs import Chromagram

LOWEST = 43  # 98 Hz; 69 semitones reach 5250 Hz
CONSTANT_Q = ConstantQ(LOWEST - 1 / 3, bins=69 * 3, per_semitone=3, length=8192)
SPECTRUM = FrameTransform(8192, 1024, CONSTANT_Q)

_BASS_BINS = 48
_VARIANCE_FLOOR = 1e-3


class Printed:
    """Sections 3 and 4.3, in the order in which they run."""

    iterations: int = 10

    def chromagram(self, signal: Signal) -> Chromagram:
        """Sections 3.1 and 3.2. The sums within semitones, being linear, are taken here too."""
        spectrum = self.spectrum(signal)
        chroma = self.fold_octaves(spectrum)
        tuning = self.tuning(chroma)
        chroma = to_semitones(_low_pass(shift_bins(chroma, 3 * tuning)))
        low_notes = to_semitones(shift_bins(spectrum[:, :_BASS_BINS], 3 * tuning))
        bass = fold(low_notes[:, :12], LOWEST)  # one octave, so that no pitch class counts twice
        return Chromagram(SPECTRUM.edges(len(chroma)), chroma, bass, tuning)

    def spectrum(self, signal: Signal) -> np.ndarray:
        """Equations 1 and 2: (frames, 207) magnitudes."""
        return signal.spectrogram(SPECTRUM)

    def fold_octaves(self, spectrum: np.ndarray) -> np.ndarray:
        """Equation 3: (frames, 36) sums."""
        return fold(spectrum, LOWEST, per_semitone=3)

    def tuning(self, chroma: np.ndarray) -> float:
        """Section 3.2: semitones above A = 440 Hz."""
        return peak_tuning(chroma, weighted=False)

    def segments(self, beats: np.ndarray, duration: float) -> np.ndarray:
        """Section 3.3: the times between which a chord holds."""
        return tactus.beat_edges(beats, duration)

    def observations(self, chroma: np.ndarray) -> np.ndarray:
        """Section 3.4. The paper gives no scale, so the highest value is 1, as in a template."""
        return normalise(chroma, np.inf)

    def scores(self, gaussians: Gaussians, observations: np.ndarray) -> np.ndarray:
        """Section 4.2.3: (observations, 24) log densities under the Gaussians from theory."""
        return gaussians.log_densities(observations)

    def train(
        self, chain: Chain, gaussians: Gaussians, observations: np.ndarray, selective: bool
    ) -> tuple[Chain, np.ndarray]:
        """Section 4.3: the chain after Baum-Welch, and the scores of the observations."""
        scores = self.scores(gaussians, observations)
        for _ in range(self.iterations):
            expectation = expect(scores, chain)
            chain = maximise([expectation])
            if not selective:
                gaussians = Gaussians.fit(observations, expectation.posteriors, _VARIANCE_FLOOR)
                scores = gaussians.log_densities(observations)
        return chain, scores


def by_the_beat(frames: Chromagram, edges: np.ndarray) -> Chromagram:
    """Section 3.4: the mean within each segment."""
    chroma = tactus.mean_within(frames.chroma, frames.edges, edges)
    bass = tactus.mean_within(frames.bass, frames.edges, edges)
    return Chromagram(edges, chroma, bass, frames.tuning)


def _low_pass(chroma: np.ndarray) -> np.ndarray:
    padded = np.pad(chroma, ((1, 1), (0, 0)), mode="edge")
    return (padded[:-2] + 2 * chroma + padded[2:]) / 4
