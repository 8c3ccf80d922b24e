"""Random excerpts of the examples, augmented. The network needs no transposed copies."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet.layout import STRIDE, network_inputs
from chordplugins.training.corpus import CHROMA_HOP
from chordplugins.training.leadsheet.examples import Example

# Rows and frames: most of a song, so that it repeats itself; a passage; and a clip of two seconds.
_SONGS, _PASSAGES, _CLIPS = (4, 1024), (8, 192), (40, 24)
_READY_CHROMA_IN_CLIPS = 0.1
_WITHOUT_REGISTERS = 0.15  # so that what is learnt from audio and from ready chroma is one skill
_MOST_LOG_STRETCH = 0.25


class Batch(NamedTuple):
    """The network's inputs, and its targets for each (row, frame)."""

    inputs: np.ndarray
    roots: np.ndarray
    qualities: np.ndarray
    basses: np.ndarray
    changes: np.ndarray
    taught: np.ndarray


class Batches:
    """Draws each example in proportion to its weight."""

    def __init__(self, examples: Sequence[Example], weights: np.ndarray) -> None:
        self._examples = examples
        frames = np.array([example.frames for example in examples])
        from_audio = np.array([example.has_registers for example in examples])
        self._chances = {
            _SONGS: weights * (frames >= _SONGS[1]),
            _PASSAGES: weights * from_audio,
            _CLIPS: weights * np.where(from_audio, 1, _READY_CHROMA_IN_CLIPS),
        }

    def draw(self, rng: np.random.Generator) -> Iterator[Batch]:
        """The batches of one step, one for each length that the examples can fill."""
        for (rows, frames), chances in self._chances.items():
            if chances.any():
                chosen = rng.choice(len(chances), rows, p=chances / chances.sum())
                excerpts = [_excerpt(self._examples[index], frames, rng) for index in chosen]
                yield Batch(*map(np.stack, zip(*excerpts, strict=True)))


def _excerpt(example: Example, frames: int, rng: np.random.Generator) -> Batch:
    source = example.versions[rng.integers(len(example.versions))]
    step = 2 * np.exp(rng.uniform(-_MOST_LOG_STRETCH, _MOST_LOG_STRETCH))
    latest = max(len(source) - frames * step, 0)
    # The overhang gives the ends of a song their share of excerpts.
    overhang = 0.15 * frames * step
    start = np.clip(rng.uniform(-overhang, latest + overhang), 0, latest)
    positions = (start + step * np.arange(frames)) % len(source)
    chroma = _augment(source, positions.astype(np.intp), rng)
    if rng.random() < _WITHOUT_REGISTERS:
        chroma = chroma[..., :2]

    times = np.maximum(example.first_frame + (positions - 0.5) * CHROMA_HOP, 0)
    region = example.chords.index_at(times)
    # A change is shared between the two frame boundaries around it, which tells where it lies.
    changes = np.append(example.changes, 0 if positions[-1] < start + step * (frames - 2) else -9)
    distance = np.abs((times[:, None] - changes) / (step * CHROMA_HOP) - 0.5).min(axis=1)
    targets = example.roots[region], example.qualities[region], example.basses[region]
    taught = np.zeros((frames, len(FULL)), np.float16)
    if example.taught is not None:
        taught = example.taught[positions.astype(np.intp) // 2]
    changing = np.maximum(1 - distance, 0).astype(np.float32)
    return Batch(network_inputs(chroma), *targets, changing, taught)


def _augment(source: np.ndarray, index: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Vary the balance of the notes, and intrude with other moments of the song."""
    chroma = source[index].astype(np.float32)
    frames, _, ranges = chroma.shape
    strength = rng.uniform(0, 1) if ranges > 2 else 1.0

    def elsewhere(index: np.ndarray) -> np.ndarray:
        return source[(index + rng.integers(len(source))) % len(source)]

    balance = rng.normal(0, 0.15) + rng.normal(0, 0.15, ranges) + rng.normal(0, 0.15, (12, 1))
    flutter = rng.uniform(0, 0.3) * rng.standard_normal((frames // STRIDE, 12, ranges))
    chroma *= np.exp(strength * (balance + flutter)).astype(np.float32).repeat(STRIDE, axis=0)
    stranger = np.roll(elsewhere(index), rng.integers(12), axis=1)
    chroma += stranger * np.float32(strength * rng.uniform(0, 0.55) ** 2)
    if ranges == 2:
        for first in rng.integers(frames, size=rng.poisson(frames / 200)):
            span, which = slice(first, first + rng.integers(2, 10)), rng.integers(ranges)
            chroma[span, :, which] = elsewhere(index[span])[..., which]
    return chroma
