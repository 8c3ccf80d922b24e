"""Corrections of the key, and of the pitch of the whole song."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.decoding import timeline
from chordplugins.editing.chord_corrections import with_chords
from chordplugins.editing.overlays import (
    SAME_TIME,
    checked_time,
    marks,
    overlay,
    reach_of,
    with_mark,
    with_marks,
    with_outputs,
)
from chordplugins.errors import UsageError
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.keys import NO_KEY
from chordplugins.results import Events, Grid, Regions, Result

#: A key starts with a chord that starts this near, so that it spells that chord.
_WITH_A_CHORD_SECONDS = 0.25


def set_key(analysis: Analysis, key: Key | str, start: float = 0.0) -> Analysis:
    """Set the key from here on, as far as the next that a person set, and spell the chords in it.

    Parameters
    ----------
    analysis
        It is not changed.
    key
        Such as ``A:minor``.
    start
        In seconds.

    Raises
    ------
    UsageError
        If it is no key.
    """
    try:
        label = (Key.parse(key) if isinstance(key, str) else key).label
    except ValueError as error:
        raise UsageError(str(error)) from None
    start = _start_of_key(analysis, checked_time(analysis, start))
    end = reach_of(analysis, "key", start)
    if end - start <= SAME_TIME:
        raise UsageError("a key cannot start at the end of the song")
    keys = _merged(overlay(replace(analysis.keys, confidence=None), start, end, label))
    corrected = with_outputs(with_mark(analysis, "key", start, end, label), key=keys)
    return _respelled(corrected, 0)


def shift_chords(analysis: Analysis, semitones: int) -> Analysis:
    """Name the whole song higher or lower, as after a close call of tuning.

    The chords, their alternatives and the keys move, and the tuning moves the other way, as the
    recording stays where it is.

    Parameters
    ----------
    analysis
        It is not changed.
    semitones
        1 names everything a semitone higher, and -1 lower.
    """
    outputs = {name: _shifted(name, result, semitones) for name, result in analysis.outputs.items()}
    outputs.pop("triads", None)  # the recogniser's opinion, under names that no longer hold
    shifted = replace(analysis, outputs=outputs | {"key": _moved_keys(analysis.keys, semitones)})
    if len(own_keys := marks(analysis, "key")):
        shifted = with_marks(shifted, "key", _moved_keys(own_keys, semitones))
    end = checked_time(analysis, analysis.duration)
    shifted = with_mark(
        shifted, "semitones", 0, end, f"{semitones_shifted(analysis) + semitones:+}"
    )
    return _respelled(shifted, semitones)


def semitones_shifted(analysis: Analysis) -> int:
    """How far above the recogniser's names a person has moved the song."""
    labels = marks(analysis, "semitones").labels
    return sum(int(label) for label in labels if re.fullmatch(r"[+-]\d{1,6}", label))


def _start_of_key(analysis: Analysis, time: float) -> float:
    chords = analysis.chords
    starts = chords.intervals[:, 0]
    nearest = float(starts[np.abs(starts - time).argmin()])
    time = nearest if abs(nearest - time) < _WITH_A_CHORD_SECONDS else time
    is_first = all(label == "N" for start, _, label in chords if start < time)
    return 0.0 if is_first else time


def _merged(keys: Regions) -> Regions:
    """A key lasts until the next, whatever gaps a file left between them."""
    edges = np.append(keys.intervals[:, 0], keys.intervals[-1, 1])
    return timeline.merge_neighbours(Regions(np.column_stack([edges[:-1], edges[1:]]), keys.labels))


def _respelled(analysis: Analysis, semitones: int) -> Analysis:
    """With every chord moved by ``semitones``, and spelled in its key."""

    def spelled(labels: list[str], times: np.ndarray) -> list[str]:
        keys = timeline.keys_at(analysis.keys, times + SAME_TIME)
        chords = (Chord.parse(label).transpose(semitones) for label in labels)
        return [key.spell(chord) for key, chord in zip(keys, chords, strict=True)]

    def of_regions(regions: Regions) -> Regions:
        return replace(regions, labels=spelled(regions.labels, regions.intervals[:, 0]))

    outputs = dict(analysis.outputs)
    for name in ("chords", "subchords", "alternatives"):
        if isinstance(result := outputs.get(name), Regions):
            outputs[name] = of_regions(result)
        elif isinstance(result, Events):
            outputs[name] = replace(result, labels=spelled(result.labels, result.times))
    respelled = replace(analysis, outputs=outputs)
    if len(own := marks(analysis, "chords")):
        respelled = with_marks(respelled, "chords", of_regions(own))
    return with_chords(respelled, respelled.chords)


def _moved_keys(keys: Regions, semitones: int) -> Regions:
    labels = [
        label if label == NO_KEY else Key.parse(label).transpose(semitones).label
        for label in keys.labels
    ]
    return replace(keys, labels=labels)


def _shifted(name: str, result: Result, semitones: int) -> Result:
    if name == "tuning" and isinstance(result, Events) and result.values is not None:
        hertz = (result.values / 2 ** (semitones / 12)).round(4)
        return Events(result.times, [f"{value:.1f} Hz" for value in hertz], hertz)
    if name in ("chroma", "basschroma") and isinstance(result, Grid):
        return replace(result, values=np.roll(result.values, semitones, axis=1))
    return result
