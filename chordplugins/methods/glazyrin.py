"""Glazyrin, "Audio chord estimation using chroma reduced spectrogram and self-similarity", MIREX
2013. Section numbers are the paper's."""

from itertools import pairwise

import numpy as np

from chordplugins.features import tactus
from chordplugins.features.chroma import (
    fold,
    fold_bass,
    median_filter,
    normalise,
    taper,
    to_semitones,
)
from chordplugins.features.constant_q import ConstantQ
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates, correlations
from chordplugins.features.tuning import strongest_bin_tuning
from chordplugins.harmony import MAJMIN, SEVENTHS
from chordplugins.methods._outputs import TUNING, Chromagram
from chordplugins.parameters import Parameter
from chordplugins.plugin import Plugin, Results

_TUNING_SPECTRUM = FrameTransform(
    18432, 5512, ConstantQ(57, bins=960, per_semitone=20, length=18432)
)
_VOCABULARIES = {"NG1": MAJMIN, "NG2": SEVENTHS}
_LOWEST = 36  # 65.41 Hz
_FRAMES_PER_BEAT = 8  # T
_MEDIAN_FRAMES = 15  # w
_COMPRESSION = 50000
_TIMBRE_COEFFICIENTS = 15
_SIMILAR_SHARE = 0.08  # M
_BESIDE_THE_NOTE = 0.6  # d
_HARMONICS = 3

# The paper leaves these open; docs/glazyrin.md says how they were chosen.
# The tilt gives white noise the same level in every bin.
_GAINS = 2 ** (np.arange(144) / 72) * taper(144, rise=36, fall=36)
# On a larger scale a root's fifth partial counts as much as a note, and minor is heard as major.
_SPECTRUM_LENGTH = 0.0009
_KEPT_FRAME = 3  # of the eight in a beat; its median reaches further into this beat than the last
_LONGEST_PART = 2000  # beats that are compared with one another: over ten minutes
_FARTHEST = 2.0  # the distance between opposite unit vectors


class Glazyrin(Plugin):
    identifier = "glazyrin"
    name = "Glazyrin 2013"
    description = "Chord templates by the beat, on spectra smoothed by self-similarity; no training"
    parameters = (
        Parameter.choice(
            "vocabulary",
            "Vocabulary",
            "NG1: major and minor; NG2: also 7, maj7 and min7",
            default="NG1",
            choices=tuple(_VOCABULARIES),
        ),
        Parameter.choice(
            "smoothing",
            "Self-similarity smoothing",
            "Average each beat with those whose whole spectra, or whose chroma, are most like it",
            default="spectra",
            choices=("spectra", "chroma", "none"),
        ),
        Parameter.number(
            "no_chord_limit",
            "No-chord limit",
            "A beat that is less tonal than this is N; at 0 only silence is",
            default=0.0065,
            minimum=0,
            maximum=0.05,
        ),
        Parameter.switch(
            "merge_same_root",
            "Merge chords on one root",
            "Make one chord of neighbours that differ only in type",
            default=True,
        ),
        Parameter.switch(
            "merge_single_beats",
            "Merge single beats",
            "Give a chord of one beat to a neighbour",
            default=True,
        ),
    )
    outputs = (TUNING,)
    streamed = (_TUNING_SPECTRUM, tactus.MEL_SPECTRA)

    def prepare(self) -> None:
        tactus.mel_filters()

    def analyse(self, signal: Signal) -> Results:
        tuning = strongest_bin_tuning(signal.spectrogram(_TUNING_SPECTRUM), per_semitone=20)
        beats = tactus.beat_edges(signal)
        spectra = beat_spectra(signal, beats, tuning)
        chroma = self._smoothed_chroma(remove_timbre(spectra))

        vocabulary = _VOCABULARIES[self.settings["vocabulary"]]
        templates = chord_templates(vocabulary, _HARMONICS)
        toneless = tonalness(spectra) < self.settings["no_chord_limit"]
        distances = _distances(chroma, templates, toneless)
        chords = nearest = distances.argmin(axis=1)
        if self.settings["merge_same_root"]:
            chords = merge_same_root(chords, chroma, templates)
        if self.settings["merge_single_beats"]:
            chords = merge_single_beats(chords, distances)

        bass = fold_bass(to_semitones(spectra, _BESIDE_THE_NOTE), _LOWEST)
        features = Chromagram(beats, chroma, bass, tuning)
        return features.results(chords, nearest, vocabulary.labels, signal.duration)

    def _smoothed_chroma(self, spectra: np.ndarray) -> np.ndarray:
        """Sections 2.4 and 2.5."""
        smoothing = self.settings["smoothing"]
        if smoothing == "spectra":
            spectra = smooth_by_similarity(spectra)
        chroma = to_semitones(fold(spectra, _LOWEST, per_semitone=3), _BESIDE_THE_NOTE)
        return smooth_by_similarity(chroma) if smoothing == "chroma" else chroma


def beat_spectra(signal: Signal, beats: np.ndarray, tuning: float) -> np.ndarray:
    """Section 2.2: (beats, 144) amplitudes, in which bins 1, 4, 7, ... are notes."""
    steps = np.arange(_KEPT_FRAME, (len(beats) - 1) * _FRAMES_PER_BEAT) / _FRAMES_PER_BEAT
    times = np.interp(steps, np.arange(len(beats)), beats)
    lowest = _LOWEST + tuning - 1 / 3
    transform = ConstantQ(lowest, bins=144, per_semitone=3, length=9216)
    return median_filter(transform.at(signal.samples, times), _MEDIAN_FRAMES, _FRAMES_PER_BEAT)


def remove_timbre(spectra: np.ndarray) -> np.ndarray:
    """Section 2.3: log compression, and the cosine transform's lowest coefficients set to 0."""
    from scipy.fft import dct, idct

    scaled = _SPECTRUM_LENGTH * normalise(spectra * _GAINS, 2)
    coefficients = dct(np.log10(_COMPRESSION * scaled + 1))
    coefficients[:, :_TIMBRE_COEFFICIENTS] = 0
    return idct(coefficients)


def smooth_by_similarity(rows: np.ndarray) -> np.ndarray:
    """Section 2.4, within each part of a recording that is longer than a song."""
    return np.concatenate([_smooth(part) for part in tactus.equal_parts(rows, _LONGEST_PART)])


def _smooth(rows: np.ndarray) -> np.ndarray:
    from scipy.spatial.distance import pdist, squareform

    distances = squareform(pdist(rows).astype(np.float32))
    distances /= max(distances.max(), 1e-12)
    last = max(round(_SIMILAR_SHARE * len(rows)), 1) - 1
    distances[distances > np.partition(distances, last)[:, last, None]] = 1
    return normalise(1 - distances, 1) @ rows


def tonalness(spectra: np.ndarray) -> np.ndarray:
    """Section 2.6: K_tonal times K_max, which is 0.0023 for a flat spectrum and 0 for silence."""
    shares = normalise(spectra, 1)
    return shares[:, 1::3].sum(axis=1) * shares.max(axis=1)


def _distances(chroma: np.ndarray, templates: np.ndarray, toneless: np.ndarray) -> np.ndarray:
    """Section 2.6: from each beat to each chord, and last to ``N``, which is near or far."""
    to_chords = np.sqrt(np.maximum(2 - 2 * correlations(chroma, templates), 0))
    return np.column_stack([to_chords, np.where(toneless, 0, _FARTHEST)])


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
