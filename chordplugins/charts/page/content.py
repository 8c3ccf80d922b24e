"""A song's data for the page's script, as values for JSON. Times are in seconds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from chordplugins.charts.chart import DOUBTFUL_BELOW, Bar, Chart, Heading, Line, Section
from chordplugins.charts.heading import describe_rhythm, describe_tuning, remarks
from chordplugins.charts.page.chord_book import ChordBook, Json, key_names
from chordplugins.charts.wording import REMARKS, ending_name
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.guitar import suggest_capo

_MOST_ALTERNATIVES = 3
_LEAST_PROBABILITY = 0.03


class Settings(NamedTuple):
    """How a page opens: semitones up, a capo's fret, and ``leadsheet`` or ``roman`` names."""

    transpose: int = 0
    capo: int = 0
    notation: str = "leadsheet"


def page_content(on_screen: Chart, on_paper: Chart, settings: Settings) -> Json:
    """``heard`` has the chords at their own times, and ``played`` the times of every bar."""
    book, heading = ChordBook(), on_screen.heading
    heard = [
        {"start": each.start, "end": each.end}
        | _chord(book, each.chord, each.key, each.confidence, each.alternatives)
        for each in on_screen.chords
    ]
    played = [
        {
            "times": bar.times,
            "firstBeat": bar.first_beat if bar.heard.metre else None,
            "written": bar.bar,
        }
        for bar in on_screen.played
    ]
    return {
        "title": heading.title or "Chords",
        "artist": heading.artist,
        "duration": on_screen.duration,
        "key": key_names(heading.key) if heading.key else None,
        "facts": _facts(heading),
        "remarks": _close_calls(heading),
        "tunings": [{"start": tuning.start, "hz": tuning.hz} for tuning in heading.tunings],
        "suggestedCapos": _suggested_capos(on_screen),
        "doubtfulBelow": DOUBTFUL_BELOW,
        "settings": settings._asdict(),
        "heard": heard,
        "played": played,
        "onScreen": _Sheet(on_screen, book).sections(),
        "onPaper": _Sheet(on_paper, book).sections(),
        "chords": book.chords,
        "shapes": book.shapes,
    }


def _facts(heading: Heading) -> list[Json]:
    tuning = describe_tuning(heading)
    if heading.tunings and not tuning:
        tuning = f"Tuning: A = {heading.tunings[0].hz:.0f} Hz"
    facts = (text.rpartition(": ") for text in [*describe_rhythm(heading), tuning] if text)
    return [{"term": term or "Tempo", "value": value} for term, _, value in facts]


def _close_calls(heading: Heading) -> list[str]:
    """The page transposes by itself, so it names no flag for that."""
    calls = (remark for remark in remarks(heading) if remark != describe_tuning(heading))
    return [call.replace("--transpose", "transposing by") for call in calls]


def _suggested_capos(chart: Chart) -> list[int]:
    """For each semitone that the song may be moved up."""
    seconds: dict[Chord, float] = defaultdict(float)
    for heard in chart.chords:
        seconds[heard.chord] += heard.end - heard.start
    return [
        suggest_capo({chord.transpose(shift): length for chord, length in seconds.items()})
        for shift in range(12)
    ]


def _chord(
    book: ChordBook,
    chord: Chord,
    key: Key,
    confidence: float | None,
    alternatives: Iterable[tuple[Chord, float]],
) -> Json:
    """Its number in the ``book``; and if it is doubtful, what else it may be."""
    described: Json = {"chord": book.add(chord, key)}
    if confidence is not None and confidence < DOUBTFUL_BELOW and chord.root is not None:
        others = [
            {"chord": book.mention(other, key), "probability": probability}
            for other, probability in list(alternatives)[:_MOST_ALTERNATIVES]
            if _LEAST_PROBABILITY <= probability <= 1
        ]
        described["doubt"] = {"confidence": confidence, "alternatives": others}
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

    def _bar(self, bar: Bar) -> Json:
        is_new_metre = bar.metre is not None and bar.metre != self._metre
        self._metre = bar.metre or self._metre
        symbols = []
        for symbol in bar.symbols:
            others = [(other.chord, other.probability) for other in symbol.alternatives]
            chord = _chord(self._book, symbol.chord, bar.key, symbol.confidence, others)
            symbols.append({"beat": symbol.beat} | chord)
        return {
            "number": bar.number,
            "start": self._starts[bar.number],
            "beats": bar.beats if bar.metre else None,
            "metre": str(bar.metre) if is_new_metre else None,
            "symbols": symbols,
        }
