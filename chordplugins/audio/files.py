"""Audio files: the choice of a decoder, by content and never by name."""

import os
import warnings
from collections.abc import Generator, Iterable
from contextlib import closing, suppress
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import BinaryIO

import numpy as np

from chordplugins._support.threads import run_ahead
from chordplugins.audio import headers
from chordplugins.audio.decoded import CUT_OFF, Blocks, DecoderFailedError
from chordplugins.audio.stream import Converter
from chordplugins.errors import AudioError, ChordPluginsWarning
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal, SignalBuilder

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


# Lossy formats are left to FFmpeg. libsndfile gives up part-way through many Opus files, stops
# at the first link of a chained Ogg, and lets libmpg123 print to standard error.
_LOSSLESS_SIGNATURES = (b"RIFF", b"RIFX", b"RF64", b"riff", b"FORM", b"fLaC", b"caff", b".snd")

# Mono samples, and the converter that made them.
_Pieces = Generator[tuple[Converter, np.ndarray], None, None]


def read_file(path: str | os.PathLike[str], transforms: Iterable[FrameTransform] = ()) -> Signal:
    """The common signal of a local file or pipe. Of a damaged one, what decodes, with a warning."""
    name, transforms = os.fspath(path), tuple(transforms)
    faults: list[str] = []
    # Besides saving time, the second thread keeps Ctrl-C from PyAV, which would swallow it.
    with closing(run_ahead(_read(name, faults))) as pieces:
        # There is a second converter if the first decoder gave up and the other started again.
        for converter, run in groupby(pieces, itemgetter(0)):  # noqa: B007
            builder = SignalBuilder(transforms)
            for _, samples in run:
                builder.push(samples)
    if faults:
        message = f"{name}: {faults[0]}; using the {converter.duration:.1f} s that could be decoded"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)
    return builder.finish(converter.duration, converter.rate)


def _read(name: str, faults: list[str]) -> _Pieces:
    try:
        # Unbuffered, so that libsndfile finds the descriptor where Python left it.
        with Path(name).open("rb", buffering=0) as file:
            yield from _decode(file, name, faults)
    except OSError as error:
        raise AudioError(f"{name}: cannot read: {error.strerror or error}") from error
    except DecoderFailedError as error:
        raise AudioError(f"{name}: {error}") from error


def _decode(file: BinaryIO, name: str, faults: list[str]) -> _Pieces:
    """A decoder is imported only when it is needed, as that is a good part of a short run."""
    understated = False
    if file.seekable():
        signature = file.read(4)
        if not signature:
            raise AudioError(f"{name}: the file is empty")
        understated = headers.wav_understates_length(file)
        if understated or (signature == b"OggS" and headers.ogg_is_cut_off(file)):
            faults.append(CUT_OFF)
        elif signature in _LOSSLESS_SIGNATURES:
            from chordplugins.audio import sndfile

            file.seek(0)
            with suppress(DecoderFailedError):
                yield from _convert(sndfile.decode(file, name, faults), name)
                return

    from chordplugins.audio import ffmpeg

    yield from _convert(ffmpeg.decode(file, name, faults, understated), name)


def _convert(blocks: Blocks, name: str) -> _Pieces:
    with closing(blocks):
        first = next(blocks, None)
        if first is None:
            raise AudioError(f"{name}: holds no audio samples")
        converter = Converter(first.rate, first.samples.shape[1], name, first.full_scale)
        for block in chain([first], blocks):
            for samples in converter.push(block.samples):
                yield converter, samples
    yield converter, converter.finish()
