"""One instrument that plays chords of every quality, alone or in progressions."""

from collections.abc import Sequence

import numpy as np

from chordplugins.decoding.timeline import merge_neighbours
from chordplugins.harmony import FULL, NO_CHORD, Chord
from chordplugins.training.render.instruments import INSTRUMENTS, WEIGHTS, Instrument
from chordplugins.training.render.midi_events import to_events
from chordplugins.training.render.piece import Note, Part, Piece, in_sequence, pick, random_cents
from chordplugins.training.render.progressions import progression
from chordplugins.training.render.voicings import VOICINGS, fit_below, invert

Timed = list[tuple[Chord, float]]

_QUALITY_WEIGHTS = dict.fromkeys(FULL.qualities, 1.0) | {
    **{"maj": 4.0, "min": 4.0},
    **{"7": 2.0, "maj7": 1.6, "min7": 2.0},
}
_INVERTED_SHARE = 0.35
_KEYBOARD_VOICINGS = {"close": 3.0, "spread": 1.5, "drop_two": 1.0, "over_bass": 3.0, "jazz": 2.0}
_GUITAR_VOICINGS = {"guitar": 6.0, "drop_two": 1.0, "close": 1.0}
# The seconds between one note of a stroke and the next.
_TOUCHES = {"block": (0.0, 0.004), "strummed": (0.008, 0.035), "arpeggiated": (0.07, 0.18)}


def solo_piece(
    rng: np.random.Generator,
    seconds: float,
    *,
    isolated: bool,
    instrument: str | None = None,
    chords: Sequence[Chord] = (),
) -> Piece:
    """Random chords with random inversions, or a progression in a key; or only ``chords``, on
    random roots."""
    if isolated or chords or rng.random() < 0.6:
        timed: Timed = []
        rest = 1.1 if isolated else 0.0
        while sum(length + rest for _, length in timed) < seconds:
            chord = (
                pick(rng, chords).transpose(int(rng.integers(12))) if chords else _random_chord(rng)
            )
            timed.append((chord, rng.uniform(1, 3)))
    else:
        bar_seconds = rng.uniform(1.5, 3)
        bars = progression(16, rng)[0][: max(1, round(seconds / bar_seconds))]
        timed = [(chord, bar_seconds / len(bar)) for bar in bars for chord in bar]
    return _perform(timed, instrument or pick(rng, WEIGHTS), random_cents(rng), isolated, rng)


def every_quality_piece(rng: np.random.Generator, *, instrument: str | None = None) -> Piece:
    """Each quality once, isolated, in root position on a random root, and in tune."""
    qualities = rng.permutation(FULL.qualities).tolist()
    timed = [(Chord(int(rng.integers(12)), quality), rng.uniform(1, 3)) for quality in qualities]
    return _perform(timed, instrument or pick(rng, WEIGHTS), 0.0, True, rng)


def free_piece(rng: np.random.Generator, seconds: float) -> Piece:
    """A progression whose chords are struck once and held for random lengths, so it has no beat."""
    bars, longest = progression(round(seconds), rng)[0], pick(rng, (3.2, 3.2, 5, 8, 20))
    lengths = rng.uniform(0.7, longest, len(bars))
    lengths = lengths[: 1 + np.searchsorted(lengths.cumsum(), seconds)]
    chords = in_sequence([bar[0].harte() for bar in bars[: len(lengths)]], lengths.tolist())
    voicing, lowest = VOICINGS[pick(rng, _KEYBOARD_VOICINGS)], int(rng.integers(36, 52))
    notes = [
        Note(start, end, pitch, int(rng.integers(60, 100)))
        for start, end, label in chords
        for pitch in voicing(Chord.parse(label), lowest, rng)
    ]
    lasting = [own.program for own in INSTRUMENTS.values() if own.rings >= 3]
    return Piece(to_events([Part(pick(rng, lasting), notes)], 0), merge_neighbours(chords))


def _random_chord(rng: np.random.Generator) -> Chord:
    chord = Chord(int(rng.integers(12)), pick(rng, _QUALITY_WEIGHTS))
    return invert(chord, rng) if rng.random() < _INVERTED_SHARE else chord


def _perform(
    timed: Timed, name: str, cents: float, isolated: bool, rng: np.random.Generator
) -> Piece:
    instrument = INSTRUMENTS[name]
    if isolated:
        timed = [item for played in timed for item in (played, (NO_CHORD, rng.uniform(0.9, 1.3)))]
    chords = in_sequence([chord.harte() for chord, _ in timed], [length for _, length in timed])
    styles = _GUITAR_VOICINGS if instrument.is_guitar else _KEYBOARD_VOICINGS
    touches = {"block": 3.0, "strummed": 6.0 if instrument.is_guitar else 1.0, "arpeggiated": 1.0}
    notes: list[Note] = []
    manners: list[str] = []
    for start, end, label in chords:
        if label == "N":
            continue
        if isolated or not manners or rng.random() < 0.2:
            voicing, touch = pick(rng, styles), pick(rng, touches)
            lowest = int(rng.integers(instrument.lowest, max(instrument.lowest + 4, 61)))
            pulse = pick(rng, (4.0, 4.0, 4.0, 1.0) if isolated else (4.0, 1.0, 0.6, 0.35))
        pitches = fit_below(VOICINGS[voicing](Chord.parse(label), lowest, rng), instrument.highest)
        notes += _strokes(pitches, start, end, instrument, touch, pulse, rng)
        manners.append(f"{voicing} {touch}")
    events = to_events([Part(instrument.program, notes)], cents)
    recipe = {"instrument": name, "isolated": isolated, "manners": manners}
    return Piece(events, merge_neighbours(chords), cents, isolated=isolated, recipe=recipe)


def _strokes(
    pitches: Sequence[int],
    start: float,
    end: float,
    instrument: Instrument,
    touch: str,
    pulse: float,
    rng: np.random.Generator,
) -> list[Note]:
    """The chord struck about every ``pulse`` seconds, and before it has died away."""
    count = int(np.ceil((end - start) / min(pulse, instrument.rings)))
    times, length = np.linspace(start, end, count, endpoint=False, retstep=True)
    gap = min(rng.uniform(*_TOUCHES[touch]), (0.4 if count == 1 else 1) * length / len(pitches))
    force = int(rng.integers(60, 112))
    return [
        Note(time + place * gap, end, pitch, force + int(rng.integers(-9, 10)))
        for time in times.tolist()
        for place, pitch in enumerate(pitches)
    ]
