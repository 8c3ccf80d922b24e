"""Compressed audio, video and damaged files through FFmpeg's libraries."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, groupby, islice
from operator import attrgetter
from typing import BinaryIO

import av
from av.container import InputContainer

from chordplugins.audio.decoded import CUT_OFF, DAMAGED, Block, Blocks, DecoderFailedError, Findings
from chordplugins.audio.gaps import PlayerClock
from chordplugins.audio.limits import MAX_SECONDS, check_layout, check_length

_BLOCK_SAMPLES = 1 << 15
_SHAPE = attrgetter("rate", "layout.nb_channels", "format.name")
_NOT_AUDIO = "not audio in any known format, or too damaged to read"
_LENGTH_TOLERANCE_SECONDS = 0.5
# Older PyAV refuses a file whose tags are not UTF-8, unless told not to; newer has no such option.
_LENIENT_TAGS: dict = (
    {"metadata_errors": "replace"} if hasattr(av.container.Container, "metadata_errors") else {}
)


def decode(file: BinaryIO, name: str, findings: Findings, ignore_length: bool = False) -> Blocks:
    """The main audio track. ``ignore_length`` reads a WAV file past the end that it states."""
    faults = findings.faults
    try:
        if file.seekable():
            _refuse_if_too_long(file, name, ignore_length)
        with open_container(file, ignore_length) as container:
            track = _track(container)
            _add_tags(container, track, findings)
            clock = PlayerClock(container, track)
            frames = clock.fill_gaps(_frames(container, track, clock, faults), faults)
            seconds = 0.0
            for block in _blocks(frames, name):
                seconds += len(block.samples) / block.rate
                yield block
            if seconds < _stated_seconds(container, track, file) - _LENGTH_TOLERANCE_SECONDS:
                faults.append(CUT_OFF)
    except av.FFmpegError as error:
        raise DecoderFailedError(_NOT_AUDIO) from error


def read_tags(file: BinaryIO, findings: Findings) -> None:
    """Add the file's title and artist to ``findings``, if it has any."""
    with suppress(av.FFmpegError, DecoderFailedError), open_container(file, False) as container:
        _add_tags(container, _track(container), findings)


def container_and_codec(file: BinaryIO) -> tuple[str, str]:
    """FFmpeg's names for them, such as ``("ogg", "opus")``; empty for what it cannot read."""
    with suppress(av.FFmpegError, DecoderFailedError), open_container(file, False) as container:
        return container.format.name, _track(container).codec_context.codec.canonical_name
    return "", ""


def _add_tags(container: InputContainer, track: av.AudioStream, findings: Findings) -> None:
    # Ogg keeps its tags on the track. Elsewhere a track's title is a name such as "Stereo".
    metadata = track.metadata if container.format.name == "ogg" else container.metadata
    tags = {key.lower(): value for key, value in metadata.items()}
    artist = tags.get("artist") or tags.get("author") or tags.get("album_artist", "")
    findings.add_tags(tags.get("title", ""), artist)


def open_container(file: BinaryIO, ignore_length: bool) -> InputContainer:
    if file.seekable():
        file.seek(0)
    # FFmpeg gets the open file and no protocol, so a playlist cannot make it open anything else.
    options = {"protocol_whitelist": "none"} | ({"ignore_length": "1"} if ignore_length else {})
    return av.open(file, "r", container_options=options, **_LENIENT_TAGS)


def _track(container: InputContainer) -> av.AudioStream:
    # A track that starts late may not have been probed, and is then nobody's best.
    track = container.streams.best("audio") or next(iter(container.streams.audio), None)
    if not isinstance(track, av.AudioStream) or track.codec_context is None:
        raise DecoderFailedError("has no audio track that can be decoded")
    return track


def _refuse_if_too_long(file: BinaryIO, name: str, ignore_length: bool) -> None:
    with open_container(file, ignore_length) as container:
        if (container.duration or 0) / av.time_base > MAX_SECONDS:
            # The header may be wrong, so look whether there is audio beyond the limit.
            track = _track(container)
            tick, start = float(track.time_base or 1), track.start_time or 0
            with suppress(av.FFmpegError):
                container.seek(start + int((MAX_SECONDS + 60) / tick), stream=track)
                for packet in islice(container.demux(track), 1):
                    check_length(name, ((packet.pts or 0) - start) * tick)


def _frames(
    container: InputContainer, track: av.AudioStream, clock: PlayerClock, faults: list[str]
) -> Iterator[av.AudioFrame]:
    """Every frame that decodes."""
    started = failed = False
    try:
        for packet in container.demux(track, *clock.pictures):
            if packet.stream.type == "video":
                clock.see_picture(packet)
                continue
            try:
                frames = track.decode(packet)
            except av.FFmpegError:
                failed = True
                continue
            if frames:
                # A bad packet before all the audio or after it is usually a tag.
                if started and failed:
                    faults.append(DAMAGED)
                started, failed = True, False
                yield from frames
    except av.FFmpegError:
        failed = True
        faults.append(CUT_OFF)
    if failed and not started:
        raise DecoderFailedError(_NOT_AUDIO)


def _blocks(frames: Iterator[av.AudioFrame], name: str) -> Blocks:
    """Joined files and broadcasts change their rate or layout midway; the first ones are kept."""
    first = next(frames, None)
    if first is None:
        return
    rate, channels = first.rate, first.layout.nb_channels
    check_layout(name, rate, channels)
    for _, run in groupby(chain([first], frames), _SHAPE):
        converter = av.AudioResampler("flt", first.layout, rate)
        for frame in chain(_joined(run), [None]):
            for converted in converter.resample(frame):
                yield Block(converted.to_ndarray().reshape(-1, channels), rate)


def _joined(frames: Iterator[av.AudioFrame]) -> Iterator[av.AudioFrame]:
    """Fewer and longer frames: converting each short one would cost half as much as decoding."""
    queue = av.AudioFifo()
    for frame in frames:
        frame.pts = None  # the queue refuses times that jump
        queue.write(frame)
        if queue.samples >= _BLOCK_SAMPLES and (joined := queue.read()):
            yield joined
    if joined := queue.read():
        yield joined


def _stated_seconds(container: InputContainer, track: av.AudioStream, file: BinaryIO) -> float:
    """The length that the header states, or 0 if there is none to trust."""
    if not file.seekable() or container.format.name in ("ogg", "mpegts", "mpeg", "asf"):
        return 0
    if track.duration and track.time_base:
        seconds = float(track.duration * track.time_base)
    else:
        seconds = (container.duration or 0) / av.time_base if len(container.streams) == 1 else 0
    # For bare streams without a header, FFmpeg guesses the length from the size and the bit rate.
    stated_bytes = seconds * (track.codec_context.bit_rate or 0) / 8
    is_guess = 0 < stated_bytes <= 1.01 * os.fstat(file.fileno()).st_size
    return 0 if is_guess else seconds
