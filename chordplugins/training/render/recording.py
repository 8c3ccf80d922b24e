"""Rendering a piece to audio, and saving it with its labels as files of a corpus."""

import io
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import soundfile

from chordplugins._support.atomic import write_whole
from chordplugins.errors import ChordPluginsError
from chordplugins.results import Regions
from chordplugins.training import effects
from chordplugins.training.render.piece import Piece
from chordplugins.training.render.singer import sing
from chordplugins.training.render.tools import RENDER_RATE, synthesise

_RELEASE_SECONDS = 0.08


def record(piece: Piece, soundfont: Path, rng: np.random.Generator, *, dry: bool) -> np.ndarray:
    """The sound of ``piece``; unless it is ``dry``, with a random room, noise and equaliser."""
    audio = synthesise(piece, soundfont)
    if not audio.any() and any(message.type == "note_on" for _, message in piece.events):
        raise ChordPluginsError(f"{soundfont}: made no sound; is it a General MIDI soundfont?")
    for overdub, level_db in piece.overdubs:
        overdub = np.pad(overdub, (0, max(len(audio) - len(overdub), 0)))[: len(audio)]
        audio = effects.mix(audio, overdub, level_db=level_db) if audio.any() else overdub
    if piece.sung:
        voice = sing(piece.sung, len(audio), RENDER_RATE, piece.cents, rng)
        audio = effects.mix(audio, voice, level_db=rng.uniform(-9, 2))
    if not dry:
        audio = effects.degrade(audio, RENDER_RATE, rng, lossy_share=0.1)
    if piece.isolated:
        _silence_rests(audio, piece.chords)
    return effects.normalise(audio)


def save(piece: Piece, audio: np.ndarray, stem: Path) -> None:
    """Write ``STEM.lab``, ``.beats`` and ``.keys`` where they are known, and last ``STEM.flac``."""
    tables: dict[str, Iterable[tuple]] = {
        "lab": piece.chords,
        "beats": piece.beats,
        "keys": piece.keys or [],
    }
    for suffix, rows in tables.items():
        if text := "".join("\t".join(map(_cell, row)) + "\n" for row in rows):
            write_whole(f"{stem}.{suffix}", text.encode())
    buffer = io.BytesIO()
    soundfile.write(buffer, audio, RENDER_RATE, format="FLAC")
    write_whole(f"{stem}.flac", buffer.getvalue())


def _cell(value: object) -> str:
    return f"{value:.4f}" if isinstance(value, float) else str(value)


def _silence_rests(audio: np.ndarray, chords: Regions) -> None:
    for start, end, label in chords:
        if label == "N":
            rest = audio[round(start * RENDER_RATE) : round(end * RENDER_RATE)]
            rest *= np.maximum(1 - np.arange(len(rest)) / (_RELEASE_SECONDS * RENDER_RATE), 0)
