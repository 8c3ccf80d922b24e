"""The section network: from how alike the bars sound to which belong together.

It reads the bars' self-similarity as a picture, in which a repeated passage is a diagonal stripe.
"""

from typing import NamedTuple

import numpy as np

from chordplugins.networks.layers import Convolution, Dense, Weights, relu
from chordplugins.rhythm.harmonic_rhythm import Harmony, centred_directions, subdivided
from chordplugins.rhythm.temporal_network import TemporalNetwork, shipped_weights

#: The dilation of each layer over pairs of bars.
PAIR_DILATIONS = (1, 2, 4, 1)
_SLICES = 4


class FormLogits(NamedTuple):
    """Logits that a section starts at each bar, and (bars, bars) that two share a letter."""

    edge: np.ndarray
    same: np.ndarray


def form_logits(
    harmony: Harmony, bar_lines: np.ndarray, weights: Weights | None = None
) -> FormLogits:
    """Run the shipped network, or another, on the bars between ``bar_lines`` in seconds."""
    weights = weights or shipped_weights("sections")
    pairs, bars = form_features(harmony, bar_lines)
    state = relu(Dense.named(weights, "stem")(pairs))
    for index, dilation in enumerate(PAIR_DILATIONS):
        context = Dense.named(weights, f"contexts.{index}")(_summarise_rows(state))
        hidden = Convolution.named(weights, f"convolutions.{index}", dilation)(state)
        state += relu(hidden + context[:, None] + context[None])
    same = Dense.named(weights, "same")(state)[..., 0]
    logits = TemporalNetwork(weights, "edges.")(np.hstack([_summarise_rows(state), bars]))
    return FormLogits(logits[:, 0], (same + same.T) / 2)


def form_features(harmony: Harmony, bar_lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(bars, bars, features) of each pair, and (bars, features) of each bar."""
    count = len(bar_lines) - 1
    edges = subdivided(bar_lines, _SLICES)
    chroma = np.sqrt(harmony.chroma_between(edges))
    sounding = harmony.chords.index_at((edges[:-1] + edges[1:]) / 2)
    heard, notes = centred_directions(chroma), centred_directions(harmony.notes[sounding])
    unusual = centred_directions(chroma - chroma.mean(axis=0))

    def likeness(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return first.reshape(count, -1) @ second.reshape(count, -1).T / _SLICES

    views = (heard[..., 0], heard[..., 1], unusual[..., 0], unusual[..., 1], notes[..., 1])
    likenesses = [likeness(view, view) for view in views]
    # A last chorus is often a step higher.
    raised = [likeness(views[1], np.roll(views[1], step, axis=1)) for step in (-3, -2, -1, 1, 2, 3)]
    likenesses += [np.max(raised, axis=0), likenesses[1] - likenesses[1].mean()]

    steps = harmony.steps[sounding].reshape(count, _SLICES)
    loudness = np.log(chroma.reshape(count, -1, 2).mean(axis=1) + 0.1)
    seconds = np.log2(np.diff(bar_lines))
    bars = np.column_stack(
        [
            3 * (loudness - loudness.mean(axis=0)),
            *((steps == step).mean(axis=1) for step in (-1, 0, 5, 7)),
            seconds - 1,
            2 * np.abs(seconds - seconds.mean()),
            np.exp(-np.arange(count) / 6),
            np.exp(-np.arange(count)[::-1] / 6),
            np.linspace(-1, 1, count),
        ]
    ).astype(np.float32)
    distance = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    pairs = [*likenesses, distance == 0, np.log1p(distance) / 3 - 1]
    pairs += [np.abs(column[:, None] - column) for column in bars[:, :2].T]
    pairs += [np.minimum(column[:, None], column) for column in bars[:, [2, 3, 8, 9]].T]
    pairs += [np.maximum(column[:, None], column) for column in bars[:, [8, 9]].T]
    return np.dstack(pairs).astype(np.float32), bars


def _summarise_rows(state: np.ndarray) -> np.ndarray:
    """(bars, 3 * channels): each bar with itself, and its highest and mean with all others."""
    rows = np.arange(len(state))
    return np.hstack([state[rows, rows], state.max(axis=1), state.mean(axis=1)])
