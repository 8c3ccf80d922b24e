"""MIDI files with chord labels, played as written or rearranged."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.formats import read_chords
from chordplugins.harmony import Chord
from chordplugins.results import Regions
from chordplugins.training.render.instruments import BASS_PROGRAMS, program_for
from chordplugins.training.render.midi_events import read_events, to_events, to_parts
from chordplugins.training.render.piece import (
    Note,
    Part,
    Piece,
    pick,
    random_cents,
    release_at_changes,
)
from chordplugins.training.render.voicings import bass_note, close

_KICK, _SNARE, _CLAP, _HI_HAT, _RIDE = 36, 38, 39, 42, 51
_PAD_PROGRAMS = (16, 18, 29, 48, 49, 50, 52, 89)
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
    """A random excerpt in another key, tempo and tuning, on other instruments."""
    chords = _read_labels(labels)
    shift, stretch = int(rng.integers(-5, 7)), rng.uniform(0.75, 1.15)
    total = chords.intervals[-1, 1]
    length = min(total, (seconds or np.inf) / stretch)
    start = rng.uniform(0, total - length)
    excerpt = _excerpt(chords, start, start + length)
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
            part.notes = release_at_changes(part.notes, chords)
    octave = 12 * int(rng.random() < 0.6)
    sung = [note._replace(pitch=note.pitch - octave) for note in sung]
    cents = random_cents(rng)
    recipe = {"start": round(start, 3), "semitones": shift, "stretch": round(stretch, 3)}
    return Piece(to_events(parts + _band(chords, rng), cents), chords, cents, sung, recipe=recipe)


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


def _band(chords: Regions, rng: np.random.Generator) -> list[Part]:
    """Any of a bass, drums and a pad, on a pulse that divides each chord evenly."""
    bass = Part(pick(rng, BASS_PROGRAMS), [], int(rng.integers(80, 120)))
    drums = Part(None, [], int(rng.integers(85, 128)))
    pad = Part(pick(rng, _PAD_PROGRAMS), [], int(rng.integers(50, 85)))
    beat = float(np.median(chords.durations))
    beat /= 2 ** round(float(np.log2(beat / 0.6)))
    backbeat, cymbal = pick(rng, (_SNARE, _SNARE, _CLAP)), pick(rng, (_HI_HAT, _HI_HAT, _RIDE))
    bass_every = pick(rng, (1, 2, 3, 4))
    for start, end, label in chords:
        chord = Chord.parse(label)
        eighths = max(1, round(2 * (end - start) / beat))
        times, step = np.linspace(start, end, eighths, endpoint=False, retstep=True)
        for index, time in enumerate(times.tolist()):
            drums.notes.append(Note(time, time + 0.1, cymbal, 70))
            if index % 2 == 0:
                drums.notes.append(Note(time, time + 0.1, backbeat if index % 4 else _KICK, 105))
            if index % bass_every == 0 and chord.root is not None:
                release = min(time + 0.9 * bass_every * step, end)
                bass.notes.append(Note(time, release, bass_note(chord, 29)))
        if chord.root is not None:
            pad.notes += [Note(start, end, pitch, 75) for pitch in close(chord, 52, rng)]
    return [part for part, share in ((bass, 0.6), (drums, 0.6), (pad, 0.3)) if rng.random() < share]
