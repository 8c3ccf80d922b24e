"""Training the beat network on excerpts that are stretched, coloured and cluttered."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from scipy.signal import lfilter

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.models.modelfile import load_model
from chordplugins.rhythm.activations import network_inputs
from chordplugins.rhythm.harmonic_rhythm import chord_starts
from chordplugins.training.precision import mixed_precision
from chordplugins.training.rhythm.recordings import Recording
from chordplugins.training.rhythm.torch_layers import TemporalLayers, train, weighted_cross_entropy

_DILATIONS = (1, 2, 4, 8, 16, 32, 64, 3, 11, 23, 1)
_INPUTS, _WIDTH, _OUTPUTS = 78, 32, 4
_BATCH, _FRAMES = 12, 16 * FRAME_RATE
_BEAT_SPREAD_FRAMES = 1.1
_BEAT_EMPHASIS = 2.0


def train_beats(
    corpora: Sequence[tuple[Sequence[Recording], float]],
    noises: Sequence[Recording],
    output: Path,
    *,
    steps: int,
    start: Path | None = None,
) -> None:
    """Fit the network to ``corpora``, each with its share; ``noises`` are mixed into them."""
    torch.manual_seed(0)
    network = TemporalLayers(_INPUTS, _WIDTH, _OUTPUTS, _DILATIONS, 0.05)
    if start:
        weights = load_model(start, "beats", {})
        network.load_state_dict({name: torch.tensor(array) for name, array in weights.items()})
    recordings = [recording for corpus, _ in corpora for recording in corpus]
    shares = np.array([share / len(corpus) for corpus, share in corpora for _ in corpus])

    def loss(rng: np.random.Generator) -> torch.Tensor:
        chosen = rng.choice(len(recordings), _BATCH, p=shares / shares.sum())
        excerpts = [_excerpt(recordings[index], (noises, recordings), rng) for index in chosen]
        inputs, targets, weights = map(np.array, zip(*excerpts, strict=True))
        with mixed_precision():
            logits = network(torch.from_numpy(inputs))
        beat, downbeat, compound, in_two = (
            weighted_cross_entropy(logits[..., index], targets[:, index], weights[:, index])
            for index in range(_OUTPUTS)
        )
        return beat + 0.25 * downbeat + 0.1 * (compound + in_two)

    train(network, loss, output, "beats", steps=steps, rate=0.006)


def _excerpt(
    recording: Recording, clutter: Sequence[Sequence[Recording]], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(frames, inputs), and the (outputs, frames) targets and their weights."""
    speeds = np.exp(rng.normal(0, 0.06) + _sway(rng) * rng.choice([0, 0.01, 0.03]))
    total = len(recording.spectra)
    # Some excerpts run past an end, so that the network knows how pieces start and stop.
    first = rng.uniform(-2 * FRAME_RATE, max(total - _FRAMES + 2 * FRAME_RATE, 0))
    first = max(first, 0) if rng.random() < 0.5 else first
    sources = first + np.cumsum(speeds) - speeds[0]
    spectra = _sample(recording.spectra, sources)

    def to_frames(times: np.ndarray) -> np.ndarray:
        return np.interp(times * FRAME_RATE, sources, np.arange(_FRAMES), -99, _FRAMES + 99)

    changes = _misheard(to_frames(chord_starts(recording.chords)) / FRAME_RATE, rng)
    inputs = network_inputs(_roughen(spectra, clutter, rng), changes)
    return inputs, *_targets(recording, to_frames(recording.beats[:, 0]))


def _targets(recording: Recording, beats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    targets, weights = np.zeros((2, _OUTPUTS, _FRAMES), np.float32)
    weights[0] = 1
    if len(beats):
        frames = np.arange(_FRAMES)
        nearest = np.searchsorted((beats[1:] + beats[:-1]) / 2, frames)
        on_beat = np.exp(-0.5 * ((frames - beats[nearest]) / _BEAT_SPREAD_FRAMES) ** 2)
        positions = recording.beats[nearest, 1]
        targets[:2] = on_beat, positions == 1
        targets[2] = bool(recording.is_compound)
        targets[3] = np.mean(recording.beats[:, 1] == 1) > 0.42
        weights[0] += _BEAT_EMPHASIS * on_beat
        weights[1] = weights[3] = on_beat * (positions > 0)
        weights[2] = on_beat * (recording.is_compound is not None)
    return targets, weights


def _sway(rng: np.random.Generator) -> np.ndarray:
    return np.interp(np.linspace(0, 8, _FRAMES), np.arange(9), rng.normal(size=9))


def _sample(spectra: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """The spectra at fractional ``frames``, and silence outside the recording."""
    below = np.floor(frames).astype(int)
    fraction = (frames - below).astype(np.float32)[:, None]
    lower, upper = (spectra.take(below + step, axis=0, mode="clip") for step in (0, 1))
    inside = ((frames >= 0) & (frames < len(spectra)))[:, None]
    return (lower * (1 - fraction) + upper * fraction) * inside


def _roughen(
    spectra: np.ndarray, clutter: Sequence[Sequence[Recording]], rng: np.random.Generator
) -> np.ndarray:
    bands = np.arange(spectra.shape[1])
    power = np.square(spectra.take(bands + rng.integers(-2, 3), axis=1, mode="clip"))
    for others, chance in zip(clutter, (0.3, 0.25), strict=True):
        if rng.random() < chance:
            other = others[int(rng.integers(len(others)))].spectra
            # Backwards and out of time, other music is a blur of notes that has no beat.
            frames = np.cumsum(np.exp(0.4 * _sway(rng) - 0.3))
            frames = rng.uniform(0, len(other)) + (frames if others is clutter[0] else -frames)
            power += np.square(_sample(other, frames % len(other)) * rng.uniform(0.1, 0.8))
    if rng.random() < 0.3:
        decay = rng.uniform(0.4, 0.92)
        power += rng.uniform(0.2, 2) * lfilter([0, 1 - decay], [1, -decay], power, axis=0)
    if rng.random() < 0.3:
        loudness = np.convolve(power.mean(axis=1), np.ones(5) / 5, "same") + 0.1 * power.mean()
        power *= ((power.mean() + 1e-9) / (loudness + 1e-9))[:, None] ** rng.uniform(0.2, 0.8)
    colour = np.interp(bands, np.linspace(0, bands[-1], 6), rng.normal(0, 0.45, 6))
    level = rng.normal(-0.15, 0.5) + _sway(rng)[:, None] * rng.choice([0, 0.4])
    grain = rng.standard_normal(power.shape, np.float32) * rng.choice([0, 0.05, 0.15])
    return (np.sqrt(power) * np.exp(colour + level + grain)).astype(np.float32)


def _misheard(changes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Chords are heard less surely on records, and some methods give the tracker none."""
    if rng.random() < 0.25:
        return changes[:0]
    kept = changes[rng.random(len(changes)) > rng.choice([0, 0.2])]
    invented = rng.uniform(0, _FRAMES / FRAME_RATE, rng.poisson(0.5))
    return np.append(kept + rng.normal(0, rng.choice([0.02, 0.07]), len(kept)), invented)
