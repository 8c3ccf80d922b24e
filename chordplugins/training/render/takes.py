"""Resynthesising a guitarist's take from ``STEM.notes`` (start, end, pitch) and its labels.

The labels are in ``STEM.played.lab``.
"""

from pathlib import Path

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats import read_chords
from chordplugins.harmony import Chord
from chordplugins.results import Regions
from chordplugins.training.render.midi_events import to_events
from chordplugins.training.render.piece import Note, Overdub, Part, Piece, pick, random_cents
from chordplugins.training.render.sampler import Samplers

_GUITAR_PROGRAMS = (24, 25, 25, 26, 27)


def take_piece(
    take: Path, seconds: float | None, samplers: Samplers | None, rng: np.random.Generator
) -> Piece:
    """The first ``seconds`` of a take, or all of it, on the sampled guitar or a soundfont's."""
    try:
        rows = np.loadtxt(take, ndmin=2)
        notes = [Note(a, b, round(pitch), int(rng.integers(75, 105))) for a, b, pitch in rows]
    except (OSError, ValueError) as error:
        raise AnnotationError(f"{take}: not lines of start, end and pitch: {error}") from error
    played = read_chords(take.with_suffix(".played.lab"))
    kept = played.intervals[:, 0] < (seconds or np.inf)
    labels = [_if_nameable(label) for label in played.labels[: kept.sum()]]
    chords, cents = Regions(played.intervals[kept], labels), random_cents(rng)
    if samplers and rng.random() < 0.5:
        return Piece([], chords, cents, overdubs=[Overdub(samplers.guitar.play(notes, cents, rng))])
    return Piece(to_events([Part(pick(rng, _GUITAR_PROGRAMS), notes)], cents), chords, cents)


def _if_nameable(label: str) -> str:
    """The labels list every string that sounded; without its root, no player would name it so."""
    return "X" if "*1" in label else Chord.parse(label).harte()
