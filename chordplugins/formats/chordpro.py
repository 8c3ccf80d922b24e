"""The chord chart as a ChordPro song, whose bars are a grid."""

from collections.abc import Iterator
from itertools import groupby

from chordplugins.analysis import Analysis
from chordplugins.formats.heading import clock, describe_rhythm, title_line, usual_tempo
from chordplugins.formats.options import Options
from chordplugins.formats.sheet import BARS_IN_A_LINE, BarLine, FreeLine, Sheet

# ChordPro has no escapes that all its readers know. Braces would end the directive, and angle
# brackets would be taken for markup.
_DISARMED = str.maketrans("{}<>\\", "()‹›/")


def write(analysis: Analysis, options: Options) -> bytes:
    sheet = Sheet(analysis, options)
    rows = [_directive("title", title_line(analysis, options).translate(_DISARMED) or "Untitled")]
    if sheet.passages:
        rows.append(_directive("time", f"{sheet.metre}/4"))
        rows.append(_directive("tempo", usual_tempo(sheet.passages)))
    else:
        rows.append(_directive("comment", describe_rhythm(analysis)[0]))
    if options.capo:
        rows.append(_directive("capo", options.capo))
    for key, in_key in groupby(sheet.lines, lambda line: line.key):
        rows.append(_directive("key", key.transpose(-options.capo).symbol))
        for _, alike in groupby(in_key, type):
            rows += ["", *_section(list(alike))]
    return "".join(f"{row}\n" for row in rows).encode()


def _section(lines: list[BarLine | FreeLine]) -> Iterator[str]:
    for line in lines:
        if isinstance(line, FreeLine):
            yield "   ".join(f"[{name}]{clock(time)}" for time, name in line.chords)
    if grid := [line.bars for line in lines if isinstance(line, BarLine)]:
        beats = max(len(bar) for bars in grid for bar in bars)
        yield _directive("start_of_grid", f"{BARS_IN_A_LINE}x{beats}")
        yield from (f"| {' | '.join(' '.join(bar) for bar in bars)} |" for bars in grid)
        yield "{end_of_grid}"


def _directive(name: str, value: object) -> str:
    return f"{{{name}: {value}}}"
