"""A chart's chords in time, for *Now* and *Next*: just those that its bars show."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from chordplugins.charts.chart import Chart, Symbol
from chordplugins.harmony import NO_CHORD, Key

_SILENCE = Symbol(0, NO_CHORD, "")


class Change(NamedTuple):
    """A chord that is ``written`` on the beat at one time, and may ``start`` a little off it.

    A silence between the bars, or after them, is a change too, though it is not ``in_a_bar``.
    """

    start: float
    written: float
    symbol: Symbol
    key: Key
    in_a_bar: bool = True


def chord_changes(chart: Chart) -> list[Change]:
    """From time 0 on, in a chart that is written out. A new key or doubt is a change too."""
    first, *others = _symbols(chart)
    changes = [first._replace(start=0.0)]
    for each in others:
        last = changes[-1]
        if _reading(each) != _reading(last):
            is_struck = each.start > last.start and each.symbol.chord != last.symbol.chord
            start = each.start if is_struck else max(each.written, last.start)
            changes.append(each._replace(start=start))
    return changes


def _reading(change: Change) -> tuple[object, ...]:
    return change.symbol.chord, change.symbol.confidence, change.key


def _symbols(chart: Chart) -> Iterator[Change]:
    end = None
    for played in chart.played:
        if played.bar is not None:
            bar = chart.bars[played.bar]
            yield from _silence(chart, end or 0.0, played.start)
            for symbol in bar.symbols:
                yield Change(symbol.start, played.times[symbol.beat], symbol, bar.key)
            end = played.end
    if end is None:
        yield Change(0.0, 0.0, _SILENCE, chart.chords[0].key, in_a_bar=False)
    else:
        yield from _silence(chart, end, chart.duration)


def _silence(chart: Chart, start: float, end: float) -> Iterator[Change]:
    """Where no bar is written, the last chord lasts until there is none."""
    for timed in chart.chords if start < end else ():
        if timed.chord == NO_CHORD and timed.start < end and timed.end > start:
            yield Change(timed.start, max(timed.start, start), _SILENCE, timed.key, in_a_bar=False)
            return
