"""Audio files: the choice of a decoder, by content and never by name."""

import math
import os
import warnings
from collections.abc import Generator, Iterable
from contextlib import closing, suppress
from dataclasses import replace
from io import BufferedReader
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import BinaryIO

import numpy as np

from chordplugins._support.activity import report_activity
from chordplugins._support.standard_input import open_input
from chordplugins._support.threads import run_ahead
from chordplugins.audio import headers, wav_stream
from chordplugins.audio.decoded import (
    CUT_OFF,
    LOSSLESS_SIGNATURES,
    Blocks,
    DecoderFailedError,
    Findings,
)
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

# Below this, the loud passages are more likely crosstalk or hum than the music that was meant.
_TOO_QUIET_DBFS = -70

# A converter, and mono samples that it has mixed but not resampled; None after the last of them.
_Pieces = Generator[tuple[Converter, np.ndarray | None], None, None]


def read_file(
    path: str | os.PathLike[str],
    transforms: Iterable[FrameTransform] = (),
    keep_samples: bool = True,
) -> Signal:
    """Decode an audio or video file into the signal that plugins analyse.

    Parameters
    ----------
    path
        A local file or pipe. Its content tells its format, whatever its suffix.
    transforms
        Spectrograms to compute while decoding, such as a plugin's ``streamed``.
    keep_samples
        If False, the signal has only those spectrograms, which saves 160 MB an hour.

    Returns
    -------
    Signal
        Mono samples shaped (n,) at 11025 Hz, with the file's title and artist. Time 0 is where a
        player starts, so sound that begins after the picture has silence before it.

    Raises
    ------
    AudioError
        If the file cannot be read, holds no audio, or is past a limit.

    Warns
    -----
    ChordPluginsWarning
        If only a part could be decoded, or the audio is too quiet to trust.
    """
    name, transforms = os.fspath(path), tuple(transforms)
    findings = Findings()
    # Decoding and resampling have a thread each. That also keeps Ctrl-C from PyAV, which would
    # swallow it.
    with closing(run_ahead(_resampled(run_ahead(_read(name, findings))))) as pieces:
        # There is a second converter if the first decoder gave up and the other started again.
        for converter, run in groupby(pieces, itemgetter(0)):  # noqa: B007
            builder = SignalBuilder(transforms, keep_samples)
            for _, samples in run:
                builder.push(samples)
    signal = builder.finish(converter.duration, converter.rate)
    if findings.faults:
        _warn(
            f"{name}: {findings.faults[0]}; using the {signal.duration:.1f} s that could be decoded"
        )
    if signal.source_level and (decibels := 20 * math.log10(signal.source_level)) < _TOO_QUIET_DBFS:
        _warn(
            f"{name}: it is very quiet ({decibels:.0f} dBFS) and may hold only noise or leakage "
            "from another track; check that it is the right file"
        )
    return replace(signal, title=findings.title, artist=findings.artist)


def read_samples(path: str | os.PathLike[str], rate: int) -> np.ndarray:
    """A file's mono samples at any ``rate``, on the clock of `read_file`, at their own level."""
    parts: list[np.ndarray] = []
    with closing(run_ahead(_read(os.fspath(path), Findings()))) as pieces:
        for converter, run in groupby(pieces, itemgetter(0)):
            converter.aim_at(rate)
            parts = [converter.finish() if m is None else converter.resample(m) for _, m in run]
    return np.concatenate(parts)


def find_recording_beside(path: Path) -> Path | None:
    """The recording in the same folder with the same stem, such as ``a.mp3`` for ``a.lab``."""
    suffixes = sorted({*AUDIO_SUFFIXES, *map(str.upper, AUDIO_SUFFIXES)})
    return next(filter(os.path.isfile, map(path.with_suffix, suffixes)), None)


def _warn(message: str) -> None:
    warnings.warn(message, ChordPluginsWarning, stacklevel=3)


def _resampled(pieces: _Pieces) -> Generator[tuple[Converter, np.ndarray], None, None]:
    with closing(pieces):
        for converter, mono in pieces:
            yield converter, converter.finish() if mono is None else converter.resample(mono)


def _read(name: str, findings: Findings) -> _Pieces:
    try:
        # Unbuffered, so that libsndfile finds the descriptor where Python left it.
        with open_input(name, buffering=0) as file:
            if file.seekable():
                yield from _reporting_position(file, _decode(file, name, findings))
            else:
                report_activity("reading")
                yield from _decode_pipe(BufferedReader(file), name, findings)
    except OSError as error:
        raise AudioError(f"{name}: cannot read: {error.strerror or error}") from error
    except DecoderFailedError as error:
        raise AudioError(f"{name}: {error}") from error


def _reporting_position(file: BinaryIO, pieces: _Pieces) -> _Pieces:
    size = os.fstat(file.fileno()).st_size
    with closing(pieces):
        for piece in pieces:
            report_activity("reading", min(file.tell() / size, 1) if size else None)
            yield piece


def _decode_pipe(pipe: BufferedReader, name: str, findings: Findings) -> _Pieces:
    start = pipe.peek(8)
    if not start:
        raise AudioError(f"{name}: the pipe is empty")
    if start[4:8] != b"ftyp":
        yield from _decode(pipe, name, findings)
        return

    from shutil import copyfileobj
    from tempfile import TemporaryFile

    # MP4 and M4A usually have their index at the end, so the decoder must be able to go back.
    with TemporaryFile() as copy:
        copyfileobj(pipe, copy)
        yield from _decode(copy, name, findings)


def _decode(file: BinaryIO, name: str, findings: Findings) -> _Pieces:
    """A decoder is imported only when it is needed, as that is a good part of a short run."""
    if wav_stream.is_misread_by_libraries(file):
        yield from _convert(wav_stream.decode(file, name), name)
        return
    understated = False
    if file.seekable():
        file.seek(0)
        signature = file.read(4)
        if not signature:
            raise AudioError(f"{name}: the file is empty")
        understated = headers.wav_understates_length(file)
        if understated or (signature == b"OggS" and headers.ogg_is_cut_off(file)):
            findings.faults.append(CUT_OFF)
        elif signature in LOSSLESS_SIGNATURES:
            from chordplugins.audio import sndfile

            file.seek(0)
            with suppress(DecoderFailedError):
                yield from _convert(sndfile.decode(file, name, findings), name)
                return

    from chordplugins.audio import ffmpeg

    blocks = ffmpeg.decode(file, name, findings, understated)
    # This decoder is the slowest stage, so its thread does not mix the channels as well.
    yield from _convert(run_ahead(blocks) if file.seekable() else blocks, name)


def _convert(blocks: Blocks, name: str) -> _Pieces:
    with closing(blocks):
        first = next(blocks, None)
        if first is None:
            raise AudioError(f"{name}: holds no audio samples")
        converter = Converter(first.rate, first.samples.shape[1], name, first.full_scale)
        for block in chain([first], blocks):
            for samples in converter.mix(block.samples):
                yield converter, samples
    yield converter, None
