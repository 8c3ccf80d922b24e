"""A singer's sheet in plain text: each chord over its word."""

from __future__ import annotations

from collections.abc import Iterator

from chordplugins.charts.chart import Chart, PlayedBar
from chordplugins.charts.layout.folding import BARS_IN_A_LINE
from chordplugins.charts.song_sheet import NOT_PLACED, SungLine, build_sheet
from chordplugins.charts.writers.plain_text import bar_text, heading_rows
from chordplugins.lyrics.syllables import is_right_to_left, is_wide, width

_LEFT_TO_RIGHT, _RIGHT_TO_LEFT = "\u200e", "\u200f"
_NARROWEST_BAR = 5


def write(chart: Chart) -> bytes:
    heading = chart.heading
    title = " - ".join(filter(None, [heading.title, heading.artist]))
    rows = [title] if title else []
    rows += heading_rows(heading, heading.key) if heading.key else ["No chords"]
    for block in build_sheet(chart):
        rows += ["", f"[{block.label}]"] if block.label else [""]
        rows += _bar_rows(block.bars)
        for line in block.lines:
            *chords, words = _line_rows(line)
            rows += [*chords, words if line.paced.line.is_placed else f"{words}  ({NOT_PLACED})"]
    return "".join(f"{row.rstrip()}\n" for row in rows).encode()


def _bar_rows(bars: tuple[PlayedBar, ...]) -> Iterator[str]:
    texts = [bar_text(bar.heard) for bar in bars]
    columns = [texts[column::BARS_IN_A_LINE] for column in range(BARS_IN_A_LINE)]
    widths = [max([_NARROWEST_BAR, *map(len, column)]) for column in columns]
    for first in range(0, len(texts), BARS_IN_A_LINE):
        yield f"| {' | '.join(map(str.ljust, texts[first:], widths))} |"


def _line_rows(line: SungLine) -> list[str]:
    text = line.paced.line.text
    if not line.chords:
        return [text]
    if is_right_to_left(text):
        return [_inline(line)]
    chords = words = ""
    for chord, piece in line.pieces():
        if chords and (lack := width(chords) + 1 - width(words)) > 0:
            words += _filler(words, piece) * lack
        if chord:
            is_after_words = chord.place == len(text) and words.endswith(text[-1])
            chords += " " * (width(words) + is_after_words - width(chords)) + chord.symbol.name
        words += piece
    return [chords, words]


def _filler(before: str, after: str) -> str:
    """What makes room for a long chord name: hyphens within a word, and else spaces."""
    joint = before[-1:] + after[:1]
    return "-" if len(joint) == 2 and joint.isalpha() and not is_wide(joint[0]) else " "


def _inline(line: SungLine) -> str:
    """Programs differ in how they turn such a line round, so only a chord inside it stays put."""
    return _RIGHT_TO_LEFT + "".join(
        f"{_LEFT_TO_RIGHT}[{chord.symbol.name}]{_RIGHT_TO_LEFT}{piece}" if chord else piece
        for chord, piece in line.pieces()
    )
