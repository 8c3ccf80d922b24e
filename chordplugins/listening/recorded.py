"""A file or a pipe as blocks of floats at its own rate."""

from pathlib import Path
from typing import BinaryIO, cast

from chordplugins._support.standard_input import open_input
from chordplugins.audio import wav_stream
from chordplugins.audio.decoded import Blocks, DecoderFailedError, Findings
from chordplugins.audio.headers import wav_understates_length
from chordplugins.errors import AudioError


def read_blocks(path: Path, findings: Findings) -> Blocks:
    """Only WAV on a pipe is handed on without delay; other formats come a second at a time."""
    name = str(path)
    try:
        with open_input(path, buffering=0) as file:
            if file.seekable():
                if not file.read(1):
                    raise AudioError(f"{name}: the file is empty")
                if wav_stream.is_misread_by_libraries(file):
                    yield from wav_stream.decode(file, name)
                else:
                    yield from _decode(file, name, findings, wav_understates_length(file))
                return
            pipe = wav_stream.Pipe(file)
            if header := wav_stream.read_header(pipe, name):
                yield from wav_stream.read_samples(pipe, header)
            else:
                pipe.rewind()
                yield from _decode(cast(BinaryIO, pipe), name, findings, ignore_length=True)
    except OSError as error:
        raise AudioError(f"{name}: cannot read: {error.strerror or error}") from error
    except DecoderFailedError as error:
        raise AudioError(f"{name}: {error}") from error


def _decode(file: BinaryIO, name: str, findings: Findings, ignore_length: bool) -> Blocks:
    from chordplugins.audio import ffmpeg

    return ffmpeg.decode(file, name, findings, ignore_length)
