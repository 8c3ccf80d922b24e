"""Training the key network on Billboard's tonics, with the mode that each tonic's chord has."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import nn

from chordplugins.decoding.timeline import keys_at, merge_neighbours
from chordplugins.harmony import Chord
from chordplugins.harmony.keys import KEYS
from chordplugins.harmony.tonality import ABOVE_TONIC, chord_features
from chordplugins.results import Regions
from chordplugins.training.render.piece import in_sequence
from chordplugins.training.render.progressions import progression
from chordplugins.training.rhythm.billboard_records import ChartedRecord
from chordplugins.training.rhythm.torch_layers import train

_WIDTH, _BATCH, _CHORDS = 24, 24, 24
_SHORT_EXCERPTS, _GENERATED_FOR_EACH_RECORD = 3, 3


class KeyLayers(nn.Module):
    """(..., 12, features) to (..., 24) logits."""

    def __init__(self, features: int) -> None:
        super().__init__()
        self.stem, self.head = nn.Linear(12 * features, _WIDTH), nn.Linear(_WIDTH, 2)

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        kept = nn.functional.dropout(torch.ones_like(features[:, :1]), 0.2, self.training)
        hidden = self.stem((features * kept)[..., ABOVE_TONIC, :].flatten(-2)).relu()
        return self.head(hidden).transpose(-1, -2).flatten(-2)


def train_keys(records: Sequence[ChartedRecord], output: Path, *, steps: int) -> None:
    """Fit the network to whole records and to short excerpts, by each chord and by their mean."""
    torch.manual_seed(0)
    rng = np.random.default_rng(0)
    passages = []
    for record in records:
        keys = record.chart.keys(record.labelled)
        for chords in (record.harmony.chords, record.labelled):
            passages += _passages(chords, keys, slice(None)) * 2
        for first in rng.integers(len(record.harmony.chords), size=_SHORT_EXCERPTS):
            excerpt = slice(first, first + int(rng.integers(6, 40)))
            passages += _passages(record.harmony.chords, keys, excerpt)[:1]
        # Few records change key, so each also lends an excerpt that is made to.
        first, length = int(rng.integers(len(record.labelled) // 2)), int(rng.integers(16, 100))
        semitones = int(rng.choice([1, 1, 2, 2, 3, 4, 8, 9, 10, 11]))
        passages += _passages(record.labelled, keys, slice(first, first + length), semitones)
    # Records have little in minor keys with a true dominant, or around the circle of fifths.
    for _ in range(_GENERATED_FOR_EACH_RECORD * len(records)):
        passages += _passages(*_generated(rng), slice(None))
    network = KeyLayers(passages[0][0].shape[2])

    def loss(rng: np.random.Generator) -> torch.Tensor:
        chosen = [passages[index] for index in rng.integers(len(passages), size=_BATCH)]
        drawn = [rows[rng.choice(len(rows), _CHORDS, p=shares)] for rows, shares, _ in chosen]
        logits = network(torch.from_numpy(np.array(drawn)).float())
        targets = torch.tensor([key for *_, key in chosen])
        whole = nn.functional.cross_entropy(logits.mean(dim=1), targets, label_smoothing=0.02)
        each = nn.functional.cross_entropy(logits.flatten(0, 1), targets.repeat_interleave(_CHORDS))
        return whole + 0.5 * each

    train(network, loss, output, "keys", steps=steps, rate=0.004, decay=0.3)


def _generated(rng: np.random.Generator) -> tuple[Regions, Regions]:
    """The chords and the keys of one of the renderer's progressions."""
    bars, keys = progression(int(rng.choice([8, 8, 16, 32])), rng)
    seconds = rng.uniform(1.5, 3)
    labels = [chord.harte() for bar in bars for chord in bar]
    chords = in_sequence(labels, [seconds / len(bar) for bar in bars for _ in bar])
    return merge_neighbours(chords), in_sequence([key.label for key in keys], [seconds] * len(keys))


def _passages(
    chords: Regions, keys: Regions, excerpt: slice, semitones: int = 0
) -> list[tuple[np.ndarray, np.ndarray, int]]:
    """For each key that holds a good part of the chords: their features and shares, and the key.

    The last two fifths of the excerpt are raised by ``semitones``.
    """
    parsed = [Chord.parse(label) for label in chords.labels]
    kept = [index for index in range(len(parsed))[excerpt] if parsed[index].root is not None]
    if not kept:
        return []
    shifts = [semitones if place >= 0.6 * len(kept) else 0 for place in range(len(kept))]
    played = [parsed[index].transpose(shift) for index, shift in zip(kept, shifts, strict=True)]
    features, bars = chord_features(played, chords.durations[kept])
    in_force = zip(keys_at(keys, chords.intervals[kept].mean(axis=1)), shifts, strict=True)
    indices = np.array([KEYS.index(key.transpose(shift)) for key, shift in in_force])
    held = (indices == key for key in sorted(set(indices)))
    return [
        (features[own].astype(np.float16), bars[own] / bars[own].sum(), int(indices[own][0]))
        for own in held
        if bars[own].sum() > 0.15 * bars.sum()
    ]
