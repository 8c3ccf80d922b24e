"""Train papadopoulos: fit observation method 1 and transition matrix C to annotated audio.

Matrix D is counted in the corpora without audio, if any are given, and otherwise in all.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from chordplugins.decoding.baum_welch import Chain, baum_welch
from chordplugins.decoding.gaussians import Gaussians
from chordplugins.decoding.transitions import circle_of_fifths_transitions
from chordplugins.errors import AnnotationError
from chordplugins.features.chroma import normalise
from chordplugins.harmony import MAJMIN, Chord
from chordplugins.methods.papadopoulos.printed import Printed
from chordplugins.methods.papadopoulos.tuned import Tuned
from chordplugins.training.cache import Arrays
from chordplugins.training.statistics import Frames, corpus_names, count_changes, read_frames
from chordplugins.training.trainer import Job

_VARIANCE_FLOOR = 1e-3
_ITERATIONS = 5
_RAREST_TRANSITION = 1e-5  # keeps a chord that the corpus lacks within reach
_STAYING = 1.1  # times the commonest change


def train(job: Job) -> Arrays:
    """The parameters of both variants, each fitted to its own chroma."""
    model = {}
    for steps in (Tuned(), Printed()):
        songs = read_frames(job, steps.chromagram, _triad, f"{steps.model_prefix}chroma")
        on_c = _fit_gaussians(job, Frames.labelled(songs))
        model[f"{steps.model_prefix}means"] = on_c.means
        model[f"{steps.model_prefix}covariances"] = on_c.covariances
        model[f"{steps.model_prefix}transitions_c"] = _fit_transitions(songs, on_c.at_all_roots())
    model["transitions_d"] = counted_transitions(count_changes(job, _triad, MAJMIN)[:24, :24])
    return model


def settings_for_model(given: Mapping[str, str]) -> dict[str, str]:
    """The plugin's defaults use no model, so choose the trained Gaussians unless told otherwise."""
    has_trained_matrix = given.get("transitions", "").strip().upper() in ("C", "D")
    return {} if has_trained_matrix else {"observations": "1"}


def counted_transitions(counts: np.ndarray) -> np.ndarray:
    """Method D, from (24, 24) counts of changes that are already pooled over the keys."""
    counts = counts + 1
    for same_mode in (counts[:12, :12], counts[12:, 12:]):
        np.fill_diagonal(same_mode, _STAYING * same_mode.max())
    return normalise(counts, 1)


def _triad(label: str) -> int | None:
    index = MAJMIN.index(Chord.parse(label))
    return None if index == MAJMIN.no_chord else index


def _fit_gaussians(job: Job, frames: Frames) -> Gaussians:
    """Method 1: C major and C minor, from all chords rotated to C."""
    major, minor = frames.on_c(0), frames.on_c(1)
    if not (len(major) and len(minor)):
        raise AnnotationError(f"{corpus_names(job)}: the audio needs both major and minor chords")
    membership = np.eye(2).repeat([len(major), len(minor)], axis=0)
    return Gaussians.fit(np.concatenate([major, minor]), membership, _VARIANCE_FLOOR)


def _fit_transitions(songs: Sequence[Frames], gaussians: Gaussians) -> np.ndarray:
    """Method C."""
    scores = [gaussians.log_densities(song.chroma) for song in songs]
    chain = baum_welch(scores, Chain.starting_anywhere(circle_of_fifths_transitions()), _ITERATIONS)
    # A chord that never occurs gets no self-transition from training, so it is given one.
    lasting = np.maximum(chain.transitions, np.eye(24) / 2)
    return normalise(lasting + _RAREST_TRANSITION, 1)
