"""A small synthesiser that plays known chords, for the demo, `doctor` and the tests."""

from collections.abc import Iterable, Sequence

import numpy as np

from chordplugins.harmony import Chord

_PARTIALS = 6
_LOWEST_BASS = 36
_LOWEST_UPPER = 55


def play_chords(
    labels: Sequence[str],
    seconds: float | Sequence[float] = 2.0,
    *,
    rate: int,
    cents: float = 0.0,
    beat: float = 0.5,
) -> np.ndarray:
    """Synthesise a sequence of chords.

    Parameters
    ----------
    labels
        Chords in Harte's syntax; ``N`` is a rest.
    seconds
        The length of every chord, or of each.
    rate
        The sample rate in Hz.
    cents
        How far the tuning lies above A = 440 Hz.
    beat
        The seconds between two strokes of a chord.

    Returns
    -------
    np.ndarray
        Mono float32 samples shaped (n,).
    """
    lengths = np.broadcast_to(seconds, len(labels))
    edges = np.round(np.append(0, np.cumsum(lengths)) * rate).astype(int)
    audio = np.zeros(edges[-1], np.float32)
    strokes: dict[str, np.ndarray] = {}
    for label, start, end in zip(labels, edges[:-1], edges[1:], strict=True):
        if label not in strokes:
            notes = [note + cents / 100 for note in voice(Chord.parse(label))]
            strokes[label] = play_notes(notes, beat, rate=rate)
        audio[start:end] = np.resize(strokes[label], end - start)
    return audio


def voice(chord: Chord) -> list[int]:
    """MIDI notes: the bass, and the chord in close position around middle C."""
    if chord.root is None:
        return []
    upper = (_LOWEST_UPPER + (pitch - _LOWEST_UPPER) % 12 for pitch in chord.pitch_classes)
    return [_LOWEST_BASS + (chord.root + chord.bass) % 12, *sorted(upper)]


def play_notes(notes: Iterable[float], seconds: float, *, rate: int) -> np.ndarray:
    """One stroke of MIDI ``notes``, which may be fractional, on a plucked, harmonic tone."""
    time = np.arange(round(seconds * rate)) / rate
    stroke = np.zeros(len(time))
    for note in notes:
        for partial in range(1, _PARTIALS + 1):
            frequency = 440 * 2 ** ((note - 69) / 12) * partial
            if frequency < rate / 2:
                stroke += 0.6 ** (partial - 1) * np.sin(2 * np.pi * frequency * time + note)
    fades = np.clip(np.minimum(time, seconds - time) / 0.008, 0, 1)
    return (0.07 * stroke * fades * np.exp(-time / (1.5 * seconds))).astype(np.float32)
