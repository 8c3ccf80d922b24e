"""Preparing an analysis's chords for a chart: no gaps, and each with its key and alternatives."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.charts.chart import DOUBTFUL_BELOW, HeardChord
from chordplugins.decoding.timeline import cover, keys_at, merge_neighbours
from chordplugins.harmony import Chord
from chordplugins.harmony.notation import write_chord
from chordplugins.results import Events, Regions

_SAME_TIME_SECONDS = 0.001
# As JAMS keeps them, so that a saved analysis gives the same chart.
_TIME_DIGITS, _CONFIDENCE_DIGITS = 6, 4


def heard_chords(analysis: Analysis, keys: Regions, notation: str) -> list[HeardChord]:
    """The chords from 0 to the end, with no two neighbours alike."""
    chords = _without_gaps(analysis.chords, analysis.duration)
    alternatives = _alternatives(analysis, chords.intervals[:, 0])
    in_force = keys_at(keys, chords.intervals[:, 0] + _SAME_TIME_SECONDS)
    heard = []
    for index, (start, end, label) in enumerate(chords):
        chord, key, others = Chord.parse(label), in_force[index], alternatives[index]
        confidence = None
        if chords.confidence is not None:
            confidence = round(float(chords.confidence[index]), _CONFIDENCE_DIGITS)
        if any(other == chord for other, _ in others):  # somebody has corrected it
            confidence, others = 1.0, []
        start, end = round(start, _TIME_DIGITS), round(end, _TIME_DIGITS)
        name = write_chord(chord, key, notation)
        heard.append(HeardChord(start, end, chord, name, key, confidence, tuple(others)))
    return heard


def let_last_chord_ring(
    chords: list[HeardChord], downbeats: np.ndarray, last_beat: float
) -> list[HeardChord]:
    """``chords`` without those that the last one turns into as its notes die away."""
    chords = list(chords)
    last = max((i for i, heard in enumerate(chords) if heard.chord.root is not None), default=0)
    while last > 0 and _is_echo(chords[last], chords[last - 1], downbeats, last_beat):
        chords[last - 1 : last + 1] = [replace(chords[last - 1], end=chords[last].end)]
        last -= 1
    return chords


def _is_echo(late: HeardChord, struck: HeardChord, downbeats: np.ndarray, last_beat: float) -> bool:
    """Whether ``late`` is only the decay of ``struck``.

    A chord that is really played starts a bar, resolves to the tonic, or has a high confidence.
    """
    if late.confidence is None or struck.confidence is None or struck.chord.root is None:
        return False
    was_home = _is_home(struck)
    if _is_home(late) and not was_home:
        return False
    notes = late.chord.pitch_classes
    is_alike = len(notes & struck.chord.pitch_classes) >= min(2, len(notes))
    is_doubtful = late.confidence < min(DOUBTFUL_BELOW, struck.confidence)
    if late.start > last_beat + 0.25:
        return (is_alike and (is_doubtful or was_home)) or (is_doubtful and was_home)
    starts_a_bar = bool(np.any(np.abs(downbeats - late.start) < 0.25))
    return is_alike and is_doubtful and (was_home or not starts_a_bar)


def _is_home(heard: HeardChord) -> bool:
    return heard.chord.root == heard.key.tonic and heard.chord.triad != "sus"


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
