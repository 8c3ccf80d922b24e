"""Writing a FLAC copy of a recording, for Sonic Visualiser, which reads fewer formats."""

from contextlib import closing
from pathlib import Path
from typing import BinaryIO

import soundfile

from chordplugins.audio import ffmpeg, headers, wav_stream
from chordplugins.audio.decoded import Blocks, DecoderFailedError, Findings
from chordplugins.errors import AudioError, WriteError


def decode_whole(file: BinaryIO, name: str) -> Blocks:
    """The samples that an analysis hears, at the file's own rate and with all its channels."""
    if wav_stream.is_misread_by_libraries(file):
        return wav_stream.decode(file, name)
    return ffmpeg.decode(file, name, Findings(), headers.wav_understates_length(file))


def write_flac_copy(source: Path, target: Path) -> None:
    """All of the audio of ``source``, at the rate and with the channels that it starts with."""
    try:
        with (
            source.open("rb") as file,
            closing(decode_whole(file, str(source))) as blocks,
        ):
            first = next(blocks)
            with soundfile.SoundFile(target, "w", first.rate, first.samples.shape[1]) as copy:
                copy.write(first.samples / first.full_scale)
                for block in blocks:
                    if (block.rate, block.samples.shape[1]) != (copy.samplerate, copy.channels):
                        raise DecoderFailedError("its sample rate or its channels change")
                    copy.write(block.samples / block.full_scale)
    except DecoderFailedError as error:
        raise AudioError(f"{source}: cannot be copied: {error}") from error
    except soundfile.LibsndfileError as error:
        raise WriteError(f"{target}: cannot write: {error.error_string}") from error
