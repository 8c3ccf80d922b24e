"""Training the bar network on experts' beats, and on the wrong grids that a tracker might give."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import nn

from chordplugins.rhythm.harmonic_rhythm import LEVELS, Harmony, beat_features, subdivided
from chordplugins.training.rhythm.billboard_records import ChartedRecord
from chordplugins.training.rhythm.torch_layers import TemporalLayers, train, weighted_cross_entropy

_DILATIONS, _WIDTH = (1, 2, 4, 3, 1), 32
_BATCH, _BEATS = 48, 96
_KIND_SHARES = (0.55, 0.15, 0.15, 0.15)
# The other steps and phases, in beats, that a grid which is out of step can have.
_OUT_OF_STEP = ((1, 0.5), (1.5, 0), (2 / 3, 0), (4 / 3, 0), (0.75, 0), (1 / 3, 0), (3, 0))

Grid = tuple[np.ndarray, np.ndarray]


def train_bars(records: Sequence[ChartedRecord], output: Path, *, steps: int) -> None:
    torch.manual_seed(0)
    rng = np.random.default_rng(0)
    grids: list[list[Grid]] = [[] for _ in LEVELS]
    for record in records:
        for kind, grid in _grids(record.harmony, record.chart.beats, rng):
            grids[kind].append(grid)
    network = TemporalLayers(grids[0][0][0].shape[1], _WIDTH, 1 + len(grids), _DILATIONS, 0.15)
    # Long songs count for more than short ones, but not in proportion.
    shares = [np.sqrt([len(targets) for _, targets in own]) for own in grids]

    def loss(rng: np.random.Generator) -> torch.Tensor:
        kinds = rng.choice(len(grids), _BATCH, p=_KIND_SHARES)
        chosen = [grids[k][rng.choice(len(grids[k]), p=shares[k] / shares[k].sum())] for k in kinds]
        inputs, downbeats, inside = map(
            np.array, zip(*(_excerpt(g, rng) for g in chosen), strict=True)
        )
        logits = network(torch.from_numpy(inputs))
        bars = weighted_cross_entropy(logits[..., 0], downbeats, inside * (kinds < 3)[:, None])
        targets = torch.from_numpy(kinds).repeat_interleave(_BEATS)
        judged = nn.functional.cross_entropy(
            logits[..., 1:].flatten(0, 1), targets, reduction="none"
        )
        return bars + 0.5 * (judged * torch.from_numpy(inside).flatten()).mean()

    train(network, loss, output, "bars", steps=steps, rate=0.004, decay=0.1)


def _grids(harmony: Harmony, beats: np.ndarray, rng: np.random.Generator) -> list[tuple[int, Grid]]:
    times, positions = beats.T
    starts = positions == 1
    doubled = subdivided(times, 2)
    # At twice the speed a bar is two, so either of its halves may be heard as a start.
    doubled_starts = np.zeros(len(doubled))
    doubled_starts[0::2] = starts + 0.7 * ((positions == 3) & (np.roll(positions, -1) == 4))
    halved = positions % 2 == 1
    step, phase = _OUT_OF_STEP[rng.integers(len(_OUT_OF_STEP))]
    astray = np.interp(np.arange(phase, len(times) - 1, step), range(len(times)), times)
    candidates = [
        (0, harmony, times, starts),
        (0, harmony, times + rng.normal(0, 0.03), starts),
        (1, harmony, doubled, doubled_starts),
        (2, harmony, times[halved], starts[halved]),
        (3, harmony, astray, np.zeros(len(astray))),
    ]
    if rng.random() < 0.3:
        candidates.append((0, Harmony(harmony.chords), times, starts))
    return [
        (kind, (beat_features(heard, grid).astype(np.float16), targets.astype(np.float32)))
        for kind, heard, grid, targets in candidates
        if len(grid) > 4
    ]


def _excerpt(grid: Grid, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    features, downbeats = grid
    first = int(np.clip(rng.integers(-8, max(len(features) - _BEATS, 0) + 8), 0, len(features) - 4))
    rows = np.arange(first, first + _BEATS)
    inside = (rows < len(features)).astype(np.float32)
    inputs = features.take(rows, axis=0, mode="clip") * inside[:, None]
    inputs[:, :-1] *= rng.uniform(0.7, 1.3, inputs.shape[1] - 1).astype(np.float32)
    inputs[:, -1] += rng.normal(0, 0.15)  # the tempo
    return inputs, downbeats.take(rows, mode="clip"), inside
