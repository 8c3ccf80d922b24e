"""A melody over chords, and a voice to sing it: vowels with vibrato, glides and loose pitch."""

from collections.abc import Sequence

import numpy as np

from chordplugins.harmony import Key
from chordplugins.harmony.pitch import MAJOR_SCALE
from chordplugins.results import Regions
from chordplugins.training.render.piece import Note, chord_at, pick

_VOWEL_FORMANTS_HZ = (
    (730, 1090, 2440),
    (530, 1840, 2480),
    (300, 2200, 3000),
    (570, 840, 2410),
    (320, 870, 2240),
)
_CYCLE = 2048
_HIGHEST_PARTIAL_HZ = 5000


def compose_melody(
    chords: Regions, keys: Regions, beat: float, rng: np.random.Generator
) -> list[Note]:
    """Phrases that move by step, with chord tones on most long notes and scale tones between."""
    pitch = centre = int(rng.integers(52, 73))
    notes, time = [], beat * int(rng.integers(8))
    while time < chords.intervals[-1, 1] - 2 * beat:
        beats = pick(rng, (0.5, 0.5, 0.5, 1, 1, 1.5, 2, 3))
        tones = set(chord_at(chords, time).pitch_classes)
        if tones and rng.random() < 0.85:
            if rng.random() < (0.7 if beats < 1 else 0.3):
                key = Key.parse(keys.labels[int(keys.index_at(np.array(time)))])
                major_tonic = key.tonic + 3 if key.mode == "minor" else key.tonic
                scale = {(major_tonic + step) % 12 for step in MAJOR_SCALE}
                # A chromatic chord tone displaces its neighbours in the scale.
                tones |= scale - {(tone + s) % 12 for tone in tones - scale for s in (-1, 1)}
            near = [p for p in range(centre - 7, centre + 9) if p % 12 in tones]
            pitch = pick(rng, {p: 1 / (1 + abs(p - pitch)) ** 1.5 for p in near})
            notes.append(Note(time, time + beats * beat, pitch))
        time += beats * beat
    return notes


def sing(
    notes: Sequence[Note], length: int, rate: int, cents: float, rng: np.random.Generator
) -> np.ndarray:
    """``length`` samples of one singer's performance of ``notes``."""
    audio = np.zeros(length, np.float32)
    depth, speed, throat = rng.uniform(0.1, 0.7), rng.uniform(4.8, 6.5), rng.uniform(0.9, 1.2)
    previous = Note(-1, -1, 0)
    for note in notes:
        span = audio[max(round(note.start * rate), 0) : max(round((note.end + 0.03) * rate), 0)]
        time = np.arange(len(span), dtype=np.float32) / rate
        legato = note.start - previous.end < 0.1
        leap = np.clip(previous.pitch - note.pitch, -7, 7) if legato else -rng.uniform(0, 2.5)
        pitch = (
            note.pitch + cents / 100 + rng.normal(0, 0.13) + rng.normal(0, 0.15) * time.clip(0, 1)
        )
        pitch += float(leap) * np.exp(-time / rng.uniform(0.02, 0.09))
        pitch += depth * np.minimum(time / 0.4, 1) * np.sin(2 * np.pi * speed * time)
        phase = np.cumsum(_hertz(pitch), dtype=float) * (_CYCLE / rate)
        wave = _vowel(_hertz(note.pitch), throat, rng)[phase.astype(np.intp) % _CYCLE]
        wave += rng.standard_normal(len(span), np.float32) * np.exp(-time / 0.03) * rng.random()
        span += wave * np.minimum(np.minimum(time, time[::-1]) / 0.04, 1) * rng.uniform(0.6, 1)
        previous = note
    return audio


def _hertz(pitch: np.ndarray | int) -> np.ndarray:
    return 440 * np.exp2((pitch - 69) / 12)


def _vowel(fundamental: np.ndarray, throat: float, rng: np.random.Generator) -> np.ndarray:
    """One cycle of a random vowel, with an RMS of 1."""
    partials = np.arange(1, max(2, int(_HIGHEST_PARTIAL_HZ / fundamental)))
    formants = throat * np.array(pick(rng, _VOWEL_FORMANTS_HZ))[:, None]
    resonance = (1 / (1 + ((partials * fundamental - formants) / 110) ** 2)).sum(axis=0)
    cycle = np.fft.irfft(np.append(0, 1j * (0.2 + resonance) / partials**0.9), _CYCLE)
    return (cycle / cycle.std()).astype(np.float32)
