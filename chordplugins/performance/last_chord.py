"""Telling the last chord's decay from a chord that was played."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from chordplugins.performance.counting import CountedBar
from chordplugins.performance.timed_chords import DOUBTFUL_BELOW, TimedChord


def let_last_chord_ring(
    chords: list[TimedChord], passages: list[list[CountedBar]]
) -> list[TimedChord]:
    """``chords`` without those that the last one turns into as its notes die away."""
    bars = [bar.beats for passage in passages for bar in passage]
    downbeats = np.array([bar.start for bar in bars if bar.first_position == 1])
    last_beat = bars[-1].edges[-2] if bars else np.inf
    chords = list(chords)
    last = max((i for i, timed in enumerate(chords) if timed.chord.root is not None), default=0)
    while last > 0 and _is_echo(chords[last], chords[last - 1], downbeats, last_beat):
        chords[last - 1 : last + 1] = [replace(chords[last - 1], end=chords[last].end)]
        last -= 1
    return chords


def _is_echo(late: TimedChord, struck: TimedChord, downbeats: np.ndarray, last_beat: float) -> bool:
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


def _is_home(timed: TimedChord) -> bool:
    return timed.chord.root == timed.key.tonic and timed.chord.triad != "sus"
