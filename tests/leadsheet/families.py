"""Seeded families of pieces in many keys, tempos and instruments, and how many a model gets right.

python -m tests.leadsheet.families [MODEL ...]
"""

import sys
from collections.abc import Callable
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from chordplugins import Chord, find_method
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords, play_notes, voice
from chordplugins.harmony import FULL
from tests.leadsheet.soundfont import DRUMS, RATE, Part, perform

PIANO, ELECTRIC_PIANO, ORGAN, NYLON_GUITAR, STEEL_GUITAR, STRINGS = 0, 4, 16, 24, 25, 48
OVERDRIVEN_GUITAR, DISTORTED_GUITAR, APPLAUSE = 29, 30, 126
CHORDAL = (PIANO, ELECTRIC_PIANO, ORGAN, NYLON_GUITAR, STEEL_GUITAR, STRINGS)
BASSES = (32, 33, 34)
ROCK_BEAT = [[36, 42], [42], [38, 42], [42]]
COLOURS = [quality for quality in FULL.qualities if quality != "1"]


class Take(NamedTuple):
    """What varies between the pieces of a family. ``seconds`` is the length of a chord."""

    number: int
    key: int
    seconds: float

    def pick(self, choices):
        return choices[self.number % len(choices)]

    def chords(self, labels):
        return [Chord.parse(label).transpose(self.key) for label in labels.split()]

    def part(self, programs, strokes, to_a_chord=1, start=0):
        moved = [[note + self.key for note in stroke] for stroke in strokes]
        return Part(self.pick(programs), moved, self.seconds / to_a_chord, start * self.seconds)

    def band(self, labels):
        """The parts of a chordal instrument and a bass, and the chords that they play."""
        voicings = [voice(chord) for chord in self.chords(labels)]
        hands = Part(self.pick(CHORDAL), [notes[1:] for notes in voicings], self.seconds)
        bass = Part(self.pick(BASSES), [notes[:1] for notes in voicings], self.seconds)
        return [hands, bass], self.chords(labels)

    def drums(self, chords):
        return Part(DRUMS, ROCK_BEAT * 2 * chords, self.seconds / 8)


def sounding(chords):
    return [Chord.parse(label) for label in chords.labels if label != "N"]


def with_rests(chords):
    """Leaving out what passes in half a second, as the last chord's echo does."""
    lasting = [label for start, end, label in chords if end - start > 0.5]
    return [Chord.parse(label) for label, _ in groupby(lasting)]


def roots_and_basses(chords):
    return [key for key, _ in groupby((chord.root, chord.bass) for chord in sounding(chords))]


class Family(NamedTuple):
    """``compose`` gives a take's parts or audio, and what ``read`` should find in its chords."""

    compose: Callable
    size: int
    floor: float
    read: Callable = sounding
    method: str = "leadsheet"


FAMILIES: dict[str, Family] = {}


def family(size, floor, **options):
    def register(compose):
        FAMILIES[compose.__name__] = Family(compose, size, floor, **options)
        return compose

    return register


@family(12, 0.75)
def triads_in_a_band(take):
    parts, chords = take.band(
        take.pick(["C A:min F G", "A:min F C G", "C F D:min G"] * 2 + ["C G"])
    )
    return [*parts, take.drums(len(chords))], chords


@family(12, 0.65)
def sevenths(take):
    return take.band("D:min7 G:7 C:maj7")


@family(40, 0.65)
def every_quality_on_a_soundfont(take):
    return take._replace(seconds=2).band(f"C:{take.pick(COLOURS)}")


@family(20, 0.8)
def every_quality_on_oscillators(take):
    chords = take.chords(f"C:{take.pick(COLOURS)}")
    return play_chords([chords[0].harte()], rate=RATE), chords


@family(8, 0.6)
def power_chords(take):
    fifths = [[root, root + 7, root + 12] for root in (43, 46, 48) for _ in range(4)]
    guitar = take.part([DISTORTED_GUITAR, OVERDRIVEN_GUITAR], fifths, 4)
    return [guitar], take.chords("G:5 Bb:5 C:5")


@family(12, 0.65)
def inversions(take):
    return take.band(("C G/3 A:min", "F C/5 G", "F F/3 C", "A:min G:min/b3 C")[take.number // 3])


@family(8, 0.6)
def a_bass_outside_the_chord(take):
    hands = take.part([PIANO, ELECTRIC_PIANO], [[61, 64, 69], [61, 64, 69], [59, 64, 68]])
    return [hands, take.part(BASSES, [[33], [35], [40]])], take.chords("A A/2 E")


@family(6, 0.65)
def a_rising_line(take):
    hands = [[48, 60, 64, 67], [48, 60, 64, 68], [48, 64, 67, 69], [48, 64, 67, 70]]
    piano = take.part([PIANO, ELECTRIC_PIANO], [*hands, [41, 60, 65, 69]])
    return [piano], take.chords("C C:aug C:maj6 C:7 F")


@family(6, 0.65)
def an_inversion_that_dies_away(take):
    return [take.part([PIANO], [[46, 55, 62, 67]], 1 / 3)], take.chords("G:min/b3")


@family(6, 0.65)
def one_chord_over_a_walking_bass(take):
    line = take.pick(
        [(36, 38, 40, 41, 43, 45, 47, 48), (36, 40, 43, 45, 48, 45, 43, 40), (36, 43) * 4]
    )
    hands = take.part([PIANO, ORGAN], [[60, 64, 67]] * 8, 2)
    return [hands, take.part(BASSES, [[note] for note in line * 2], 4)], take.chords("C")


@family(6, 0.65, read=roots_and_basses)
def rootless_voicings(take):
    hands = [[53, 57, 60, 64], [53, 57, 59, 64], [52, 55, 59, 62], [52, 55, 59, 62]]
    walk = [[note] for note in (38, 41, 45, 44, 43, 47, 38, 37, 36, 40, 43, 45, 36, 43, 40, 36)]
    parts = [take.part([PIANO], hands), take.part(BASSES, walk, 4)]
    return parts, [(chord.root, 0) for chord in take.chords("D G C")]


@family(6, 0.65)
def a_bass_alone(take):
    line = [[root] for root in (38, 33, 35) for _ in range(4)]
    return [take.part(BASSES, line, 4)], take.chords("D:1 A:1 B:1")


@family(12, 0.65)
def lone_notes(take):
    note = (45, 57, 69)[take.number // 4]
    if take.number % 2:
        return play_notes([note + take.key], take.seconds, rate=RATE), take.chords("A:1")
    return [take.part([STEEL_GUITAR, PIANO, NYLON_GUITAR], [[note]])], take.chords("A:1")


@family(4, 0.75)
def sine_tones(take):
    time = np.arange(round(take.seconds * RATE))[:, None] / RATE
    triads = np.array([(60, 64, 67), (57, 60, 64), (53, 57, 60), (55, 59, 62)]) + take.key
    tones = [np.sin(2 * np.pi * 440 * 2 ** ((notes - 69) / 12) * time) for notes in triads]
    return np.concatenate(tones).mean(axis=1), take.chords("C A:min F G")


@family(6, 0.65, read=with_rests)
def a_drum_break_and_applause(take):
    verse = [[48, 60, 64, 67], [43, 59, 62, 67]]
    verses = [take.part([PIANO, STEEL_GUITAR], verse, start=start) for start in (0, 4)]
    applause = Part(APPLAUSE, [[60]], 4, 6 * take.seconds)
    return [*verses, take.drums(6), applause], take.chords("C G N C G N")


@family(6, 0.8)
def hum_and_hiss(take):
    time = np.arange(round(3 * take.seconds * RATE)) / RATE
    if mains := take.pick([50, 60, 0]):
        return sum(0.1 / k * np.sin(2 * np.pi * mains * k * time) for k in range(1, 8)), []
    return np.random.default_rng(take.number).normal(0, 0.1, len(time)), []


@family(4, 0.75)
def moving_tuning(take):
    chords = take.chords("C G A:min F " * 4)
    jump, drift = np.repeat([30, -32], 8), np.linspace(0, 80, 16)
    pairs = zip(chords, take.pick([jump, -jump, drift, -drift]), strict=True)
    audio = [play_chords([chord.harte()], rate=RATE, cents=cents) for chord, cents in pairs]
    return np.concatenate(audio), chords


@family(6, 0.65, method="live")
def sevenths_and_inversions_live(take):
    chords = take.chords("C G:7 C/3")
    return play_chords([chord.harte() for chord in chords], take.seconds, rate=RATE), chords


@cache
def pieces(name):
    """The signal of each piece of a family, and what should be found in it."""
    compose, size, *_ = FAMILIES[name]
    rng = np.random.default_rng(list(name.encode()))
    keys = np.resize(rng.permutation(np.arange(-4, 8)), size).tolist()
    composed = [compose(Take(i, key, rng.uniform(1.5, 2.3))) for i, key in enumerate(keys)]
    scores = [sound for sound, _ in composed if isinstance(sound, list)]
    performed = iter(perform(scores) if scores else [])
    return [
        (read_array(next(performed) if isinstance(sound, list) else sound, RATE), expected)
        for sound, expected in composed
    ]


def pass_rate(name, model=None):
    """The share of a family's pieces in which every chord is right."""
    plugin, read = find_method(FAMILIES[name].method)(model=model), FAMILIES[name].read
    return np.mean([read(plugin.run(signal, ()).chords) == right for signal, right in pieces(name)])


if __name__ == "__main__":
    models = sys.argv[1:] or [None]
    print(f"{'':32}floor", *(model or "shipped" for model in models))
    for name, (_, _, floor, *_) in FAMILIES.items():
        rates = (floor, *(pass_rate(name, model) for model in models))
        print(f"{name:32}", *(f"{rate:.2f}{'!' if rate < floor else ' '}" for rate in rates))
