"""Arranging a tune for a small band, which may play only part of the harmony.

The labels name what is played: a power chord is labelled as one, whatever the tune's chord was.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import butter, sosfilt

from chordplugins.decoding.timeline import merge_neighbours
from chordplugins.harmony import NO_CHORD, Chord
from chordplugins.results import Regions
from chordplugins.training import effects
from chordplugins.training.render import lines
from chordplugins.training.render.instruments import BASS_PROGRAMS, INSTRUMENTS, WEIGHTS
from chordplugins.training.render.midi_events import to_events
from chordplugins.training.render.piece import (
    Note,
    Overdub,
    Part,
    Piece,
    chord_at,
    pick,
    random_cents,
)
from chordplugins.training.render.sampler import Samplers
from chordplugins.training.render.tools import RENDER_RATE
from chordplugins.training.render.tunes import Tune, with_ninth
from chordplugins.training.render.voicings import (
    VOICINGS,
    at_or_above,
    bass_note,
    close,
    fit_below,
)

STYLES = {"band": 9.0, "rootless": 2.5, "power": 2.2, "ringing": 2.0, "bass": 1.0, "notes": 1.0}
_FAVOURITES = {
    "rootless": ("piano", "piano", "bright-piano", "tine-piano", "jazz-guitar", "vibraphone"),
    "power": ("distorted-guitar", "distorted-guitar", "overdriven-guitar"),
    "ringing": ("piano", "piano", "tine-piano", "nylon-guitar", "steel-guitar", "clean-guitar"),
}
_BASSES: dict[str, dict[str | None, float]] = {
    "band": {"steady": 6.0, "alternating": 1.0, "walking": 1.2, None: 2.0},
    "rootless": {"walking": 4.0, "alternating": 0.5, "steady": 1.0},
    "power": {"steady": 1.0, None: 1.0},
    "ringing": {"steady": 1.0, None: 3.0},
    "bass": {"steady": 4.0, "alternating": 0.5},
    "notes": {None: 1.0},
}
_APPLAUSE = 126
_BREAK_SHARE = 0.3  # of the pieces


@dataclass
class _Manner:
    """The choices that hold throughout a piece."""

    style: str
    instrument: str
    voicing: str
    lowest: int
    rhythm: tuple[float, ...]
    gap: float
    held: float
    bass: str | None
    bass_rhythm: tuple[float, ...]
    lowest_bass: int


def combo_piece(
    tune: Tune, samplers: Samplers | None, rng: np.random.Generator, style: str | None = None
) -> Piece:
    """``tune`` in one of the `STYLES`, perhaps with a break for drums, bass or applause."""
    manner = _choose_manner(style or pick(rng, STYLES), rng)
    if manner.style == "ringing":
        slower = rng.uniform(1.2, 2.5)
        kept = max(1, round(len(tune.chords) / slower))
        slowed = Regions(tune.chords.intervals[:kept] * slower, tune.chords.labels[:kept])
        tune = tune._replace(chords=slowed, melody=[])
    chords, pause = _with_break(_as_played(tune.chords, manner.style), manner, rng)
    upper, bass = _play(chords, manner, tune.beat, rng)
    cents = random_cents(rng)

    parts = [Part(pick(rng, (*BASS_PROGRAMS, 32, 0)), bass, int(rng.integers(85, 128)))]
    overdubs = _sampled(upper, manner, samplers, cents, rng) if samplers and upper else []
    if not overdubs:
        parts.append(
            Part(INSTRUMENTS[manner.instrument].program, upper, int(rng.integers(85, 128)))
        )
    if pause == "drums" or (manner.style not in ("ringing", "notes") and rng.random() < 0.5):
        beats = [
            lines.drum_beat(start, end, tune.beat, label == "N", rng)
            for start, end, label in chords
            if label != "N" or pause == "drums"
        ]
        parts.append(Part(None, [note for notes in beats for note in notes]))
    if pause == "applause":
        rests = [(start, end) for start, end, label in chords if label == "N"]
        claps = [Note(*rest, int(rng.integers(52, 70)), 120) for rest in rests]
        parts.append(Part(_APPLAUSE, claps, 127))

    melody = [note for note in tune.melody if len(chord_at(chords, note.start).intervals) > 1]
    if rng.random() > {"band": 0.55, "rootless": 0.3, "power": 0.15}.get(manner.style, 0):
        melody = []
    if melody and samplers and rng.random() < 0.5:
        overdubs.append(Overdub(samplers.voice.play(melody, cents, rng), rng.uniform(-8, 1)))
        melody = []
    events = to_events([part for part in parts if part.notes], cents)
    recipe = {"style": manner.style, "instrument": manner.instrument, "bass": manner.bass}
    return Piece(events, chords, cents, melody, recipe=recipe, overdubs=overdubs)


def _choose_manner(style: str, rng: np.random.Generator) -> _Manner:
    instrument = pick(rng, _FAVOURITES[style]) if style in _FAVOURITES else pick(rng, WEIGHTS)
    bass, own = pick(rng, _BASSES[style]), INSTRUMENTS[instrument]
    rhythm, bass_rhythm = pick(rng, lines.RHYTHMS), pick(rng, lines.RHYTHMS)
    if bass in ("walking", "alternating"):
        bass_rhythm = (0, 1, 2, 3) if bass == "walking" else pick(rng, ((0, 2), (0, 1, 2, 3)))
    if style == "ringing":
        rhythm = bass_rhythm = ()
    elif own.rings < 2 and style != "notes":
        rhythm = pick(rng, lines.RHYTHMS[3:])
    return _Manner(
        style,
        instrument,
        "guitar" if own.is_guitar and rng.random() < 0.6 else pick(rng, (*VOICINGS, "close")),
        int(rng.integers(48, 62) if bass else rng.integers(own.lowest, max(own.lowest + 4, 58))),
        rhythm,
        pick(rng, (0, 0, 0.012, 0.03, 0.03 if style == "power" else 0.14)),
        1.0 if style == "ringing" else pick(rng, (1.0, 1.0, 0.9, 0.6)),
        bass,
        bass_rhythm,
        int(rng.integers(28, 38)),
    )


def _as_played(chords: Regions, style: str) -> Regions:
    def played(chord: Chord) -> Chord:
        if chord.root is None or style in ("band", "ringing"):
            return chord
        if style == "rootless":
            return with_ninth(chord)
        return Chord(chord.root, "5" if style == "power" else "1")

    labels = [played(Chord.parse(label)).harte() for label in chords.labels]
    return merge_neighbours(Regions(chords.intervals, labels))


def _with_break(
    chords: Regions, manner: _Manner, rng: np.random.Generator
) -> tuple[Regions, str | None]:
    """Perhaps take the harmony out of a few chords. Also returns what fills that break."""
    if len(chords) < 6 or rng.random() > _BREAK_SHARE or manner.style in ("ringing", "notes"):
        return chords, None
    pause = pick(
        rng, {"drums": 3.0, "applause": 1.0, "bass": 1.0 if manner.bass == "steady" else 0.0}
    )
    length = int(rng.integers(1, 4))
    first = pick(rng, (0, len(chords) - length, *rng.integers(len(chords) - length, size=2)))
    labels = list(chords.labels)
    for index in range(first, first + length):
        root = Chord.parse(labels[index]).root
        labels[index] = Chord(root, "1").harte() if pause == "bass" and root is not None else "N"
    return merge_neighbours(Regions(chords.intervals, labels)), pause


def _play(
    chords: Regions, manner: _Manner, beat: float, rng: np.random.Generator
) -> tuple[list[Note], list[Note]]:
    """The notes of the accompanist and of the bass."""
    upper: list[Note] = []
    bass: list[Note] = []
    parsed = [*map(Chord.parse, chords.labels), NO_CHORD]
    for (start, end, _), chord, following in zip(chords, parsed, parsed[1:], strict=False):
        if chord.root is None:
            continue
        if manner.bass:
            times = lines.stroke_times(start, end, beat, manner.bass_rhythm)
            bass += lines.bass_line(chord, following, times, manner.bass, manner.lowest_bass, rng)
        if chord.quality != "1" or not manner.bass:
            times = lines.stroke_times(start, end, beat, manner.rhythm)
            upper += lines.strokes(_voice(chord, manner, rng), times, manner.gap, manner.held, rng)
    return upper, bass


def _voice(chord: Chord, manner: _Manner, rng: np.random.Generator) -> list[int]:
    if manner.style == "power":
        root = bass_note(chord, 38 + manner.lowest % 8)
        return [root, root + 7, root + 12][: 2 + (manner.lowest % 3 > 0)]
    if manner.style == "rootless":
        return lines.rootless(chord, manner.lowest, rng)
    if manner.style == "notes":
        return [bass_note(chord, manner.lowest) + pick(rng, (0, 0, 12))]
    if not manner.bass and chord.bass not in chord.intervals:
        above = close(replace(chord, bass=0), manner.lowest + 7, rng)
        return [at_or_above(bass_note(chord, 0), above[0] - 18), *above]
    if manner.bass:  # the bass player has the bass, so any note of the chord may be lowest here
        chord = replace(chord, bass=pick(rng, (0, 0, *chord.intervals[:3])))
    notes = VOICINGS[manner.voicing](chord, manner.lowest, rng)
    return fit_below(notes, INSTRUMENTS[manner.instrument].highest)


def _sampled(
    notes: list[Note], manner: _Manner, samplers: Samplers, cents: float, rng: np.random.Generator
) -> list[Overdub]:
    """Now and then, recorded notes take the place of a soundfont's guitar or choir."""
    level_db = rng.uniform(-3, 6)
    if manner.instrument in ("choir", "voices"):
        return [Overdub(samplers.voice.play(notes, cents, rng), level_db)]
    if not INSTRUMENTS[manner.instrument].is_guitar or rng.random() > 0.35:
        return []
    audio = samplers.guitar.play(notes, cents, rng)
    if manner.instrument in _FAVOURITES["power"]:
        drive = rng.uniform(2, 15) if manner.style == "power" else rng.uniform(0.7, 2.5)
        cabinet = butter(2, (90, rng.uniform(2500, 5000)), "bandpass", fs=RENDER_RATE, output="sos")
        audio = sosfilt(cabinet, effects.distort(audio, drive=drive)).astype(np.float32)
    return [Overdub(audio, level_db)]
