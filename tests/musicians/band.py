"""A band that plays a written chart: chords on every beat, over a bass drum and a snare."""

import numpy as np

from chordplugins.audio.synth import play_notes, voice
from chordplugins.harmony import Chord
from tests.musicians.pieces import beats_of

RATE = 11025


def play(text, bpm=120, start=0.0, drums=True):
    """The audio of ``text`` at one tempo or at one for each beat, and the times of its beats."""
    labels, positions = beats_of(text)
    edges = start + np.append(0, np.cumsum(60 / np.broadcast_to(bpm, len(labels))))
    samples = np.round(edges * RATE).astype(int)
    audio = np.zeros(samples[-1], np.float32)
    for label, position, first, last in zip(labels, positions, samples, samples[1:], strict=False):
        stroke = play_notes(voice(Chord.parse(label)), (last - first) / RATE, rate=RATE)
        audio[first:last] = stroke + drums * _drum(position, last - first)
    return audio, edges[:-1]


def _drum(position, length):
    time = np.arange(length) / RATE
    if position == 1:
        return 0.4 * np.sin(2 * np.pi * 55 * time) * np.exp(-time / 0.03)
    noise = np.random.default_rng(position).normal(size=length)
    return (0.03 if position % 2 else 0.12) * noise * np.exp(-time / 0.03)
