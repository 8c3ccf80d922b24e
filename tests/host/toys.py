"""Plugins of another package, as `tests.host.conftest.toy_package` registers them."""

import os
import signal
import sys
import time

import numpy as np

from chordplugins import Events, Grid, Notes, Output, Parameter, Plugin, Regions
from chordplugins.features.frames import FrameTransform


class Toy(Plugin):
    """Has an output of each kind, tells what it was given, and misbehaves on request."""

    identifier = "toy"
    name = 'A/B "toy"'
    description = "Ünïcode, a\ttab and a\nline break"
    parameters = (
        Parameter.number("gain", "Gain", "Any", default=0.1, minimum=-1.5, maximum=2.5, unit="dB"),
        Parameter.integer("count", "Count", "Any", default=3, minimum=1, maximum=9),
        Parameter.switch("loud", "Loud", "Any", default=True),
        Parameter.path("model", "Model", "Not for hosts"),
        Parameter.choice(
            "manner",
            "Manner",
            "How it behaves",
            default="well",
            choices=("well", "raises", "sleeps", "toils", "prints"),
        ),
    )
    outputs = (
        Output("settings", "Settings", "As they arrived", "events"),
        Output("length", "Length", "Of the audio", "events", bins=("Length",), unit="s"),
        Output("notes", "Notes", "One note", "notes", "note"),
    )

    def analyse(self, signal):
        _misbehave(self.settings["manner"])
        half, end = signal.duration / 2, signal.duration
        chords = Regions(np.array([[0, half], [half, end]]), ["C:maj", "A:min7"])
        seconds = Grid(np.arange(np.ceil(end))[:, None] * np.ones(12), frame_rate=1)
        settings = " ".join(f"{name}={value}" for name, value in self.settings.items())
        return {
            "chords": chords,
            "subchords": chords,
            "chroma": seconds,
            "basschroma": seconds,
            "settings": Events(np.zeros(1), [settings]),
            "length": Events(np.zeros(1), ["é"], np.array([end])),
            "notes": Notes(np.array([[0.25, 0.75]]), np.array([60])),
        }


def _misbehave(manner):
    if manner == "raises":
        raise ZeroDivisionError("the toy broke")
    if manner == "prints":
        print("chatter, and input:", repr(sys.stdin.read()))
    if manner == "sleeps":
        print("asleep", os.getpid(), file=sys.stderr)
        time.sleep(600)
    if manner == "toils":
        for _ in range(40):
            sum(range(100_000))
            time.sleep(0.1)


class Doomed(Toy):
    """Is killed while the host is still sending."""

    identifier = "doomed"
    name = "Doomed"
    streamed = (FrameTransform(256, 256, lambda _: os.kill(os.getpid(), signal.SIGKILL)),)


class Meter(Toy):
    """Its grids say where the audio sounds, so a row that is out of place shows."""

    identifier = "meter"
    name = "Meter"

    def analyse(self, signal):
        rows = signal.samples[: len(signal.samples) // 441 * 441].reshape(-1, 441)
        sounds = np.abs(rows[:, 200:240]).max(axis=1, keepdims=True) > 0.05
        return {**super().analyse(signal), "chroma": Grid(sounds * np.ones(12, np.float32))}
