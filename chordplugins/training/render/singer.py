"""A voice to sing a melody: vowels with vibrato, glides and loose pitch."""

from collections.abc import Sequence

import numpy as np

from chordplugins.training.render.piece import Note, pick

_VOWEL_FORMANTS_HZ = (
    (730, 1090, 2440),
    (530, 1840, 2480),
    (300, 2200, 3000),
    (570, 840, 2410),
    (320, 870, 2240),
)
_CYCLE = 2048
_HIGHEST_PARTIAL_HZ = 5000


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
