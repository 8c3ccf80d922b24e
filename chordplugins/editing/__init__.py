"""Corrections: functions that take an `Analysis`, and return a new one with a person's change.

Each notes what was set in ``corrections``, and works out again what follows from it. None undoes
an earlier correction, and none changes its argument, so to undo one is to keep the old analysis.
A correction that cannot be made raises `UsageError`.
"""

from chordplugins.editing.chord_corrections import (
    clear_chords,
    join_chords,
    move_change,
    set_chord,
    split_chord,
)
from chordplugins.editing.chord_names import read_typed_chord
from chordplugins.editing.history import History
from chordplugins.editing.lyrics_corrections import nudge_line, pin_chord, set_lyrics, time_line
from chordplugins.editing.offers import Place, differing_places, like_places, places_like_change
from chordplugins.editing.pitch_corrections import set_key, shift_chords
from chordplugins.editing.section_corrections import (
    equate_sections,
    join_sections,
    rename_section,
    set_title,
    split_section,
)
from chordplugins.editing.time_corrections import change_speed, set_metre, start_bar

__all__ = [
    "History",
    "Place",
    "change_speed",
    "clear_chords",
    "differing_places",
    "equate_sections",
    "join_chords",
    "join_sections",
    "like_places",
    "move_change",
    "nudge_line",
    "pin_chord",
    "places_like_change",
    "read_typed_chord",
    "rename_section",
    "set_chord",
    "set_key",
    "set_lyrics",
    "set_metre",
    "set_title",
    "shift_chords",
    "split_chord",
    "split_section",
    "start_bar",
    "time_line",
]
