"""MIDI files with chord labels, played as written or rearranged."""

import re
from itertools import pairwise
from pathlib import Path

import mido
import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats import read_chords
from chordplugins.harmony import Chord
from chordplugins.results import Regions
from chordplugins.training.render.band import rhythm_section
from chordplugins.training.render.instruments import program_for
from chordplugins.training.render.midi_events import read_events, to_events, to_parts
from chordplugins.training.render.piece import (
    Note,
    Part,
    Piece,
    random_cents,
    release_at_changes,
)
from chordplugins.training.render.players import Measure

_BEAT_LINE = re.compile(r"(?m)^(\d+(?:\.\d*)?)[;,\t ](\d+)")


def song_as_written(midi: Path, labels: Path, seconds: float | None) -> Piece:
    """The first ``seconds`` of a song, or all of it, with the beats of ``STEM.beats.csv``."""
    chords = _read_labels(labels)
    end = min(seconds or np.inf, chords.intervals[-1, 1])
    table = midi.with_suffix(".beats.csv")
    rows = _BEAT_LINE.findall(table.read_text("latin-1")) if table.is_file() else []
    beats = [(float(time), int(position)) for time, position in rows if float(time) < end]
    return Piece(read_events(midi, end), _excerpt(chords, 0, end), beats=beats)


def song_rearranged(
    midi: Path, labels: Path, seconds: float | None, rng: np.random.Generator
) -> Piece:
    """A random excerpt in another key, tempo and tuning, on other instruments.

    The band's rhythm section may join in.
    """
    chords = _read_labels(labels)
    shift, stretch = int(rng.integers(-5, 7)), rng.uniform(0.75, 1.15)
    total = chords.intervals[-1, 1]
    length = min(total, (seconds or np.inf) / stretch)
    start = rng.uniform(0, total - length)
    excerpt = _excerpt(chords, start, start + length)
    times, positions = _beats(midi, Regions(excerpt.intervals + start, excerpt.labels))
    times, positions = (times[times >= start] - start) * stretch, positions[times >= start]
    moved = [Chord.parse(label).transpose(shift).harte() for label in excerpt.labels]
    chords = Regions(excerpt.intervals * stretch, moved)

    parts = to_parts(read_events(midi, start + length))
    for part in parts:
        step = 0 if part.program is None else shift
        part.notes = [
            Note((on - start) * stretch, (off - start) * stretch, pitch + step, velocity)
            for on, off, pitch, velocity in part.notes
            if off > start
        ]
    sung = _take_melody(parts) if rng.random() < 0.8 else []
    parts = [part for part in parts if part.notes]
    for part in parts:
        if part.program is not None:
            part.program = program_for(part.notes, rng)
    if len(times) > 4:
        parts += rhythm_section(_measures(chords, times, positions), times, rng)
    for part in parts:
        if part.program is not None:
            part.notes = release_at_changes(part.notes, chords)
    octave = 12 * int(rng.random() < 0.6)
    sung = [note._replace(pitch=note.pitch - octave) for note in sung]
    cents = random_cents(rng)
    recipe = {"start": round(start, 3), "semitones": shift, "stretch": round(stretch, 3)}
    beats = list(zip(times.tolist(), positions.tolist(), strict=True)) if positions.any() else []
    return Piece(to_events(parts, cents), chords, cents, sung, beats, recipe=recipe)


def _read_labels(path: Path) -> Regions:
    chords = read_chords(path)
    if not len(chords):
        raise AnnotationError(f"{path}: no chords in it")
    return chords


def _excerpt(chords: Regions, start: float, end: float) -> Regions:
    intervals = chords.intervals.clip(start, end) - start
    kept = np.flatnonzero(intervals[:, 1] > intervals[:, 0])
    if not len(kept):
        return Regions(np.array([[0, end - start]]), ["X"])
    return Regions(intervals[kept], [chords.labels[index] for index in kept])


def _take_melody(parts: list[Part]) -> list[Note]:
    """Remove the first part and return its notes, if it is a single line above the bass."""
    if len(parts) < 2 or parts[0].program is None or not parts[0].notes:
        return []
    notes = parts[0].notes
    overlaps = [one.end - following.start > 0.1 for one, following in pairwise(notes)]
    if sum(overlaps) > 0.2 * len(notes) or np.median([note.pitch for note in notes]) < 52:
        return []
    return parts.pop(0).notes


def _beats(midi: Path, chords: Regions) -> tuple[np.ndarray, np.ndarray]:
    """The times of the file's quarter notes, and their positions if the chords make the bars plain.

    The positions are 0 otherwise. A file's own bar lines are often not the music's.
    """
    times, counts, seconds_a_beat = [0.0], [0.0], 0.5
    end = (chords.intervals[-1, 1], mido.MetaMessage("set_tempo"))
    for time, message in [*read_events(midi, end[0]), end]:
        if message.type == "set_tempo":
            counts.append(counts[-1] + (time - times[-1]) / seconds_a_beat)
            times.append(time)
            seconds_a_beat = message.tempo / 1e6
    changes = np.interp(chords.intervals[:, 0], times, counts)
    phase = np.angle(np.exp(2j * np.pi * changes).sum()) / (2 * np.pi)
    beats = np.arange(np.ceil(-phase), counts[-1] - phase).astype(int)
    votes = np.bincount(np.round(changes - phase).astype(int) % 4, minlength=4)
    downbeat = votes.argmax()
    off_beats = votes[downbeat - 1] + votes[downbeat - 3]
    is_plain = votes[downbeat] >= votes[downbeat - 2] + 3 and off_beats < 3
    return np.interp(beats + phase, counts, times), ((beats - downbeat) % 4 + 1) * is_plain


def _measures(chords: Regions, edges: np.ndarray, positions: np.ndarray) -> list[Measure]:
    on_beats = [
        Chord.parse(chords.labels[i]) for i in chords.index_at((edges[:-1] + edges[1:]) / 2)
    ]
    first = int(np.argmax(positions == 1))
    return [Measure(i, on_beats[i : i + 4]) for i in range(first, len(on_beats), 4)]
