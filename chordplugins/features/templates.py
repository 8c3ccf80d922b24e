"""Chord templates: the chroma that music theory expects of each chord."""

import numpy as np

from chordplugins.features.chroma import normalise
from chordplugins.harmony import Chord, Vocabulary

_HARMONIC_DECAY = 0.6


def harmonic_intervals(harmonics: int) -> list[int]:
    """The semitones from a note up to each of its first harmonics, within the octave.

    Parameters
    ----------
    harmonics
        How many, counting the fundamental.

    Examples
    --------
    >>> harmonic_intervals(6)
    [0, 0, 7, 0, 4, 7]
    """
    return [round(12 * np.log2(number)) % 12 for number in range(1, harmonics + 1)]


def chord_templates(vocabulary: Vocabulary, harmonics: int = 1) -> np.ndarray:
    """Build a chroma template for each chord.

    Parameters
    ----------
    vocabulary
        The chords. ``N`` gets no template.
    harmonics
        How many harmonics each note has. Harmonic ``h`` adds ``0.6 ** (h - 1)``.

    Returns
    -------
    np.ndarray
        (chords, 12): amplitudes by pitch class from C, in the order of the vocabulary.

    Examples
    --------
    >>> from chordplugins.harmony import MAJMIN
    >>> chord_templates(MAJMIN)[0].nonzero()[0].tolist()
    [0, 4, 7]
    """
    on_c = np.zeros((len(vocabulary.qualities), 12))
    for template, quality in zip(on_c, vocabulary.qualities, strict=True):
        for note in Chord(0, quality).intervals:
            for order, interval in enumerate(harmonic_intervals(harmonics)):
                template[(note + interval) % 12] += _HARMONIC_DECAY**order
    return at_all_roots(on_c)


def correlations(chroma: np.ndarray, templates: np.ndarray) -> np.ndarray:
    """Measure the cosine similarity of each frame to each template.

    Parameters
    ----------
    chroma
        (frames, bins): on any scale. A frame of zeros has a similarity of 0.
    templates
        (chords, bins): as `chord_templates` gives them.

    Returns
    -------
    np.ndarray
        (frames, chords): from -1 to 1.
    """
    return normalise(chroma, 2) @ normalise(templates, 2).T


def at_all_roots(on_c: np.ndarray) -> np.ndarray:
    """Transpose vectors or matrices over pitch classes from the root C to all twelve.

    Parameters
    ----------
    on_c
        (qualities, 12) or (qualities, 12, 12): one template or covariance matrix for each quality.

    Returns
    -------
    np.ndarray
        (12 * qualities, 12) or (12 * qualities, 12, 12): item ``12 * quality + root``.
    """
    axes = tuple(range(on_c.ndim - 1))
    return np.array([np.roll(item, root, axes) for item in on_c for root in range(12)])
