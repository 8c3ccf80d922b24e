"""Generated chord charts, played by the accompaniment program mma (Musical MIDI Accompaniment)."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from chordplugins.decoding.timeline import merge_neighbours
from chordplugins.errors import MissingToolError
from chordplugins.harmony import PITCH_NAMES, Chord
from chordplugins.results import Regions
from chordplugins.training.render.instruments import BASS_PROGRAMS, program_for
from chordplugins.training.render.midi_events import read_events, to_events, to_parts
from chordplugins.training.render.piece import (
    SLACK,
    Note,
    Part,
    Piece,
    chord_at,
    in_sequence,
    pick,
    random_cents,
    release_at_changes,
)
from chordplugins.training.render.progressions import Bar, progression
from chordplugins.training.render.singer import compose_melody
from chordplugins.training.render.tools import run_tool
from chordplugins.training.render.voicings import at_or_above, bass_note

# mma's own "dim" has a seventh.
MMA_QUALITIES = {
    **{"maj": "", "min": "m", "7": "7", "maj7": "M7", "min7": "m7", "maj6": "6", "min6": "m6"},
    **{"dim": "mb5", "dim7": "dim7", "hdim7": "m7b5", "aug": "aug", "sus2": "sus2"},
    **{"sus4": "sus4", "minmaj7": "mM7", "9": "9", "maj9": "M9", "min9": "m9", "5": "5"},
    **{"sus4(b7)": "7sus4", "maj(9)": "add9"},
}
_NOT_A_GROOVE = re.compile("intro|end|fill|metronome|none", re.IGNORECASE)
_LOWEST_BASS = 33


class Groove(NamedTuple):
    library: str
    name: str
    beats: int


def chart_piece(rng: np.random.Generator, seconds: float) -> Piece:
    """About ``seconds`` of a progression in a random key, groove and tempo."""
    metre = pick(rng, {4: 0.82, 3: 0.18})
    groove = pick(rng, pick(rng, [own for own in _grooves() if own[0].beats == metre]))
    tempo = int(rng.integers(66, 150) if metre == 4 else rng.integers(84, 176))
    beat = 60 / tempo
    count = max(2, round(seconds / (metre * beat)))
    bars, bar_keys, style = progression(count, rng)
    by_beat = [chord for bar in bars[:count] for chord in _by_beat(bar, metre)]
    parts = play_chart(by_beat, groove, tempo, int(rng.integers(1, 1 << 30)))

    bass = min((part for part in parts if part.program is not None), key=_register, default=None)
    if bass is None:
        return chart_piece(rng, seconds)
    walks = _register(bass) > 50 or _walks(bass, _regions(by_beat, beat))
    chords = _regions([replace(chord, bass=0) for chord in by_beat] if walks else by_beat, beat)
    if not walks:
        _invert(parts, bass, chords)
    parts = _vary(parts, bass, chords, rng)
    keys = merge_neighbours(
        in_sequence([k.label for k in bar_keys[:count]], [metre * beat] * count)
    )
    cents = random_cents(rng)
    return Piece(
        to_events(parts, cents),
        chords,
        cents,
        sung=compose_melody(chords, keys, beat, rng) if rng.random() < 0.65 else [],
        beats=[(index * beat, index % metre + 1) for index in range(len(by_beat))],
        keys=keys,
        recipe={"style": style, "groove": groove.name, "tempo": tempo, "metre": metre},
    )


def play_chart(by_beat: list[Chord], groove: Groove, tempo: int, seed: int) -> list[Part]:
    """What mma plays for one chord on each beat, all in root position."""
    names = [PITCH_NAMES[chord.root or 0] + MMA_QUALITIES[chord.quality] for chord in by_beat]
    bars = (" ".join(names[i : i + groove.beats]) for i in range(0, len(names), groove.beats))
    head = (f"RndSeed {seed}", f"Use stdlib/{groove.library}", f"Groove {groove.name}")
    with TemporaryDirectory() as folder:
        _run_mma([*head, f"Tempo {tempo}", *bars], folder)
        return to_parts(read_events(Path(folder, "chart.mid")))


def complete_chords(parts: list[Part], bass: Part, chords: Regions) -> list[Note]:
    """Notes for the chord tones that a groove leaves out, so that every label is what sounds.

    They join the strokes of the busiest upper part, or are held where there are none.
    """
    pitched = [part for part in parts if part.program is not None]
    added = []
    for start, end, label in chords:
        struck = [
            [note for note in part.notes if start <= note.start + SLACK < end]
            for part in pitched
            if part is not bass
        ]
        heard = {note.pitch % 12 for notes in struck for note in notes}
        heard |= {n.pitch % 12 for n in bass.notes if start <= n.start + SLACK < end}
        strokes = {round(note.start, 1): note for note in max(struck, key=len, default=[])}
        for tone in sorted(Chord.parse(label).pitch_classes - heard):
            models = strokes.values() or [Note(start, end, 0, 70)]
            added += [note._replace(pitch=at_or_above(tone, 58)) for note in models]
    return added


def _run_mma(lines: list[str], folder: str, *options: str) -> str:
    Path(folder, "chart.mma").write_text("\n".join([*lines, ""]), "ascii")
    return run_tool("mma", "-w", *options, "chart.mma", folder=folder)


@cache
def _grooves() -> list[list[Groove]]:
    """The plain grooves of each file of mma's standard library that is in 3/4 or 4/4."""
    with TemporaryDirectory() as folder:
        printed = _run_mma(["Print $_LibPath"], folder, "-n")
    files = sorted(path for word in printed.split() for path in Path(word).glob("stdlib/*.mma"))
    libraries = []
    for path in files:
        text = path.read_text("latin-1")
        metres = set(re.findall(r"(?im)^\s*Time\s+(\S+)", text))
        names = re.findall(r"(?im)^\s*DefGroove\s+([\w+-]+)\s", text)
        names = [name for name in names if not _NOT_A_GROOVE.search(name)]
        compound = re.search("68|128", path.stem)
        if names and not compound and metres in ({"3"}, {"4"}, {"3/4"}, {"4/4"}):
            libraries.append([Groove(path.stem, name, int(min(metres)[0])) for name in names])
    if not libraries:
        raise MissingToolError("mma has no library of grooves: sudo apt install --reinstall mma")
    return libraries


def _by_beat(bar: Bar, metre: int) -> list[Chord]:
    return [bar[0] if position < 2 else bar[-1] for position in range(metre)]


def _regions(by_beat: list[Chord], beat: float) -> Regions:
    return merge_neighbours(
        in_sequence([chord.harte() for chord in by_beat], [beat] * len(by_beat))
    )


def _register(part: Part) -> float:
    return float(np.median([note.pitch for note in part.notes]))


def _walks(bass: Part, chords: Regions) -> bool:
    foreign = [n.pitch % 12 not in chord_at(chords, n.start).pitch_classes for n in bass.notes]
    return bool(np.mean(foreign) > 0.2)


def _invert(parts: list[Part], bass: Part, chords: Regions) -> None:
    """Put the bass on each inverted chord's bass note, and lift what lies under it."""
    for part in parts:
        if part.program is None:
            continue
        for index, note in enumerate(part.notes):
            chord = chord_at(chords, note.start)
            if chord.bass:
                low = bass_note(chord, _LOWEST_BASS)
                pitch = low if part is bass else max(note.pitch, at_or_above(note.pitch, low))
                part.notes[index] = note._replace(pitch=pitch)


def _vary(parts: list[Part], bass: Part, chords: Regions, rng: np.random.Generator) -> list[Part]:
    """Change instruments and their balance, and make the notes agree with ``chords``."""
    parts = [part for part in parts if part.program is not None or rng.random() < 0.85]
    for part in parts:
        part.volume = int(rng.integers(85, 128))
        if part.program is not None and rng.random() < 0.35:
            low = _register(part) < 48
            part.program = pick(rng, BASS_PROGRAMS) if low else program_for(part.notes, rng)
    upper = [part for part in parts if part.program is not None and part is not bass]
    busiest = max(upper, key=lambda part: len(part.notes), default=Part(0, []))
    parts.append(replace(busiest, notes=complete_chords(parts, bass, chords)))
    for part in parts:
        if part.program is not None:
            part.notes = release_at_changes(part.notes, chords)
    return parts
