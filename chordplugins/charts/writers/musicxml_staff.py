"""A chart's measures in MusicXML: a slash for every beat, under chord symbols and other signs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from chordplugins.charts.chart import Chart, Line, Section, WrittenBar
from chordplugins.charts.heading import clock, describe_pitch, opening_tempo
from chordplugins.charts.wording import ending_name
from chordplugins.charts.writers.musicxml_elements import add, add_words
from chordplugins.charts.writers.musicxml_harmony import add_harmony
from chordplugins.harmony import NO_CHORD, Key
from chordplugins.harmony.notation import write_chord
from chordplugins.rhythm.time_signature import TimeSignature

_DIVISIONS = 4  # of a quarter note
#: The room in a system, and what a chord symbol takes of it, in widths of a slash.
_SYSTEM_WIDTH, _SYMBOL_WIDTH, _LETTER_WIDTH = 24, 0.6, 0.27
_FREE_BAR_WIDTH = 2


class Staff:
    """Adds the measures to a ``part``, and each key and time signature where it changes."""

    def __init__(self, part: Element, chart: Chart) -> None:
        self._part = part
        self._chart = chart
        self._starts = {played.bar: played.start for played in chart.played}
        self._tempo_to_give = opening_tempo(chart)
        self._key = Key(0)
        self._metre = next(iter(chart.heading.metres), TimeSignature())
        self._number = 0
        self._system: list[WrittenBar] = []

    def write(self) -> None:
        if not self._chart.sections:  # a part must have a measure
            measure = add(self._part, "measure", number=1)
            self._add_signatures(measure, self._key, self._metre)
            add_harmony(measure, NO_CHORD, self._key)
            self._add_unseen_rests(measure, self._metre.beats)
        for section in self._chart.sections:
            self._tempo_to_give = section.new_tempo or self._tempo_to_give
            for line in section.written_out:
                self._add_line(section, line)

    def _add_line(self, section: Section, line: Line) -> None:
        starts_system = self._starts_system(section, line)
        breaks = _breaks(line.bars)
        for index, bar in enumerate(line.bars):
            measure = self._new_measure(bar)
            if index in breaks or (index == 0 and starts_system):
                add(measure, "print", new_system="yes")
                self._system = []
            self._system.append(bar)
            _add_left_barline(measure, line, index)
            self._add_signatures(measure, bar.key, bar.metre or self._metre)
            if measure is self._part[0]:
                self._add_capo_and_transposition(measure)
            if index == 0 and line is section.written_out[0]:
                self._add_section_marks(measure, section)
            if section.kind == "free":
                add_words(measure, clock(self._starts[bar.number]), "below")
            is_counted = index == len(line.bars) - 1 and line.times > 2 and not line.ending
            self._add_beats(measure, bar, f"x{line.times}" if is_counted else "")
        self._add_right_barline(measure, section, line)

    def _starts_system(self, section: Section, line: Line) -> bool:
        if all(bar.is_upbeat for bar in self._system):
            return False
        if line is section.written_out[0] and section.kind != "close":
            return True
        # Alone, a bar or two would be stretched across the page.
        return len(line.bars) > 2 or _width([*self._system, *line.bars]) > _SYSTEM_WIDTH

    def _new_measure(self, bar: WrittenBar) -> Element:
        if bar.is_upbeat:
            number = f"X{len(self._part)}" if self._number else 0
            return add(self._part, "measure", number=number, implicit="yes")
        self._number += 1
        return add(self._part, "measure", number=self._number)

    def _add_signatures(self, measure: Element, key: Key, metre: TimeSignature) -> None:
        is_first = measure is self._part[0]
        if (key, metre) == (self._key, self._metre) and not is_first:
            return
        attributes = add(measure, "attributes")
        if is_first:
            add(attributes, "divisions", _DIVISIONS)
        if is_first or key != self._key:
            signature = add(attributes, "key")
            add(signature, "fifths", key.fifths)
            add(signature, "mode", key.mode)
        if is_first or metre != self._metre:
            is_shown = "yes" if self._chart.heading.metres else "no"
            time = add(attributes, "time", print_object=is_shown)
            add(time, "beats", metre.upper)
            add(time, "beat-type", metre.lower)
        if is_first:
            clef = add(attributes, "clef")
            add(clef, "sign", "G")
            add(clef, "line", 2)
        self._key, self._metre = key, metre

    def _add_capo_and_transposition(self, measure: Element) -> None:
        """Under the staff, as OpenSheetMusicDisplay shows no notes in a heading."""
        if words := ". ".join(describe_pitch(self._chart.heading)):
            # On the beat, it would be joined to any other words there.
            add(add_words(measure, words, "below"), "offset", 1)

    def _add_section_marks(self, measure: Element, section: Section) -> None:
        if section.label:
            direction = add(measure, "direction", placement="above")
            add(add(direction, "direction-type"), "rehearsal", section.label, enclosure="square")
        if section.kind not in ("bars", "upbeat"):
            if section.kind != "close" or section.lines[0].bars[1:]:
                add_words(measure, "Freely")
            self._tempo_to_give = self._tempo_to_give or self._chart.heading.tempo
        elif tempo := self._tempo_to_give:
            direction = add(measure, "direction", placement="above")
            metronome = add(add(direction, "direction-type"), "metronome")
            add(metronome, "beat-unit", self._metre.note_value)
            if self._metre.is_compound:
                add(metronome, "beat-unit-dot")
            add(metronome, "per-minute", tempo)
            add(direction, "sound", tempo=f"{tempo * self._metre.quarters_in_a_beat:g}")
            self._tempo_to_give = None

    def _add_beats(self, measure: Element, bar: WrittenBar, last_words: str) -> None:
        """A slash for each beat. A free chord has one, under a fermata."""
        symbols = {symbol.beat: symbol for symbol in bar.symbols}
        for beat in range(bar.beats):
            if beat in symbols and self._chart.notation == "nashville":
                # MuseScore 3 calls a score with MusicXML's own numerals invalid.
                add_words(measure, symbols[beat].name, font_size=13, font_style="normal")
            elif beat in symbols:
                add_harmony(measure, symbols[beat].chord, bar.key)
            if last_words and beat == bar.beats - 1:
                add_words(measure, last_words)
            slash = self._add_slash(measure)
        if bar.metre is None:
            add(add(slash, "notations"), "fermata", type="upright")
            self._add_unseen_rests(measure, self._metre.beats - 1)

    def _add_slash(self, measure: Element) -> Element:
        """On the middle line, in the key so that it needs no accidental, and silent."""
        note = add(measure, "note", dynamics=1)  # MuseScore takes 0 for the usual loudness
        pitch = add(note, "pitch")
        add(pitch, "step", "B")
        if self._key.fifths < 0:
            add(pitch, "alter", -1)
        add(pitch, "octave", 4)
        self._add_length(note)
        add(note, "stem", "none")
        add(note, "notehead", "slash")
        return note

    def _add_unseen_rests(self, measure: Element, count: int) -> None:
        for _ in range(count):
            note = add(measure, "note", print_object="no")
            add(note, "rest")
            self._add_length(note)

    def _add_length(self, note: Element) -> None:
        add(note, "duration", round(_DIVISIONS * self._metre.quarters_in_a_beat))
        add(note, "type", self._metre.note_value)
        if self._metre.is_compound:
            add(note, "dot")

    def _add_right_barline(self, measure: Element, section: Section, line: Line) -> None:
        ends_section = line is section.written_out[-1] and section.kind != "upbeat"
        if not (line.times or line.ending or ends_section):
            return
        barline = add(measure, "barline", location="right")
        if line.times or (ends_section and section is self._chart.sections[-1]):
            add(barline, "bar-style", "light-heavy")
        else:
            add(barline, "bar-style", "light-light" if ends_section else "regular")
        if line.ending:
            kind = "stop" if line.times else "discontinue"
            add(barline, "ending", number=_passes(line), type=kind)
        if line.times:
            times = {} if line.ending else {"times": line.times}  # an ending lists its passes
            add(barline, "repeat", direction="backward", **times)


def _add_left_barline(measure: Element, line: Line, index: int) -> None:
    if line.starts_repeat and index == 0:
        barline = add(measure, "barline", location="left")
        add(barline, "bar-style", "heavy-light")
        add(barline, "repeat", direction="forward")
    elif line.ending and index == line.ending_start:
        barline = add(measure, "barline", location="left")
        add(barline, "bar-style", "regular")
        add(barline, "ending", ending_name(line.ending), number=_passes(line), type="start")


def _passes(line: Line) -> str:
    return ", ".join(map(str, line.ending))


def _breaks(bars: Sequence[WrittenBar]) -> set[int]:
    """Where to halve a line that is too full for a system: a program would break it anywhere."""
    if len(bars) < 2 or _width(bars) <= _SYSTEM_WIDTH:
        return set()
    half = (len(bars) + 1) // 2
    return {*_breaks(bars[:half]), half, *(half + index for index in _breaks(bars[half:]))}


def _width(bars: Sequence[WrittenBar]) -> float:
    """About how much room MuseScore needs for ``bars``."""
    width = 0.0
    for bar in bars:
        width += 0 if bar.metre else _FREE_BAR_WIDTH
        for symbol, beats in groupby(bar.on_each_beat()):
            name = write_chord(symbol.chord, bar.key, "leadsheet")
            width += max(len(list(beats)), _SYMBOL_WIDTH + _LETTER_WIDTH * len(name))
    return width
