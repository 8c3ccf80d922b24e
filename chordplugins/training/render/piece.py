"""The `Piece` that every source gives the renderer: its notes, parts and labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import mido
import numpy as np

from chordplugins.harmony import Chord
from chordplugins.results import Regions

Item = TypeVar("Item")
Event = tuple[float, mido.Message]

#: Players are early and late by about this much, in seconds.
SLACK = 0.06


class Note(NamedTuple):
    start: float
    end: float
    pitch: int
    velocity: int = 90


@dataclass
class Part:
    """The notes of one General MIDI ``program``, counted from 0; None is the drum kit."""

    program: int | None
    notes: list[Note]
    volume: int = 100


class Overdub(NamedTuple):
    """Ready audio at the rate of rendering, and its level against the MIDI instruments."""

    audio: np.ndarray
    level_db: float = 0.0


@dataclass
class Piece:
    """MIDI ``events`` and a ``sung`` melody, with their labels.

    Attributes
    ----------
    beats
        Times, each with its position in the bar from 1.
    isolated
        Whether the sound must stop wherever the label is ``N``.
    recipe
        The random choices that made it.
    """

    events: list[Event]
    chords: Regions
    cents: float = 0.0
    sung: list[Note] = field(default_factory=list)
    beats: list[tuple[float, int]] = field(default_factory=list)
    keys: Regions | None = None
    isolated: bool = False
    recipe: dict[str, Any] = field(default_factory=dict)
    overdubs: list[Overdub] = field(default_factory=list)

    @property
    def duration(self) -> float:
        return float(self.chords.intervals[-1, 1])


def pick(rng: np.random.Generator, items: Sequence[Item] | Mapping[Item, float]) -> Item:
    """One of ``items``; a mapping gives their weights."""
    if isinstance(items, Mapping):
        weights = np.array(list(items.values()), float)
        return list(items)[rng.choice(len(items), p=weights / weights.sum())]
    return items[int(rng.integers(len(items)))]


def random_cents(rng: np.random.Generator) -> float:
    """A tuning: mostly near 440 Hz, and never so far off that the semitone is in doubt."""
    return round(float(np.clip(rng.normal(0, pick(rng, (4, 20))), -40, 40)), 1)


def in_sequence(labels: Sequence[str], seconds: Sequence[float]) -> Regions:
    edges = np.append(0, np.cumsum(seconds))
    return Regions(np.column_stack([edges[:-1], edges[1:]]), list(labels))


def release_at_changes(notes: Sequence[Note], chords: Regions) -> list[Note]:
    """Stop each note where it would be held into a chord that does not have it."""
    starts = chords.intervals[:, 0]
    tones = [Chord.parse(label).pitch_classes for label in chords.labels]
    released = []
    for note in notes:
        held_into = range(*np.searchsorted(starts, [note.start + SLACK, note.end]))
        clashes = (starts[i] for i in held_into if note.pitch % 12 not in tones[i])
        released.append(note._replace(end=float(next(clashes, note.end))))
    return released
