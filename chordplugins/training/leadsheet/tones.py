"""Examples from oscillators: the plain, exact sounds that neither records nor soundfonts have.

They teach synthesiser chords, a bass that walks under one chord, and that hum, a lone line and
a jumble of pitches are no chord.
"""

import numpy as np

from chordplugins.audio import read_array
from chordplugins.features.chroma import pitch_to_hz
from chordplugins.features.frames import RATE
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS, Chord
from chordplugins.results import Regions
from chordplugins.training import effects
from chordplugins.training.leadsheet.examples import Example, dense_chroma
from chordplugins.training.render.piece import pick
from chordplugins.training.render.tunes import over_any_bass
from chordplugins.training.render.voicings import VOICINGS, at_or_above, bass_note, close

_SECONDS = 18
_TABLE = 2048
_PARTIALS = np.arange(1, 17)


class _Oscillator:
    """One random timbre, envelope and tuning."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        slopes = rng.uniform(0.3, 0.8) ** (_PARTIALS - 1), _PARTIALS ** -rng.uniform(0.7, 2)
        self._amplitudes = pick(rng, slopes) * (pick(rng, (1, 3, 4, 5, 6, 8, 16)) >= _PARTIALS)
        if rng.random() < 0.1:
            self._amplitudes[1::2] = 0
        if rng.random() < 0.4:
            self._amplitudes *= rng.lognormal(0, 0.6, len(_PARTIALS))
        self._decay = pick(rng, (0, rng.uniform(0.3, 3)))
        self._fade = rng.uniform(0.002, 0.04)
        self._tuning = pick(rng, (0, rng.uniform(-0.35, 0.35)))

    def play(self, notes: list[float], samples: int) -> np.ndarray:
        time = np.arange(samples) / RATE
        audio = np.zeros(samples)
        for hz in pitch_to_hz(np.array(notes) + self._tuning):
            partials = np.append(0, self._amplitudes * (hz * _PARTIALS < RATE / 2))
            table = np.fft.irfft(-1j * partials, _TABLE * 8) * _TABLE
            phase = (hz * time + self._rng.random()) * len(table)
            audio += table[phase.astype(np.intp) % len(table)] * self._rng.uniform(0.75, 1.25)
        fades = np.minimum(np.minimum(time, time[::-1]) / self._fade, 1)
        return (audio * fades * np.exp(-self._decay * time)).astype(np.float32)


def tone_example(rng: np.random.Generator) -> Example:
    play = pick(
        rng, {_chords: 0.68, _walking_bass: 0.16, _hum_or_hiss: 0.06, _line: 0.05, _jumble: 0.05}
    )
    labels, parts = zip(*play(rng), strict=True)
    edges = np.cumsum([0, *map(len, parts)]) / RATE
    audio = effects.normalise(np.concatenate(parts))
    if rng.random() < 0.5:
        audio = effects.add_noise(audio, RATE, rng, snr_db=rng.uniform(15, 60))
    chords = Regions(np.column_stack([edges[:-1], edges[1:]]), list(labels))
    return Example(dense_chroma(read_array(audio, RATE))[None], chords)


def _chords(rng: np.random.Generator) -> list[tuple[str, np.ndarray]]:
    oscillator = _Oscillator(rng)
    vocabulary = pick(rng, (MAJMIN, SEVENTHS, FULL, FULL, FULL))
    voicing = pick(rng, (close, VOICINGS["over_bass"], *VOICINGS.values()))
    lowest = int(rng.integers(46, 66) if voicing is close else rng.integers(33, 52))
    inverted, rests = pick(rng, (0, 0.3)), pick(rng, (0, 0, 0.3))
    stroke = round(RATE * pick(rng, (9, rng.uniform(0.3, 1))))
    parts: list[tuple[str, np.ndarray]] = []
    while sum(len(audio) for _, audio in parts) < _SECONDS * RATE:
        chord = pick(rng, vocabulary.chords[:-1])
        chord = over_any_bass(chord, rng) if rng.random() < inverted else chord
        notes = voicing(chord, lowest, rng)
        if chord.bass not in chord.intervals:
            above = close(Chord(chord.root, chord.quality), int(rng.integers(52, 62)), rng)
            doubled = [bass_note(chord, 55)] if rng.random() < 0.4 else []
            notes = [bass_note(chord, int(rng.integers(33, 42))), *doubled, *above]
        samples = round(RATE * rng.uniform(0.7, 3.5))
        audio = oscillator.play([*notes], min(stroke, samples))
        parts.append((chord.harte(), np.resize(audio, samples)))
        if rng.random() < rests:
            parts.append(("N", np.zeros(round(RATE * rng.uniform(0.7, 2)), np.float32)))
    return parts


def _walking_bass(rng: np.random.Generator) -> list[tuple[str, np.ndarray]]:
    upper = _Oscillator(np.random.default_rng(seed := rng.integers(1 << 32)))
    lower = _Oscillator(np.random.default_rng(seed))
    beat, level = round(RATE * rng.uniform(0.25, 0.7)), rng.uniform(0.7, 2)
    lowest, held = int(rng.integers(52, 62)), rng.random() < 0.6
    parts: list[tuple[str, np.ndarray]] = []
    while sum(len(audio) for _, audio in parts) < _SECONDS * RATE:
        root = int(rng.integers(12))
        chord = Chord(root, pick(rng, (*MAJMIN.qualities, *SEVENTHS.qualities)))
        steps = _walk(chord, pick(rng, (4, 8, 16)), rng)
        bass = np.concatenate([lower.play([at_or_above(root, 33) + s], beat) for s in steps])
        notes: list[float] = [at_or_above(tone, lowest) for tone in chord.pitch_classes]
        above = np.resize(upper.play(notes, len(bass) if held else beat), len(bass))
        parts.append((chord.harte(), above + bass * np.float32(level)))
    return parts


def _walk(chord: Chord, beats: int, rng: np.random.Generator) -> list[int]:
    """Semitones above the root: along the scale, or by leaps between its notes."""
    third = chord.intervals[1]
    seventh = chord.intervals[3] if len(chord.intervals) > 3 else 7 + third
    scale = [0, 2, third, 5, 7, pick(rng, (9, 5 + third)), seventh, 12]
    if rng.random() < 0.5:
        rising = scale[: rng.integers(4, 9)]
        return np.resize(rising + rising[-2:0:-1], beats).tolist()
    steps = [0]
    while len(steps) < beats:
        choices = [*scale, *chord.intervals, -1, 6]
        steps.append(pick(rng, [step for step in choices if step != steps[-1]]))
    return steps


def _line(rng: np.random.Generator) -> list[tuple[str, np.ndarray]]:
    """A bass line or melody that nothing accompanies."""
    oscillator, lowest = _Oscillator(rng), int(rng.integers(30, 70))
    beat = round(RATE * rng.uniform(0.25, 0.6))
    chords = [Chord(pick(rng, (0, 5, 7)), pick(rng, MAJMIN.qualities)) for _ in range(12)]
    notes = [lowest + (chord.root or 0) + step for chord in chords for step in _walk(chord, 4, rng)]
    return [("N", np.concatenate([oscillator.play([note], beat) for note in notes]))]


def _jumble(rng: np.random.Generator) -> list[tuple[str, np.ndarray]]:
    """Pitches from no scale, as of machines, a crowd or an orchestra that tunes."""
    audio = np.zeros(_SECONDS * RATE, np.float32)
    for _ in range(int(rng.integers(60, 200))):
        span = audio[rng.integers(len(audio) - RATE // 4) :][: round(RATE * rng.uniform(0.1, 1.5))]
        span += _Oscillator(rng).play([rng.uniform(36, 88)], len(span)) * np.float32(rng.random())
    return [("N", audio)]


def _hum_or_hiss(rng: np.random.Generator) -> list[tuple[str, np.ndarray]]:
    time = np.arange(_SECONDS * RATE) / RATE
    audio = rng.standard_normal(len(time), np.float32)
    if rng.random() < 0.75:
        mains = pick(rng, (50, 60)) * rng.uniform(0.99, 1.01)
        partials = _PARTIALS[: rng.integers(1, 13) : pick(rng, (1, 1, 2))]
        levels = rng.uniform(0.5, 1, len(partials)) / partials ** rng.uniform(0.3, 2)
        audio = (levels @ np.sin(2 * np.pi * mains * partials[:, None] * time)).astype(np.float32)
    return [("N", audio)]
