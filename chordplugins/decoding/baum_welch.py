"""Expectation maximisation of a hidden Markov model (Rabiner 1989)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# Keeps every state reachable and every observation possible, so no frame has probability 0.
_FLOOR = 1e-100


class Chain(NamedTuple):
    """The (states,) initial and the (from, to) transition probabilities."""

    initial: np.ndarray
    transitions: np.ndarray

    @classmethod
    def starting_anywhere(cls, transitions: np.ndarray) -> "Chain":
        """Make a chain whose first state is equally likely to be any.

        Parameters
        ----------
        transitions
            (states, states) probabilities.
        """
        return cls(np.full(len(transitions), 1 / len(transitions)), transitions)


class Expectation(NamedTuple):
    """(frames, states) ``posteriors``, and the expected number of (from, to) ``moves``."""

    posteriors: np.ndarray
    moves: np.ndarray
    log_likelihood: float


def expect(scores: np.ndarray, chain: Chain) -> Expectation:
    """Run the expectation step: the scaled forward-backward algorithm.

    Parameters
    ----------
    scores
        (frames, states) log likelihoods.
    chain
        The current model.
    """
    peaks = scores.max(axis=1, keepdims=True)
    emissions = np.maximum(np.exp(scores - peaks, dtype=np.float64), _FLOOR)
    forward, backward = np.empty_like(emissions), np.ones_like(emissions)
    scales = np.empty(len(scores))
    predicted = chain.initial
    for frame, emission in enumerate(emissions):
        scales[frame] = scale = predicted @ emission
        forward[frame] = filtered = predicted * emission / scale
        predicted = filtered @ chain.transitions
    emissions /= scales[:, None]
    for frame in range(len(scores) - 1, 0, -1):
        backward[frame - 1] = chain.transitions @ (emissions[frame] * backward[frame])
    moves = chain.transitions * (forward[:-1].T @ (emissions[1:] * backward[1:]))
    return Expectation(forward * backward, moves, float(np.log(scales).sum() + peaks.sum()))


def maximise(expectations: Sequence[Expectation]) -> Chain:
    """Run the maximisation step: find the chain that best explains the expected moves.

    Parameters
    ----------
    expectations
        The result of `expect` for each sequence.
    """
    starts = np.sum([each.posteriors[0] for each in expectations], axis=0) + _FLOOR
    moves = np.sum([each.moves for each in expectations], axis=0) + _FLOOR
    return Chain(starts / starts.sum(), moves / moves.sum(axis=1, keepdims=True))


def baum_welch(sequences: Sequence[np.ndarray], chain: Chain, iterations: int) -> Chain:
    """Fit a chain's probabilities, keeping the observation model fixed.

    Parameters
    ----------
    sequences
        (frames, states) log likelihoods of each sequence.
    chain
        The model to start from.
    iterations
        The number of rounds of expectation and maximisation.
    """
    for _ in range(iterations):
        chain = maximise([expect(scores, chain) for scores in sequences])
    return chain
