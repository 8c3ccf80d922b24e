"""A hand-made analysis with faults, as a recogniser might give it."""

import numpy as np
import soundfile

from chordplugins import Analysis, Events, Regions
from chordplugins.audio.synth import play_chords
from chordplugins.charts import build_chart, write_out
from chordplugins.rhythm.bars import numbered_beats

BEAT, BAR = 0.5, 2.0
VERSE = ["C:maj", "A:min", "F:maj", "G:maj"] * 2
CHORUS = ["D:min", "G:7", "E:min", "A:min", "D:min", "G:7", "C:maj", "C:maj"]
BARS = VERSE + CHORUS + VERSE + CHORUS
#: The recogniser's changes come this late, but for the first.
LATE = 0.06


def regions(labels, seconds):
    edges = np.arange(len(labels) + 1) * seconds
    return Regions(np.column_stack([edges[:-1], edges[1:]]), list(labels))


def heard_song(bars=BARS, doubtful=("E:min",), shift=0, **details):
    """In 4/4 at 120 bpm, with a chord in each bar. Its bar lines are ``shift`` beats late."""
    duration = len(bars) * BAR
    firsts = [i for i, label in enumerate(bars) if i == 0 or label != bars[i - 1]]
    edges = np.array([0, *(first * BAR + LATE for first in firsts[1:]), duration])
    labels = [bars[first] for first in firsts]
    confidence = np.array([0.5 if label in doubtful else 0.9 for label in labels])
    chords = Regions(np.column_stack([edges[:-1], edges[1:]]), labels, confidence)
    starts = np.repeat(edges[:-1][confidence < 0.6], 2)
    others = ["C:maj7", "G:maj"] * (len(starts) // 2)
    beats = np.arange(4 * len(bars))
    outputs = {
        "chords": chords,
        "alternatives": Events(starts, others, np.tile([0.3, 0.1], len(starts) // 2)),
        "beats": numbered_beats(beats * BEAT, (beats - shift) % 4 + 1),
        "key": regions(["C:major"], duration),
        "metre": regions(["4/4"], duration),
        "tempo": Events(np.zeros(1), ["120 bpm"], np.array([120.0])),
        "tuning": Events(np.zeros(1), ["452.0 Hz (close call)"], np.array([452.0])),
        "sections": regions(("AB" * len(bars))[: len(bars) // 8], 8 * BAR),
    }
    details = {"method": "leadsheet", "title": "Song", **details}
    return Analysis(outputs, duration, recognised=chords.copy(), **details)


def written(analysis):
    """Each bar of the chart as it is played, as in ``C . G .``."""
    chart = write_out(build_chart(analysis))
    return [
        " ".join(
            symbol.name if symbol.beat == beat else "."
            for beat, symbol in enumerate(bar.on_each_beat())
        )
        for bar in chart.bars
    ]


def bar_lines(analysis):
    beats = analysis.outputs["beats"]
    return beats.times[beats.values == 1].tolist()


def record(path, bars=BARS):
    soundfile.write(path, play_chords(bars, [BAR] * len(bars), rate=8000), 8000)
    return path
