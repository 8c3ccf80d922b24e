"""Running the front end, the network and the decoder on live audio, one frame at a time."""

from collections import deque
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from chordplugins.decoding import timeline
from chordplugins.features import nnls
from chordplugins.harmony import NO_CHORD, Chord, Key
from chordplugins.harmony.keys import KEYS
from chordplugins.methods.leadsheet.decoder import sum_to
from chordplugins.methods.leadsheet.model import EARLINESS_SECONDS, FRAME_SECONDS
from chordplugins.methods.leadsheet.network import Network
from chordplugins.methods.live.decoder import Decoder
from chordplugins.methods.live.front_end import (
    PARTIAL_FRAMES,
    Gate,
    Tuner,
    newest_spectra,
)
from chordplugins.methods.live.sliding_network import RECENT_FRAMES, SlidingNetwork
from chordplugins.results import Regions

_SHORTEST_SILENCE_SECONDS = 0.5  # a shorter rest belongs to the chord around it
_OPENING_SECONDS = 1.0  # if no chord has been found by then, there is none
_SNAP_SECONDS = 0.5  # a chord that seems to start this near the end of a silence starts there
_KEY_CHORDS = 32
_NEW_CHORD_SECONDS = 2.0  # the length that finding the key assumes for a chord that has just begun


class Onset(NamedTuple):
    """A chord, and when it seems to have begun, in seconds."""

    start: float
    chord: Chord


class Moment(NamedTuple):
    """What is known once one more frame has been heard.

    Attributes
    ----------
    time
        The end of the audio so far, in seconds.
    chroma
        (12, 2) the frame's bass and treble.
    subchord
        The chord that fits the frame best.
    key
        The key of the last chords, which spells them.
    change
        The new chord, if this frame settled that there is one.
    """

    time: float
    chroma: np.ndarray
    subchord: Chord
    key: Key
    change: Onset | None


class Follower:
    """Takes the window of each frame in turn. Its memory does not grow."""

    def __init__(self, network: Network, settings: Mapping[str, Any]) -> None:
        self._network = SlidingNetwork(network)
        self._gate, self._tuner = Gate(), Tuner(settings["tuning"])
        self._decoder = Decoder(settings)
        self._frames = 0
        # This ends with the partial frames, which are replaced as more of them is heard.
        self._audible = np.zeros(PARTIAL_FRAMES, bool)
        self._next_subchord: Chord | None = None
        self._onsets: deque[Onset] = deque(maxlen=_KEY_CHORDS)
        self._finds_key = settings["key"] == "auto"
        self._key = KEYS[0] if self._finds_key else Key.parse(settings["key"])
        self._likeliest_key: Key | None = None
        self._is_silent = False
        self._silence_ended = -np.inf

    def hear(self, window: np.ndarray, time: float) -> Moment:
        """Take the (WINDOW,) samples at `RATE` that end at ``time``, one hop after the last."""
        self._frames += 1
        self._gate.hear(window)
        spectra = newest_spectra(window)
        chroma, _ = nnls.nnls_chroma(spectra, self._tuner.follow(spectra[0], self._gate.audible[0]))
        self._network.push(chroma)
        audible = np.append(self._audible[:-PARTIAL_FRAMES], self._gate.audible)
        self._audible = audible[-RECENT_FRAMES:]

        subchord, onset = self._recognise()
        if onset is None and not self._onsets and self._now >= _OPENING_SECONDS:
            onset = Onset(0, NO_CHORD)
        change = None if onset is None else self._accept(onset)
        subchord = subchord if self._gate.audible[0] else NO_CHORD
        return Moment(time, chroma[0, :, :2], subchord, self._key, change)

    @property
    def _now(self) -> float:
        """The centre of the newest partial frame, which is the end of the audio."""
        return (self._frames - 1 + PARTIAL_FRAMES) * FRAME_SECONDS

    def _recognise(self) -> tuple[Chord, Onset | None]:
        """The subchord of the last whole frame, and the chord that seems to have begun, if any."""
        foreseen, self._next_subchord = self._next_subchord, None
        was_silent = self._is_silent
        self._is_silent = self._gate.silent_seconds >= _SHORTEST_SILENCE_SECONDS
        if self._is_silent:
            self._decoder.fall_silent()
            self._audible[:] = False
            return NO_CHORD, Onset(self._now - self._gate.silent_seconds, NO_CHORD)
        if was_silent:
            self._silence_ended = self._now - (self._gate.seconds_since_onset() or 0)
        if foreseen is not None:
            return foreseen, None

        recent = self._network.predict()
        vocabulary = self._decoder.vocabulary
        whole, following = sum_to(vocabulary, recent.chords[-1 - PARTIAL_FRAMES :])[:2].argmax(1)
        switch = self._decoder.decide(recent, self._audible)
        if switch is None:
            if self._decoder.is_unrivalled:
                # One frame seldom makes a change, so the network rests for the next.
                self._next_subchord = vocabulary.chords[following]
            return vocabulary.chords[whole], None
        start = self._now - (switch.frames - 0.5) * FRAME_SECONDS + EARLINESS_SECONDS
        if start - self._silence_ended < _SNAP_SECONDS:
            start = self._silence_ended
        return vocabulary.chords[whole], Onset(start, switch.chord)

    def _accept(self, onset: Onset) -> Onset | None:
        """``onset`` as a change, placed after the one before; None if it changes nothing."""
        if not self._onsets:
            onset = Onset(0.0, onset.chord)
        elif onset.chord == self._onsets[-1].chord:
            return None
        else:
            earliest = min(self._onsets[-1].start + FRAME_SECONDS, self._now - FRAME_SECONDS / 8)
            onset = Onset(max(onset.start, earliest), onset.chord)
        self._onsets.append(onset)
        if self._finds_key and onset.chord != NO_CHORD:
            before, self._likeliest_key = self._likeliest_key, _key_after(self._onsets)
            # One chord's say would swap sharps and flats to and fro.
            if before in (None, self._likeliest_key):
                self._key = self._likeliest_key
        return onset


def _key_after(onsets: deque[Onset]) -> Key:
    edges = np.array([*(onset.start for onset in onsets), onsets[-1].start + _NEW_CHORD_SECONDS])
    labels = [onset.chord.harte() for onset in onsets]
    keys = timeline.key_regions(Regions(np.column_stack([edges[:-1], edges[1:]]), labels))
    return timeline.keys_at(keys, edges[-1:])[0]
