"""Finding repeated passages by self-similarity, and averaging their chord probabilities."""

from functools import partial

import numpy as np

from chordplugins.networks.spans import in_spans, split

_SPAN_FRAMES = 4096  # repetitions are sought within six minutes, which keeps the time linear
_PASSAGE_FRAMES = 8
_CONTEXT = np.arange(-21, 22, 3)  # two seconds to either side
_NEAREST_FRAMES = 32
_REPEATS = 3
_CACHED_ROWS = 192
_UNLIKE, _ALIKE = 0.5, 0.7  # a repetition's vote rises from 0 to 1 between these likenesses
_FULL_DOUBT = 0.3  # with less doubt, repeats weigh less, so a clear variation stays as played
_VOTE = 0.7  # the most that a repetition weighs; the frame itself weighs 1


def consult_repeats(chroma: np.ndarray, probabilities: np.ndarray) -> None:
    """Average the (frames, classes) ``probabilities``, in place, with those of repetitions."""
    for span in split(len(chroma), _SPAN_FRAMES):
        chords = probabilities[span.own]
        sources, votes = find_repeats(chroma[span.own])
        votes *= _VOTE * np.minimum((1 - chords.max(axis=1)) / _FULL_DOUBT, 1)
        averaged = partial(_averaged, chords, sources, votes)
        chords[:] = in_spans(averaged, np.arange(len(chords)), _CACHED_ROWS)


def _averaged(
    chords: np.ndarray, sources: np.ndarray, votes: np.ndarray, frames: np.ndarray
) -> np.ndarray:
    voters = np.vstack([frames, sources[:, frames]]).T
    weights = np.vstack([np.ones(len(frames), np.float32), votes[:, frames]]).T
    weights /= weights.sum(axis=1, keepdims=True)
    return (weights[:, None] @ chords[voters])[:, 0]


def find_repeats(chroma: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two (repeats, frames) arrays: where each frame's music comes again, and how alike it is."""
    frames = len(chroma)
    notes = np.sqrt(chroma[..., :2])
    notes = (notes - notes.mean(axis=1, keepdims=True)).reshape(frames, -1)
    notes /= np.linalg.norm(notes, axis=1, keepdims=True) + 1e-6
    every = np.arange(frames)
    passages = notes.take(every[:, None] + _CONTEXT, axis=0, mode="clip").reshape(frames, -1)
    # A repetition keeps its distance for a while, so one search serves several frames.
    centres = np.minimum(every[::_PASSAGE_FRAMES] + _PASSAGE_FRAMES // 2, frames - 1)
    searched = in_spans(partial(_most_alike, passages), centres, _CACHED_ROWS)
    distances, likeness = searched[every // _PASSAGE_FRAMES].transpose(1, 2, 0)
    sources = np.clip(every + distances.astype(int), 0, frames - 1)
    return sources, np.clip((likeness - _UNLIKE) / (_ALIKE - _UNLIKE), 0, 1)


def _most_alike(passages: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """(centres, 2, repeats): how many frames on each passage comes again, and its likeness."""
    likeness = passages[centres] / len(_CONTEXT) @ passages.T
    rows, nearby = np.arange(len(centres)), np.arange(-_NEAREST_FRAMES, _NEAREST_FRAMES + 1)
    found, result = centres, np.empty((len(centres), 2, _REPEATS), np.float32)
    for repeat in range(_REPEATS):
        likeness[rows[:, None], np.clip(found[:, None] + nearby, 0, len(passages) - 1)] = 0
        found = likeness.argmax(axis=1)
        result[..., repeat] = np.column_stack([found - centres, likeness[rows, found]])
    return result
