"""A chord chart in plain text: four bars to a line, under the key, the tempo and the metre."""

from collections.abc import Iterator

from chordplugins.analysis import Analysis
from chordplugins.formats.heading import clock, describe_rhythm, player_notation, title_line
from chordplugins.formats.options import Options
from chordplugins.formats.sheet import HELD, BarLine, FreeLine, Sheet
from chordplugins.harmony import Key
from chordplugins.harmony.guitar import suggest_capo

# Four of the widest bars fill 80 columns. A fuller bar pushes only its own line.
_NARROWEST_BAR, _WIDEST_BAR = 7, 15


def write(analysis: Analysis, options: Options) -> bytes:
    sheet = Sheet(analysis, options, player_notation(analysis))
    title = title_line(analysis, options)
    rows = [title] if title else []
    if sheet.lines:
        key = sheet.lines[0].key
        rows.append("   ".join([f"Key: {key}", *describe_rhythm(analysis)]))
        if options.transpose:
            rows.append(
                f"Transposed {options.transpose:+} from {key.transpose(-options.transpose)}"
            )
        rows += [*_capo_rows(sheet, key, options.capo), "", *_body(sheet, options.capo)]
    else:
        rows.append("No chords")
    return "".join(f"{row.rstrip()}\n" for row in rows).encode()


def _capo_rows(sheet: Sheet, key: Key, capo: int) -> Iterator[str]:
    if capo:
        yield f"Capo {capo}: the chords are shapes in {key.transpose(-capo)}"
    elif fret := suggest_capo(sheet.seconds_by_chord):
        yield f"Suggested capo: {fret}, for shapes in {key.transpose(-fret)}"
    else:
        yield "Suggested capo: none"


def _body(sheet: Sheet, capo: int) -> Iterator[str]:
    widths = {kind: _column_width(sheet, kind) for kind in (BarLine, FreeLine)}
    for before, line in zip([None, *sheet.lines], sheet.lines, strict=False):
        if isinstance(before, BarLine) and _is_one_chord(line) and line is sheet.lines[-1]:
            yield f"{_texts(line, sheet.metre)[0]}  (last chord)"
            continue
        if before and (line.key != before.key or type(line) is not type(before)):
            yield ""
        if before and line.key != before.key:
            yield f"Key: {line.key}" + f" (shapes in {line.key.transpose(-capo)})" * bool(capo)
        if sheet.passages and isinstance(line, FreeLine) and not isinstance(before, FreeLine):
            yield "No steady beat:"
        yield _row(line, sheet.metre, widths[type(line)])


def _column_width(sheet: Sheet, kind: type) -> int:
    lines = (line for line in sheet.lines if type(line) is kind)
    lengths = [len(text) for line in lines for text in _texts(line, sheet.metre)]
    return min(max([_NARROWEST_BAR, *lengths]), _WIDEST_BAR)


def _is_one_chord(line: BarLine | FreeLine) -> bool:
    return isinstance(line, FreeLine) and len(line.chords) == 1


def _row(line: BarLine | FreeLine, metre: int | None, width: int) -> str:
    texts = _texts(line, metre)
    if isinstance(line, FreeLine):
        return "  ".join(text.ljust(width) for text in texts)
    if line.upbeat:
        return f"{clock(line.start):>5}   {texts[0]}  (upbeat)"
    return f"{clock(line.start):>5} | {' | '.join(text.ljust(width) for text in texts)} |"


def _texts(line: BarLine | FreeLine, metre: int | None) -> list[str]:
    if isinstance(line, FreeLine):
        return [f"{clock(time):>5} {name}" for time, name in line.chords]
    return [" ".join(bar) if line.upbeat else _bar_text(bar, metre) for bar in line.bars]


def _bar_text(cells: list[str], metre: int | None) -> str:
    text = cells[0] if set(cells[1:]) <= {HELD} else " ".join(cells)
    return text if len(cells) == metre else f"({len(cells)}/4) {text}"
