"""The band: it plays any `Tune`, in a style and texture, with a human's uneven time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.signal import butter, sosfilt

from chordplugins.decoding.timeline import merge_neighbours
from chordplugins.harmony import NO_CHORD, Chord
from chordplugins.results import Regions
from chordplugins.training import effects
from chordplugins.training.render.instruments import INSTRUMENTS, program_for
from chordplugins.training.render.midi_events import to_events
from chordplugins.training.render.piece import (
    Note,
    Overdub,
    Part,
    Piece,
    pick,
    random_cents,
    release_at_changes,
)
from chordplugins.training.render.players import Band, Measure
from chordplugins.training.render.sampler import Samplers
from chordplugins.training.render.styles import STYLES
from chordplugins.training.render.textures import TEXTURES
from chordplugins.training.render.tools import RENDER_RATE
from chordplugins.training.render.tunes import Tune

_APPLAUSE = 126
_AMPLIFIED = {INSTRUMENTS[name].program for name in TEXTURES["power"].instruments}
_ODDITY = 0.06  # the chance of an odd bar in a section, and of a change of metre in a piece
_BREAK = 0.1  # the chance that the harmony stops for two bars of a section


def band_piece(
    tunes: Sequence[Tune],
    seconds: float,
    rng: np.random.Generator,
    *,
    textures: Sequence[str] = tuple(TEXTURES),
    samplers: Samplers | None = None,
) -> Piece:
    """About ``seconds`` of one of ``tunes``: of those that have a tempo, one near the style's."""
    texture_name = pick(rng, {name: TEXTURES[name].weight for name in textures})
    texture = TEXTURES[texture_name]
    fitting = {n: s.weight for n, s in STYLES.items() if tunes[0].metre in (None, s.metre)}
    style = STYLES[style_name := pick(rng, fitting)]
    if texture.pattern:
        style = style._replace(chords=texture.pattern, bass=texture.pattern, drumless=1)
    slowest, fastest = style.tempi
    tempo = slowest * (fastest / slowest) ** rng.beta(1.6, 1.6)
    by_tempo = sorted(tunes, key=lambda tune: abs(np.log((tune.tempo or tempo) / tempo)))
    tune = pick(rng, by_tempo[: 1 + len(tunes) // 6])

    band, bars = Band(style, texture, rng), list[Measure]()
    first = int(rng.integers(len(tune.bars))) if tune.tempo else 0
    beats, length = 0, style.beats
    changes_metre = length > 2 and rng.random() < _ODDITY
    while beats < seconds * tempo / 60:
        section: list[Measure] = []
        for own, is_break in _plan_section(length, rng):
            written = tune.bars[(first + len(bars) + len(section)) % len(tune.bars)]
            chords = written if tune.metre else _fit_to_bar(written, own)
            played = [NO_CHORD if is_break or c.root is None else texture.played(c) for c in chords]
            section.append(Measure(beats, played))
            beats += len(played)
            if beats >= seconds * tempo / 60:
                break
        band.play_section(section)
        bars += section
        length = 7 - length if changes_metre else length

    edges = _human_time(beats, 60 / tempo, style_name == "classical", rng)
    melody = tune.melody if tune.melody and texture_name == "band" else band.melody
    piece = _perform(band, [n for n in melody if n.end <= beats], bars, edges, samplers, rng)
    keys = [tune.keys[index % len(tune.keys)].label for index in range(len(bars)) if tune.keys]
    return replace(
        piece,
        keys=_regions(edges[[*(bar.start for bar in bars), -1]], keys) if keys else None,
        recipe={
            **{"style": style_name, "texture": texture_name},
            **{"tempo": round(tempo), "metre": style.metre},
        },
    )


def rhythm_section(
    bars: Sequence[Measure], edges: np.ndarray, rng: np.random.Generator
) -> list[Part]:
    """Drums, a bass and a pad, or some of them, for music whose beats lie between ``edges``."""
    style = STYLES[pick(rng, ("rock", "ballad", "dance"))]
    band = Band(style, TEXTURES["band"], rng)
    band.play_section(bars)
    parts = (band.drums, band.bass, band.accompanists[0])
    return [
        replace(part, notes=_timed(part.notes, edges, 0, rng))
        for part, share in zip(parts, (0.7, 0.6, 0.3), strict=True)
        if part.notes and rng.random() < share
    ]


def _plan_section(length: int, rng: np.random.Generator) -> list[tuple[int, bool]]:
    """Each bar's number of beats, and whether it is part of a break."""
    lengths = [length] * pick(rng, (4, 8, 8))
    if length > 2 and rng.random() < _ODDITY:
        lengths[-1] = pick(rng, (2, 2, 2, length + 1, length - 1))
    pair = int(rng.integers(len(lengths) // 2)) if rng.random() < _BREAK else None
    return [(own, index // 2 == pair) for index, own in enumerate(lengths)]


def _fit_to_bar(chords: list[Chord], beats: int) -> list[Chord]:
    """A bar of another length changes its chord halfway."""
    if beats == len(chords):
        return chords
    return [chords[-1] if beat >= beats / 2 else chords[0] for beat in range(beats)]


def _human_time(count: int, beat: float, is_rubato: bool, rng: np.random.Generator) -> np.ndarray:
    """The edges of ``count`` beats, with sway and drift, and at times a ritardando."""
    looseness = pick(rng, (0.02, 0.04, 0.06) if is_rubato else (0, 0.006, 0.012, 0.025))
    sway = np.convolve(rng.normal(0, looseness, count + 3), np.ones(4) / 2, "valid")
    drift = np.cumsum(rng.normal(0, looseness / 4, count))
    if rng.random() < 0.12:
        drift += np.clip(np.arange(count) - count + 10, 0, None) * rng.uniform(0.01, 0.04)
    lead_in = pick(rng, (0, rng.uniform(0, 1.5)))
    return lead_in + np.append(0, np.cumsum(beat * np.exp(sway + drift)))


def _perform(
    band: Band,
    melody: list[Note],
    bars: Sequence[Measure],
    edges: np.ndarray,
    samplers: Samplers | None,
    rng: np.random.Generator,
) -> Piece:
    """Turn what the band plays from beats into seconds, and label it."""
    labels = [chord.harte() for bar in bars for chord in bar.chords]
    chords = _regions(np.append(0, edges), ["N", *labels]) if edges[0] else _regions(edges, labels)
    cents, spread = random_cents(rng), pick(rng, (0, 0.006, 0.012, 0.02))
    for part in band.parts:
        part.notes = _timed(part.notes, edges, spread, rng)
        if part.program is not None:
            part.notes = release_at_changes(part.notes, chords)
    sung = _timed(melody, edges, 0.015 + spread, rng)

    overdubs, leader = [], band.accompanists[0]
    if samplers and leader.notes and 24 <= (leader.program or 0) <= 30 and rng.random() < 0.35:
        overdubs.append(_recorded_guitar(leader, samplers, cents, rng))
        leader.notes = []
    parts = band.parts
    if sung and rng.random() < 0.3:
        parts, sung = [*parts, Part(program_for(sung, rng), sung)], []
    elif sung and samplers and rng.random() < 0.5:
        overdubs.append(Overdub(samplers.voice.play(sung, cents, rng), rng.uniform(-8, 1)))
        sung = []
    if rng.random() < 0.25:
        rests = [Note(start, end, 60, 120) for start, end, label in chords if label == "N"]
        parts.append(Part(_APPLAUSE, rests, 127))
    positions = [position + 1 for bar in bars for position in range(len(bar.chords))]
    beats = list(zip(edges.tolist(), positions, strict=False))
    return Piece(to_events(parts, cents), chords, cents, sung, beats, overdubs=overdubs)


def _timed(
    notes: Sequence[Note], edges: np.ndarray, spread: float, rng: np.random.Generator
) -> list[Note]:
    """``notes`` in seconds, each stroke a little early or late."""
    spans = np.interp([note[:2] for note in notes], np.arange(len(edges)), edges)
    errors = {note.start: float(np.clip(rng.normal(0, spread), -0.05, 0.05)) for note in notes}
    return [
        note._replace(start=max(start + errors[note.start], 0), end=end)
        for note, (start, end) in zip(notes, spans.tolist(), strict=True)
    ]


def _regions(edges: np.ndarray, labels: list[str]) -> Regions:
    return merge_neighbours(Regions(np.column_stack([edges[:-1], edges[1:]]), labels))


def _recorded_guitar(
    part: Part, samplers: Samplers, cents: float, rng: np.random.Generator
) -> Overdub:
    audio = samplers.guitar.play(part.notes, cents, rng)
    if part.program in _AMPLIFIED:
        has_thirds = len({note.pitch % 12 for note in part.notes[:3]}) > 2
        drive = rng.uniform(0.7, 2.5) if has_thirds else rng.uniform(2, 15)
        cabinet = butter(2, (90, rng.uniform(2500, 5000)), "bandpass", fs=RENDER_RATE, output="sos")
        audio = sosfilt(cabinet, effects.distort(audio, drive=drive)).astype(np.float32)
    return Overdub(audio, rng.uniform(-3, 6))
