"""Seeded families of pieces in many keys, tempos and instruments, and how many are counted rightly.

python -m tests.rhythm.families
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from chordplugins import analyse
from chordplugins.audio.synth import play_chords, voice
from chordplugins.harmony import Chord
from tests.leadsheet.families import BASSES, CHORDAL
from tests.leadsheet.soundfont import DRUMS, RATE, Part, perform
from tests.musicians import band

TUNES = ("C A:min F G C F G C", "A:min F C G A:min D:min E A:min", "C G A:min F D:min G C C")
KIT = {"kick": 36, "snare": 38, "hat": 42}


class Played(NamedTuple):
    """Audio or a list of parts, and the beats, positions and metres that a player would count."""

    sound: object
    times: np.ndarray
    positions: list
    metres: list


def chords_of(rng, bars):
    key, tune = int(rng.integers(12)), TUNES[rng.integers(len(TUNES))].split()
    return [Chord.parse(tune[bar % 8]).transpose(key) for bar in range(bars)]


def groove(metre, tempi, rng, bars=8, **patterns):
    """Each part strikes the steps of a bar that its pattern marks with x. Spaces part the beats."""
    beats, bpm = len(patterns["chord"].split()), rng.uniform(*tempi)
    steps = {name: pattern.replace(" ", "") for name, pattern in patterns.items()}
    voicings = [voice(chord) for chord in chords_of(rng, bars)]
    seconds = 60 / bpm * beats / len(steps["chord"])

    def part(program, name, notes):
        strokes = [own if sign == "x" else [] for own in notes for sign in steps[name]]
        return Part(program, strokes, seconds)

    parts = [
        part(int(rng.choice(CHORDAL[:-1])), "chord", [notes[1:] for notes in voicings]),
        part(int(rng.choice(BASSES)), "bass", [notes[:1] for notes in voicings]),
        *(part(DRUMS, name, [[KIT[name]]] * bars) for name in KIT if name in steps),
    ]
    return Played(parts, np.arange(bars * beats) * 60 / bpm, [*range(1, beats + 1)] * bars, [metre])


def strummed(lengths, metres, rng, pace=lambda rng, beats: 1, drums=True):
    """Oscillators strike every beat of bars of these ``lengths``, at a changing ``pace``."""
    bars = zip(chords_of(rng, len(lengths)), lengths, strict=True)
    text = "|".join(chord.harte() + " ." * (length - 1) for chord, length in bars)
    audio, times = band.play(text, rng.uniform(95, 125) * pace(rng, sum(lengths)), 0.5, drums)
    return Played(audio, times, band.beats_of(text)[1].tolist(), metres)


def in_free_time(rng):
    lengths = rng.uniform(0.8, 3.2, 8)
    chords = zip(chords_of(rng, 8), lengths, strict=True)
    audio = [play_chords([c.harte()], s, rate=band.RATE, beat=s) for c, s in chords]
    return Played(np.concatenate(audio), np.empty(0), [], [])


_ROCK = {"bass": "x. .x x. ..", "kick": "x. .. x. ..", "snare": ".. x. .. x.", "hat": "x" * 8}
_REGGAE = {"bass": "x. .. x. ..", "kick": ".. x. .. x.", "snare": ".. x. .. x.", "hat": "x" * 8}
_SIX_EIGHT = {"bass": "x.. x..", "kick": "x.. ...", "snare": "... x..", "hat": "x" * 6}
_BLUES = {"bass": "x.. ..x x.. ...", "kick": "x.. ..x x.. ...", "snare": "... x.. ... x.."}
_POLKA = {"bass": "x. x.", "kick": "x. x.", "snare": ".x .x"}
#: How to play a piece of each family, and how many of its six must be right.
FAMILIES = {
    "rock": (partial(groove, "4/4", (95, 165), chord="x. x. x. x.", **_ROCK), 5),
    "waltz": (partial(groove, "3/4", (84, 160), chord=". x x", bass="x . ."), 4),
    "slow": (partial(groove, "4/4", (56, 74), bars=5, chord="xx xx xx xx", **_ROCK), 4),
    "offbeat": (partial(groove, "4/4", (70, 92), bars=6, chord=".x .x .x .x", **_REGGAE), 3),
    "six-eight": (partial(groove, "6/8", (48, 72), chord="xxx xxx", **_SIX_EIGHT), 4),
    "twelve-eight": (partial(groove, "12/8", (52, 72), bars=5, chord="xxx " * 4, **_BLUES), 4),
    "polka": (partial(groove, "2/4", (104, 126), bars=16, chord=".x .x", **_POLKA), 1),
    "upbeat": (partial(strummed, [1] + [4] * 7, ["4/4"]), 5),
    "a short bar": (partial(strummed, [4] * 6 + [2] + [4] * 6, ["4/4"]), 4),
    "a change of metre": (partial(strummed, [3] * 8 + [4] * 8, ["3/4", "4/4"]), 4),
    "speeding up": (
        partial(strummed, [4] * 10, ["4/4"], pace=lambda _, beats: np.linspace(0.8, 1.25, beats)),
        5,
    ),
    "uneven, without drums": (
        partial(strummed, [4] * 8, ["4/4"], pace=lambda r, n: r.normal(1, 0.04, n), drums=False),
        4,
    ),
    "free time": (in_free_time, 5),
}


def is_counted_as_played(audio, rate, played):
    """The last beats may be lost as the sound dies away, and an odd bar may be a bar out."""
    outputs = analyse(audio, rate, outputs=["beats", "metre"]).outputs
    beats, count = outputs["beats"], len(outputs["beats"].times)
    return bool(
        outputs["metre"].labels == played.metres
        and len(played.times) - 2 <= count <= len(played.times)
        and np.sum(beats.values != played.positions[:count]) <= count / 10
        and np.all(np.abs(beats.times - played.times[:count]) < 0.07)
    )


def number_right(name):
    rng = np.random.default_rng(list(name.encode()))
    pieces = [FAMILIES[name][0](rng) for _ in range(6)]
    sounds, rate = [piece.sound for piece in pieces], band.RATE
    if isinstance(sounds[0], list):
        sounds, rate = perform(sounds), RATE
    return sum(map(is_counted_as_played, sounds, [rate] * len(pieces), pieces))


if __name__ == "__main__":
    for name, (_, floor) in FAMILIES.items():
        print(f"{name:24} {number_right(name)} of 6; the floor is {floor}", flush=True)
