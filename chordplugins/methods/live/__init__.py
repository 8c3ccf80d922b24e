"""Chords as they are played: `leadsheet`'s network on a stream, without looking ahead."""

from functools import cached_property
from typing import Any

import numpy as np

from chordplugins._support.activity import report_activity
from chordplugins.features.frames import RATE
from chordplugins.features.signal import LEVEL, Signal
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.methods.live.follower import Follower
from chordplugins.methods.live.front_end import HOP, WINDOW, padded_at_start
from chordplugins.methods.live.transcript import Transcript
from chordplugins.plugin import Output, Plugin, Results

_SHARED = ("vocabulary", "inversions", "steadiness", "richness", "tuning", "model")


class Live(Plugin):
    identifier = "live"
    name = "Live"
    description = "The chords of Lead Sheet's network while the audio plays, from its past alone"
    parameters = tuple(p for p in Leadsheet.parameters if p.identifier in _SHARED)
    outputs = (
        Output(
            "changes",
            "Changes",
            "Each new chord, at the moment when it was recognised",
            "events",
        ),
    )
    # Hindsight would give other chords here than in a host or a `Listener`.
    tidied = False

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._leadsheet = Leadsheet(**self.settings)

    @cached_property
    def weights(self) -> str:
        return self._leadsheet.weights

    def prepare(self) -> None:
        self._leadsheet.prepare()

    def follow(self) -> Follower:
        """What hears one take, from its start."""
        return Follower(self._leadsheet.model.network, self.settings)

    def analyse(self, signal: Signal) -> Results:
        follower, transcript = self.follow(), Transcript(self.settings["notation"])
        # What counts as silence depends on the audio's own level.
        gain = np.float32(signal.source_level / LEVEL)
        for end in range(WINDOW // 2, len(signal.samples) + 1, HOP):
            report_activity("finding the chords", end / len(signal.samples))
            window = padded_at_start(signal.samples[max(end - WINDOW, 0) : end], WINDOW)
            transcript.add(follower.hear(window * gain, end / RATE))
        return transcript.results(signal.duration)
