"""A chart in plain text, for a terminal or a printed page of 80 columns."""

from __future__ import annotations

from collections.abc import Iterator

from chordplugins.charts.chart import Bar, Chart, Heading, Line, Section
from chordplugins.charts.heading import clock, describe_pitch, describe_rhythm, remarks
from chordplugins.charts.wording import REMARKS, cells, ending_name
from chordplugins.harmony import Key

_PAGE_WIDTH = 80
# Four of the widest bars fill the page. A fuller bar pushes only its own line.
_NARROWEST_BAR, _WIDEST_BAR = 7, 15


def write(chart: Chart) -> bytes:
    heading = chart.heading
    rows = [" - ".join(filter(None, [heading.title, heading.artist]))]
    if heading.key:
        rows += [*_heading_rows(heading, heading.key), "", *_Body(chart).rows()]
    else:
        rows.append("No chords")
    return "".join(f"{row.rstrip()}\n" for row in (rows if rows[0] else rows[1:])).encode()


def _heading_rows(heading: Heading, key: Key) -> Iterator[str]:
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
        lines = [line for section in chart.sections for line in section.lines]
        self._bar_width = _width([text for line in lines for text in _bar_texts(line)])
        self._free_width = _width([self._timed(bar) for bar in chart.bars if not bar.metre])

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
        for line in section.lines:
            if changes := self._changes(line.bars[0]):
                yield from ["", *changes]
            yield self._line(line, section)

    def _changes(self, bar: Bar, tempo: int | None = None) -> list[str]:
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

    def _line(self, line: Line, section: Section) -> str:
        time = f"{clock(line.start):>5}"
        if section.kind == "free":
            return "  ".join(self._timed(bar).ljust(self._free_width) for bar in line.bars)
        if section.kind == "upbeat":
            return f"{time}   {' '.join(cells(line.bars[0]))}  ({REMARKS['upbeat']})"
        if section.kind == "bars":
            aligned = time + _bars(line, self._bar_width)
            return aligned if len(aligned) <= _PAGE_WIDTH else time + _bars(line, 0)
        names = "  ".join(bar.symbols[0].name for bar in line.bars)
        if section.kind == "close" and len(section.lines[0].bars) == 1:
            return f"{time} {names}  (last chord)"
        return f"{time}   {names}  ({REMARKS[section.kind]})"

    def _timed(self, bar: Bar) -> str:
        return f"{clock(self._starts[bar.number]):>5} {bar.symbols[0].name}"


def _stand_apart(before: Section, section: Section) -> bool:
    if before.kind in ("upbeat", "opening"):
        return bool(section.label)
    if section.kind == "close":
        return False
    return bool(before.lines or not section.recall)


def _width(texts: list[str]) -> int:
    return min(max([_NARROWEST_BAR, *map(len, texts)]), _WIDEST_BAR)


def _bars(line: Line, width: int) -> str:
    texts = [f" {text.ljust(width)} " for text in _bar_texts(line)]
    if line.starts_repeat:  # the dots of a repeat sign take their room from the bar
        texts[0] = texts[0][1:].ljust(width + 2)
    if line.times:
        texts[-1] = f"{texts[-1].rstrip().ljust(width)} :"
    count = f" x{line.times}" if line.times > 2 and not line.ending else ""
    return f" {' ' * line.indent * (width + 3)}|{'|'.join(texts)}|{count}"


def _bar_texts(line: Line) -> list[str]:
    if not line.bars[0].metre or line.bars[0].is_upbeat:
        return []
    texts = [_bar_text(bar) for bar in line.bars]
    if line.ending:
        texts[line.ending_start] = f"{ending_name(line.ending)} {texts[line.ending_start]}"
    if line.starts_repeat:
        texts[0] = f": {texts[0]}"
    return texts


def _bar_text(bar: Bar) -> str:
    text = " ".join(cells(bar)) if bar.symbols[1:] else bar.symbols[0].name
    return text if bar.metre == bar.usual_metre else f"({bar.metre}) {text}"
