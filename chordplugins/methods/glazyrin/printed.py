"""The steps of the paper, with nothing added. Section numbers are the paper's."""

from itertools import pairwise

import numpy as np

from chordplugins.features import tactus
from chordplugins.features.chroma import fold, median_filter, normalise, to_semitones
from chordplugins.features.constant_q import ConstantQ
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates, correlations
from chordplugins.features.tuning import strongest_bin_tuning
from chordplugins.harmony import Vocabulary

TUNING_SPECTRUM = FrameTransform(
    18432, 5512, ConstantQ(57, bins=960, per_semitone=20, length=18432)
)
LOWEST = 36  # 65.41 Hz
BINS = 144

_FRAMES_PER_BEAT = 8  # T
_MEDIAN_FRAMES = 15  # w
_COMPRESSION = 50000
_TIMBRE_COEFFICIENTS = 15
_LONGEST_PART = 2000  # beats that are compared with one another; it bounds the memory
_FARTHEST = 2.0  # the distance between opposite unit vectors


class Printed:
    """Sections 2.1 to 2.6, in the order in which they run."""

    kept_frame: int = 0  # of the eight in a beat
    similar_share: float = 0.08  # M
    beside_the_note: float = 0.6  # d
    harmonics: int = 3
    no_chord_limit: float = 0.0011

    def tuning(self, signal: Signal) -> float:
        """Section 2.1.1: semitones above A = 440 Hz."""
        return strongest_bin_tuning(signal.spectrogram(TUNING_SPECTRUM), 20, weighted=False)

    def segments(self, beats: np.ndarray, duration: float) -> np.ndarray:
        """Section 2.1.2: the times between which a chord holds."""
        return tactus.beat_edges(beats, duration)

    def spectra(self, signal: Signal, edges: np.ndarray, tuning: float) -> np.ndarray:
        """Section 2.2: (segments, 144) amplitudes, in which bins 1, 4, 7, ... are notes."""
        steps = np.arange(self.kept_frame, (len(edges) - 1) * _FRAMES_PER_BEAT) / _FRAMES_PER_BEAT
        times = np.interp(steps, np.arange(len(edges)), edges)
        transform = ConstantQ(LOWEST + tuning - 1 / 3, BINS, per_semitone=3, length=9216)
        return median_filter(transform.at(signal.samples, times), _MEDIAN_FRAMES, _FRAMES_PER_BEAT)

    def remove_timbre(self, spectra: np.ndarray) -> np.ndarray:
        """Section 2.3: log compression, and the cosine transform's lowest coefficients set to 0."""
        compressed = np.log10(_COMPRESSION * spectra + 1, dtype=float)
        # The first rows of the orthonormal DCT-II. Importing SciPy's would double the run time.
        phases = np.pi * (np.arange(BINS) + 0.5) / BINS
        cosines = normalise(np.cos(np.outer(np.arange(_TIMBRE_COEFFICIENTS), phases)), 2)
        return compressed - compressed @ cosines.T @ cosines

    def smooth(self, rows: np.ndarray) -> np.ndarray:
        """Section 2.4: each row becomes a weighted mean of the rows nearest to it."""
        parts = tactus.equal_parts(rows, _LONGEST_PART)
        return np.concatenate([_similarities(part, self.similar_share) @ part for part in parts])

    def chroma(self, spectra: np.ndarray) -> np.ndarray:
        """Section 2.5: (segments, 12)."""
        return to_semitones(fold(spectra, LOWEST, per_semitone=3), self.beside_the_note)

    def vectors(self, chroma: np.ndarray, spectra: np.ndarray) -> np.ndarray:
        """Section 2.6: what is matched with the `templates`, which is the chroma itself."""
        return chroma

    def templates(self, vocabulary: Vocabulary) -> np.ndarray:
        """Section 2.6: one row for each chord."""
        return chord_templates(vocabulary, self.harmonics)

    def no_chord(self, spectra: np.ndarray, edges: np.ndarray, beats: np.ndarray) -> np.ndarray:
        """Section 2.6: whether each segment is toneless, or lies before or after all beats."""
        toneless = tonalness(spectra) < self.no_chord_limit
        if not len(beats):  # the paper falls back on a tracker that always gives beats
            return toneless
        middles = (edges[:-1] + edges[1:]) / 2
        return toneless | (middles < beats[0]) | (middles > beats[-1] + tactus.median_period(beats))


def _similarities(rows: np.ndarray, share: float) -> np.ndarray:
    """The weights 1 - s of section 2.4, divided by each row's sum."""
    squares = np.square(rows).sum(axis=1)
    distances = np.sqrt(np.maximum(squares[:, None] + squares - 2 * rows @ rows.T, 0), dtype="f4")
    np.fill_diagonal(distances, 0)
    distances /= max(distances.max(), 1e-12)
    last = max(round(share * len(rows)), 1) - 1
    distances[distances > np.partition(distances, last)[:, last, None]] = 1
    return normalise(1 - distances, 1)


def tonalness(spectra: np.ndarray) -> np.ndarray:
    """Section 2.6: K_tonal times K_max, which is 0.0023 for a flat spectrum and 0 for silence."""
    shares = normalise(spectra, 1)
    return shares[:, 1::3].sum(axis=1) * shares.max(axis=1)


def chord_distances(vectors: np.ndarray, templates: np.ndarray, no_chord: np.ndarray) -> np.ndarray:
    """Section 2.6: from each segment to each chord, and last to ``N``, which is near or far."""
    to_chords = np.sqrt(np.maximum(2 - 2 * correlations(vectors, templates), 0))
    return np.column_stack([to_chords, np.where(no_chord, 0, _FARTHEST)])


def merge_same_root(chords: np.ndarray, chroma: np.ndarray, templates: np.ndarray) -> np.ndarray:
    """Section 2.7: a run of chords on one root becomes the chord that fits its summed chroma."""
    roots = np.where(chords < len(templates), chords % 12, -1)
    merged = chords.copy()
    for start, end in pairwise([0, *np.flatnonzero(np.diff(roots)) + 1, len(chords)]):
        if np.ptp(chords[start:end]):
            merged[start:end] = correlations(chroma[start:end].sum(axis=0), templates).argmax()
    return merged


def merge_single_beats(chords: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """Section 2.7: A B A becomes A A A, and A B C the nearest sequence of two of its chords."""
    merged = chords.copy()
    for first in range(len(chords) - 2):
        beats = np.arange(first, first + 3)
        a, b, c = merged[beats]
        if a == c:
            merged[beats] = a
        elif a != b != c:
            options = np.array([(a, a, c), (a, c, c), (b, b, c), (a, b, b)])
            merged[beats] = options[distances[beats, options].sum(axis=1).argmin()]
    return merged
