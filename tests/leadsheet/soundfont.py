"""Playing notes on TimGM6mb, a soundfont that the recipes keep out of training."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import mido
import soundfile

RATE = 22050
SOUNDFONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
DRUMS = None

_DRUM_CHANNEL, _ALL_SOUND_OFF = 9, 120
_TICKS = 1000  # in a second, at MIDI's default of two beats
_GAP_SECONDS = 0.3


class Part(NamedTuple):
    """A General MIDI ``program`` plays ``strokes``: lists of notes, which each last ``seconds``."""

    program: int | None
    strokes: list
    seconds: float
    start: float = 0

    @property
    def end(self):
        return self.start + len(self.strokes) * self.seconds


def perform(pieces):
    """The mono audio of each list of parts. One run of FluidSynth plays them all."""
    events, spans, start = [], [], 0.0
    for parts in pieces:
        end = start + max(part.end for part in parts)
        for index, part in enumerate(parts):
            events += _events(part, _DRUM_CHANNEL if part.program is DRUMS else index, start, end)
        spans.append(slice(round(start * RATE), round(end * RATE)))
        start = end + _GAP_SECONDS
    audio = _synthesise(events)
    return [audio[span] for span in spans]


def _events(part, channel, start, end):
    def message(kind, **values):
        return mido.Message(kind, channel=channel, **values)

    yield start, message("program_change", program=part.program or 0)
    for index, stroke in enumerate(part.strokes):
        struck = start + part.start + index * part.seconds
        for note in map(int, stroke):
            yield struck, message("note_on", note=note, velocity=90)
            yield struck + part.seconds - 0.005, message("note_off", note=note)
    yield end + _GAP_SECONDS / 2, message("control_change", control=_ALL_SOUND_OFF)


def _synthesise(events):
    track, now = mido.MidiTrack(), 0
    for seconds, message in sorted(events, key=lambda event: event[0]):
        track.append(message.copy(time=round(seconds * _TICKS) - now))
        now += track[-1].time
    with TemporaryDirectory() as folder:
        score, sound = Path(folder, "pieces.mid"), Path(folder, "pieces.wav")
        mido.MidiFile(ticks_per_beat=_TICKS // 2, tracks=[track]).save(score)
        options = f"-niq -R0 -C0 -r {RATE} -O float -o synth.default-soundfont= -F".split()
        subprocess.run(["fluidsynth", *options, sound, SOUNDFONT, score], check=True)
        return soundfile.read(sound, dtype="float32")[0].mean(axis=1)
