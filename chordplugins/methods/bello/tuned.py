"""What we change in the paper's steps. docs/bello.md says what each change is worth."""

from dataclasses import dataclass, replace

import numpy as np

from chordplugins.decoding.gaussians import Gaussians
from chordplugins.features import tactus
from chordplugins.features.chroma import normalise, pitch_to_hz, taper
from chordplugins.features.signal import Signal
from chordplugins.features.tuning import peak_tuning
from chordplugins.methods._outputs import Chromagram
from chordplugins.methods.bello.printed import CONSTANT_Q, Printed

_COMPRESSION = 1000
_ROLLOFF_ORDER = 3
_MEAN, _CONTRAST = 1.5, 0.4


@dataclass(frozen=True)
class Tuned(Printed):
    """Each field is one departure from the paper."""

    log_compression: bool = True
    #: Hz. The templates hold no harmonics, and take a chord's upper partials for its dominant.
    rolloff: float = 400
    #: Bins over which the spectrum fades in. A hard edge favours the keys just above it.
    fade_bins: int = 18
    #: Compression raises the noise floor, so a pitch class with more gain would seem to sound.
    equal_gains: bool = True
    weighted_tuning: bool = True
    #: Seconds. A long window hears an attack early, so a beat's last frames hold the next chord.
    delay: float = 0.04
    #: Seconds. Slower beats are halved, since chords also change between them.
    longest_segment: float = 0.42
    #: Under the full covariance a chord's fifth counts only through what it would cost outside
    #: the triad, so pitch classes that do not sound must stay well above 0.
    fixed_contrast: bool = True
    #: The weight of the log densities against the transitions.
    observation_weight: float = 1.3
    iterations: int = 2

    def for_librosa(self) -> "Tuned":
        """librosa's beats are fast already. These steps give version 0.1.0's chords."""
        return replace(self, longest_segment=np.inf, delay=0)

    def chromagram(self, signal: Signal) -> Chromagram:
        frames = super().chromagram(signal)
        return frames._replace(edges=np.append(0, frames.edges[1:] + self.delay))

    def spectrum(self, signal: Signal) -> np.ndarray:
        magnitudes = super().spectrum(signal)
        return np.log1p(_COMPRESSION * magnitudes) if self.log_compression else magnitudes

    def fold_octaves(self, spectrum: np.ndarray) -> np.ndarray:
        hz = pitch_to_hz(CONSTANT_Q.pitches)
        attenuation = (1 + (hz / self.rolloff) ** _ROLLOFF_ORDER).astype(np.float32)
        gains = taper(len(hz), self.fade_bins) / attenuation
        chroma = super().fold_octaves(spectrum * gains)
        return chroma / super().fold_octaves(gains[None]) if self.equal_gains else chroma

    def tuning(self, chroma: np.ndarray) -> float:
        return peak_tuning(chroma, weighted=self.weighted_tuning)

    def segments(self, beats: np.ndarray, duration: float) -> np.ndarray:
        return tactus.halve_if_slow(super().segments(beats, duration), self.longest_segment)

    def observations(self, chroma: np.ndarray) -> np.ndarray:
        if not self.fixed_contrast:
            return super().observations(chroma)
        return _MEAN + _CONTRAST * normalise(chroma - chroma.mean(axis=1, keepdims=True), 2)

    def scores(self, gaussians: Gaussians, observations: np.ndarray) -> np.ndarray:
        return self.observation_weight * super().scores(gaussians, observations)
