"""The `Chromagram` that several methods compute, and the outputs that they make from it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chordplugins.features.chroma import pitch_to_hz
from chordplugins.plugin import Output, Results
from chordplugins.results import Events, Grid, Regions

TUNING = Output("tuning", "Tuning", "The frequency of A4", "events", "", ("A4",), "Hz")


class Chromagram(NamedTuple):
    """What a front end gives. Frame or beat ``i`` spans ``edges[i : i + 2]``.

    ``tuning`` is in semitones above A = 440 Hz.
    """

    edges: np.ndarray
    chroma: np.ndarray
    bass: np.ndarray
    tuning: float

    def results(
        self, chords: np.ndarray, subchords: np.ndarray, labels: Sequence[str], duration: float
    ) -> Results:
        """The standard outputs and `TUNING`, given each frame's two classes."""
        return {
            "chords": Regions.from_frames(self.edges, chords, labels),
            "chroma": lambda _: Grid.from_frames(self.edges, self.chroma, duration),
            "basschroma": lambda _: Grid.from_frames(self.edges, self.bass, duration),
            "subchords": lambda _: Regions.from_frames(self.edges, subchords, labels),
            "tuning": tuning_event(self.tuning),
        }


def tuning_event(semitones: float) -> Events:
    hz = float(pitch_to_hz(69 + semitones))
    return Events(np.zeros(1), [f"{hz:.1f} Hz"], np.array([hz]))
