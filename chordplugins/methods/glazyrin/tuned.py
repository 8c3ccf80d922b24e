"""What we change in the paper's steps. docs/glazyrin.md says what each change is worth."""

from dataclasses import dataclass, replace

import numpy as np

from chordplugins.features import tactus
from chordplugins.features.chroma import fold, normalise, taper, to_semitones
from chordplugins.features.signal import Signal
from chordplugins.features.tuning import strongest_bin_tuning
from chordplugins.harmony import Vocabulary
from chordplugins.methods.glazyrin.printed import BINS, LOWEST, TUNING_SPECTRUM, Printed

_BASS_BINS = 54  # up to 175 Hz
_BASS_FADE_BINS = 18


@dataclass(frozen=True)
class Tuned(Printed):
    """Each field is one departure from the paper."""

    weighted_tuning: bool = True
    #: Seconds. Slower beats are halved, since chords also change between them.
    longest_segment: float = 0.42
    #: A frame inside the beat has a median that reaches less far into the beat before.
    kept_frame: int = 2
    #: Decibels an octave. Only `for_librosa` has a tilt.
    tilt: float = 0
    #: Bins over which the spectrum fades in and out. A hard edge favours some keys.
    fade_bins: int = 36
    #: The length of each spectrum under the logarithm, or None to leave it as it is.
    spectrum_length: float | None = 0.002
    similar_share: float = 0.05
    #: How much of a segment is added back to the mean of those like it.
    own_weight: float = 0.3
    beside_the_note: float = 0.3
    #: How much of the segments before and after is added to each chroma vector.
    neighbour_weight: float = 0.3
    #: The fifth harmonic is a major third; without it, minor chords are heard as major.
    harmonics: int = 6
    #: The weight of the bass, which is matched with a chord's root, against the chroma's 1.
    bass_weight: float = 0.1
    no_chord_limit: float = 0.0065
    chords_outside_beats: bool = True

    def for_librosa(self) -> "Tuned":
        """The numbers that were tuned with librosa's beats, which give version 0.1.0's chords."""
        return replace(
            self,
            longest_segment=np.inf,
            kept_frame=3,
            tilt=3,
            spectrum_length=0.0009,
            similar_share=Printed.similar_share,
            own_weight=0,
            beside_the_note=Printed.beside_the_note,
            neighbour_weight=0,
            harmonics=Printed.harmonics,
            bass_weight=0,
        )

    def tuning(self, signal: Signal) -> float:
        spectrum = signal.spectrogram(TUNING_SPECTRUM)
        return strongest_bin_tuning(spectrum, 20, weighted=self.weighted_tuning)

    def segments(self, beats: np.ndarray, duration: float) -> np.ndarray:
        return tactus.halve_if_slow(super().segments(beats, duration), self.longest_segment)

    def remove_timbre(self, spectra: np.ndarray) -> np.ndarray:
        octaves = np.arange(BINS) / 36
        gains = 2 ** (self.tilt / 6 * octaves) * taper(BINS, self.fade_bins, self.fade_bins)
        spectra = spectra * gains
        if self.spectrum_length is not None:
            spectra = self.spectrum_length * normalise(spectra, 2)
        return super().remove_timbre(spectra)

    def smooth(self, rows: np.ndarray) -> np.ndarray:
        return super().smooth(rows) + self.own_weight * rows

    def vectors(self, chroma: np.ndarray, spectra: np.ndarray) -> np.ndarray:
        """(segments, 24): the chroma with some of its neighbours', and the bass's energy."""
        padded = np.pad(chroma, ((1, 1), (0, 0)), mode="edge")
        chroma = chroma + self.neighbour_weight * (padded[:-2] + padded[2:])
        low = spectra[:, :_BASS_BINS] * taper(_BASS_BINS, fall=_BASS_FADE_BINS)
        bass = to_semitones(fold(low, LOWEST, per_semitone=3), self.beside_the_note)
        lengths = np.sqrt(self.bass_weight) * np.linalg.norm(chroma, axis=1, keepdims=True)
        return np.hstack([chroma, lengths * normalise(normalise(bass, 2) ** 2, 2)])

    def templates(self, vocabulary: Vocabulary) -> np.ndarray:
        """(chords, 24): each chord's notes, and its root in the bass."""
        notes = normalise(super().templates(vocabulary), 2)
        roots = np.tile(np.eye(12), (len(vocabulary.qualities), 1))
        return np.hstack([notes, np.sqrt(self.bass_weight) * roots])

    def no_chord(self, spectra: np.ndarray, edges: np.ndarray, beats: np.ndarray) -> np.ndarray:
        return super().no_chord(spectra, edges, beats[:0] if self.chords_outside_beats else beats)
