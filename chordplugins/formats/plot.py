"""Drawing an analysis on one pair of axes: its chroma, then its chords, then its sections."""

from __future__ import annotations

from matplotlib.axes import Axes

from chordplugins._support.drawing import draw_frames, draw_spans, time_axes
from chordplugins.analysis import Analysis
from chordplugins.formats.png import chord_colour
from chordplugins.harmony import PITCH_NAMES, Chord
from chordplugins.results import Grid, Regions

# In the height of one pitch class.
_CHORDS_HEIGHT, _SECTIONS_HEIGHT = 5, 2
_INCHES_A_PITCH, _MARGIN_INCHES = 0.15, 0.8


def draw(analysis: Analysis, axes: Axes | None) -> Axes:
    """Draw what the analysis has of the three, on ``axes`` or on new ones."""
    chroma, sections = (analysis.outputs.get(name) for name in ("chroma", "sections"))
    bottom = len(PITCH_NAMES) - 0.5 if isinstance(chroma, Grid) else -0.5
    top = bottom + _CHORDS_HEIGHT + (_SECTIONS_HEIGHT if isinstance(sections, Regions) else 0)
    axes = time_axes(axes, _MARGIN_INCHES + top * _INCHES_A_PITCH)
    ticks = {bottom + _CHORDS_HEIGHT / 2: "Chords"}
    if isinstance(chroma, Grid):
        draw_frames(axes, chroma.values, chroma.start, chroma.end)
        ticks |= {pitch: name for pitch, name in enumerate(PITCH_NAMES) if len(name) == 1}
    colours = [chord_colour(Chord.parse(label)) for label in analysis.chords.labels]
    draw_spans(axes, analysis.notated(), (bottom, _CHORDS_HEIGHT), colours)
    if isinstance(sections, Regions):
        named = [section for section in sections if section[2] != "N"]
        draw_spans(axes, named, (top - _SECTIONS_HEIGHT, _SECTIONS_HEIGHT))
        ticks[top - _SECTIONS_HEIGHT / 2] = "Sections"
    axes.set_yticks(list(ticks), list(ticks.values()), size=8)
    axes.set(xlim=(0, analysis.duration or 1), ylim=(-0.5, top))
    return axes
