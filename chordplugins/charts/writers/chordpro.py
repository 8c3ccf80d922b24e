"""A chart as a ChordPro song: each section is a labelled grid of bars."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from chordplugins.charts.chart import Chart, Heading, Line, Section, WrittenBar
from chordplugins.charts.heading import describe_rhythm, opening_tempo, remarks
from chordplugins.charts.layout.folding import BARS_IN_A_LINE
from chordplugins.charts.wording import REMARKS, cells
from chordplugins.harmony import PITCH_NAMES, Chord, Key
from chordplugins.harmony.notation import nashville_parts, write_chord
from chordplugins.harmony.pitch import pitch_class
from chordplugins.harmony.symbols import read_symbol
from chordplugins.rhythm.time_signature import TimeSignature

# ChordPro has no escapes that all its readers know. Braces would end the directive, and angle
# brackets would be taken for markup.
_DISARMED = str.maketrans("{}<>\\", "()‹›/")
# In a comment, square brackets hold a chord; in a label, an equals sign sets a property.
_DISARMED_IN_LABELS = str.maketrans("[]=", "()-")
#: What may follow a root for ChordPro's strict parser, which knows no brackets.
STRICT_SYMBOLS = (
    *("", "m", "5", "dim", "aug", "sus4", "sus2", "6", "m6", "7", "maj7", "m7", "mmaj7", "dim7"),
    *("m7b5", "9", "maj9", "m9", "mmaj9", "11", "m11", "13", "maj13", "m13", "69", "m69"),
    *("add9", "add2", "add4", "add11", "madd9", "m#5", "7sus4", "7sus2", "9sus", "13sus4"),
    *("6sus4", "6sus2", "maj7sus4", "maj7sus2", "7#5", "7b5", "7b9", "7#9", "7#11", "7b13"),
    *("7add11", "7b9#5", "7#9#5", "7b9b5", "7#9b5", "7b9#11", "7#9#11", "7b9b13", "7b9sus"),
    *("9#5", "9b5", "9#11", "13b9", "13#9", "13#11", "maj7#5", "maj7#11", "maj9#11"),
)
_LETTERS_IN_A_CELL = 4
_UNKNOWN_NOTES = ("Cb", "Fb", "E#", "B#")

Namer = Callable[[Chord, Key], str]


def write(chart: Chart) -> bytes:
    tempo = opening_tempo(chart)
    name = namer(chart)
    rows = list(heading_rows(chart.heading, tempo))
    key, metre = None, next(iter(chart.heading.metres), None)
    for section in chart.sections:
        remark = REMARKS.get(section.kind, "").capitalize() if chart.heading.metres else ""
        blocks: list[list[Line]] = [[]] if section.recall else []
        blocks += [list(lines) for _, lines in groupby(section.lines, _signs)]
        for index, lines in enumerate(blocks):
            new_key, new_metre = _signs((lines or section.written_out)[0])
            if key is None:
                rows.append(directive("key", new_key.symbol))
            rows.append("")
            if key and new_key != key:
                rows.append(directive("key", new_key.symbol))
            if new_metre and new_metre != metre:
                rows.append(directive("time", new_metre))
            if section.new_tempo not in (None, tempo):
                tempo = section.new_tempo
                rows.append(directive("tempo", tempo))
            key, metre = new_key, new_metre or metre
            rows += _block(section, lines, remark, name, is_first=index == 0)
    return "".join(f"{row}\n" for row in rows).encode()


def namer(chart: Chart) -> Namer:
    return strict_number if chart.notation == "nashville" else strict_name


def heading_rows(heading: Heading, tempo: int | None) -> Iterator[str]:
    yield directive("title", heading.title or "Untitled")
    if heading.artist:
        yield directive("artist", heading.artist)
    if heading.metres:
        yield directive("time", heading.metres[0])
        yield directive("tempo", tempo)
    else:
        yield directive("comment", describe_rhythm(heading)[0])
    if heading.capo:
        yield directive("capo", heading.capo)
    yield from (directive("comment", remark) for remark in remarks(heading))


def _signs(line: Line) -> tuple[Key, TimeSignature | None]:
    return line.bars[0].key, line.bars[0].usual_metre


def _block(
    section: Section, lines: Sequence[Line], remark: str, name: Namer, is_first: bool
) -> Iterator[str]:
    """Write ``lines``, which share a key and a metre. With none, write the section's "as A"."""
    label = label_text(section.label or remark) if is_first else ""
    if section.recall and not lines:
        words = label_text(section.recall.words)
        then = ", then" if section.lines else ""
        yield directive("comment", f"{label}: {words}{then}")
    else:
        yield from passage_rows(lines, label, name)


def label_text(label: str) -> str:
    return label.translate(_DISARMED_IN_LABELS)


def passage_rows(lines: Sequence[Line], label: str, name: Namer) -> Iterator[str]:
    """A grid; or, where there is no steady beat, a verse of chords alone."""
    if lines[0].bars[0].metre:
        beats = max(bar.beats for line in lines for bar in line.bars)
        bars = max(BARS_IN_A_LINE, *(line.indent + len(line.bars) for line in lines))
        longest = max(len(_margin_note(line)) for line in lines)
        margin = f"+{max(2, -(-longest // _LETTERS_IN_A_CELL))}" if longest else ""
        yield directive("start_of_grid", f"{bars}x{beats}{margin} {label}")
        yield from (_grid_row(line, name) for line in lines)
        yield "{end_of_grid}"
    else:
        yield directive("start_of_verse", label) if label else "{start_of_verse}"
        for line in lines:
            yield " ".join(f"[{_cells(bar, name)}]" for bar in line.bars)
        yield "{end_of_verse}"


def _grid_row(line: Line, name: Namer) -> str:
    bar_lines = ["|"] * (len(line.bars) + 1)
    if line.ending:
        bar_lines[line.ending_start] = f"|{line.ending[0]}" + (">" if line.indent else "")
    if line.starts_repeat:
        bar_lines[0] = "|:"
    if line.times:
        bar_lines[-1] = ":|"
    texts = [*(_cells(bar, name) for bar in line.bars), _margin_note(line)]
    return " ".join(f"{sign} {text}" for sign, text in zip(bar_lines, texts, strict=True)).rstrip()


def _margin_note(line: Line) -> str:
    odd = dict.fromkeys(f"({bar.metre})" for bar in line.bars if bar.metre != bar.usual_metre)
    notes = [*odd, f"x{line.times}"] if line.times > 2 else [*odd]
    if line.ending[1:]:  # its bar line takes one number only
        notes.append(f"(ending {line.ending[0]}-{line.ending[-1]})")
    return " ".join(notes)


def _cells(bar: WrittenBar, name: Namer) -> str:
    return " ".join(cells(bar, lambda symbol: name(symbol.chord, bar.key)))


@lru_cache(maxsize=1024)
def strict_name(chord: Chord, key: Key) -> str:
    """Name ``chord`` so that ChordPro can transpose it, by the nearest of `STRICT_SYMBOLS`."""
    if chord.root is None:
        return "N.C."
    root = _known_note(key.note_name(chord.root, chord.triad))
    bass = ""
    if chord.bass:
        bass = "/" + _known_note(write_chord(chord, key, "leadsheet").rpartition("/")[2])
    if chord.degrees == ("1",) and not bass:
        return f"/{root}"  # a bass note under no chord
    return root + _strict_symbol(chord) + bass


@lru_cache(maxsize=1024)
def strict_number(chord: Chord, key: Key) -> str:
    """A Nashville number as ChordPro reads one, with no brackets: ``57`` is a seventh on 5."""
    root, _, bass = nashville_parts(chord, key)
    if chord.root is None:
        return "N.C."
    if chord.degrees == ("1",) and not bass:
        return f"/{root}"
    return root + _strict_symbol(chord) + bass


def _strict_symbol(chord: Chord) -> str:
    degrees = set(chord.degrees)

    def distance(symbol: str) -> int:
        own = set(Chord(0, read_symbol(symbol)).degrees)
        return len(degrees - own) + 3 * len(own - degrees - {"5"}) + len(own - degrees)

    return min(STRICT_SYMBOLS, key=distance)


def _known_note(name: str) -> str:
    return PITCH_NAMES[pitch_class(name)] if name in _UNKNOWN_NOTES or name[2:] else name


def directive(name: str, value: object) -> str:
    return f"{{{name}: {str(value).translate(_DISARMED).strip()}}}"
