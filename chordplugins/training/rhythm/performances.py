"""Pieces whose beats are known, played with a human's uneven time."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np

from chordplugins.formats import read_chords
from chordplugins.harmony import Chord
from chordplugins.training.render.instruments import program_for
from chordplugins.training.render.midi_events import read_events, to_events, to_parts
from chordplugins.training.render.piece import Note, Part, Piece, in_sequence, pick, random_cents
from chordplugins.training.render.voicings import bass_note, close
from chordplugins.training.rhythm.billboard_charts import read_chart
from chordplugins.training.rhythm.players import Band, Measure
from chordplugins.training.rhythm.styles import STYLES

_LEAD_PROGRAMS = (0, 22, 26, 29, 30, 40, 56, 65, 66, 71, 73, 80)
_GUITARS = (24, 25, 25, 26, 27, 27, 29)
_HELD_PROGRAMS = (0, 0, 4, 19, 25, 46, 48, 49, 52, 89, 91)


class Progression(NamedTuple):
    """A record's chords as a list of bars, each with a chord for every beat."""

    bars: list[list[Chord]]
    tempo: float


def read_progression(chart: Path, labels: Path) -> Progression:
    """From a chart of McGill Billboard and the same record's chord labels."""
    times, positions = read_chart(chart).beats.T
    chords = read_chords(labels)
    played = [Chord.parse(chords.labels[index]) for index in chords.index_at(times + 0.05)]
    starts = [*np.flatnonzero(positions == 1), len(times)]
    bars = [played[first:last] for first, last in pairwise(starts)]
    bars = [bar for bar in bars if all(chord.root is not None for chord in bar)]
    return Progression(bars, 60 / float(np.median(np.diff(times))))


def band_piece(
    progressions: Sequence[Progression], seconds: float, rng: np.random.Generator
) -> Piece:
    """A band plays the chords of a record of about its own tempo, in a random style."""
    name = pick(rng, {name: style.weight for name, style in STYLES.items()})
    style = STYLES[name]
    slowest, fastest = style.tempi
    tempo = slowest * (fastest / slowest) ** rng.beta(1.6, 1.6)
    count, unit = map(int, style.metre.split("/"))
    length = count if unit == 4 else count // 3
    nearby = sorted(progressions, key=lambda song: abs(np.log(song.tempo / tempo)))[:80]
    song = pick(rng, [song.bars for song in nearby if len(song.bars) > 8])

    band, bars = Band(style, rng), list[Measure]()
    first, beats = int(rng.integers(len(song))), 0
    changes_metre = style.metre in ("3/4", "4/4") and rng.random() < 0.06
    while beats < seconds * tempo / 60:
        lengths = [length] * pick(rng, (4, 8, 8, 8))
        if unit == 4 and rng.random() < 0.06:
            lengths[-1] = pick(rng, (2, 2, 2, length + 1, length - 1))
        section: list[Measure] = []
        for own in lengths:
            written = song[(first + len(bars) + len(section)) % len(song)]
            section.append(Measure(beats, _fit_to_bar(written, own, length)))
            beats += own
        band.play_section(section)
        bars += section
        length = 7 - length if changes_metre else length

    positions = [position + 1 for bar in bars for position in range(len(bar.chords))]
    edges = _human_time(np.full(beats, 60 / tempo), name == "classical", rng)
    piece = _perform(band.parts, band.melody, edges, positions, rng)
    return replace(piece, recipe={"style": name, "tempo": round(tempo), "metre": style.metre})


def _fit_to_bar(chords: list[Chord], beats: int, usual: int) -> list[Chord]:
    """Short bars seldom hold two chords, and the others change them halfway."""
    if beats == len(chords):
        return chords
    changes = chords[0] != chords[-1] and (usual > 3 or chords[-1].root == 7)
    return [chords[-1] if changes and beat >= beats / 2 else chords[0] for beat in range(beats)]


def guitar_piece(notes: Path, rng: np.random.Generator) -> Piece:
    """A take of GuitarSet on a sampled guitar, somewhat faster or slower."""
    times, positions = np.loadtxt(notes.with_suffix(".beats")).T
    stretch, shift = rng.uniform(0.88, 1.14), int(rng.integers(-3, 4))
    played = [
        Note(start * stretch, end * stretch, round(pitch) + shift, int(rng.integers(70, 105)))
        for start, end, pitch in np.loadtxt(notes).tolist()
    ]
    # Players who are given a quick click strum and change chords at half its speed.
    is_quick = 60 / (times[1] - times[0]) / stretch > 175
    kept = positions % 2 == 1 if is_quick else positions > 0
    counted = (positions + 1) // 2 if is_quick else positions
    beats = list(zip((times * stretch)[kept].tolist(), counted[kept].astype(int), strict=True))
    events = to_events([Part(pick(rng, _GUITARS), played)], 0)
    chords = in_sequence(["X"], [times[-1] * stretch + 0.5])
    return Piece(events, chords, beats=beats, recipe={"style": "guitar", "metre": "4/4"})


def piano_piece(midi: Path, seconds: float, rng: np.random.Generator) -> Piece | None:
    """An excerpt of a POP909 song; None unless its changes of chord make the bars plain."""
    times, beats = _tempo_map(midi)
    changes = np.interp(read_chords(midi.with_suffix(".lab")).intervals[1:, 0], times, beats)
    phase = np.angle(np.exp(2j * np.pi * changes).mean()) / (2 * np.pi)
    tempo = 60 * float(np.median(np.diff(beats) / np.diff(times)))
    count = round(seconds * tempo / 60)
    first = round(rng.uniform(changes[0], max(changes[-1] - count, changes[0])))
    within = np.round(changes - phase).astype(int) - first
    votes = np.bincount(within[(within >= 0) & (within < count)] % 4, minlength=4)
    downbeat = int(votes.argmax())
    is_plain = votes[downbeat] >= votes[downbeat - 2] + 3
    if not is_plain or votes[downbeat - 1] + votes[downbeat - 3] > 2 or not 55 < tempo < 165:
        return None

    parts = to_parts(read_events(midi))
    for part in parts:
        part.program = program_for(part.notes, rng) if rng.random() < 0.5 else 0
        spans = np.interp([note[:2] for note in part.notes], times, beats) - phase - first
        part.notes = [
            note._replace(start=start, end=end)
            for note, (start, end) in zip(part.notes, spans.tolist(), strict=True)
            if -0.1 < start < count
        ]
    edges = _human_time(np.full(count, 60 / tempo), False, rng)
    positions = ((np.arange(count) - downbeat) % 4 + 1).tolist()
    melody = parts.pop(0).notes if len(parts) > 1 else []
    piece = _perform(parts, melody, edges, positions, rng)
    return replace(piece, recipe={"style": "piano", "tempo": round(tempo), "metre": "4/4"})


def free_piece(
    progressions: Sequence[Progression], seconds: float, rng: np.random.Generator
) -> Piece:
    """Chords that are struck or held for random lengths of time, and so have no beat."""
    song = pick(rng, [song.bars for song in progressions if song.bars])
    part, time = Part(pick(rng, _HELD_PROGRAMS), []), 0.0
    longest = pick(rng, (3.2, 3.2, 5, 8, 20))
    while time < seconds:
        chord, end = pick(rng, song)[0], time + rng.uniform(0.7, longest)
        pitches = [bass_note(chord, 36), *close(chord, 52, rng)]
        part.notes += [Note(time, end, pitch, int(rng.integers(60, 100))) for pitch in pitches]
        time = end
    return Piece(to_events([part], 0), in_sequence(["X"], [seconds]), recipe={"style": "free"})


def _tempo_map(midi: Path) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the quarter notes that have passed by each."""
    times, beats, seconds_a_beat = [0.0], [0.0], 0.5
    for time, message in [*read_events(midi), (1e4, mido.MetaMessage("set_tempo"))]:
        if message.type == "set_tempo":
            if time > times[-1]:
                beats.append(beats[-1] + (time - times[-1]) / seconds_a_beat)
                times.append(time)
            seconds_a_beat = message.tempo / 1e6
    return np.array(times), np.array(beats)


def _human_time(lengths: np.ndarray, is_rubato: bool, rng: np.random.Generator) -> np.ndarray:
    """The edges of beats of about these ``lengths``, with drift, and at times a ritardando."""
    count = len(lengths)
    looseness = pick(rng, (0.02, 0.04, 0.06) if is_rubato else (0, 0.006, 0.012, 0.025))
    sway = np.convolve(rng.normal(0, looseness, count + 3), np.ones(4) / 2, "valid")
    drift = np.cumsum(rng.normal(0, looseness / 4, count))
    if rng.random() < 0.12:
        drift += np.clip(np.arange(count) - count + 10, 0, None) * rng.uniform(0.01, 0.04)
    return rng.uniform(0, 1.5) * (rng.random() < 0.5) + np.append(
        0, np.cumsum(lengths * np.exp(sway + drift))
    )


def _perform(
    parts: list[Part],
    melody: list[Note],
    edges: np.ndarray,
    positions: list[int],
    rng: np.random.Generator,
) -> Piece:
    """Turn notes that are timed in beats into seconds, each a little early or late."""
    tightness = pick(rng, (0.0, 0.006, 0.012, 0.02))

    def timed(notes: list[Note], spread: float) -> list[Note]:
        spans = np.interp([note[:2] for note in notes], np.arange(len(edges)), edges)
        errors = {start: rng.normal(0, spread) for start, *_ in notes}
        return [
            note._replace(start=max(start + errors[note.start], 0), end=end)
            for note, (start, end) in zip(notes, spans.tolist(), strict=True)
        ]

    parts = [replace(part, notes=timed(part.notes, tightness)) for part in parts]
    sung = timed(melody, 0.015 + tightness)
    if rng.random() < 0.35:
        parts.append(Part(pick(rng, _LEAD_PROGRAMS), sung))
        sung = []
    cents = random_cents(rng)
    beats = list(zip(edges.tolist(), positions, strict=False))
    chords = in_sequence(["X"], [edges[-1] + rng.uniform(0, 2)])
    return Piece(to_events(parts, cents), chords, cents, sung, beats)
