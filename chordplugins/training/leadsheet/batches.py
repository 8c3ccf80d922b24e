"""Random excerpts of the examples, augmented. The network needs no transposed copies."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chordplugins.harmony import FULL, Chord
from chordplugins.methods.leadsheet.layout import STRIDE, network_inputs
from chordplugins.training.corpus import CHROMA_HOP
from chordplugins.training.leadsheet.examples import Example, fitting_qualities
from chordplugins.training.leadsheet.recolouring import recolour
from chordplugins.training.render.piece import pick

# Rows and frames: most of a song, so that it repeats itself; a passage; and a clip of two seconds.
_SONGS, _PASSAGES, _CLIPS = (2, 1024), (5, 192), (20, 24)
_READY_CHROMA_IN_CLIPS = 0.1
_WITHOUT_REGISTERS = 0.15  # so that what is learnt from audio and from ready chroma is one skill
_MOST_LOG_STRETCH = 0.25
_CLUTTERED_SHARE = 0.35
_RECOLOURED_SHARE = 0.6
_LONGEST_RARE_FRAMES = 26
_MOST_RECOLOURED_RUNS = 8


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

    def __init__(
        self, examples: Sequence[Example], weights: np.ndarray, *, recolour: bool = False
    ) -> None:
        self._examples, self._recolour = examples, recolour
        frames = np.array([example.frames for example in examples])
        from_audio = np.array([example.has_registers for example in examples])
        self._chances = {
            _SONGS: weights * (frames >= _SONGS[1]),
            _PASSAGES: weights * from_audio,
            _CLIPS: weights * np.where(from_audio, 1, _READY_CHROMA_IN_CLIPS),
        }

    def qualities(self) -> np.ndarray:
        """(qualities,): whether each is the only right answer somewhere in the examples."""
        targets = np.concatenate([example.qualities for example in self._examples])
        return targets[targets.sum(axis=1) == 1].any(axis=0)

    def draw(self, rng: np.random.Generator) -> Iterator[Batch]:
        """The batches of one step, one for each length that the examples can fill."""
        for (rows, frames), chances in self._chances.items():
            if chances.any():
                chosen = rng.choice(len(chances), rows, p=chances / chances.sum())
                excerpts = [
                    _excerpt(self._examples[i], frames, self._recolour, rng) for i in chosen
                ]
                yield Batch(*map(np.stack, zip(*excerpts, strict=True)))


def _excerpt(example: Example, frames: int, recolours: bool, rng: np.random.Generator) -> Batch:
    source = example.versions[rng.integers(len(example.versions))]
    step = 2 * np.exp(rng.uniform(-_MOST_LOG_STRETCH, _MOST_LOG_STRETCH))
    latest = max(len(source) - frames * step, 0)
    # The overhang gives the ends of a song their share of excerpts.
    overhang = 0.15 * frames * step
    start = np.clip(rng.uniform(-overhang, latest + overhang), 0, latest)
    positions = (start + step * np.arange(frames)) % len(source)
    index = positions.astype(np.intp)

    times = np.maximum(example.first_frame + (positions - 0.5) * CHROMA_HOP, 0)
    region = example.chords.index_at(times)
    # A change is shared between the two frame boundaries around it, which tells where it lies.
    changes = np.append(example.changes, 0 if positions[-1] < start + step * (frames - 2) else -9)
    distance = np.abs((times[:, None] - changes) / (step * CHROMA_HOP) - 0.5).min(axis=1)
    untaught = np.zeros((frames, len(FULL)), np.float16)
    excerpt = Batch(
        source[index].astype(np.float32),
        example.roots[region],
        example.qualities[region],
        example.basses[region],
        np.maximum(1 - distance, 0).astype(np.float32),
        untaught if example.taught is None else example.taught[index // 2],
    )
    if recolours and example.is_from_a_record and rng.random() < _RECOLOURED_SHARE:
        _recolour_a_chord(excerpt, [example.parsed[i] for i in region], rng)
    chroma = _augment(excerpt.inputs, source, index, not example.is_from_a_record, rng)
    if rng.random() < _WITHOUT_REGISTERS:
        chroma = chroma[..., :2]
    return excerpt._replace(inputs=network_inputs(chroma))


def _recolour_a_chord(excerpt: Batch, chords: Sequence[Chord], rng: np.random.Generator) -> None:
    """Make one chord a rarer one wherever it is short, or at its start or its end."""
    chosen = pick(rng, list(dict.fromkeys(chords)))
    is_chosen = np.array([chord == chosen for chord in chords])
    runs = np.flatnonzero(np.diff(is_chosen, prepend=False, append=False)).reshape(-1, 2)
    at_the_end, frames = rng.integers(2), np.zeros(len(chords), bool)
    for start, stop in runs[:_MOST_RECOLOURED_RUNS]:
        length = stop - start
        if length > _LONGEST_RARE_FRAMES:
            length = min(length // 2, _LONGEST_RARE_FRAMES)
        first = stop - length if at_the_end else start
        frames[first : first + length] = True
    chroma = excerpt.inputs[frames]
    rarer = recolour(chroma, chosen, rng)
    if rarer != chosen:
        excerpt.inputs[frames], excerpt.taught[frames] = chroma, 0
        excerpt.roots[frames], excerpt.basses[frames] = rarer.root, rarer.bass
        excerpt.qualities[frames] = fitting_qualities(rarer)
        within = np.diff(frames, prepend=frames[0]) & is_chosen & np.roll(is_chosen, 1)
        excerpt.changes[within] = 1


def _augment(
    chroma: np.ndarray,
    source: np.ndarray,
    index: np.ndarray,
    is_rendered: bool,
    rng: np.random.Generator,
) -> np.ndarray:
    """Vary the balance of the notes, and mix in other moments of the song as interference."""
    frames, _, ranges = chroma.shape
    strength = rng.uniform(0, 1) if ranges > 2 else 1.0

    def elsewhere(index: np.ndarray) -> np.ndarray:
        return source[(index + rng.integers(len(source))) % len(source)]

    balance = rng.normal(0, 0.15) + rng.normal(0, 0.15, ranges) + rng.normal(0, 0.15, (12, 1))
    flutter = rng.uniform(0, 0.3) * rng.standard_normal((frames // STRIDE, 12, ranges))
    chroma *= np.exp(strength * (balance + flutter)).astype(np.float32).repeat(STRIDE, axis=0)
    stranger = np.roll(elsewhere(index), rng.integers(12), axis=1)
    chroma += stranger * np.float32(strength * rng.uniform(0, 0.55) ** 2)
    if is_rendered and rng.random() < _CLUTTERED_SHARE:
        # On records, a chord's notes are a quarter weaker than when rendered, and the other notes
        # of its key twice as strong; they come and go.
        amounts = rng.uniform(0.1, 0.5) * rng.random((frames // STRIDE, 12, 1)) ** 2
        clutter = amounts.astype(np.float32).repeat(STRIDE, axis=0)
        chroma = chroma * np.float32(rng.uniform(0.7, 1)) + clutter * elsewhere(index)
    if ranges == 2:
        for first in rng.integers(frames, size=rng.poisson(frames / 200)):
            span, which = slice(first, first + rng.integers(2, 10)), rng.integers(ranges)
            chroma[span, :, which] = elsewhere(index[span])[..., which]
    return chroma
