"""What a player needs besides the chords: beats, bars, sections, the key, and notes to hear."""

import warnings
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from chordplugins.decoding import timeline
from chordplugins.errors import ChordPluginsWarning
from chordplugins.features.signal import Signal
from chordplugins.parameters import Parameter
from chordplugins.plugin import KEY_OUTPUT, Output, Results
from chordplugins.results import Regions
from chordplugins.rhythm import FASTEST_BPM

if TYPE_CHECKING:
    from chordplugins.rhythm.findings import Rhythm

PARAMETERS = (
    Parameter.switch("on_beat", "Chords on the beat", "Put every change on a beat", default=False),
    Parameter.choice(
        "metre",
        "Metre",
        "The number of quarter notes in a bar, or a compound metre; auto finds it and its changes",
        default="auto",
        choices=("auto", 2, 3, 4, 5, 6, 7, "6/8", "9/8", "12/8"),
    ),
    Parameter.number(
        "tempo",
        "Tempo",
        "Roughly the tempo, for when the beats come at half or twice the speed; 0 finds it",
        default=0,
        minimum=0,
        maximum=FASTEST_BPM,
        unit="bpm",
    ),
)
OUTPUTS = (
    Output(
        "beats",
        "Beats",
        "Each beat's position in its bar, from 1; none where the music has no steady beat",
        "events",
        "beat",
        ("position",),
    ),
    KEY_OUTPUT,
    Output(
        "notes", "Notes", "The chords, voiced over their bass", "notes", "note", unit="MIDI units"
    ),
    Output(
        "sections",
        "Sections",
        "The form: regions from bar line to bar line, with the same letter for the same music",
        "regions",
        "segment",
    ),
    Output("metre", "Metre", "The time signature and its changes, such as 6/8", "regions"),
    Output(
        "tempo",
        "Tempo",
        "The usual tempo; and, if the counting unit was a close call, the other tempo",
        "events",
        bins=("tempo",),
        unit="bpm",
    ),
)


def playing_results(
    signal: Signal, chords: Regions, chroma: np.ndarray, settings: Mapping[str, Any]
) -> Results:
    """``chords`` and the `OUTPUTS`, given the (frames, 12, 2) bass and treble ``chroma``."""
    tiled = timeline.tile(chords, signal)
    keys = timeline.key_regions(tiled, settings["key"])

    @cache
    def rhythm() -> "Rhythm":
        # Imported only here, so that a run for the chords alone does not wait for the tracker.
        from chordplugins.rhythm.findings import Rhythm

        metre = None if settings["metre"] == "auto" else settings["metre"]
        return Rhythm(signal, tiled, chroma, settings["tempo"], metre, keys)

    if settings["on_beat"] and not len(rhythm().beats.times):
        message = "no steady beat, so the chords stay where they were heard"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)
    return {
        "chords": rhythm().on_the_beat(tiled) if settings["on_beat"] else chords,
        "beats": lambda _: rhythm().beats,
        "key": rhythm().on_the_beat(keys) if settings["on_beat"] else keys,
        "notes": timeline.voiced_notes,
        "sections": lambda _: rhythm().sections(),
        "metre": lambda _: rhythm().metre(),
        "tempo": lambda _: rhythm().tempo(),
    }
