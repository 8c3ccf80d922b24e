"""What a player needs besides the chords: beats, bars, the key, and notes to listen to."""

import warnings
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from chordplugins.decoding import timeline
from chordplugins.errors import ChordPluginsWarning
from chordplugins.features.onsets import BAND_SPECTRA, onset_strength
from chordplugins.features.signal import Signal
from chordplugins.parameters import Parameter
from chordplugins.plugin import Output, Results
from chordplugins.results import Events, Regions
from chordplugins.rhythm.bars import PAUSE_SECONDS, numbered_beats, snap_to_beats, unbroken_runs
from chordplugins.rhythm.beats import is_backbeat, track_beats
from chordplugins.rhythm.downbeats import count_beats
from chordplugins.rhythm.tempo import FASTEST_BPM, SLOWEST_BPM, find_pulse

PARAMETERS = (
    Parameter.switch("on_beat", "Chords on the beat", "Put every change on a beat", default=False),
    Parameter.choice(
        "metre",
        "Metre",
        "The number of beats in a bar; auto tells 3 from 4",
        default="auto",
        choices=("auto", 2, 3, 4, 5, 6, 7),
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
    Output("key", "Key", "The key and its changes, such as B:major", "regions", "key"),
    Output(
        "notes", "Notes", "The chords, voiced over their bass", "notes", "note", unit="MIDI units"
    ),
)

_SAME_ONSET_SECONDS = 0.06


def playing_results(signal: Signal, chords: Regions, settings: Mapping[str, Any]) -> Results:
    """``chords`` and the `OUTPUTS`. Beats are tracked only if something needs them."""

    @cache
    def beats() -> Events:
        return find_beats(signal, timeline.tile(chords, signal), settings)

    return {
        "chords": _on_the_beat(chords, beats(), signal) if settings["on_beat"] else chords,
        "beats": lambda _: beats(),
        "key": timeline.key_regions,
        "notes": timeline.voiced_notes,
    }


def find_beats(signal: Signal, chords: Regions, settings: Mapping[str, Any]) -> Events:
    """The signal's own beats if it has any, counted where they have no positions."""
    given = None if signal.beats is None else _within(signal.beats, signal.duration)
    if given is not None and given[:, 1].all():
        return numbered_beats(given[:, 0], given[:, 1].astype(int))
    metre = None if settings["metre"] == "auto" else settings["metre"]
    changes = np.array([start for start, _, label in chords if label != "N"])
    onsets = onset_strength(signal.spectrogram(BAND_SPECTRA))
    if given is None:
        times = _track(onsets, changes, metre, settings["tempo"])
        times = _fit_to_silences(times[times < signal.duration], signal.silences)
    else:
        times = given[:, 0]
    positions = np.zeros(len(times), int)
    for run in unbroken_runs(times):
        positions[run] = count_beats(times[run], onsets, changes, metre)
    return numbered_beats(times[positions > 0], positions[positions > 0])


def _track(onsets: np.ndarray, changes: np.ndarray, metre: int | None, tempo: float) -> np.ndarray:
    pulse = find_pulse(onsets, changes, metre, max(tempo, SLOWEST_BPM) if tempo else None)
    times = track_beats(onsets, pulse, changes)
    if not tempo and is_backbeat(times, changes):
        return track_beats(onsets, pulse._replace(periods=pulse.periods / 2), changes)
    return times


def _within(beats: np.ndarray, duration: float) -> np.ndarray:
    if beats[-1, 0] > duration + PAUSE_SECONDS:
        message = f"the beats go on to {beats[-1, 0]:.1f} s, but the audio ends at {duration:.1f} s"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)
    return beats[beats[:, 0] < duration]


def _fit_to_silences(times: np.ndarray, silences: np.ndarray) -> np.ndarray:
    """A band counts through a short break but not a pause, and comes back in on a beat."""
    for start, end in silences:
        times = np.where(np.abs(times - end) < _SAME_ONSET_SECONDS, end, times)
        if end - start > PAUSE_SECONDS:
            times = times[(times < start - _SAME_ONSET_SECONDS) | (times >= end)]
    return times


def _on_the_beat(chords: Regions, beats: Events, signal: Signal) -> Regions:
    if not len(beats.times):
        message = "no steady beat, so the chords stay where they were heard"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)
    return snap_to_beats(timeline.tile(chords, signal), beats)
