"""All that is found of one recording's time, from its signal and its chords."""

import warnings

import numpy as np

from chordplugins.errors import ChordPluginsWarning
from chordplugins.features.onsets import BAND_SPECTRA
from chordplugins.features.signal import Signal
from chordplugins.results import Events, Regions
from chordplugins.rhythm.activations import find_activations
from chordplugins.rhythm.bars import (
    PAUSE_SECONDS,
    bar_lengths_in_force,
    numbered_beats,
    snap_to_beats,
)
from chordplugins.rhythm.form import find_sections, metre_regions, tempo_events
from chordplugins.rhythm.harmonic_rhythm import Harmony, chord_starts
from chordplugins.rhythm.metre import count_bars, sounds_compound
from chordplugins.rhythm.recount import constrain_bars, onto_offbeats
from chordplugins.rhythm.time_signature import TimeSignature
from chordplugins.rhythm.tracker import TrackedBeats, track_beats


class Rhythm:
    """Tracks and counts the beats, unless the signal brings the user's own.

    Parameters
    ----------
    signal
        The recording.
    chords
        From start to end, without gaps.
    chroma
        (frames, 12, 2) bass and treble NNLS chroma, if the method has it.
    bpm
        Roughly the tempo, or 0 to find it.
    metre
        A number of quarter notes or a time signature such as ``6/8``, or None to find it.
    keys
        The keys, if they have been found already.

    Attributes
    ----------
    beats
        Each beat, with its position in the bar as its value.
    """

    def __init__(
        self,
        signal: Signal,
        chords: Regions,
        chroma: np.ndarray | None = None,
        bpm: float = 0,
        metre: str | int | None = None,
        keys: Regions | None = None,
    ) -> None:
        self._harmony, self._duration = Harmony(chords, chroma, keys=keys), signal.duration
        named = TimeSignature.parse(f"{metre}/4" if isinstance(metre, int) else metre or "")
        activations = find_activations(signal.spectrogram(BAND_SPECTRA), chord_starts(chords))
        given = None if signal.beats is None else _within(signal.beats, signal.duration)
        if given is None:
            self._tracked = track_beats(
                activations, signal.silences, signal.duration, self._harmony, bpm=bpm, metre=named
            )
        else:
            self._tracked = TrackedBeats(given[:, 0])
        if given is not None and len(given) > 1 and given[:, 1].all():
            self.beats = numbered_beats(given[:, 0], given[:, 1].astype(int))
            is_compound = named.is_compound if named else sounds_compound(given[:, 0], activations)
            self._metres = [
                TimeSignature.in_quarters(length, is_compound)
                for length in bar_lengths_in_force(given[:, 1])
            ]
        else:
            times = self._tracked.times
            if given is None:
                times = onto_offbeats(times, signal.downbeats)
                times = times[times < signal.duration]
            self.beats, self._metres = count_bars(times, self._harmony, activations, named)
        if signal.downbeats:
            self.beats, self._metres = constrain_bars(
                self.beats, self._metres, self._harmony, signal.downbeats
            )

    def sections(self) -> Regions:
        return find_sections(self._harmony, self.beats, self._duration)

    def metre(self) -> Regions:
        return metre_regions(self.beats, self._metres, self._duration)

    def tempo(self) -> Events:
        return tempo_events(self.beats, self._tracked.rival_bpm)

    def on_the_beat(self, regions: Regions) -> Regions:
        return snap_to_beats(regions, self.beats)


def _within(beats: np.ndarray, duration: float) -> np.ndarray:
    if beats[-1, 0] > duration + PAUSE_SECONDS:
        message = f"the beats go on to {beats[-1, 0]:.1f} s, but the audio ends at {duration:.1f} s"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)
    return beats[beats[:, 0] < duration]
