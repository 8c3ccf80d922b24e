"""A song's data for the page's script, as values for JSON. Times are in seconds."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from chordplugins.charts import (
    DOUBTFUL_BELOW,
    Chart,
    Heading,
    Line,
    Section,
    Symbol,
    WrittenBar,
    write_out,
)
from chordplugins.charts.heading import close_calls, describe_rhythm, describe_tuning
from chordplugins.charts.page.chord_book import ChordBook, Json, key_names
from chordplugins.charts.page.chord_changes import chord_changes
from chordplugins.charts.page.lyrics_content import lyrics_content
from chordplugins.charts.wording import REMARKS, ending_name
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.guitar import suggest_capo

_MOST_ALTERNATIVES = 3
_LEAST_PROBABILITY = 0.03


class Settings(NamedTuple):
    """How a page opens: semitones up, a capo's fret, and the notation of the names."""

    transpose: int = 0
    capo: int = 0
    notation: str = "leadsheet"


def page_content(chart: Chart, settings: Settings) -> Json:
    """Describe a song for the page.

    Parameters
    ----------
    chart
        As it is printed, but neither transposed nor with a capo.
    settings
        How the page opens.

    Returns
    -------
    dict
        ``heard`` has the chart's chords at their own times, and ``played`` the times of every bar.
    """
    book, heading, on_screen = ChordBook(), chart.heading, write_out(chart)
    changes = chord_changes(on_screen)
    ends = [*(change.start for change in changes[1:]), chart.duration]
    heard = [
        {"start": change.start, "end": end, "written": change.written, "inABar": change.in_a_bar}
        | _chord(book, change.symbol, change.key)
        for change, end in zip(changes, ends, strict=True)
    ]
    played = [
        {
            "times": bar.times,
            "firstBeat": bar.first_beat if bar.heard.metre else None,
            "beatsInMetre": bar.heard.metre.beats if bar.heard.metre else None,
            "written": bar.bar,
        }
        for bar in on_screen.played
    ]
    return {
        "title": heading.title or "Chords",
        "artist": heading.artist,
        "duration": chart.duration,
        "key": key_names(heading.key) if heading.key else None,
        "facts": _facts(heading),
        "remarks": close_calls(heading),
        "tunings": [{"start": tuning.start, "hz": tuning.hz} for tuning in heading.tunings],
        "suggestedCapos": _suggested_capos(chart),
        "doubtfulBelow": DOUBTFUL_BELOW,
        "settings": settings._asdict(),
        "heard": heard,
        "played": played,
        "onScreen": _Sheet(on_screen, book).sections(),
        "onPaper": _Sheet(chart, book).sections(),
        "lyrics": lyrics_content(chart, book),
        "chords": book.chords,
        "shapes": book.shapes,
    }


def _facts(heading: Heading) -> list[Json]:
    tuning = describe_tuning(heading)
    if heading.tunings and not tuning:
        tuning = f"Tuning: A = {heading.tunings[0].hz:.0f} Hz"
    facts = (text.rpartition(": ") for text in [*describe_rhythm(heading), tuning] if text)
    return [{"term": term or "Tempo", "value": value} for term, _, value in facts]


def _suggested_capos(chart: Chart) -> list[int]:
    """For each semitone that the song may be moved up."""
    seconds: dict[Chord, float] = defaultdict(float)
    for heard in chart.chords:
        seconds[heard.chord] += heard.end - heard.start
    return [
        suggest_capo({chord.transpose(shift): length for chord, length in seconds.items()})
        for shift in range(12)
    ]


def _chord(book: ChordBook, symbol: Symbol, key: Key) -> Json:
    """Its number in the ``book``; and if it is doubtful, what else it may be."""
    described: Json = {"chord": book.add(symbol.chord, key)}
    if symbol.is_doubtful and symbol.chord.root is not None:
        others = [
            {"chord": book.mention(other.chord, key), "probability": other.probability}
            for other in symbol.alternatives[:_MOST_ALTERNATIVES]
            if _LEAST_PROBABILITY <= other.probability <= 1
        ]
        described["doubt"] = {"confidence": symbol.confidence, "alternatives": others}
    return described


class _Sheet:
    """A chart's sections, with each change of key or metre marked where it comes."""

    def __init__(self, chart: Chart, book: ChordBook) -> None:
        self._chart, self._book = chart, book
        self._starts = {played.bar: played.start for played in reversed(chart.played)}
        self._key = chart.heading.key
        self._metre = next(iter(chart.heading.metres), None)

    def sections(self) -> list[Json]:
        return [self._section(section) for section in self._chart.sections]

    def _section(self, section: Section) -> Json:
        recall = section.recall
        recalled = [self._line(line) for line in recall.lines] if recall else []
        return {
            "kind": section.kind,
            "label": section.label,
            "remark": REMARKS.get(section.kind, "") if self._chart.heading.metres else "",
            "start": section.start,
            "end": section.end,
            "tempo": section.new_tempo,
            "recall": recall and {"words": recall.words, "key": recalled[0]["key"]},
            "lines": [self._line(line) for line in section.lines],
        }

    def _line(self, line: Line) -> Json:
        key, key_before = line.bars[0].key, self._key
        self._key = key
        ending = (
            {"name": ending_name(line.ending), "bar": line.ending_start} if line.ending else None
        )
        return {
            "key": None if key == key_before else key_names(key),
            "startsRepeat": line.starts_repeat,
            "times": line.times,
            "ending": ending,
            "indent": line.indent,
            "bars": [self._bar(bar) for bar in line.bars],
        }

    def _bar(self, bar: WrittenBar) -> Json:
        is_new_metre = bar.metre is not None and bar.metre != self._metre
        self._metre = bar.metre or self._metre
        symbols = [{"beat": each.beat} | _chord(self._book, each, bar.key) for each in bar.symbols]
        return {
            "number": bar.number,
            "start": self._starts[bar.number],
            "beats": bar.beats if bar.metre else None,
            "metre": str(bar.metre) if is_new_metre else None,
            "symbols": symbols,
        }
