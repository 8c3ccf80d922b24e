"""Instruments made of recorded notes: a folder with one file for each, named as ``eb3_f.flac``."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chordplugins.errors import UsageError
from chordplugins.harmony.pitch import pitch_class
from chordplugins.training import effects
from chordplugins.training.render.piece import Note, pick
from chordplugins.training.render.tools import RENDER_RATE

_NAME = re.compile(r"(?P<note>[a-g]b?)(?P<octave>\d)(_\w+)?")
_RELEASE_SECONDS = 0.05


class Sampler:
    """Plays each note by resampling a recording near it.

    The recordings sound ``transposition`` semitones above their names, give or take a semitone.
    """

    def __init__(self, folder: Path, transposition: int = 0) -> None:
        import soundfile
        import soxr

        self._recordings: list[tuple[float, np.ndarray]] = []
        for path in sorted(folder.glob("*.flac")):
            if name := _NAME.fullmatch(path.stem):
                try:
                    audio, rate = soundfile.read(path, dtype="float32", always_2d=True)
                except soundfile.SoundFileError as error:
                    raise UsageError(f"{path}: not readable audio") from error
                audio = soxr.resample(audio.mean(axis=1), rate, RENDER_RATE)
                written = pitch_class(name["note"].capitalize()) + 12 * int(name["octave"]) + 12
                pitch = _measured_pitch(audio, written + transposition)
                self._recordings.append((pitch, audio / effects.rms(audio[:RENDER_RATE])))
        if not self._recordings:
            raise UsageError(f"{folder}: no recorded note in it, such as eb3.flac")

    def play(self, notes: Sequence[Note], cents: float, rng: np.random.Generator) -> np.ndarray:
        """Mono audio at `RENDER_RATE`, until the last note has ended."""
        last = max((note.end for note in notes), default=0) + _RELEASE_SECONDS
        audio = np.zeros(round(last * RENDER_RATE) + 1, np.float32)
        for start, end, pitch, velocity in notes:
            nearest = sorted(self._recordings, key=lambda recording: abs(recording[0] - pitch))
            recorded, source = pick(rng, nearest[:3])
            speed = 2 ** ((pitch + cents / 100 + rng.normal(0, 0.03) - recorded) / 12)
            length = min((end - start + _RELEASE_SECONDS) * RENDER_RATE, (len(source) - 2) / speed)
            span = audio[max(round(start * RENDER_RATE), 0) :][: int(length)]
            fractions, whole = np.modf(np.arange(len(span)) * speed)
            index = whole.astype(np.intp)
            wave = source[index] + (source[index + 1] - source[index]) * fractions
            release = np.minimum(np.arange(len(span), 0, -1) / (_RELEASE_SECONDS * RENDER_RATE), 1)
            span += wave * release * (velocity / 100) ** 2
        return audio


class Samplers(NamedTuple):
    guitar: Sampler
    voice: Sampler


def load_samplers(folder: Path | None) -> Samplers | None:
    """Those of ``folder/guitar`` and ``folder/voice``, whose names are an octave too high."""
    return (
        None
        if folder is None
        else Samplers(Sampler(folder / "guitar"), Sampler(folder / "voice", -12))
    )


def _measured_pitch(audio: np.ndarray, near: int) -> float:
    """The mean pitch of the power around the first three partials of the MIDI note ``near``."""
    power = np.abs(np.fft.rfft(audio * np.hanning(len(audio))))[1:] ** 2
    hertz = np.fft.rfftfreq(len(audio), 1 / RENDER_RATE)[1:]
    offsets = 69 + 12 * np.log2(hertz / np.array([[440], [880], [1320]])) - near
    return near + float(np.average(offsets, weights=power * (np.abs(offsets) < 1) + 1e-30))
