"""An analysis's chords without gaps, each with its key and its runners-up."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.decoding.timeline import cover, keys_at, merge_neighbours
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.notation import write_chord
from chordplugins.results import Events, Regions

#: A chord with less confidence than this is doubtful.
DOUBTFUL_BELOW = 0.6
_SAME_TIME_SECONDS = 0.001
# As JAMS keeps them, so that a saved analysis gives the same chart.
_TIME_DIGITS, _CONFIDENCE_DIGITS = 6, 4


@dataclass(frozen=True)
class TimedChord:
    """A chord at its own time and at the recording's pitch, in the ``key`` where it starts."""

    start: float
    end: float
    chord: Chord
    name: str
    key: Key
    confidence: float | None = None
    alternatives: tuple[tuple[Chord, float], ...] = ()


def timed_chords(analysis: Analysis, keys: Regions, notation: str = "harte") -> list[TimedChord]:
    """The chords from 0 to the end, with no two neighbours alike."""
    chords = _without_gaps(analysis.chords, analysis.duration)
    alternatives = _alternatives(analysis, chords.intervals[:, 0])
    in_force = keys_at(keys, chords.intervals[:, 0] + _SAME_TIME_SECONDS)
    timed = []
    for index, (start, end, label) in enumerate(chords):
        chord, key = Chord.parse(label), in_force[index]
        others = tuple(other for other in alternatives[index] if other[0] != chord)
        confidence = None
        if chords.confidence is not None:
            confidence = round(float(chords.confidence[index]), _CONFIDENCE_DIGITS)
        if analysis.recognised is None and len(others) < len(alternatives[index]):
            confidence, others = 1.0, ()  # somebody has put a runner-up in the chord's place
        start, end = round(start, _TIME_DIGITS), round(end, _TIME_DIGITS)
        name = write_chord(chord, key, notation)
        timed.append(TimedChord(start, end, chord, name, key, confidence, others))
    return timed


def _without_gaps(chords: Regions, duration: float) -> Regions:
    covered = cover(chords, 0, duration)
    if not len(covered):
        return Regions(np.array([[0.0, duration]]), ["N"])
    if chords.confidence is not None and len(chords):
        source = chords.index_at(covered.intervals.mean(axis=1))
        covered = replace(covered, confidence=np.where(source < 0, 1, chords.confidence[source]))
    return merge_neighbours(covered)


def _alternatives(analysis: Analysis, starts: np.ndarray) -> list[list[tuple[Chord, float]]]:
    found: list[list[tuple[Chord, float]]] = [[] for _ in starts]
    events = analysis.outputs.get("alternatives")
    if not isinstance(events, Events) or events.values is None:
        return found
    owners = np.searchsorted(starts, events.times - _SAME_TIME_SECONDS).clip(max=len(starts) - 1)
    rows = zip(owners, events.times, events.labels, events.values.tolist(), strict=True)
    for owner, time, label, probability in rows:
        if abs(starts[owner] - time) <= _SAME_TIME_SECONDS:
            with suppress(ValueError):  # another package's plugin may mean something else by them
                found[owner].append((Chord.parse(label), round(probability, _CONFIDENCE_DIGITS)))
    return found
