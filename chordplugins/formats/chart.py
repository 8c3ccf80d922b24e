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
    texts = [_texts(line, sheet.metre) for line in sheet.lines]
    width = min(max(_NARROWEST_BAR, *(len(text) for row in texts for text in row)), _WIDEST_BAR)
    before = None
    for line, row in zip(sheet.lines, texts, strict=True):
        free = isinstance(line, FreeLine)
        new_key = before is not None and line.key != before.key
        if before is not None and (new_key or type(line) is not type(before)):
            yield ""
        if new_key:
            shapes = f" (shapes in {line.key.transpose(-capo)})" if capo else ""
            yield f"Key: {line.key}{shapes}"
        if free and sheet.passages and not isinstance(before, FreeLine):
            yield "No steady beat:"
        padded = [text.ljust(width) for text in row]
        if isinstance(line, FreeLine):
            yield "  ".join(padded)
        elif line.upbeat:
            yield f"{clock(line.start):>5}   {row[0]}  (upbeat)"
        else:
            yield f"{clock(line.start):>5} | {' | '.join(padded)} |"
        before = line


def _texts(line: BarLine | FreeLine, metre: int | None) -> list[str]:
    if isinstance(line, FreeLine):
        return [f"{clock(time):>5} {name}" for time, name in line.chords]
    return [" ".join(bar) if line.upbeat else _bar_text(bar, metre) for bar in line.bars]


def _bar_text(cells: list[str], metre: int | None) -> str:
    text = cells[0] if set(cells[1:]) <= {HELD} else " ".join(cells)
    return text if len(cells) == metre else f"({len(cells)}/4) {text}"
