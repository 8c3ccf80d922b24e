"""What a page may ask without changing anything, since its scripts know no music theory.

A request says how chords are shown: ``shift`` semitones above the recording, in a ``notation``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.decoding.timeline import keys_at
from chordplugins.editing.chord_names import read_typed_chord
from chordplugins.editing.overlays import SAME_TIME, marks, overlaps
from chordplugins.editing.server.fields import Fields
from chordplugins.errors import UsageError
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.notation import write_chord
from chordplugins.harmony.voicing import voice_chords
from chordplugins.results import Events, Regions

Json = dict[str, Any]

NOTATIONS = ("leadsheet", "roman", "nashville")
_MOST_CHOICES = 6


def typed_chord(song: Analysis, fields: Fields) -> Chord:
    """The chord whose ``label`` was offered, or whose ``name`` was typed as it is shown."""
    if "label" in fields:
        return read_typed_chord(fields.text("label"))
    key, shift, notation = _view(song, fields)
    return read_typed_chord(fields.text("name"), key.transpose(shift), notation).transpose(-shift)


def as_sounded(chord: Chord) -> Json:
    """Its Harte ``label`` and its MIDI ``notes``, at the recording's pitch."""
    return {"label": chord.harte(), "notes": next(voice_chords([chord]))}


def _described(chord: Chord, key: Key, shift: int, notation: str) -> Json:
    name = write_chord(chord.transpose(shift), key.transpose(shift), notation)
    return as_sounded(chord) | {"name": name}


def _view(song: Analysis, fields: Fields) -> tuple[Key, int, str]:
    notation = fields.text("notation", NOTATIONS[0])
    if notation not in NOTATIONS:
        raise UsageError(f"the notation must be one of {', '.join(NOTATIONS)}")
    middle = (fields.number("start") + fields.number("end")) / 2
    return keys_at(song.keys, np.array([middle]))[0], fields.whole_number("shift", 0), notation


def _chord(song: Analysis, fields: Fields) -> Json:
    return _described(typed_chord(song, fields), *_view(song, fields))


def _choices(song: Analysis, fields: Fields) -> Json:
    """The chord that is there, its runners-up, what the recogniser heard, and the song's own."""
    start, end = fields.number("start"), fields.number("end")
    index = int(overlaps(song.chords, start, end).argmax())
    own_start, _, label = song.chords[index]
    probabilities: dict[Chord, float | None] = {Chord.parse(label): None}
    others = song.outputs.get("alternatives")
    if isinstance(others, Events) and others.values is not None:
        for row in np.flatnonzero(np.abs(others.times - own_start) < SAME_TIME):
            probabilities.setdefault(Chord.parse(others.labels[row]), float(others.values[row]))
    if (heard := song.recognised) and not len(marks(song, "semitones")):
        first_heard = heard.labels[overlaps(heard, start, end).argmax()]
        probabilities.setdefault(Chord.parse(first_heard), None)
    for chord in _by_time_played(marks(song, "chords"))[:1] + _by_time_played(song.chords):
        probabilities.setdefault(chord, None)
    view = _view(song, fields)
    choices = list(probabilities.items())[:_MOST_CHOICES]
    return {"choices": [_described(chord, *view) | {"probability": p} for chord, p in choices]}


def _by_time_played(chords: Regions) -> list[Chord]:
    seconds: dict[Chord, float] = defaultdict(float)
    for start, end, label in chords:
        seconds[Chord.parse(label)] += end - start
    played = (chord for chord in seconds if chord.root is not None)
    return sorted(played, key=seconds.__getitem__, reverse=True)


QUESTIONS: dict[str, Callable[[Analysis, Fields], Json]] = {"chord": _chord, "choices": _choices}
