"""Chord progressions in a key, from the phrases of four styles."""

from dataclasses import replace

import numpy as np

from chordplugins.harmony import Chord, Key
from chordplugins.training.render.piece import pick
from chordplugins.training.render.voicings import invert

Bar = list[Chord]

# Written on C. A space ends a bar, and a comma divides one.
_PHRASES = {
    ("pop", "major"): (
        "C G A:min F",
        "C A:min F G",
        "A:min F C G",
        "C G/3 A:min C/5 F C/3 D:min G",
        "C E:min F G:sus4,G",
        "F G E:min A:min D:min G C C",
        "C C/3 F F:min C/5 G:7 C C",
        "C C:aug C:maj6 C:7 F F:min6 C G",
        "C,G/3 A:min,E:min F,C/3 D:min,G",
        "C E:7 A:min C:7/b7 F D:7/3 G G:7/b7",
        "C D:min C/3 F C/5 G C C",
        "C B:dim,E A:min F,G",
        "C C#:dim D:min G:7",
        "F G/b7 C/3 A:min D:min/b3 G C C",
    ),
    ("pop", "minor"): (
        "C:min Ab Eb Bb",
        "C:min F:min G C:min",
        "C:min Bb Ab G:sus4,G",
        "C:min C:minmaj7 C:min7 C:min6 Ab G:7 C:min C:min",
        "C:min G/3 C:min/b3 F:min C:min/5 G:7 C:min C:min",
        "C:min G:min/b3 Ab F:min,G",
        "C:min D:dim C:min/b3 F:min,G:aug",
        "C:min F:min Bb Eb Ab D:dim G C:min",
        "C:min B:dim7 C:min F:min/5",
    ),
    ("rock", "major"): (
        "C F G F",
        "C Bb F C",
        "C C F C G F C C",
        "C Eb F C",
        "C:sus4,C C:sus2,C F:sus2 G",
        "C D F C",
        "C G D:min F",
        "C Ab,Bb C F/5",
        "C:5 G:5 A:5 F:5 C F G C",
    ),
    ("rock", "minor"): (
        "C:min Bb Ab Bb",
        "C:min Eb F C:min",
        "C:min C:min Ab G",
        "C:5 Eb:5 Bb:5 F:5 C:min Ab G:min C:min",
        "C:min C:sus2 Ab:sus2 Bb:sus4,Bb",
        "C:min G:min F:min C:min",
    ),
    ("blues", "major"): (
        "C:7 C:7 C:7 C:7 F:7 F:7 C:7 C:7 G:7 F:7 C:7 G:7",
        "C:7 F:9 C:7 C:9 F:9 F#:dim7 C:7 A:7 D:min7 G:7 C:maj6 G:aug",
        "C C:7/3 F F#:dim7 C/5,A:7 D:7,G:7 C,F C,G:7",
    ),
    ("blues", "minor"): (
        "C:min C:min C:min C:min7 F:min F:min7 C:min C:min Ab:7 G:7 C:min G:7",
        "C:min7 F:min7 C:min7 C:7 F:min9 F:min7 C:min6 C:min7 Ab:9 G:7 C:min7 G:aug",
    ),
    ("jazz", "major"): (
        "D:min7 G:7 C:maj7 C:maj6",
        "C:maj7 A:min7 D:min7 G:7",
        "C:maj7,A:7 D:min7,G:7 E:min7,A:7 D:min9,G:9",
        "C:maj7 C#:dim7 D:min7 Eb:dim7 E:min7 A:7 D:min7,G:7 C:maj6",
        "C:maj9 G:min7,C:9 F:maj7 F:min6 E:min7 A:7 D:9 G:7",
        "C:maj7 B:hdim7,E:7 A:min7 D:9 D:min7 Db:7 C:maj7 C:maj7",
        "F:maj7 F:minmaj7,Bb:9 C:maj7 F#:hdim7,B:7 E:min7 A:min9 D:min7,G:sus4 C:maj9",
        "C:maj7 F:maj7 E:min7 D:min7",
    ),
    ("jazz", "minor"): (
        "D:hdim7 G:7 C:min7 C:min6",
        "C:min7 A:hdim7 D:hdim7 G:7",
        "F:min7 Bb:7 Eb:maj7 Ab:maj7 D:hdim7 G:7 C:minmaj7 C:min6",
        "C:min9 F:9 C:min9 F:min9,G:aug",
        "C:min C:minmaj7 C:min7 F:9 Ab:maj9 G:7 C:min6 B:dim7",
        "C:min7 F:min7 Ab:7,G:7 C:min9",
    ),
}
_STYLES = {"pop": 4.0, "rock": 2.0, "blues": 1.0, "jazz": 3.0}
# What a player may put in a chord's place without changing its function.
_COLOURS = {
    "maj": ("maj6", "sus2", "sus4"),
    "min": ("min7", "min7", "min7", "min9"),
    "7": ("9",),
    "maj7": ("maj9", "maj6"),
    "min7": ("min9",),
    "dim": ("hdim7", "dim7"),
}
_MODULATIONS = (1, 2, 2, 3, 5, 7, -3, -2, 4)
_CADENCES = {"major": "F G C C", "minor": "F:min G C:min C:min"}


def progression(bars: int, rng: np.random.Generator) -> tuple[list[Bar], list[Key]]:
    """At least ``bars`` bars in whole phrases, and the key of each bar."""
    style, mode = pick(rng, _STYLES), pick(rng, {"major": 0.62, "minor": 0.38})
    key = Key(int(rng.integers(12)), mode)
    richness = pick(rng, (0.0, 0.15, 0.5))
    sections = [
        [
            [_colour(c, richness, rng) for c in bar]
            for bar in parse_bars(pick(rng, _PHRASES[style, mode]))
        ]
        for _ in range(3)
    ]
    modulates = bars >= 16 and rng.random() < 0.25
    chart: list[Bar] = []
    keys: list[Key] = []
    while len(chart) < bars:
        if modulates and len(chart) >= 0.4 * bars:
            key, modulates = Key((key.tonic + pick(rng, _MODULATIONS)) % 12, mode), False
        section = pick(rng, sections) if bars - len(chart) > 4 else parse_bars(_CADENCES[mode])
        chart += [[chord.transpose(key.tonic) for chord in bar] for bar in section]
        keys += [key] * len(section)
    return chart, keys


def parse_bars(phrase: str) -> list[Bar]:
    return [[Chord.parse(label) for label in bar.split(",")] for bar in phrase.split()]


def _colour(chord: Chord, richness: float, rng: np.random.Generator) -> Chord:
    if chord.bass == 10:
        return replace(chord, quality="7")
    if chord.bass:
        return chord
    if rng.random() < richness and chord.quality in _COLOURS:
        seventh = "7" if chord.root in (2, 4, 7, 10) else "maj7"
        sevenths = (seventh,) * 4 if chord.quality == "maj" else ()
        return replace(chord, quality=pick(rng, (*_COLOURS[chord.quality], *sevenths)))
    return invert(chord, rng) if rng.random() < 0.06 else chord
