"""A chord chart, built once as data, and the writers that draw from it.

`build_chart` takes the bars as they were played (``performance.py``), settles doubtful differences
between repeats (``consensus.py``), and lays them out in sections (``outline.py``) and in lines with
repeat signs (``folding.py``). A writer is a module with ``write(chart) -> bytes``.
"""

from chordplugins.charts.building import build_chart
from chordplugins.charts.chart import (
    Alternative,
    Bar,
    Chart,
    Heading,
    HeardChord,
    Line,
    PlayedBar,
    Recall,
    Section,
    Symbol,
    Tuning,
)
from chordplugins.rhythm.time_signature import TimeSignature

__all__ = [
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
    "Tuning",
    "build_chart",
]
