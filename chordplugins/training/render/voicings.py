"""Ways to lay a chord out on an instrument. In each the chord's bass is the lowest note."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from chordplugins.harmony import Chord
from chordplugins.training.render.piece import pick

Voicing = Callable[[Chord, int, np.random.Generator], list[int]]

# An inversion of any other quality is another chord in root position: C:maj6/6 is A:min7.
_INVERTIBLE = ("maj", "min", "7", "maj7", "dim", "minmaj7", "9", "maj9", "min9", "maj(9)")
_GUITAR_STRINGS = (40, 45, 50, 55, 59, 64)
_LOWEST_CLEAR_THIRD = 46


def invert(chord: Chord, rng: np.random.Generator) -> Chord:
    """``chord`` over another of its tones, unless that would make its name ambiguous."""
    if chord.quality not in _INVERTIBLE:
        return chord
    tones = chord.intervals[1:] if max(chord.intervals) < 12 else chord.intervals[1:2]
    return replace(chord, bass=pick(rng, dict(zip(tones, (3, 2, 1.5), strict=False))))


def at_or_above(pitch_class: int, lowest: int) -> int:
    return lowest + (pitch_class - lowest) % 12


def bass_note(chord: Chord, lowest: int) -> int:
    return at_or_above((chord.root or 0) + chord.bass, lowest)


def close(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """Stacked tightly on the bass, with a ninth on top; sometimes with the bass doubled."""
    bass = bass_note(chord, max(lowest, _LOWEST_CLEAR_THIRD))
    root = chord.root or 0
    notes = {at_or_above(root + i, bass + 12 if i > 12 else bass) for i in chord.intervals}
    return sorted(notes | {bass + 12} if rng.random() < 0.3 else notes)


def spread(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """Open position: the tones in any order, at least a fourth apart."""
    notes = [bass_note(chord, lowest)]
    for tone in rng.permutation(sorted(chord.pitch_classes - {notes[0] % 12})).tolist():
        notes.append(at_or_above(tone, max(notes[-1] + 5, _LOWEST_CLEAR_THIRD)))
    return notes


def drop_two(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """Close position with its second voice from the top dropped an octave, to be the bass."""
    bass = bass_note(chord, max(lowest, 43))
    top = min(at_or_above(tone, bass + 13) for tone in chord.pitch_classes)
    return sorted({bass, top, *_stack(chord.pitch_classes - {bass % 12}, top - 11)})


def over_bass(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """Two hands: a bass note, octave or fifth, and the chord in any inversion above it."""
    bass = bass_note(chord, lowest)
    left = [bass + step for step in pick(rng, ((0,), (0,), (0, 12), (0, 7), (0, 7, 12)))]
    right = _stack(chord.pitch_classes, max(bass + 5, 50) + int(rng.integers(14)))
    return sorted({*right, *(note for note in left if note % 12 in chord.pitch_classes)})


def jazz(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """The bass or a shell in the left hand, and the other tones in the right."""
    bass = bass_note(chord, lowest)
    left, root = [bass], chord.root or 0
    if len(chord.intervals) > 3 and rng.random() < 0.5:
        left.append(at_or_above(root + pick(rng, chord.intervals[1:4:2]), max(bass + 3, 46)))
    tones = set(chord.pitch_classes) - {note % 12 for note in left}
    if chord.quality in ("7", "maj7", "min7", "9", "maj9", "min9") and rng.random() < 0.3:
        tones.discard((root + 7) % 12)
    return [*left, *_stack(tones, max(left[-1] + 2, 52) + int(rng.integers(9)))]


def guitar(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """A shape within four frets, with open strings near the nut."""
    for _ in range(40):
        position = pick(rng, (0, 0, int(rng.integers(1, 10))))
        first = int(rng.integers(3))
        reach = [range(s + position, s + position + 4) for s in _GUITAR_STRINGS[first:]]
        bass = bass_note(chord, reach[0].start)
        choices = [[n for n in frets if n % 12 in chord.pitch_classes] for frets in reach[1:]]
        notes = sorted({bass, *(pick(rng, options) for options in choices if options)})
        if bass in reach[0] and {note % 12 for note in notes} == chord.pitch_classes:
            return notes
    return drop_two(chord, lowest, rng)


def rootless(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """A pianist's left hand over a bassist: a ninth chord without its root."""
    steps = list(chord.intervals[1:] if len(chord.intervals) > 4 else chord.intervals)
    if chord.quality == "9" and rng.random() < 0.5:
        steps[1] = 9  # the 13th in place of the fifth
    return _stack(((chord.root or 0) + step for step in steps), lowest)


def power(chord: Chord, lowest: int, rng: np.random.Generator) -> list[int]:
    """Root and fifth on a guitar's low strings, perhaps with the octave."""
    root = at_or_above(chord.root or 0, 38 + lowest % 8)
    return [root, root + 7, root + 12][: 2 + (lowest % 3 > 0)]


VOICINGS: dict[str, Voicing] = {
    voicing.__name__: voicing for voicing in (close, spread, drop_two, over_bass, jazz, guitar)
}


def fit_below(notes: list[int], highest: int) -> list[int]:
    """Fold the notes above ``highest`` down by octaves, keeping the bass lowest."""
    floor = max(highest - 11, notes[0])
    return sorted({note if note <= highest else at_or_above(note, floor) for note in notes})


def _stack(pitch_classes: Iterable[int], lowest: int) -> list[int]:
    return sorted(at_or_above(tone, lowest) for tone in pitch_classes)
