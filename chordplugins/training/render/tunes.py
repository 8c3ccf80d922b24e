"""Tunes for the band: from records, or generated and rich in added notes and slash chords."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chordplugins.harmony import FULL, Chord, Key
from chordplugins.results import Regions
from chordplugins.training.render.piece import SLACK, Note, pick
from chordplugins.training.render.progressions import Bar, parse_bars, progression
from chordplugins.training.render.voicings import invert
from chordplugins.training.rhythm.billboard_charts import read_chart

# Written on C, as in `progressions`.
_PHRASES = {
    "major": (
        "C F F/2 C",
        "C A:min7 D:min7 F/2",
        "F F/2 E:min7 A:min D:min7 F/2,G C C",
        "C Bb/2 F/5 C",
        "C F/5 G/4 C",
        "C D/b7 F/5 C",
        "C C/2 C/3 F C/5 F/2 C C",
        "C C:maj7/7 A:min A:min7/b7 F C/3 D:min7 D:min/4",
        "C C:aug C:maj6 C:7 F F:min C G:aug",
        "C C:aug F/5 F:min/5",
        "C C:maj7 C:7 F F:min6 C:maj6 G:sus4(b7) G:7",
        "C:maj(9) G/3 A:min7 F:maj(9)",
        "F:maj(9) C/3 G:sus4 G C:maj(9) C:maj(9)/3 F:sus2 G:sus4(b7)",
        "C A:sus4(b7),A:7 D:min7 G:sus4(b7),G:7",
        "C:maj6 C#:dim7 D:min7 G:9 C/3 Eb:dim7 D:min7 G:aug",
        "F F#:dim7 C/5 G#:dim7 A:min F#:hdim7 F/2 C:maj6",
        "C B:hdim7 E:sus4,E:7 A:min F:maj6 G:maj6 C:sus2 C",
        "C E:min/5 A:min E:min/b3 F D:min/b3 G:sus4 G",
    ),
    "minor": (
        "C:min G:aug/3 C:min7/b7 A:hdim7 Ab:maj7 F:min6 G:sus4 G:7",
        "C:min Bb/2 Ab/3 Bb/2",
        "C:min F/5 F:min/5 C:min",
        "C:min C:min/4 Ab:maj(9) Ab/2 Eb Bb/3 C:sus2 C:min",
        "C:min6 D:hdim7 G:sus4(b7) G:7 C:min B:dim7 C:min9 C:min6",
        "C:min Eb:aug Eb:maj6 F:sus2 F:min D:dim/b3 G:sus4,G C:min",
    ),
}
_COLOURS = {"maj": ("maj(9)", "maj(9)", "maj6", "sus2"), "7": ("sus4(b7)",), "sus4": ("sus4(b7)",)}
# The basses outside a chord that do not make it another chord of the vocabulary, by commonness.
_FOREIGN_BASSES = {"maj": {2: 6.0, 5: 2.0, 6: 0.3, 1: 0.2}, "min": {5: 3.0, 2: 1.0}}


class Tune(NamedTuple):
    """What the band plays from. It goes round again if it is too short.

    Attributes
    ----------
    bars, keys
        The chords of each bar, and its key if that is known.
    tempo
        The tempo that it is usually played at, if any.
    metre, melody
        A tune with a melody, timed in beats, keeps its metre and has a chord for every beat.
    """

    bars: list[Bar]
    keys: Sequence[Key] = ()
    tempo: float | None = None
    metre: str | None = None
    melody: list[Note] | None = None


def plain_tune(count: int, rng: np.random.Generator) -> Tune:
    """At least ``count`` bars of pop, rock, blues or jazz."""
    return Tune(*progression(count, rng))


def colourful_tune(count: int, rng: np.random.Generator) -> Tune:
    """At least ``count`` bars of phrases in a key, or of chords drawn at random."""
    source = pick(rng, {"phrases": 2, "styles": 2, "chance": 1})
    if source == "chance":
        return Tune([[_any_chord(rng)] for _ in range(count)])
    if source == "styles":
        bars, keys = progression(count, rng)
        return Tune([[_coloured(chord, rng) for chord in bar] for bar in bars], keys)
    key = Key(int(rng.integers(12)), pick(rng, {"major": 3, "minor": 1}))
    return Tune(_phrases(key, count, rng), [key])


def record_tune(chart: Path, chords: Regions) -> Tune:
    """From a chart of McGill Billboard and the same record's chord labels."""
    times, positions = read_chart(chart).beats.T
    played = [Chord.parse(chords.labels[index]) for index in chords.index_at(times + SLACK)]
    starts = [*np.flatnonzero(positions == 1), len(times)]
    bars = [played[first:last] for first, last in pairwise(starts)]
    bars = [bar for bar in bars if all(chord.root is not None for chord in bar)]
    return Tune(bars, tempo=60 / float(np.median(np.diff(times))))


def over_any_bass(chord: Chord, rng: np.random.Generator) -> Chord:
    """``chord`` inverted, or over a bass that is not one of its notes."""
    if chord.quality in _FOREIGN_BASSES and rng.random() < 0.4:
        return replace(chord, bass=pick(rng, _FOREIGN_BASSES[chord.quality]))
    return invert(chord, rng)


def _phrases(key: Key, count: int, rng: np.random.Generator) -> list[Bar]:
    phrases = [parse_bars(pick(rng, _PHRASES[key.mode])) for _ in range(3)]
    bars: list[Bar] = []
    while len(bars) < count:
        bars += pick(rng, phrases)
    return [[_plainly(chord).transpose(key.tonic) for chord in bar] for bar in bars]


def _plainly(chord: Chord) -> Chord:
    """An augmented chord is named from its bass."""
    return Chord(chord.root, "aug").transpose(chord.bass) if chord.quality == "aug" else chord


def _coloured(chord: Chord, rng: np.random.Generator) -> Chord:
    if chord.bass or rng.random() > 0.25:
        return chord
    if chord.quality in _COLOURS and rng.random() < 0.5:
        return replace(chord, quality=pick(rng, _COLOURS[chord.quality]))
    return over_any_bass(chord, rng)


def _any_chord(rng: np.random.Generator) -> Chord:
    quality = pick(rng, (*FULL.qualities, *["maj"] * 6, *["min"] * 3))
    chord = Chord(int(rng.integers(12)), quality)
    return over_any_bass(chord, rng) if rng.random() < 0.4 else chord
