"""A MIDI file of the voiced chords, whose bars and beats fall where the recording's do."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import mido
import numpy as np

from chordplugins.charts.chart import Chart, PlayedBar
from chordplugins.charts.heading import describe_rhythm, describe_tuning
from chordplugins.harmony.voicing import voice_chords
from chordplugins.rhythm.time_signature import TimeSignature

_TICKS_PER_QUARTER = 960
_CLOCKS_PER_QUARTER = 24
_VELOCITY = 80
_FREE_BEAT_SECONDS = 0.5  # every DAW's default, for music without beats
_SHORTEST_BAR_SECONDS = 0.008  # a thirty-second note at 940 bpm; DAWs stop at 960 or 999
_LONGEST_QUARTER_SECONDS = 16.0  # what a tempo event can hold

Timed = tuple[float, mido.Message | mido.MetaMessage]


class _Measure(NamedTuple):
    """The times of a bar's beats and of its end, and a metre with its kind of beat."""

    edges: np.ndarray
    unit: TimeSignature

    @property
    def metre(self) -> TimeSignature:
        return self.unit.with_beats(len(self.edges) - 1)


def write(chart: Chart, instrument: int) -> bytes:
    """``instrument`` is a General MIDI program, from 1 to 128."""
    measures = _measures_from_zero(chart)
    beats = np.concatenate([*(each.edges[:-1] for each in measures), measures[-1].edges[-1:]])
    quarters = np.array([each.unit.quarters_in_a_beat for each in measures for _ in each.edges[1:]])
    ticks = _TICKS_PER_QUARTER * np.append(0, np.cumsum(quarters))
    conductor = [*_texts(chart), *_tempo_map(measures, beats, quarters), *_signs(chart)]
    notes = _notes(chart, instrument)
    tracks = [_track(events, beats, ticks, chart.duration) for events in (conductor, notes)]
    content = io.BytesIO()
    midi = mido.MidiFile(ticks_per_beat=_TICKS_PER_QUARTER, charset="utf-8", tracks=tracks)
    midi.save(file=content)
    return content.getvalue()


def _measures_from_zero(chart: Chart) -> list[_Measure]:
    """Bars from time 0 to beyond the end: MIDI has to count through the stretches without beats."""
    measures: list[_Measure] = []
    usual = TimeSignature()
    for bar in chart.played:
        if bar.heard.usual_metre:
            usual = bar.heard.usual_metre
            measures += _lead_in(measures[-1].edges[-1] if measures else 0.0, bar, usual)
    last = measures.pop().edges if measures else np.array([0, _FREE_BEAT_SECONDS])
    beat = last[-1] - last[-2]
    missing = max(int(np.ceil((chart.duration - last[-1]) / beat)), 0)
    missing += -(len(last) - 1 + missing) % usual.beats
    edges = np.append(last, last[-1] + beat * np.arange(1, missing + 1))
    starts = range(0, len(edges) - 1, usual.beats)
    return measures + [_Measure(edges[i : i + usual.beats + 1], usual) for i in starts]


def _lead_in(start: float, bar: PlayedBar, usual: TimeSignature) -> list[_Measure]:
    """``bar``, and before it beats of about its tempo that reach back to ``start``.

    Before a downbeat, under half a beat makes a bar of thirty-second notes, so that its tempo stays
    within a DAW's range. Before an upbeat it goes into the first beat, and moves no bar line.
    """
    gap, beat = bar.start - start, bar.times[1] - bar.start
    count = max(round(gap / beat), 0)
    if count == 0 and bar.first_beat == 1 and gap >= _SHORTEST_BAR_SECONDS:
        notes = max(round(8 * usual.quarters_in_a_beat * gap / beat), 1)
        short = _Measure(np.linspace(start, bar.start, notes + 1), TimeSignature(notes, 32))
        return [short, _Measure(np.array(bar.times), usual)]
    edges = np.append(np.linspace(start, bar.start, count + 1), bar.times[1:])
    downbeat = count - (bar.first_beat - 1)
    lines = sorted({0, *range(downbeat, 0, -usual.beats), len(edges) - 1})
    return [_Measure(edges[a : b + 1], usual) for a, b in pairwise(lines)]


def _tempo_map(
    measures: list[_Measure], beats: np.ndarray, quarters: np.ndarray
) -> Iterator[Timed]:
    for metre, alike in groupby(measures, lambda measure: measure.metre):
        signature = mido.MetaMessage(
            "time_signature",
            numerator=min(metre.upper, 255),
            denominator=metre.lower,
            clocks_per_click=round(_CLOCKS_PER_QUARTER * metre.quarters_in_a_beat),
        )
        yield next(alike).edges[0], signature
    microseconds = np.round(1e6 * np.minimum(np.diff(beats) / quarters, _LONGEST_QUARTER_SECONDS))
    for beat in np.flatnonzero(np.diff(microseconds, prepend=0)):
        yield beats[beat], mido.MetaMessage("set_tempo", tempo=int(microseconds[beat]))


def _texts(chart: Chart) -> Iterator[Timed]:
    heading = chart.heading
    yield 0.0, mido.MetaMessage("track_name", name=heading.title)
    for text in (", ".join(describe_rhythm(heading)), describe_tuning(heading), heading.artist):
        if text:
            yield 0.0, mido.MetaMessage("text", text=text)


def _signs(chart: Chart) -> Iterator[Timed]:
    """The key signatures, a cue for each section, and a marker for each chord."""
    if chart.heading.key:
        for key, in_key in groupby(chart.chords, lambda timed: timed.key):
            yield next(in_key).start, mido.MetaMessage("key_signature", key=key.symbol)
    for section in chart.sections:
        if section.label:
            yield section.start, mido.MetaMessage("cue_marker", text=section.label)
    for timed in chart.chords:
        yield timed.start, mido.MetaMessage("marker", text=timed.name)


def _notes(chart: Chart, instrument: int) -> Iterator[Timed]:
    yield 0.0, mido.MetaMessage("track_name", name="Chords")
    yield 0.0, mido.Message("program_change", program=instrument - 1)
    voicings = voice_chords(timed.chord for timed in chart.chords)
    # In this order, a note that two chords share is released before it is struck again.
    for timed, pitches in zip(chart.chords, voicings, strict=True):
        for pitch in pitches:
            yield timed.start, mido.Message("note_on", note=pitch, velocity=_VELOCITY)
            yield timed.end, mido.Message("note_off", note=pitch)


def _track(
    events: Iterable[Timed], beats: np.ndarray, beat_ticks: np.ndarray, duration: float
) -> mido.MidiTrack:
    ordered = sorted(events, key=lambda event: event[0])
    ordered.append((max(duration, ordered[-1][0]), mido.MetaMessage("end_of_track")))
    ticks = np.interp([time for time, _ in ordered], beats, beat_ticks).round().astype(int)
    for (_, message), delta in zip(ordered, np.diff(ticks, prepend=0).tolist(), strict=True):
        message.time = delta
    return mido.MidiTrack(message for _, message in ordered)
