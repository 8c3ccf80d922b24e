"""How long a chord lasts: a negative binomial distribution, as a chain of states."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

MOST_STATES = 8
# A chord must be able to stay, or no path could hold one for longer than the chain.
_HIGHEST_ADVANCE = 0.999


@dataclass(frozen=True)
class DurationModel:
    """A chord passes through ``states`` in turn, and in each frame moves on with probability
    ``advance``; these are the K and p of Korzeniowski and Widmer 2018."""

    states: int
    advance: float

    @classmethod
    def with_mean(cls, frames: float, states: int) -> DurationModel:
        """Make the model with a given mean duration.

        Parameters
        ----------
        frames
            The mean length of a chord, in frames.
        states
            The number of states in the chain.
        """
        return cls(states, min(states / frames, _HIGHEST_ADVANCE))

    @classmethod
    def fit(cls, lengths: np.ndarray, states: int | None = None) -> DurationModel:
        """Fit the model by maximum likelihood.

        Parameters
        ----------
        lengths
            (n,) chords' lengths in frames. One shorter than the chain is lengthened.
        states
            The number of states; by default, the best up to `MOST_STATES`.
        """
        if states is not None:
            return cls.with_mean(float(np.maximum(lengths, states).mean()), states)
        models = (cls.fit(lengths, count) for count in range(1, MOST_STATES + 1))
        return max(models, key=lambda m: m.log_probability(np.maximum(lengths, m.states)).sum())

    @property
    def log_stay(self) -> float:
        """The log probability of staying in a state for another frame."""
        return math.log1p(-self.advance)

    @property
    def log_advance(self) -> float:
        """The log probability of moving to the next state."""
        return math.log(self.advance)

    def log_probability(self, lengths: np.ndarray) -> np.ndarray:
        """Give the log probability that a chord has each length.

        Parameters
        ----------
        lengths
            (n,) lengths in frames.
        """
        stays = np.maximum(lengths - self.states, 0)
        log_orders = sum(np.log1p(stays / state) for state in range(1, self.states))
        possible = log_orders + self.states * self.log_advance + stays * self.log_stay
        return np.where(lengths < self.states, -np.inf, possible)
