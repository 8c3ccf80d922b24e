"""What theory expects of a chord's chroma."""

import numpy as np

from chordplugins.features.chroma import normalise
from chordplugins.harmony import Chord, Vocabulary

_HARMONIC_DECAY = 0.6


def harmonic_intervals(harmonics: int) -> list[int]:
    """The semitones from a note up to each of its first harmonics, within the octave."""
    return [round(12 * np.log2(number)) % 12 for number in range(1, harmonics + 1)]


def chord_templates(vocabulary: Vocabulary, harmonics: int = 1) -> np.ndarray:
    """(chords, 12) chroma without ``N``, in which harmonic ``h`` of each note adds 0.6^(h-1)."""
    on_c = np.zeros((len(vocabulary.qualities), 12))
    for template, quality in zip(on_c, vocabulary.qualities, strict=True):
        for note in Chord(0, quality).intervals:
            for order, interval in enumerate(harmonic_intervals(harmonics)):
                template[(note + interval) % 12] += _HARMONIC_DECAY**order
    return at_all_roots(on_c)


def correlations(chroma: np.ndarray, templates: np.ndarray) -> np.ndarray:
    """(frames, chords) cosines of the angle between each frame and each template."""
    return normalise(chroma, 2) @ normalise(templates, 2).T


def at_all_roots(on_c: np.ndarray) -> np.ndarray:
    """Transpose (qualities, 12) vectors or (qualities, 12, 12) matrices from C to each root."""
    axes = tuple(range(on_c.ndim - 1))
    return np.array([np.roll(item, root, axes) for item in on_c for root in range(12)])
