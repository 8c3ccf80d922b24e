"""ChordPro: verses and choruses with inline chords; or, without lyrics, the chart's grids."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import groupby

from chordplugins.charts.chart import Chart, Line
from chordplugins.charts.heading import opening_tempo
from chordplugins.charts.layout.folding import BARS_IN_A_LINE
from chordplugins.charts.song_sheet import NOT_PLACED, Block, SungLine, build_sheet
from chordplugins.charts.writers import chordpro
from chordplugins.charts.writers.chordpro import Namer, directive, label_text, passage_rows
from chordplugins.harmony import Key

# ChordPro has no escapes that all its readers know, so its own signs become their wide twins.
_DISARMED = str.maketrans("[]{}<>\\", "［］｛｝＜＞＼")
_ENVIRONMENTS = {
    "chorus": r"(final |last )?(chorus|refr|coro|estribillo|ritornello|припев)",
    "bridge": r"bridge|pont|puente|бридж",
}


def write(chart: Chart) -> bytes:
    if chart.lyrics is None:
        return chordpro.write(chart)
    rows = list(chordpro.heading_rows(chart.heading, opening_tempo(chart)))
    if not chart.lyrics.is_timed:
        rows.append(directive("comment", f"The words were {NOT_PLACED}"))
    rows += _song_rows(chart, chordpro.namer(chart))
    return "".join(f"{row}\n" for row in rows).encode()


def _song_rows(chart: Chart, name: Namer) -> Iterator[str]:
    key = chart.bars[0].key if chart.bars else None
    if key:
        yield directive("key", key.symbol)

    def key_change(new: Key) -> list[str]:
        nonlocal key
        is_new, key = new != key, new
        return [directive("key", new.symbol)] if is_new else []

    label = ""
    for block in build_sheet(chart):
        yield ""
        if block.bars:
            yield from _passage(block, name, key_change)
            continue
        label = block.label or label
        kinds = (kind for kind, names in _ENVIRONMENTS.items() if re.match(names, label.lower()))
        kind = next(kinds, "verse")
        opening = f"start_of_{kind}"
        yield directive(opening, label_text(block.label)) if block.label else f"{{{opening}}}"
        for line in block.lines:
            yield from key_change(line.chords[0].key) if line.chords else ()
            if not line.paced.line.is_placed and chart.lyrics and chart.lyrics.is_timed:
                yield directive("comment", f"The next line was {NOT_PLACED}")
            yield _inline(line, name)
        yield f"{{end_of_{kind}}}"


def _passage(block: Block, name: Namer, key_change: Callable[[Key], list[str]]) -> Iterator[str]:
    label = label_text(block.label)
    for (key, _), run in groupby(block.bars, lambda bar: (bar.heard.key, bool(bar.heard.metre))):
        bars = list(run)
        rows = (bars[i : i + BARS_IN_A_LINE] for i in range(0, len(bars), BARS_IN_A_LINE))
        lines = [Line(tuple(bar.heard for bar in row), row[0].start) for row in rows]
        yield from key_change(key)
        yield from passage_rows(lines, label, name)
        label = ""


def _inline(line: SungLine, name: Namer) -> str:
    row = ""
    for chord, text in line.pieces():
        written = f"[{name(chord.symbol.chord, chord.key)}]" if chord else ""
        if chord and chord.place < 0:
            written += " "
        elif chord and chord.place == len(line.paced.line.text):
            written = f" {written}"
        row += written + text.translate(_DISARMED)
    # Some readers take a sharp for a comment even after a chord.
    return re.sub(r"^((?:\[[^\]]*\] ?)*)#", r"\1＃", row)
