"""Finding repeated passages by self-similarity, and averaging their chord probabilities."""

import numpy as np

from chordplugins.methods.leadsheet.network import Prediction

_SPAN_FRAMES = 4096  # repetitions are sought within six minutes, which keeps the time linear
_PASSAGE_FRAMES = 8
_CONTEXT = np.arange(-21, 22, 3)  # two seconds to either side
_NEAREST_FRAMES = 32
_REPEATS = 3
_UNLIKE, _ALIKE = 0.5, 0.7  # a repetition's vote rises from 0 to 1 between these likenesses
_FULL_DOUBT = 0.3  # with less doubt, repeats weigh less, so a clear variation stays as played
_VOTE = 0.7  # the most that a repetition weighs; the frame itself weighs 1


def consult_repeats(chroma: np.ndarray, prediction: Prediction) -> None:
    """Average the chord probabilities of ``prediction``, in place, with those of repetitions."""
    spans = -(-len(chroma) // _SPAN_FRAMES)
    for notes, chords in zip(
        np.array_split(chroma, spans), np.array_split(prediction.chords, spans), strict=True
    ):
        sources, votes = find_repeats(notes)
        votes *= _VOTE * np.minimum((1 - chords.max(axis=1)) / _FULL_DOUBT, 1)
        pairs = zip(sources, votes, strict=True)
        chords += sum(chords[source] * vote[:, None] for source, vote in pairs)
        chords /= 1 + votes.sum(axis=0)[:, None]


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
    likeness = passages[centres] @ passages.T / len(_CONTEXT)

    rows, nearby = np.arange(len(centres)), np.arange(-_NEAREST_FRAMES, _NEAREST_FRAMES + 1)
    found, sources, votes = centres, [], []
    for _ in range(_REPEATS):
        likeness[rows[:, None], np.clip(found[:, None] + nearby, 0, frames - 1)] = 0
        found = likeness.argmax(axis=1)
        vote = np.clip((likeness[rows, found] - _UNLIKE) / (_ALIKE - _UNLIKE), 0, 1)
        source = every + (found - centres)[every // _PASSAGE_FRAMES]
        sources.append(np.clip(source, 0, frames - 1))
        votes.append(vote[every // _PASSAGE_FRAMES])
    return np.array(sources), np.array(votes)
