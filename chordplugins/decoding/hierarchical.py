"""Decoding under a duration model and a language model: their hierarchical HMM, flattened.

A state is a history of ``order - 1`` chords, of which the last is sounding, and a place in the
duration chain. A path starts at the head of any chord's chain and may end anywhere.
"""

import math

import numpy as np

from chordplugins.decoding.durations import DurationModel
from chordplugins.decoding.ngrams import NGramModel

_TRELLIS_BYTES = 64 << 20


def decode_exactly(
    scores: np.ndarray, durations: DurationModel, language: NGramModel
) -> np.ndarray:
    """The class of each frame of (frames, classes) ``scores`` on the most likely path.

    Where the trellis would be large, only the first column of each block is kept, and the block is
    worked out again on the way back. Memory then grows with the root of the length.

    Parameters
    ----------
    scores
        (frames, classes) log likelihoods.
    durations
        How long chords last.
    language
        Which chord follows which.

    Returns
    -------
    np.ndarray
        (frames,) the class of each frame.
    """
    model = _DenseModel(durations, language)
    scores = scores.astype(np.float32)
    column = model.start(scores[0])
    size = max(math.isqrt(len(scores)), _TRELLIS_BYTES // column.nbytes)
    starts = range(0, len(scores) - 1, size)
    block, kept = [column], []
    for start in starts:
        kept.append(block[-1])
        block = model.columns(kept[-1], scores[start + 1 : start + 1 + size])

    place, history = divmod(int(block[-1].argmax()), column.shape[1])
    path = [history]
    for start in reversed(starts):
        first = kept.pop()
        if start != starts[-1]:
            block = model.columns(first, scores[start + 1 : start + 1 + size])
        for earlier in reversed(block[:-1]):
            place, history = model.origin(earlier, place, history)
            path.append(history)
    return np.array(path[::-1]) % language.classes


def decode_in_beam(
    scores: np.ndarray, durations: DurationModel, language: NGramModel, width: int
) -> np.ndarray:
    """Approximate `decode_exactly` by beam search.

    Parameters
    ----------
    scores
        (frames, classes) log likelihoods.
    durations
        How long chords last.
    language
        Which chord follows which.
    width
        The number of states kept at each frame.

    Returns
    -------
    np.ndarray
        (frames,) the class of each frame.
    """
    classes, histories = language.classes, len(language.rows)
    last_place = (durations.states - 1) * histories
    states, best = language.openings, scores[0].astype(np.float64)
    origins, sounding = [], [(states % classes).astype(np.min_scalar_type(classes))]
    pruner = _BeamPruner(durations.states * histories)
    for frame in scores[1:]:
        held = best + frame[sounding[-1]]
        stayed = held + durations.log_stay
        inner, leaving = np.flatnonzero(states < last_place), np.flatnonzero(states >= last_place)
        left = states[leaving] - last_place
        changed = language.table[language.rows[left]] + frame
        changed = changed + (best[leaving, None] + durations.log_advance)
        # Every state can stay, so in a full beam nothing worse than the worst of those gets in.
        source, chord = np.nonzero(changed > (stayed.min() if len(states) >= width else -np.inf))
        entered = (left[source] * classes + chord) % histories

        targets = np.concatenate([states, states[inner] + histories, entered])
        values = np.concatenate(
            [stayed, held[inner] + durations.log_advance, changed[source, chord]]
        )
        parents = np.concatenate([np.arange(len(states)), inner, leaving[source]])
        chosen = pruner.survivors(targets, values, width)
        states, best = targets[chosen], values[chosen]
        origins.append(parents[chosen].astype(np.min_scalar_type(max(width, classes))))
        sounding.append((states % classes).astype(sounding[0].dtype))

    index = best.argmax()
    path = [sounding.pop()[index]]
    while origins:
        index = origins.pop()[index]
        path.append(sounding.pop()[index])
    return np.array(path[::-1], np.intp)


class _BeamPruner:
    """Beam pruning that keeps the best path into each state. Scratch arrays avoid a sort."""

    def __init__(self, states: int) -> None:
        self._best, self._winner = np.empty(states), np.empty(states, np.int32)

    def survivors(self, targets: np.ndarray, values: np.ndarray, most: int) -> np.ndarray:
        """The indices of the ``most`` highest ``values``, no two with one target."""
        self._best[targets] = values
        np.maximum.at(self._best, targets, values)
        tied = np.flatnonzero(values == self._best[targets])
        self._winner[targets[tied]] = tied
        chosen = tied[self._winner[targets[tied]] == tied]
        if len(chosen) <= most:
            return chosen
        return chosen[np.argpartition(values[chosen], -most)[-most:]]


class _DenseModel:
    """The steps of Viterbi's algorithm over columns shaped (places, histories)."""

    def __init__(self, durations: DurationModel, language: NGramModel) -> None:
        self._places, self._openings = durations.states, language.openings
        self._classes = language.classes
        self._stay, self._advance = durations.log_stay, durations.log_advance
        # (oldest chord, next chord, rest of the history): NumPy is fastest with the longest last.
        changes = language.table[language.rows] + self._advance
        self._changes = changes.reshape(self._classes, -1, self._classes).swapaxes(1, 2).copy()

    def start(self, scores: np.ndarray) -> np.ndarray:
        column = np.full((self._places, self._changes[0].size), -np.inf, np.float32)
        column[0, self._openings] = scores
        return column

    def columns(self, first: np.ndarray, scores: np.ndarray) -> list[np.ndarray]:
        """``first``, and the column of each following frame of ``scores``."""
        columns = [first]
        for frame in scores:
            earlier = columns[-1]
            column = np.empty_like(earlier)
            arrivals = earlier[-1].reshape(self._classes, 1, -1) + self._changes
            column[0] = arrivals.max(axis=0).T.ravel()
            column[1:] = earlier[:-1] + self._advance
            np.maximum(column, earlier + self._stay, out=column)
            # Keeping the best near 0 keeps float32 precise over hours.
            column.reshape(-1, self._classes)[:] += frame - column.max()
            columns.append(column)
        return columns

    def origin(self, earlier: np.ndarray, place: int, history: int) -> tuple[int, int]:
        """The state in the column ``earlier`` from which a state of the next was best reached."""
        if place:
            source = (place - 1, history)
            moved = earlier[source] + self._advance
        else:
            rest, chord = divmod(history, self._classes)
            stride = self._changes.shape[2]
            arrivals = earlier[-1, rest::stride] + self._changes[:, chord, rest]
            source = (self._places - 1, int(arrivals.argmax()) * stride + rest)
            moved = arrivals.max()
        return source if moved > earlier[place, history] + self._stay else (place, history)
