"""General MIDI instruments that can play chords alone."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chordplugins.training.render.piece import Note, pick


class Instrument(NamedTuple):
    """A program, the range in which soundfonts have it, and how many seconds a stroke rings."""

    program: int
    lowest: int = 36
    highest: int = 88
    rings: float = 4.0

    @property
    def is_guitar(self) -> bool:
        return 24 <= self.program <= 30


INSTRUMENTS = {
    "piano": Instrument(0, 28),
    "bright-piano": Instrument(1, 28),
    "electric-grand": Instrument(2, 31),
    "honky-tonk": Instrument(3, 33),
    "tine-piano": Instrument(4, 31),
    "fm-piano": Instrument(5, 33),
    "harpsichord": Instrument(6, rings=2.5),
    "clavinet": Instrument(7, rings=1.5),
    "celesta": Instrument(8, 55, 96, 1.0),
    "vibraphone": Instrument(11, 53, 89, 2.0),
    "marimba": Instrument(12, 48, 91, 0.4),
    "drawbar-organ": Instrument(16, 43),
    "percussive-organ": Instrument(17, 43),
    "rock-organ": Instrument(18, 43),
    "church-organ": Instrument(19, 40),
    "reed-organ": Instrument(20),
    "accordion": Instrument(21, 43),
    "harmonica": Instrument(22, 52),
    "bandoneon": Instrument(23, 43),
    "nylon-guitar": Instrument(24, 40, 81, 3.0),
    "steel-guitar": Instrument(25, 40, 81, 3.0),
    "jazz-guitar": Instrument(26, 40, 81, 3.0),
    "clean-guitar": Instrument(27, 40, 81, 3.0),
    "overdriven-guitar": Instrument(29, 40, 79),
    "distorted-guitar": Instrument(30, 40, 79),
    "violin": Instrument(40, 55, 91),
    "cello": Instrument(42, 36, 76),
    "pizzicato": Instrument(45, 40, 84, 0.35),
    "harp": Instrument(46, rings=1.5),
    "strings": Instrument(48),
    "slow-strings": Instrument(49),
    "synth-strings": Instrument(50),
    "choir": Instrument(52, 43, 81),
    "voices": Instrument(53, 43, 81),
    "trumpet": Instrument(56, 54, 84),
    "trombone": Instrument(57, 40, 74),
    "horn": Instrument(60, 41, 77),
    "brass": Instrument(61, 41, 82),
    "synth-brass": Instrument(62),
    "alto-sax": Instrument(65, 49, 81),
    "tenor-sax": Instrument(66, 44, 76),
    "oboe": Instrument(68, 58, 89),
    "clarinet": Instrument(71, 50),
    "flute": Instrument(73, 60, 93),
    "square-lead": Instrument(80),
    "saw-lead": Instrument(81),
    "warm-pad": Instrument(89),
    "polysynth": Instrument(90),
    "banjo": Instrument(105, 48, 81, 0.8),
}
#: The commonest accompanists, which are drawn more often.
COMMON = ("piano", "bright-piano", "tine-piano", "nylon-guitar", "steel-guitar", "clean-guitar")
WEIGHTS = {name: 4.0 if name in COMMON else 1.0 for name in INSTRUMENTS}
BASS_PROGRAMS = (32, 33, 33, 34, 35, 36, 38, 39)


def program_for(notes: Sequence[Note], rng: np.random.Generator) -> int:
    """A random instrument whose range holds nearly all of ``notes``."""
    low, high = np.percentile([note.pitch for note in notes], [4, 96])
    able = {
        instrument.program: WEIGHTS[name]
        for name, instrument in INSTRUMENTS.items()
        if instrument.lowest <= low and high <= instrument.highest
    }
    return pick(rng, able) if able else INSTRUMENTS["piano"].program
