"""A picture of the chroma, the bass chroma and the chords on one time axis.

A long recording runs on over several rows, as a score does, so that the names stay legible.
"""

from __future__ import annotations

import colorsys
import io
import math
import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chordplugins.analysis import Analysis
from chordplugins.charts import Chart
from chordplugins.charts.building import player_notation
from chordplugins.charts.heading import clock, describe_rhythm, describe_tuning
from chordplugins.decoding.timeline import notate
from chordplugins.formats.fonts import font_families_for
from chordplugins.formats.options import Options
from chordplugins.harmony import PITCH_NAMES, Chord, Key
from chordplugins.harmony.keys import NO_KEY
from chordplugins.results import Grid, Regions

_ROW_SECONDS = 60
_MOST_ROWS = 10
_DPI = 100
# In inches.
_WIDTH, _LEFT, _RIGHT, _TOP = 16.0, 1.1, 0.3, 0.6
_GRID_HEIGHT, _LANE_HEIGHT, _PANEL_GAP, _ROW_GAP = 1.3, 0.55, 0.06, 0.5
_LETTER_WIDTH, _LETTER_HEIGHT = 0.1, 0.12
_SECTIONS, _SECTIONS_HEIGHT = "Sections", 0.25
_GRID_NAMES = {"chroma": "Chroma", "basschroma": "Bass"}


def write(analysis: Analysis, options: Options) -> bytes:
    """Draw the picture, and give the bytes of its PNG file."""
    chart = options.chart_of(analysis)
    panels = _panels(analysis, chart, options)
    heights = [_height(name, panel) for name, panel in panels.items()]
    rows = min(max(round(analysis.duration / _ROW_SECONDS), 1), _MOST_ROWS)
    span = max(analysis.duration, 1) / rows
    height = _TOP + rows * (sum(heights) + len(heights) * _PANEL_GAP + _ROW_GAP)
    figure = Figure((_WIDTH, height), _DPI)
    top = height - _TOP
    heading = _heading(analysis, chart)
    figure.text(
        _LEFT / _WIDTH,
        (top + 0.2) / height,
        heading,
        size=13,
        parse_math=False,
        family=font_families_for(heading),
    )
    downbeats = [bar.start for bar in chart.played if bar.heard.metre and bar.first_beat == 1]
    for row in range(rows):
        for (name, panel), inches in zip(panels.items(), heights, strict=True):
            top -= inches + _PANEL_GAP
            box = (_LEFT / _WIDTH, top / height, 1 - (_LEFT + _RIGHT) / _WIDTH, inches / height)
            axes = figure.add_axes(box, xlim=(row * span, (row + 1) * span), xticks=[])
            axes.set_ylabel(name, rotation=0, ha="right", va="center", size=9)
            if isinstance(panel, Grid):
                _draw_grid(axes, panel, downbeats)
            elif name == _SECTIONS:
                _draw_sections(axes, panel)
            else:
                _draw_chords(axes, panel, analysis)
        _draw_clock(axes)
        top -= _ROW_GAP
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format="png", metadata={"Title": heading})
    return content.getvalue()


def _panels(analysis: Analysis, chart: Chart, options: Options) -> dict[str, Grid | Regions]:
    panels: dict[str, Grid | Regions] = {}
    if sections := [section for section in chart.sections if section.label]:
        spans = np.array([(section.start, section.end) for section in sections])
        panels[_SECTIONS] = Regions(spans, [section.label for section in sections])
    panels |= {
        name: analysis.output(identifier, Grid)
        for identifier, name in _GRID_NAMES.items()
        if identifier in analysis.outputs
    }
    panels["Chords"] = analysis.chords
    if options.reference is not None:
        panels["Reference"] = options.reference
    return panels


def _height(name: str, panel: Grid | Regions) -> float:
    if isinstance(panel, Grid):
        return _GRID_HEIGHT
    return _SECTIONS_HEIGHT if name == _SECTIONS else _LANE_HEIGHT


def _heading(analysis: Analysis, chart: Chart) -> str:
    keys = [str(Key.parse(key)) for key in dict.fromkeys(analysis.keys.labels) if key != NO_KEY]
    rhythm = describe_rhythm(chart.heading) if "beats" in analysis.outputs else []
    key = f"Key: {', '.join(keys[:4])}" if keys else ""
    parts = [
        " - ".join(filter(None, [chart.heading.title, chart.heading.artist])),
        key,
        *rhythm,
        describe_tuning(chart.heading),
    ]
    return "     ".join(filter(None, parts))


def _draw_grid(axes: Axes, grid: Grid, downbeats: list[float]) -> None:
    start, end = axes.get_xlim()
    first = min(int(start * grid.frame_rate), len(grid.values) - 1)
    values = grid.values[first : math.ceil(end * grid.frame_rate)]
    axes.imshow(
        values.T,
        cmap="Greys",
        vmin=min(0, grid.values.min()),
        vmax=np.percentile(grid.values, 99) or 1,
        aspect="auto",
        origin="lower",
        interpolation="nearest",
        extent=(first / grid.frame_rate, (first + len(values)) / grid.frame_rate, -0.5, 11.5),
    )
    shown = [time for time in downbeats if start <= time <= end]
    axes.vlines(shown, -0.5, 11.5, color="tab:red", linewidth=0.5, alpha=0.6)
    naturals = [pitch for pitch, name in enumerate(PITCH_NAMES) if len(name) == 1]
    axes.set_yticks(naturals, [PITCH_NAMES[pitch] for pitch in naturals], size=7)


def _draw_sections(axes: Axes, sections: Regions) -> None:
    start, end = axes.get_xlim()
    axes.set(ylim=(0, 1), yticks=[])
    for left, right, label in sections:
        if left < end and right > start:
            axes.axvspan(left, right, facecolor="0.92", edgecolor="black")
            style = {"size": 9, "weight": "bold", "va": "center", "clip_on": True}
            axes.text(max(left, start), 0.45, f" {label}", style, parse_math=False)


def _draw_chords(axes: Axes, chords: Regions, analysis: Analysis) -> None:
    start, end = axes.get_xlim()
    axes.set(ylim=(0, 1), yticks=[])
    names = notate(chords, analysis.keys, player_notation(analysis)).labels
    spans = np.clip(chords.intervals, start, end)
    shown = np.flatnonzero(spans[:, 1] > spans[:, 0])
    axes.broken_barh(
        [(left, right - left) for left, right in spans[shown]],
        (0, 1),
        facecolors=[chord_colour(Chord.parse(chords.labels[index])) for index in shown],
        edgecolor="white",
    )
    for index in shown:
        left, right = spans[index]
        room = (right - left) / (end - start) * (_WIDTH - _LEFT - _RIGHT)
        if room >= _LETTER_HEIGHT:
            upright = room >= _LETTER_WIDTH * len(names[index])
            style = {"size": 9} if upright else {"size": 7, "rotation": 90}
            axes.text((left + right) / 2, 0.5, names[index], style, ha="center", va="center")


def chord_colour(chord: Chord) -> tuple[float, float, float]:
    """A hue for each root, which keeps I, IV and V far apart; minor chords are darker."""
    if chord.root is None:
        return (0.94, 0.94, 0.94)
    lightness = 0.72 if chord.triad in ("min", "dim") else 0.83
    return colorsys.hls_to_rgb(chord.root / 12, lightness, 0.6)


def _draw_clock(axes: Axes) -> None:
    start, end = axes.get_xlim()
    steps = (1, 2, 5, 10, 30, 60, 300, 600)
    step = next((step for step in steps if (end - start) / step <= 20), 3600)
    ticks = range(math.ceil(start / step) * step, int(end) + 1, step)
    axes.set_xticks(ticks, [clock(tick) for tick in ticks], size=8)
