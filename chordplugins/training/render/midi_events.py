"""Converting between MIDI files, timed MIDI messages, and parts made of notes."""

from collections.abc import Iterable, Sequence
from itertools import cycle
from pathlib import Path

import mido

from chordplugins.errors import AnnotationError
from chordplugins.training.render.piece import Event, Note, Part

_DRUMS = 9
_VOLUME, _PEDAL, _ALL_SOUND_OFF = 7, 64, 120
_TICKS_A_SECOND = 1000
_BEND_A_CENT = 8192 / 200


def read_events(path: Path, seconds: float = float("inf")) -> list[Event]:
    """The messages of the first ``seconds`` of a file, each with its time."""
    events, time = [], 0.0
    try:
        for message in mido.MidiFile(path, clip=True):
            time += message.time
            if time > seconds:
                break
            events.append((time, message))
    except Exception as error:  # mido has no error class of its own
        cause = str(error) or "it ends too early"
        raise AnnotationError(f"{path}: not a readable MIDI file: {cause}") from error
    return events


def write_events(events: Iterable[Event], seconds: float, path: Path) -> None:
    """Write a file that falls silent and ends after ``seconds``."""
    played = [event for event in events if event[0] < seconds and not event[1].is_meta]
    played.sort(key=lambda event: event[0])
    played += [(seconds, _control(channel, _ALL_SOUND_OFF, 0)) for channel in range(16)]
    track, last = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=1_000_000)]), 0
    for time, message in played:
        tick = max(round(time * _TICKS_A_SECOND), 0)
        track.append(message.copy(skip_checks=True, time=tick - last))
        last = tick
    mido.MidiFile(ticks_per_beat=_TICKS_A_SECOND, tracks=[track]).save(path)


def to_parts(events: Sequence[Event]) -> list[Part]:
    """One part for each channel with notes; the sustain pedal lengthens them."""
    channels: dict[int, list[Event]] = {}
    for event in events:
        if not event[1].is_meta and hasattr(event[1], "channel"):
            channels.setdefault(event[1].channel, []).append(event)
    parts = []
    for channel, own in sorted(channels.items()):
        programs = (message.program for _, message in own if message.type == "program_change")
        program = None if channel == _DRUMS else next(programs, 0)
        parts.append(Part(program, _notes(own, events[-1][0])))
    return [part for part in parts if part.notes]


def to_events(parts: Sequence[Part], cents: float) -> list[Event]:
    """The events that play ``parts``, ``cents`` sharp."""
    events: list[Event] = []
    channels = cycle(channel for channel in range(16) if channel != _DRUMS)
    for part in parts:
        channel = _DRUMS if part.program is None else next(channels)
        events.append((0, _control(channel, _VOLUME, part.volume)))
        if part.program is not None:
            bend = round(cents * _BEND_A_CENT)
            events.append(
                (0, mido.Message("program_change", channel=channel, program=part.program))
            )
            events.append((0, mido.Message("pitchwheel", channel=channel, pitch=bend)))
        events += _note_events(part.notes, channel)
    return events


def _note_events(notes: Sequence[Note], channel: int) -> Iterable[Event]:
    next_stroke: dict[int, float] = {}
    for start, end, pitch, velocity in sorted(notes, reverse=True):
        # A late note-off would silence the next stroke of the same key.
        end = min(end, next_stroke.get(pitch, float("inf")) - 0.004)
        if end > max(start, 0) and 0 <= pitch < 128:
            next_stroke[pitch] = start
            for time, force in ((max(start, 0), min(max(velocity, 1), 127)), (end, 0)):
                yield (
                    time,
                    mido.Message("note_on", True, channel=channel, note=pitch, velocity=force),
                )


def _notes(events: Sequence[Event], end: float) -> list[Note]:
    notes: list[Note] = []
    sounding: dict[int, Note] = {}
    pressed: set[int] = set()
    pedal = False
    for time, message in events:
        if message.type == "note_on" and message.velocity:
            if message.note in sounding:
                notes.append(sounding[message.note]._replace(end=time))
            sounding[message.note] = Note(time, end, message.note, message.velocity)
            pressed.add(message.note)
        elif message.type in ("note_on", "note_off"):
            pressed.discard(message.note)
        elif message.is_cc(_PEDAL):
            pedal = message.value >= 64
        if not pedal:
            notes += [sounding.pop(pitch)._replace(end=time) for pitch in sounding.keys() - pressed]
    return sorted([*notes, *sounding.values()])


def _control(channel: int, control: int, value: int) -> mido.Message:
    return mido.Message("control_change", channel=channel, control=control, value=value)
