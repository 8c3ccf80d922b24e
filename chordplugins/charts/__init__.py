"""A chord chart, built once as data, and the writers that draw from it.

`build_chart` takes the chords that `settle` gives, and lays them out in sections and in lines with
repeat signs. `Bar` and `HeardChord` are other names of `WrittenBar` and `TimedChord`.
"""

from chordplugins.charts.building import build_chart
from chordplugins.charts.chart import (
    Alternative,
    Chart,
    Heading,
    Line,
    PlayedBar,
    Recall,
    Section,
    Symbol,
    Tuning,
    WrittenBar,
)
from chordplugins.charts.layout.unfolding import write_out
from chordplugins.performance import settle
from chordplugins.performance.timed_chords import DOUBTFUL_BELOW, TimedChord
from chordplugins.rhythm.time_signature import TimeSignature

Bar = WrittenBar
HeardChord = TimedChord

__all__ = [
    "DOUBTFUL_BELOW",
    "Alternative",
    "Bar",
    "Chart",
    "Heading",
    "HeardChord",
    "Line",
    "PlayedBar",
    "Recall",
    "Section",
    "Symbol",
    "TimeSignature",
    "TimedChord",
    "Tuning",
    "WrittenBar",
    "build_chart",
    "settle",
    "write_out",
]
