"""A recording in a form that every browser plays, and seeks in exactly."""

from __future__ import annotations

from contextlib import closing, suppress
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple

import av
import numpy as np

from chordplugins._support.activity import report_activity
from chordplugins.audio import ffmpeg, headers, wav_stream
from chordplugins.audio.copy import decode_whole
from chordplugins.audio.decoded import Block, DecoderFailedError
from chordplugins.errors import AudioError

#: A longer recording is not converted: it would come to more than the most bytes.
LONGEST_MINUTES = 30
_MOST_BYTES = 30_000_000
_MOST_LOSSLESS_BYTES = 10_000_000

_MP4 = "mov,mp4,m4a,3gp,3g2,mj2"
# By FFmpeg's names for the container and the codec. Ogg and WebM fail on older iPhones.
_PLAYED_EVERYWHERE = {
    ("mp3", "mp3"): ("audio/mpeg", _MOST_BYTES),
    (_MP4, "aac"): ("audio/mp4", _MOST_BYTES),
    ("flac", "flac"): ("audio/flac", _MOST_LOSSLESS_BYTES),
    ("wav", "pcm_s16le"): ("audio/wav", _MOST_LOSSLESS_BYTES),
}
_USUAL_RATES = range(8000, 96001)
_LONGEST_ENCODER_DELAY_SECONDS = 0.05
_MP3_RATE, _MP3_BITS_A_SECOND = 44100, 128_000


class BrowserAudio(NamedTuple):
    """The bytes of an audio file, and their media type."""

    content: bytes
    media_type: str


def audio_for_browsers(path: Path, seconds: float) -> BrowserAudio | None:
    """The file as it is if that will do, or else as MP3; None if it is too long for a page."""
    try:
        with path.open("rb") as file:
            if media_type := _type_if_fit(file, path.stat().st_size):
                file.seek(0)
                return BrowserAudio(file.read(), media_type)
            if seconds > 60 * LONGEST_MINUTES:
                return None
            report_activity("converting for a browser")
            return BrowserAudio(_as_mp3(file, str(path)), "audio/mpeg")
    except OSError as error:
        raise AudioError(f"{path}: cannot read: {error.strerror or error}") from error
    except (DecoderFailedError, av.FFmpegError) as error:
        raise AudioError(f"{path}: cannot be converted for a browser: {error}") from error


def _type_if_fit(file: BinaryIO, size: int) -> str:
    """The media type; empty if the file is too large, or a browser may stumble over it."""
    media_type, most_bytes = _PLAYED_EVERYWHERE.get(ffmpeg.container_and_codec(file), ("", 0))
    if size > most_bytes or headers.wav_understates_length(file):
        return ""
    if wav_stream.is_misread_by_libraries(file):
        return ""
    with suppress(av.FFmpegError), ffmpeg.open_container(file, False) as container:
        cover = av.stream.Disposition.attached_pic
        is_video = any(not video.disposition & cover for video in container.streams.video)
        track, *others = container.streams.audio
        if is_video or others or track.channels > 2 or track.rate not in _USUAL_RATES:
            return ""
        # Sound that was cut from a video keeps its late start. Browsers wait for it; we do not.
        start = (track.start_time or 0) * (track.time_base or 0)
        if media_type != "audio/mpeg" and start > _LONGEST_ENCODER_DELAY_SECONDS:
            return ""
        if media_type == "audio/mpeg":
            # Where the bit rate varies, browsers guess the place of a seek and then show wrong
            # times. At a constant rate, frames differ by a byte of padding; the last may hold tags.
            sizes = [packet.size for packet in container.demux(track) if packet.size][:-1]
            if max(sizes, default=0) - min(sizes, default=0) > 1:
                return ""
        return media_type
    return ""


def _as_mp3(file: BinaryIO, name: str) -> bytes:
    """At a constant bit rate, and with a header that tells players the encoder's delay."""
    content = BytesIO()
    with (
        closing(decode_whole(file, name)) as blocks,
        av.open(content, "w", "mp3") as output,
    ):
        first = next(blocks, None)
        if first is None:
            raise DecoderFailedError("it holds no audio samples")
        track = output.add_stream("libmp3lame", _MP3_RATE, {"compression_level": "7"})
        assert isinstance(track, av.AudioStream)
        track.layout, track.bit_rate = "stereo", _MP3_BITS_A_SECOND
        for block in chain([first], blocks):
            output.mux(track.encode(_stereo_frame(block)))
        output.mux(track.encode(None))
    return content.getvalue()


def _stereo_frame(block: Block) -> av.AudioFrame:
    samples = np.nan_to_num(block.samples / block.full_scale)
    if samples.shape[1] != 2:
        # Nothing says what the channels of a multitrack file are, so all are heard alike.
        mono = samples.sum(axis=1) / np.sqrt(samples.shape[1])
        samples = np.column_stack([mono, mono])
    packed = np.ascontiguousarray(samples.clip(-1, 1), np.float32).reshape(1, -1)
    frame = av.AudioFrame.from_ndarray(packed, "flt", "stereo")
    frame.rate = block.rate
    return frame
