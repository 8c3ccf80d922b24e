"""Calibrating the chords' confidence, and measuring the calibration error.

A confidence should equal the share of the chord's time for which its root and quality are right.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from chordplugins.harmony import FULL, MAJMIN, SEVENTHS, UNKNOWN, Chord, Vocabulary
from chordplugins.methods.leadsheet.decoder import decode
from chordplugins.methods.leadsheet.model import Model, evidence
from chordplugins.results import Regions
from chordplugins.training.leadsheet.examples import Example, fitting_qualities

_SAMPLE_SECONDS = 0.02
_BINS = 10


def fit_calibration(model: Model, examples: Sequence[Example]) -> np.ndarray:
    """Logistic regression over the chords found in ``examples``, in all three vocabularies."""
    from sklearn.linear_model import LogisticRegression

    rows, seconds = [], []
    for example in examples:
        prediction = model.predict(example.chroma)
        for vocabulary in (MAJMIN, SEVENTHS, FULL):
            decoded = decode(prediction, vocabulary)
            estimate = model.regions(decoded, example.first_frame)
            rows.append(evidence(decoded))
            seconds.append(right_and_wrong(example.chords, estimate, vocabulary))
    features, weights = np.concatenate(rows), np.concatenate(seconds)
    outcomes = np.repeat([True, False], len(features))
    regression = LogisticRegression(fit_intercept=False)
    return regression.fit(np.tile(features, (2, 1)), outcomes, weights.T.ravel()).coef_[0]


def right_and_wrong(reference: Regions, estimate: Regions, vocabulary: Vocabulary) -> np.ndarray:
    """(chords, 2): the seconds for which each estimated chord is right, and wrong."""
    times = np.arange(_SAMPLE_SECONDS / 2, estimate.intervals[-1, 1], _SAMPLE_SECONDS)
    pairs = np.column_stack([reference.index_at(times), estimate.index_at(times)])
    truths = [*map(Chord.parse, reference.labels), UNKNOWN]
    seconds = np.zeros((len(estimate), 2))
    for (true, found), count in zip(*np.unique(pairs, axis=0, return_counts=True), strict=True):
        if accepted := _accepted(truths[true], vocabulary):
            is_wrong = vocabulary.index(Chord.parse(estimate.labels[found])) not in accepted
            seconds[found, int(is_wrong)] += count * _SAMPLE_SECONDS
    return seconds


def calibration_error(songs: Iterable[tuple[Regions, Regions]], vocabulary: Vocabulary) -> float:
    """The expected calibration error of (reference, estimate) pairs, by time, in ten bins."""
    surplus, total = np.zeros(_BINS), 0.0
    for reference, estimate in songs:
        right, wrong = right_and_wrong(reference, estimate, vocabulary).T
        confidence = np.asarray(estimate.confidence)
        bins = np.minimum(confidence * _BINS, _BINS - 1).astype(int)
        surplus += np.bincount(bins, confidence * (right + wrong) - right, _BINS)
        total += (right + wrong).sum()
    return float(np.abs(surplus).sum() / total)


def _accepted(truth: Chord, vocabulary: Vocabulary) -> set[int]:
    """The classes that are right for ``truth``; none if the vocabulary cannot name it."""
    chords = [truth]
    if truth.root is not None:
        qualities = zip(FULL.qualities, fitting_qualities(truth), strict=True)
        chords = [Chord(truth.root, quality) for quality, fits in qualities if fits]
    return {index for index in map(vocabulary.index, chords) if index is not None}
