"""Resynthesising a guitarist's take from ``STEM.notes`` (start, end, pitch) and its labels.

The labels are in ``STEM.played.lab``, and the beats, if known, in ``STEM.beats``.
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
_QUICKEST_BPM = 175


def take_piece(
    take: Path, seconds: float | None, samplers: Samplers | None, rng: np.random.Generator
) -> Piece:
    """The first ``seconds`` of a take, or all of it, on the sampled guitar or a soundfont's."""
    try:
        rows = np.loadtxt(take, ndmin=2)
        beats = _beats(take.with_suffix(".beats"))
        notes = [Note(a, b, round(pitch), int(rng.integers(75, 105))) for a, b, pitch in rows]
    except (OSError, ValueError) as error:
        raise AnnotationError(f"{take}: not lines of start, end and pitch: {error}") from error
    played = read_chords(take.with_suffix(".played.lab"))
    kept = played.intervals[:, 0] < (seconds or np.inf)
    labels = [_if_nameable(label) for label in played.labels[: kept.sum()]]
    chords, cents = Regions(played.intervals[kept], labels), random_cents(rng)
    beats = [beat for beat in beats if beat[0] < chords.intervals[-1, 1]]
    if samplers and rng.random() < 0.5:
        overdub = Overdub(samplers.guitar.play(notes, cents, rng))
        return Piece([], chords, cents, beats=beats, overdubs=[overdub])
    events = to_events([Part(pick(rng, _GUITAR_PROGRAMS), notes)], cents)
    return Piece(events, chords, cents, beats=beats)


def _beats(path: Path) -> list[tuple[float, int]]:
    rows = np.loadtxt(path, ndmin=2).tolist() if path.is_file() else []
    # Players who are given a quick click strum and change chords at half its speed.
    if len(rows) > 1 and 60 / (rows[1][0] - rows[0][0]) > _QUICKEST_BPM:
        return [(time, int(position + 1) // 2) for time, position in rows if position % 2]
    return [(time, int(position)) for time, position in rows]


def _if_nameable(label: str) -> str:
    """The labels list every string that sounded; without its root, no player would name it so."""
    return "X" if "*1" in label else Chord.parse(label).harte()
