"""Pieces with known chords, and ways to compare what a plugin hears in them."""

from functools import cache

import numpy as np

from chordplugins import analyse
from chordplugins.audio.synth import play_chords
from chordplugins.features.frames import RATE
from chordplugins.harmony import Chord

POP = ("C:maj", "A:min", "F:maj", "G:maj", "E:min", "D:min", "Bb:maj", "C:maj")


@cache
def played(labels=POP, seconds=2.0, **options):
    return play_chords(labels, seconds, rate=RATE, **options)


@cache
def rough():
    """Chords of many kinds and lengths under a foreign melody and noise: variants differ here."""
    rng = np.random.default_rng(0)
    labels = (*POP, "C:min", "F:maj7", "D:sus4", "G:7", "Eb:maj/3", "A:min7")
    audio = played(labels * 4, tuple(rng.choice([0.5, 1, 2], 4 * len(labels))))
    pitches = np.resize(rng.integers(48, 80, 99).repeat(RATE // 3 + 1), len(audio))
    phase = np.cumsum(2 * np.pi * 440 * 2 ** ((pitches - 69) / 12) / RATE)
    return audio + 0.3 * np.sin(phase) + 0.1 * np.sin(2 * phase) + rng.normal(0, 0.1, len(audio))


def hear(method, audio, **parameters):
    return analyse(audio, RATE, method=method, outputs=(), **parameters).chords


def assert_heard(found, labels, seconds=2.0, tolerance=0.25):
    assert list(map(Chord.parse, found.labels)) == list(map(Chord.parse, labels)), list(found)
    ends = np.cumsum(np.broadcast_to(seconds, len(labels)))
    np.testing.assert_allclose(found.intervals[:, 1], ends, atol=tolerance)
