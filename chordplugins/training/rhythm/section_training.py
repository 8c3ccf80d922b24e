"""Training the section network on the experts' letters, over the experts' bars."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import nn

from chordplugins.rhythm.harmonic_rhythm import Harmony
from chordplugins.rhythm.similarity import PAIR_DILATIONS, form_features
from chordplugins.training.rhythm.billboard_records import ChartedRecord
from chordplugins.training.rhythm.torch_layers import TemporalLayers, train, weighted_cross_entropy

_CHANNELS, _WIDTH, _DILATIONS = 16, 32, (1, 2, 4, 1)
_BATCH, _MOST_BARS = 3, 112
_WITHOUT_CHROMA = 0.25  # the share of songs known by their chords alone, as annotations are
# Guessing these helps the network to learn, but it is wrong too often for them to be shown.
_NAMES = ("other", "intro", "verse", "chorus", "bridge", "outro")
_SAME_AS = {"refrain": "chorus", "fadeout": "outro", "coda": "outro"}


class SectionLayers(nn.Module):
    """The network of `form_logits`, for one song at a time."""

    def __init__(self, pair_features: int, bar_features: int) -> None:
        super().__init__()
        self.stem, self.same = nn.Linear(pair_features, _CHANNELS), nn.Linear(_CHANNELS, 1)
        self.contexts = nn.ModuleList(nn.Linear(3 * _CHANNELS, _CHANNELS) for _ in PAIR_DILATIONS)
        self.convolutions = nn.ModuleList(
            nn.Conv2d(_CHANNELS, _CHANNELS, 3, padding=step, dilation=step)
            for step in PAIR_DILATIONS
        )
        inputs, outputs = 3 * _CHANNELS + bar_features, 1 + len(_NAMES)
        self.edges = TemporalLayers(inputs, _WIDTH, outputs, _DILATIONS, 0.2)

    def forward(self, pairs: torch.Tensor, bars: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        state = self.stem(pairs).relu()
        for convolution, context_of in zip(self.convolutions, self.contexts, strict=True):
            context = context_of(_summarise_rows(state))
            hidden = convolution(state[None].permute(0, 3, 1, 2)).permute(0, 2, 3, 1)[0]
            state = state + (hidden + context[:, None] + context[None]).relu()
        same = self.same(state)[..., 0]
        return (same + same.T) / 2, self.edges(torch.hstack([_summarise_rows(state), bars])[None])[
            0
        ]


def _summarise_rows(state: torch.Tensor) -> torch.Tensor:
    return torch.hstack([state.diagonal().T, state.amax(dim=1), state.mean(dim=1)])


def train_sections(records: Sequence[ChartedRecord], output: Path, *, steps: int) -> None:
    torch.manual_seed(0)
    pairs, bars = form_features(records[0].harmony, records[0].bar_lines)
    network = SectionLayers(pairs.shape[2], bars.shape[1])

    def loss(rng: np.random.Generator) -> torch.Tensor:
        chosen = rng.integers(len(records), size=_BATCH)
        return torch.stack([_song_loss(network, records[index], rng) for index in chosen]).mean()

    train(network, loss, output, "sections", steps=steps, rate=0.006, decay=0.1)


def _song_loss(
    network: SectionLayers, record: ChartedRecord, rng: np.random.Generator
) -> torch.Tensor:
    lines = record.bar_lines
    first = rng.integers(max(len(lines) - _MOST_BARS, 1))
    lines = lines[first : first + _MOST_BARS + 1]
    harmony = Harmony(record.harmony.chords) if rng.random() < _WITHOUT_CHROMA else record.harmony
    pairs, bars = form_features(harmony, lines + rng.normal(0, 0.03))
    pairs *= rng.uniform(0.85, 1.15, pairs.shape[2:]).astype(np.float32)
    same, logits = network(torch.from_numpy(pairs), torch.from_numpy(bars))

    sections = record.chart.sections.index_at((lines[:-1] + lines[1:]) / 2)
    letters = np.array(record.chart.sections.labels)[sections]
    names = [_SAME_AS.get(name, name) for name in np.array(record.chart.names.labels)[sections]]
    classes = [_NAMES.index(name) if name in _NAMES else 0 for name in names]
    starts = np.diff(sections, prepend=sections[0]) != 0
    alike = letters[:, None] == letters
    return (
        4 * weighted_cross_entropy(logits[:, 0], starts, np.arange(len(starts)) > 0)
        + weighted_cross_entropy(same, alike, np.ones(alike.shape))
        + 0.15 * nn.functional.cross_entropy(logits[:, 1:], torch.tensor(classes))
    )
