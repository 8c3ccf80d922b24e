"""A chart with its repeats written out, for following a recording bar by bar."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, pairwise

from chordplugins.charts.chart import Chart, Line, WrittenBar
from chordplugins.charts.layout.folding import BARS_IN_A_LINE


def write_out(chart: Chart) -> Chart:
    """Write every bar of a chart where it is played, with no repeat signs and no references.

    Parameters
    ----------
    chart
        Its chords, its sections and their names stay the same.
    """
    bars: list[WrittenBar] = []
    played, by_section = [], defaultdict(list)
    for bar in chart.played:
        if bar.section is not None:
            bars.append(replace(bar.heard, number=len(bars)))
            bar = replace(bar, heard=bars[-1], bar=bars[-1].number)
            by_section[bar.section].append(bar)
        played.append(bar)
    sections = []
    for index, section in enumerate(chart.sections):
        own = by_section[index]
        edges = accumulate(_lengths_as_played(section.written_out), initial=0)
        lines = tuple(
            Line(tuple(bar.heard for bar in own[first:end]), own[first].start)
            for first, end in pairwise(edges)
        )
        sections.append(replace(section, lines=lines, recall=None))
    return replace(chart, sections=tuple(sections), bars=tuple(bars), played=tuple(played))


def _lengths_as_played(lines: tuple[Line, ...]) -> list[int]:
    """The number of bars in each line, if the repeats are written out."""
    lengths: list[int] = []
    repeated: list[int] = []
    for line in lines:
        if line.ending and not line.times:  # it takes the place of the first ending
            continue
        repeated = [len(line.bars)] if line.starts_repeat else [*repeated, len(line.bars)]
        lengths += [len(line.bars), *repeated * (line.times - 1)]
        if line.times and repeated == [BARS_IN_A_LINE // 2]:  # two playings fill a line
            pairs, odd = divmod(line.times, 2)
            lengths[-line.times :] = [BARS_IN_A_LINE] * pairs + repeated * odd
    return lengths
