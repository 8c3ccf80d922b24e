"""The notes that the combo's accompanist, bassist and drummer play during one chord."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from chordplugins.harmony import Chord
from chordplugins.training.render.piece import Note, pick
from chordplugins.training.render.voicings import at_or_above, bass_note

#: The beats of a bar of four at which a chord is struck.
RHYTHMS = ((0,), (0,), (0, 2), (0, 1, 2, 3), (0, 1.5), (0, 1, 1.5, 2.5, 3), tuple(np.arange(8) / 2))
_KICK, _SNARE, _HI_HAT, _RIDE, _CRASH = 36, 38, 42, 51, 49
_TOMS = (41, 43, 45, 47, 48, 50)


def stroke_times(start: float, end: float, beat: float, rhythm: Sequence[float]) -> list[float]:
    """When ``rhythm`` strikes between ``start`` and ``end``, and last ``end``."""
    times = (start + beat * (bar + place) for bar in range(0, 64, 4) for place in rhythm)
    return [start, *(time for time in times if start < time < end - 0.1), end]


def strokes(
    pitches: Sequence[int],
    times: Sequence[float],
    gap: float,
    held: float,
    rng: np.random.Generator,
) -> list[Note]:
    """``pitches``, ``gap`` seconds apart, at each time; ``held`` is the share that they ring."""
    notes = []
    for time, following in pairwise(times):
        step, force = min(gap, (following - time) / 2 / len(pitches)), int(rng.integers(70, 105))
        end = time + max(held * (following - time), step * len(pitches) + 0.1)
        notes += [
            Note(time + place * step, min(end, times[-1]), pitch, force + int(rng.integers(-9, 10)))
            for place, pitch in enumerate(pitches)
        ]
    return notes


def bass_line(
    chord: Chord,
    following: Chord,
    times: Sequence[float],
    manner: str,
    lowest: int,
    rng: np.random.Generator,
) -> list[Note]:
    """A ``steady``, ``alternating`` or ``walking`` line. A slash chord's bass always stays put."""
    first, count = bass_note(chord, lowest), len(times) - 1
    pitches = [first] * count
    if manner == "alternating" and not chord.bass and 7 in chord.intervals:
        pitches[1::2] = [at_or_above(first + 7, lowest)] * (count // 2)
    elif manner == "walking" and not chord.bass:
        pitches = _walk(chord, first, count, rng)
        if count > 2 and following.root is not None and rng.random() < 0.6:
            pitches[-1] = bass_note(following, lowest) + pick(rng, (-1, 1, -2, 2, 7))
    return [
        Note(time, time + 0.95 * (end - time), pitch, int(rng.integers(88, 110)))
        for time, end, pitch in zip(times, times[1:], pitches, strict=False)
    ]


def _walk(chord: Chord, first: int, count: int, rng: np.random.Generator) -> list[int]:
    """Up the chord, up or down its scale, or by leaps among its notes."""
    tones = [interval for interval in chord.intervals if interval < 12]
    third = 3 if 3 in tones else 4
    arpeggio = [*tones, 12]
    scale = sorted({*tones, 2, 5, 12, *([] if max(tones) > 8 else [7 + third])})
    lines = (
        arpeggio + arpeggio[-2:0:-1],
        scale + scale[-2:0:-1],
        [step - 12 if first > 38 else step for step in scale[:0:-1]],
        [0, *(pick(rng, [*tones, *scale][1:]) for _ in range(7))],
    )
    return [first + int(step) for step in np.resize(pick(rng, lines), count)]


def rootless(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """A pianist's left hand: third, fifth, seventh and ninth, or a dominant's 13th for the 5th."""
    steps = list(chord.intervals[1:] if len(chord.intervals) > 4 else chord.intervals)
    if chord.quality == "9" and rng.random() < 0.6:
        steps[1] = 9
    return sorted(at_or_above((chord.root or 0) + step, lowest) for step in steps)


def drum_beat(
    start: float, end: float, beat: float, alone: bool, rng: np.random.Generator
) -> list[Note]:
    """A backbeat in eighths; a drummer who is ``alone`` goes round the toms too."""
    cymbal, notes = pick(rng, (_HI_HAT, _HI_HAT, _RIDE)), []
    for index, time in enumerate(np.arange(start, end - 0.05, beat / 2).tolist()):
        drums = [cymbal, *([_KICK], [], [_SNARE], [])[index % 4]]
        if alone and rng.random() < 0.4:
            drums.append(pick(rng, (*_TOMS, _SNARE, _CRASH)))
        notes += [Note(time, time + 0.1, drum, int(rng.integers(70, 110))) for drum in drums]
    return notes
