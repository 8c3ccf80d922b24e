"""A chart in plain text, for a terminal or a printed page of 80 columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from statistics import median_high

from chordplugins.charts.chart import Chart, Heading, Line, Section, WrittenBar
from chordplugins.charts.heading import clock, describe_pitch, describe_rhythm, remarks
from chordplugins.charts.wording import REMARKS, cells, ending_name
from chordplugins.harmony import Key

# Of 80 columns, after the time; four of the widest bars fill it.
_ROOM_FOR_BARS = 73
_NARROWEST_BAR, _WIDEST_BAR = 7, 15


def write(chart: Chart) -> bytes:
    heading = chart.heading
    rows = [" - ".join(filter(None, [heading.title, heading.artist]))]
    if heading.key:
        rows += [*heading_rows(heading, heading.key), "", *_Body(chart).rows()]
    else:
        rows.append("No chords")
    return "".join(f"{row.rstrip()}\n" for row in (rows if rows[0] else rows[1:])).encode()


def heading_rows(heading: Heading, key: Key) -> Iterator[str]:
    yield "   ".join([f"Key: {key}", *describe_rhythm(heading)])
    yield from remarks(heading)
    yield from describe_pitch(heading)
    if heading.capo:
        return
    if fret := heading.suggested_capo:
        yield f"Suggested capo: {fret}, for shapes in {key.transpose(-fret)}"
    else:
        yield "Suggested capo: none"


class _Body:
    """The sections, with each change of key or metre announced where it comes."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._key = chart.bars[0].key
        self._metre = next(iter(chart.heading.metres), None)
        self._starts = {played.bar: played.start for played in chart.played}
        lines = [line for each in chart.sections if each.kind == "bars" for line in each.lines]
        self._bar_width = _usual_width([_bar_texts(line) for line in lines])
        timed = [self._timed(bar) for bar in chart.bars if not bar.metre]
        self._free_width = _usual_width([timed] if timed else [])

    def rows(self) -> Iterator[str]:
        sections = self._chart.sections
        for before, section in zip([None, *sections], sections, strict=False):
            changes = self._changes(section.written_out[0].bars[0], section.new_tempo)
            if before and (changes or _stand_apart(before, section)):
                yield ""
            yield from changes
            yield from self._section(section)

    def _section(self, section: Section) -> Iterator[str]:
        if section.recall:
            words = section.recall.words + (", then:" if section.lines else "")
            yield f"[{section.label}] {clock(section.start)}  {words}"
            for line in section.recall.lines:
                self._changes(line.bars[0])
        elif section.label:
            yield f"[{section.label}]"
        elif section.kind == "free" and self._metre:
            yield "No steady beat:"
        widths = _column_widths(section.lines, self._bar_width)
        for line in section.lines:
            if changes := self._changes(line.bars[0]):
                yield from ["", *changes]
            yield self._line(line, section, widths)

    def _changes(self, bar: WrittenBar, tempo: int | None = None) -> list[str]:
        """A row that says what is new at ``bar``, if anything is; that is then in force."""
        news = []
        if bar.key != self._key:
            capo = self._chart.heading.capo
            shapes = f" (shapes in {bar.key})" if capo else ""
            news.append(f"Key: {bar.key.transpose(capo)}{shapes}")
        if tempo:
            news.append(f"Tempo: {tempo} bpm")
        if bar.usual_metre and bar.usual_metre != self._metre:
            news.append(f"Metre: {bar.usual_metre}")
        self._key, self._metre = bar.key, bar.usual_metre or self._metre
        return ["   ".join(news)] if news else []

    def _line(self, line: Line, section: Section, widths: list[int]) -> str:
        time = f"{clock(line.start):>5}"
        if section.kind == "free":
            return "  ".join(self._timed(bar).ljust(self._free_width) for bar in line.bars)
        if section.kind == "upbeat":
            return f"{time}   {' '.join(cells(line.bars[0]))}  ({REMARKS['upbeat']})"
        if section.kind == "bars":
            return f"{time} {_bars(line, widths)}"
        names = "  ".join(bar.symbols[0].name for bar in line.bars)
        if section.kind == "close" and len(section.lines[0].bars) == 1:
            return f"{time} {names}  (last chord)"
        return f"{time}   {names}  ({REMARKS[section.kind]})"

    def _timed(self, bar: WrittenBar) -> str:
        return f"{clock(self._starts[bar.number]):>5} {bar.symbols[0].name}"


def _stand_apart(before: Section, section: Section) -> bool:
    if before.kind in ("upbeat", "opening"):
        return bool(section.label)
    if section.kind == "close":
        return False
    return bool(before.lines or not section.recall)


def _usual_width(lines: list[list[str]]) -> int:
    """A width that suits the bars of most lines. A fuller bar widens only its own column."""
    widest = [max(map(len, texts)) for texts in lines]
    return min(max(median_high(widest or [0]), _NARROWEST_BAR), _WIDEST_BAR)


def _column_widths(lines: Sequence[Line], usual: int) -> list[int]:
    """At least the ``usual`` width, if the page has room for that."""
    rows = [[""] * line.indent + _bar_texts(line) for line in lines]
    needed = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    for least in range(usual, 0, -1):
        widths = [max(width, least) for width in needed]
        if sum(widths) + len(" | ") * len(widths) <= _ROOM_FOR_BARS:
            return widths
    return needed


def _bars(line: Line, widths: list[int]) -> str:
    own = widths[line.indent :]
    texts = [f" {text.ljust(width)} " for text, width in zip(_bar_texts(line), own, strict=False)]
    if line.starts_repeat:  # the dots of a repeat sign take their room from the bar
        texts[0] = f"{texts[0][1:]} "
    if line.times:
        texts[-1] = f"{texts[-1][:-2]} :"
    margin = " " * sum(width + len(" | ") for width in widths[: line.indent])
    count = f" x{line.times}" if line.times > 2 and not line.ending else ""
    return f"{margin}|{'|'.join(texts)}|{count}"


def _bar_texts(line: Line) -> list[str]:
    texts = [bar_text(bar) for bar in line.bars]
    if line.ending:
        texts[line.ending_start] = f"{ending_name(line.ending)} {texts[line.ending_start]}"
    if line.starts_repeat:
        texts[0] = f": {texts[0]}"
    if line.times:
        texts[-1] += " "
    return texts


def bar_text(bar: WrittenBar) -> str:
    text = " ".join(cells(bar)) if bar.symbols[1:] else bar.symbols[0].name
    return text if bar.metre == bar.usual_metre else f"({bar.metre}) {text}"
