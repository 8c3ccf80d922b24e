"""A MIDI file of the voiced chords, whose bars and beats fall where the recording's do."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

import mido
import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.decoding.timeline import notate, voiced_notes
from chordplugins.formats.heading import describe_rhythm, passages_of, player_notation, title_line
from chordplugins.formats.options import Options
from chordplugins.harmony import Key
from chordplugins.harmony.keys import NO_KEY
from chordplugins.rhythm.bars import Bar, usual_metre

_TICKS_PER_BEAT = 960
_PROGRAM = 4  # an electric piano: it rings long, and has few partials to blur the chord
_VELOCITY = 80
_FREE_BEAT_SECONDS = 0.5  # every DAW's default, for music without beats
_LONGEST_BEAT_SECONDS = 16.0  # what a tempo event can hold

Timed = tuple[float, mido.Message | mido.MetaMessage]


def write(analysis: Analysis, options: Options) -> bytes:
    bars = _bars_from_zero(passages_of(analysis), analysis.duration)
    beats = np.array([*(time for bar in bars for time in bar.edges[:-1]), bars[-1].end])
    title = title_line(analysis, options)
    conductor = [
        (0.0, mido.MetaMessage("track_name", name=title)),
        (0.0, mido.MetaMessage("text", text=", ".join(describe_rhythm(analysis)))),
        *_tempo_map(bars, beats),
        *_signs(analysis),
    ]
    tracks = [_track(events, beats, analysis.duration) for events in (conductor, _notes(analysis))]
    content = io.BytesIO()
    mido.MidiFile(ticks_per_beat=_TICKS_PER_BEAT, charset="utf-8", tracks=tracks).save(file=content)
    return content.getvalue()


def _bars_from_zero(passages: list[list[Bar]], duration: float) -> list[Bar]:
    """Bars from time 0 to beyond the end: MIDI has to count through the stretches without beats."""
    if not passages:
        count = int(duration / (4 * _FREE_BEAT_SECONDS)) + 1
        return [Bar((4 * bar + np.arange(5)) * _FREE_BEAT_SECONDS) for bar in range(count)]
    metre = usual_metre(passages)
    bars: list[Bar] = []
    for passage in passages:
        bars += _lead_in(bars[-1].end if bars else 0.0, passage[0], metre) + passage[1:]
    last = bars.pop()
    beat = last.edges[-1] - last.edges[-2]
    missing = max(int(np.ceil((duration - last.end) / beat)), 0)
    missing += -(last.beats + missing) % metre
    edges = np.append(last.edges, last.end + beat * np.arange(1, missing + 1))
    return bars + [Bar(edges[i : i + metre + 1]) for i in range(0, len(edges) - 1, metre)]


def _lead_in(start: float, first: Bar, metre: int) -> list[Bar]:
    """``first``, and before it beats of about its tempo that reach back to ``start``.

    A gap of under half a beat goes into the first beat, as no DAW would play so short a one.
    """
    count = max(round((first.start - start) / (first.edges[1] - first.start)), 0)
    edges = np.append(np.linspace(start, first.start, count + 1), first.edges[1:])
    downbeat = count - (first.first_position - 1)
    lines = sorted({0, *range(downbeat, 0, -metre), len(edges) - 1})
    return [Bar(edges[a : b + 1]) for a, b in pairwise(lines)]


def _tempo_map(bars: list[Bar], beats: np.ndarray) -> Iterator[Timed]:
    for count, alike in groupby(bars, lambda bar: bar.beats):
        yield next(alike).start, mido.MetaMessage("time_signature", numerator=min(count, 255))
    microseconds = np.round(1e6 * np.minimum(np.diff(beats), _LONGEST_BEAT_SECONDS))
    for beat in np.flatnonzero(np.diff(microseconds, prepend=0)):
        yield beats[beat], mido.MetaMessage("set_tempo", tempo=int(microseconds[beat]))


def _signs(analysis: Analysis) -> Iterator[Timed]:
    """The key signatures, and a marker for each chord."""
    keys = analysis.keys
    for start, _, label in keys:
        if label != NO_KEY:
            yield start, mido.MetaMessage("key_signature", key=Key.parse(label).symbol)
    for start, _, name in notate(analysis.chords, keys, player_notation(analysis)):
        yield start, mido.MetaMessage("marker", text=name)


def _notes(analysis: Analysis) -> Iterator[Timed]:
    yield 0.0, mido.MetaMessage("track_name", name="Chords")
    yield 0.0, mido.Message("program_change", program=_PROGRAM)
    notes = voiced_notes(analysis.chords)
    # In this order, a note that two chords share is released before it is struck again.
    for (start, end), pitch in zip(notes.intervals.tolist(), notes.pitches.tolist(), strict=True):
        yield start, mido.Message("note_on", note=pitch, velocity=_VELOCITY)
        yield end, mido.Message("note_off", note=pitch)


def _track(events: Iterable[Timed], beats: np.ndarray, duration: float) -> mido.MidiTrack:
    ordered = sorted(events, key=lambda event: event[0])
    ordered.append((max(duration, ordered[-1][0]), mido.MetaMessage("end_of_track")))
    beat_ticks = _TICKS_PER_BEAT * np.arange(len(beats))
    ticks = np.interp([time for time, _ in ordered], beats, beat_ticks).round().astype(int)
    for (_, message), delta in zip(ordered, np.diff(ticks, prepend=0).tolist(), strict=True):
        message.time = delta
    return mido.MidiTrack(message for _, message in ordered)
