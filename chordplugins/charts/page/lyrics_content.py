"""The singer's sheet for the page's script, as values for JSON."""

from __future__ import annotations

from chordplugins.charts.chart import Chart, PlayedBar
from chordplugins.charts.page.chord_book import ChordBook, Json
from chordplugins.charts.song_sheet import SetChord, SungLine, build_sheet
from chordplugins.lyrics.syllables import is_right_to_left, syllable_starts, word_starts


def lyrics_content(chart: Chart, book: ChordBook) -> list[Json] | None:
    """The stanzas and the passages without singing; None if the song has no words."""
    if chart.lyrics is None:
        return None
    return [
        {
            "label": block.label,
            "lines": [_line(line, book) for line in block.lines],
            "bars": [_bar(bar, book) for bar in block.bars],
        }
        for block in build_sheet(chart)
    ]


def _line(line: SungLine, book: ChordBook) -> Json:
    """Places count code points, as Python does, and not JavaScript's halves of them."""
    text = line.paced.line.text
    return {
        "number": line.number,
        "text": text,
        "start": line.paced.start,
        "end": line.paced.end,
        "isPlaced": line.paced.line.is_placed,
        "syllables": word_starts(text) if is_right_to_left(text) else syllable_starts(text),
        "chords": [_chord(chord, book) for chord in line.chords],
    }


def _chord(chord: SetChord, book: ChordBook) -> Json:
    return {
        "chord": book.add(chord.symbol.chord, chord.key),
        "place": chord.place,
        "start": chord.time,
        "isHeld": chord.is_held,
    }


def _bar(bar: PlayedBar, book: ChordBook) -> Json:
    chords = [
        {"chord": book.add(symbol.chord, bar.heard.key), "start": bar.times[symbol.beat]}
        for symbol in bar.heard.symbols
    ]
    return {"start": bar.start, "end": bar.end, "chords": chords}
