"""The table of edits that a page may send. Each row gets undo and saving from the `Desk`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from chordplugins import editing
from chordplugins.analysis import Analysis
from chordplugins.editing.server.fields import Fields
from chordplugins.editing.server.questions import typed_chord
from chordplugins.harmony import Key
from chordplugins.lyrics.loading import parse_lyrics
from chordplugins.lyrics.readers.stanzas import MAX_LINE_LENGTH, MAX_LINES


class Outcome(NamedTuple):
    """What an edit made, and the other places at which the same change may be due."""

    analysis: Analysis
    offers: Sequence[editing.Place] = ()


class Edit(NamedTuple):
    """``words`` complete "Undo ...", as in "the change of key"."""

    words: str
    make: Callable[[Analysis, Fields], Analysis | Outcome]


def _set_chord(song: Analysis, fields: Fields) -> Outcome:
    place = fields.number("start"), fields.number("end"), typed_chord(song, fields)
    return Outcome(editing.set_chord(song, *place), editing.like_places(song, *place))


def _set_chords(song: Analysis, fields: Fields) -> Analysis:
    for place in fields.each("places"):
        start, end = place.number("start"), place.number("end")
        song = editing.set_chord(song, start, end, place.text("label"))
    return song


def _with_offers(song: Analysis, corrected: Analysis) -> Outcome:
    return Outcome(corrected, editing.places_like_change(song, corrected))


def _join_chords(song: Analysis, fields: Fields) -> Outcome:
    return _with_offers(song, editing.join_chords(song, fields.number("time")))


def _move_change(song: Analysis, fields: Fields) -> Outcome:
    time, beats = fields.number("time"), fields.whole_number("beats")
    return _with_offers(song, editing.move_change(song, time, beats))


def _set_key(song: Analysis, fields: Fields) -> Analysis:
    key = Key(fields.whole_number("tonic") % 12).tonic_name + f":{fields.text('mode')}"
    return editing.set_key(song, key, fields.number("time"))


def _equate_sections(song: Analysis, fields: Fields) -> Outcome:
    times = fields.number("time"), fields.number("other")
    return Outcome(editing.equate_sections(song, *times), editing.differing_places(song, *times))


def _set_lyrics(song: Analysis, fields: Fields) -> Analysis:
    text = fields.text("text")
    return editing.set_lyrics(song, parse_lyrics(text) if text.strip() else None)


def _line(fields: Fields) -> int:
    return fields.whole_number("line", most=MAX_LINES)


def _pin_chord(song: Analysis, fields: Fields) -> Analysis:
    place = fields.whole_number("place", most=MAX_LINE_LENGTH)
    return editing.pin_chord(song, fields.number("time"), _line(fields), place)


EDITS = {
    "chord": Edit("the chord", _set_chord),
    "chords": Edit("the changes in the repeats", _set_chords),
    "join": Edit("the joining of two chords", _join_chords),
    "move": Edit("the move of a change", _move_change),
    "semitone": Edit(
        "the shift by a semitone",
        lambda song, fields: editing.shift_chords(song, fields.whole_number("semitones")),
    ),
    "bar": Edit(
        "the bar line",
        lambda song, fields: editing.start_bar(song, fields.number("time"), fields.flag("earlier")),
    ),
    "metre": Edit(
        "the metre",
        lambda song, fields: editing.set_metre(song, fields.text("metre"), fields.number("time")),
    ),
    "speed": Edit(
        "the change of speed",
        lambda song, fields: editing.change_speed(song, fields.number("factor")),
    ),
    "key": Edit("the key", _set_key),
    "rename-section": Edit(
        "the section's name",
        lambda song, fields: editing.rename_section(
            song, fields.number("time"), fields.text("name"), fields.flag("alone")
        ),
    ),
    "split-section": Edit(
        "the new section", lambda song, fields: editing.split_section(song, fields.number("time"))
    ),
    "join-sections": Edit(
        "the joining of two sections",
        lambda song, fields: editing.join_sections(song, fields.number("time")),
    ),
    "equate-sections": Edit("the likening of two sections", _equate_sections),
    "title": Edit(
        "the title and artist",
        lambda song, fields: editing.set_title(song, fields.text("title"), fields.text("artist")),
    ),
    "lyrics": Edit("the words", _set_lyrics),
    "tap-line": Edit(
        "the tap",
        lambda song, fields: editing.time_line(song, _line(fields), fields.number("time")),
    ),
    "nudge-line": Edit(
        "the nudge",
        lambda song, fields: editing.nudge_line(song, _line(fields), fields.number("seconds")),
    ),
    "pin-chord": Edit("the move to another syllable", _pin_chord),
}
