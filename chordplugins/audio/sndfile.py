"""Uncompressed audio and FLAC through libsndfile, which starts quickly."""

import os
import re
from typing import BinaryIO

import numpy as np
import soundfile

from chordplugins.audio.decoded import CUT_OFF, Block, Blocks, DecoderFailedError, Findings
from chordplugins.audio.limits import MAX_SECONDS, check_layout, check_length

_BLOCK_VALUES = 1 << 18
# libsndfile shortens a length that runs past the end of the file, and says so only in its log.
_LENGTHS = re.compile(r"^ *(?:data|SSND|Data Size|riff|Riff size) *: (\d+) \(should be (\d+)", re.M)


def decode(file: BinaryIO, name: str, findings: Findings) -> Blocks:
    """All the samples of ``file``, or a `DecoderFailedError`."""
    try:
        # A descriptor, because libsndfile cannot open every path that Python can. It gets its
        # own, because some versions close it on a failure whatever they are told.
        with soundfile.SoundFile(os.dup(file.fileno())) as sound:
            check_layout(name, sound.samplerate, sound.channels)
            _refuse_if_too_long(sound, name)
            yield from _blocks(sound)
            if any(int(said) > int(held) for said, held in _LENGTHS.findall(sound.extra_info)):
                findings.faults.append(CUT_OFF)
            findings.add_tags(sound.title, sound.artist)
            has_id3_chunk = re.search(r"^\W*id3 +:", sound.extra_info, re.I | re.M)
        if has_id3_chunk and not (findings.title and findings.artist):
            # libsndfile passes over these tags, which many programs put in WAV and AIFF files.
            from chordplugins.audio import ffmpeg

            ffmpeg.read_tags(file, findings)
    except soundfile.SoundFileError as error:
        raise DecoderFailedError(str(error)) from error


def _refuse_if_too_long(sound: soundfile.SoundFile, name: str) -> None:
    if sound.frames > MAX_SECONDS * sound.samplerate:
        # The header may be wrong, and then this fails.
        sound.seek(MAX_SECONDS * sound.samplerate)
        check_length(name, sound.frames / sound.samplerate)


def _blocks(sound: soundfile.SoundFile) -> Blocks:
    # NumPy turns 16-bit samples into floats several times as fast as libsndfile does.
    dtype, full_scale = (np.int16, 2**15) if sound.subtype == "PCM_16" else (np.float32, 1)
    buffer = np.empty((_BLOCK_VALUES // sound.channels, sound.channels), dtype)
    missing = sound.frames
    while missing:
        samples = sound.read(out=buffer[:missing])
        if not len(samples):
            raise DecoderFailedError(CUT_OFF)
        missing -= len(samples)
        yield Block(samples, sound.samplerate, full_scale)
