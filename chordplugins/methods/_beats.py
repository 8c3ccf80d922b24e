"""Choosing and running the beat tracker, for the methods that name one chord for each beat."""

import numpy as np

from chordplugins.features.signal import Signal
from chordplugins.parameters import Parameter
from chordplugins.rhythm.tracker import beat_times

TRACKER = Parameter.choice(
    "tracker",
    "Beat tracker",
    "builtin: the one that leadsheet uses; librosa: slow to start, and as in version 0.1.0",
    default="builtin",
    choices=("builtin", "librosa"),
)


def prepare_tracker(tracker: str) -> None:
    """Do the slow imports of ``tracker``, if it has any."""
    if tracker == "librosa":
        from chordplugins.features.librosa_beats import load_librosa

        load_librosa()


def find_beats(signal: Signal, tracker: str) -> np.ndarray:
    """The (beats,) times in seconds: those that the signal carries, or else the tracker's."""
    if signal.beats is not None:
        return signal.beats[:, 0]
    if tracker == "librosa":
        from chordplugins.features.librosa_beats import librosa_beat_times

        return librosa_beat_times(signal)
    return beat_times(signal)
