"""Audio files: the choice of a decoder, by content and never by name."""

import os
import warnings
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import BinaryIO

from chordplugins.audio import headers, sndfile
from chordplugins.audio.decoded import CUT_OFF, Blocks, DecoderFailedError
from chordplugins.audio.stream import AudioStream
from chordplugins.errors import AudioError, ChordPluginsWarning
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal

#: What is taken for audio when a folder is walked. A file that is named outright can have any name.
AUDIO_SUFFIXES = frozenset(
    f".{suffix}"
    for group in (
        "wav wave bwf rf64 w64 aif aiff aifc au snd caf",
        "flac alac ape wv tta tak shn dsf dff",
        "mp3 mp2 mpga ogg oga opus spx m4a m4b m4r aac wma mpc ac3 eac3 dts amr 3ga mka weba",
        "mp4 m4v mov mkv webm avi wmv ogv flv mpg mpeg 3gp",
    )
    for suffix in group.split()
)


def read_file(path: str | os.PathLike[str], transforms: Iterable[FrameTransform] = ()) -> Signal:
    """The common signal of a local file or pipe. Of a damaged one, what decodes, with a warning."""
    name = os.fspath(path)
    faults: list[str] = []
    try:
        # Unbuffered, so that libsndfile finds the descriptor where Python left it.
        with Path(path).open("rb", buffering=0) as file:
            signal = _read(file, name, tuple(transforms), faults)
    except OSError as error:
        raise AudioError(f"{name}: cannot read: {error.strerror or error}") from error
    except DecoderFailedError as error:
        raise AudioError(f"{name}: {error}") from error
    if faults:
        message = f"{name}: {faults[0]}; using the {signal.duration:.1f} s that could be decoded"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)
    return signal


def _read(
    file: BinaryIO, name: str, transforms: tuple[FrameTransform, ...], faults: list[str]
) -> Signal:
    understated = False
    if file.seekable():
        signature = file.read(4)
        if not signature:
            raise AudioError(f"{name}: the file is empty")
        understated = headers.wav_understates_length(file)
        if understated or (signature == b"OggS" and headers.ogg_is_cut_off(file)):
            faults.append(CUT_OFF)
        elif signature in sndfile.SIGNATURES:
            file.seek(0)
            with suppress(DecoderFailedError):
                return _collect(sndfile.decode(file, name, faults), name, transforms)

    from chordplugins.audio import ffmpeg  # importing PyAV takes as long as analysing a song

    return _collect(ffmpeg.decode(file, name, faults, understated), name, transforms)


def _collect(blocks: Blocks, name: str, transforms: tuple[FrameTransform, ...]) -> Signal:
    with closing(blocks):
        first = next(blocks, None)
        if first is None:
            raise AudioError(f"{name}: holds no audio samples")
        stream = AudioStream(first.rate, first.samples.shape[1], transforms, name, first.full_scale)
        stream.push(first.samples)
        for block in blocks:
            stream.push(block.samples)
    return stream.finish()
