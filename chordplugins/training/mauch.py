"""Train mauch: fit the subchord mixtures and P(subchord | chord) to annotated audio.

The bigram and the chords' lengths are counted in the corpora without audio, if any are given, and
otherwise in all.
"""

import argparse
import warnings

import numpy as np

from chordplugins.decoding.ngrams import transpose_classes
from chordplugins.errors import ChordPluginsWarning
from chordplugins.evaluation.papers import CHORD_TYPES, chord_type
from chordplugins.features.chroma import normalise
from chordplugins.features.frames import RATE
from chordplugins.harmony import Chord
from chordplugins.methods.mauch.printed import (
    COMPONENTS,
    SPECTRA,
    TYPES,
    VOCABULARY,
    Printed,
    subchord_scores,
)
from chordplugins.methods.mauch.tuned import Tuned
from chordplugins.models.modelfile import load_model
from chordplugins.training.cache import Arrays
from chordplugins.training.statistics import (
    Frames,
    corpus_names,
    count_changes,
    mean_duration,
    read_frames,
)
from chordplugins.training.trainer import Job

_MIXTURE = ("weights", "means", "covariances")
_VARIANCE_FLOOR = 1e-4  # chroma sums to 1, so it has no variance in one direction
_FEWEST_FRAMES = 30
_MOST_FRAMES = 40_000  # for one mixture; more would only take longer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--printed",
        action="store_true",
        help="fit the paper's steps with nothing added; the model then runs with those",
    )


def train(job: Job) -> Arrays:
    return fit(job, Printed() if job.options.printed else Tuned())


def fit(job: Job, steps: Printed) -> Arrays:
    """The arrays of a model for the features that ``steps`` give."""
    frames = Frames.labelled(read_frames(job, steps.chromagram, _classify, _chroma_name(steps)))
    model, lacking = _fit_mixtures(frames, job.seed)
    scores = subchord_scores(frames.chroma, model)
    subchords = scores.argmax(axis=1), (scores + steps.bass_scores(frames.bass)).argmax(axis=1)
    tables = [emissions(frames.classes, found, steps.emission_prior) for found in subchords]
    model["emissions"] = np.array(tables)
    model["bigram"] = smoothed_bigram(count_changes(job, _classify, VOCABULARY))
    model["mean_frames"] = np.array(mean_duration(job, _classify) * RATE / SPECTRA.hop)
    model["tuned"] = np.array(isinstance(steps, Tuned))
    if lacking:
        _keep_shipped_emissions(job, model, lacking)
    return model


def _chroma_name(steps: Printed) -> str:
    if isinstance(steps, Tuned):
        return f"exponent {steps.loudness_exponent}, fade {steps.fade}, delay {steps.delay}"
    return "printed"


def emissions(chords: np.ndarray, subchords: np.ndarray, prior: float) -> np.ndarray:
    """Equation 10: P(subchord | chord) as (chord, subchord), pooled over the twelve roots."""
    counts = np.zeros((len(VOCABULARY), len(VOCABULARY)))
    pairs = np.array([chords, subchords])
    for semitones in range(12):
        np.add.at(counts, tuple(transpose_classes(pairs, semitones, VOCABULARY)), 1)
    counts[VOCABULARY.no_chord] /= 12  # its twelve transpositions all fell in one row
    return normalise(counts + prior * max(len(chords), 1) / len(VOCABULARY), 1)


def smoothed_bigram(counts: np.ndarray) -> np.ndarray:
    """Equations 12 and 13."""
    estimates = normalise(counts, 1)
    return normalise(estimates + (estimates.max() or 1), 1)


def _classify(label: str) -> int | None:
    """Section 2.2."""
    kind = chord_type(label)
    return None if kind is None else 12 * CHORD_TYPES.index(kind) + (Chord.parse(label).root or 0)


def _fit_mixtures(frames: Frames, seed: int) -> tuple[Arrays, list[int]]:
    """Section 2.3, and the types with too few frames, which keep their shipped mixtures."""
    mixtures, lacking = [], []
    for kind in range(TYPES):
        chroma = frames.on_c(kind)
        if len(np.unique(chroma, axis=0)) >= _FEWEST_FRAMES:
            mixtures.append(_fit_mixture(chroma, seed))
        else:
            mixtures.append({name: _shipped()[name][kind] for name in _MIXTURE})
            lacking.append(kind)
    return {name: np.array([each[name] for each in mixtures]) for name in _MIXTURE}, lacking


def _fit_mixture(chroma: np.ndarray, seed: int) -> Arrays:
    from sklearn.mixture import GaussianMixture

    sample = np.random.default_rng(seed).permutation(chroma)[:_MOST_FRAMES].astype(float)
    mixture = GaussianMixture(
        COMPONENTS, reg_covar=_VARIANCE_FLOOR, max_iter=500, random_state=seed % 2**32
    ).fit(sample)
    return {name: getattr(mixture, f"{name}_") for name in _MIXTURE}


def _keep_shipped_emissions(job: Job, model: Arrays, kinds: list[int]) -> None:
    chords = np.isin(np.arange(len(VOCABULARY)) // 12, kinds)
    model["emissions"][:, chords] = _shipped()["emissions"][:, chords]
    names = ", ".join(CHORD_TYPES[kind] for kind in kinds)
    message = f"{corpus_names(job)}: too little audio of {names}; kept the shipped parameters"
    warnings.warn(message, ChordPluginsWarning, stacklevel=2)


def _shipped() -> Arrays:
    return load_model(None, "mauch", {})
