"""Splitting long input into overlapping spans, which keeps time and memory linear."""

from collections.abc import Callable
from itertools import pairwise
from threading import Lock
from typing import NamedTuple

import numpy as np

from chordplugins._support.threads import share_out


class Span(NamedTuple):
    """The rows from ``start`` to ``stop``, which need ``reach`` more on either side as context."""

    start: int
    stop: int
    reach: int = 0

    @property
    def own(self) -> slice:
        """Its rows in the whole input."""
        return slice(self.start, self.stop)

    @property
    def seen(self) -> slice:
        """Its rows in the whole input, with their context."""
        return slice(max(self.start - self.reach, 0), self.stop + self.reach)

    @property
    def kept(self) -> slice:
        """Its own rows among those `seen`."""
        return slice(self.start - self.seen.start, self.stop - self.seen.start)


def split(length: int, longest: int, reach: int = 0) -> list[Span]:
    """Split rows into the fewest spans of equal length.

    Parameters
    ----------
    length
        The number of rows.
    longest
        The most rows in a span, not counting its context.
    reach
        The rows of context on either side.
    """
    return _equal_spans(length, -(-length // longest), reach) if length else []


def in_spans(
    work: Callable[[np.ndarray], np.ndarray], rows: np.ndarray, longest: int, reach: int = 0
) -> np.ndarray:
    """Compute ``work(rows)`` in spans that stay in the processor's cache, on up to two cores.

    The spans, and so the roundings, are the same on any number of cores.

    Parameters
    ----------
    work
        Gives one row for each that it takes.
    rows
        The input.
    longest
        The most rows in a span, not counting its context.
    reach
        A row's result depends only on the rows within this distance of it.
    """
    if len(rows) <= longest:
        return work(rows)
    whole, lock = None, Lock()

    def fill(span: Span) -> None:
        nonlocal whole
        part = work(rows[span.seen])[span.kept]
        with lock:
            if whole is None:
                whole = np.empty((len(rows), *part.shape[1:]), part.dtype)
        whole[span.own] = part  # by each thread, while its part is still in the cache

    count = 2 * -(-len(rows) // (2 * longest))  # even, so that neither core is left waiting
    share_out(fill, _equal_spans(len(rows), count, reach))
    assert whole is not None
    return whole


def _equal_spans(length: int, count: int, reach: int) -> list[Span]:
    edges = (length * index // count for index in range(count + 1))
    return [Span(start, stop, reach) for start, stop in pairwise(edges)]
