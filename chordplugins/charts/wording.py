"""Signs and words that several writers of a chart share."""

from __future__ import annotations

from collections.abc import Callable

from chordplugins.charts.chart import Symbol, WrittenBar

#: Stands for a beat on which the chord goes on.
HELD = "."
#: What is said of each kind of section that is not plain bars.
REMARKS = {"upbeat": "upbeat", "free": "no steady beat", "opening": "freely", "close": "freely"}


def cells(bar: WrittenBar, name: Callable[[Symbol], str] = lambda symbol: symbol.name) -> list[str]:
    """A chord's name or `HELD` for every beat."""
    names = {symbol.beat: name(symbol) for symbol in bar.symbols}
    return [names.get(beat, HELD) for beat in range(bar.beats)]


def ending_name(passes: tuple[int, ...]) -> str:
    """As it stands under the bracket: ``2.``, or ``1-3.`` for several passes."""
    return f"{passes[0]}-{passes[-1]}." if passes[1:] else f"{passes[0]}."
