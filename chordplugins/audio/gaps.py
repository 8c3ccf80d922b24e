"""Silence where a file's timestamps leave a gap, so that times are those that a player shows."""

from collections.abc import Iterator

import av
from av.container import InputContainer

from chordplugins.audio.decoded import DAMAGED

_SILENCE_SAMPLES = 1 << 15
_CLOCK_SLACK_SECONDS = 0.1
_SHORTEST_LATE_START_SECONDS = 0.002
# A broadcast or a chain of files may start its clock afresh, and a player then goes straight on.
_CLOCK_MAY_RESET = ("mpegts", "mpeg", "ogg")
_LONGEST_DROPOUT_SECONDS = 60
_LONGEST_PICTURE_SECONDS = 10
# A few bytes can claim a gap of hours. Where no picture runs through the gaps, this is their limit.
_MOST_SILENCE_SECONDS = 30 * 60
_MOST_SILENCE_VALUES = _MOST_SILENCE_SECONDS * 48000 * 6
_TIMES_JUMP = "its timestamps jump too far to follow, so later times may be early"


class PlayerClock:
    """Follows the time of one audio track, and of the picture if there is one."""

    def __init__(self, container: InputContainer, track: av.AudioStream) -> None:
        cover = av.stream.Disposition.attached_pic
        pictures = [video for video in container.streams.video if not video.disposition & cover]
        #: The video track whose packets `see_picture` wants, if there is one.
        self.pictures = pictures[:1]
        # The track's own start is left out: it may lie before the encoder's delay.
        starts = [
            float(stream.start_time * stream.time_base)
            for stream in (*pictures, *container.streams.audio)
            if stream.index != track.index and stream.start_time is not None and stream.time_base
        ]
        self._origin = min(starts, default=None)
        self._may_reset = container.format.name in _CLOCK_MAY_RESET
        self._last_picture: float | None = None
        self._picture_seconds = self._audio_seconds = self._unproven_seconds = 0.0

    def see_picture(self, packet: av.Packet) -> None:
        """Count the time for which the picture has run without a jump."""
        if packet.dts is None or not packet.time_base:
            return
        time = float(packet.dts * packet.time_base)
        if self._last_picture is not None:
            step = time - self._last_picture
            if 0 < step <= _LONGEST_PICTURE_SECONDS:
                self._picture_seconds += step
        self._last_picture = time

    def fill_gaps(
        self, frames: Iterator[av.AudioFrame], faults: list[str]
    ) -> Iterator[av.AudioFrame]:
        """``frames``, with silence before a late start and in place of those that are missing."""
        due = self._origin
        for frame in frames:
            has_started, time = self._audio_seconds > 0, frame.time
            slack = _CLOCK_SLACK_SECONDS if has_started else _SHORTEST_LATE_START_SECONDS
            gap = 0.0 if time is None or due is None else time - due
            if gap > slack and self._accept_gap(gap, frame, faults):
                if has_started:
                    faults.append(DAMAGED)
                self._audio_seconds += gap
                yield from _silence(frame, gap)
            # Small errors are left to add up, since timestamps are often rounded.
            if time is not None and (due is None or not has_started or not -1 < gap <= slack):
                due = time
            seconds = frame.samples / frame.rate
            self._audio_seconds += seconds
            if due is not None:
                due += seconds
            yield frame

    def _accept_gap(self, gap: float, frame: av.AudioFrame, faults: list[str]) -> bool:
        if self._audio_seconds + gap <= self._picture_seconds + _LONGEST_PICTURE_SECONDS:
            return True
        if self._may_reset and gap > _LONGEST_DROPOUT_SECONDS:
            return False
        values_a_second = frame.rate * frame.layout.nb_channels
        allowed = min(_MOST_SILENCE_SECONDS, _MOST_SILENCE_VALUES / values_a_second)
        if self._unproven_seconds + gap > allowed:
            faults.insert(0, _TIMES_JUMP)
            return False
        self._unproven_seconds += gap
        return True


def _silence(like: av.AudioFrame, seconds: float) -> Iterator[av.AudioFrame]:
    for remaining in range(round(seconds * like.rate), 0, -_SILENCE_SAMPLES):
        frame = av.AudioFrame("flt", like.layout, min(remaining, _SILENCE_SAMPLES))
        frame.rate = like.rate
        frame.planes[0].update(bytes(frame.planes[0].buffer_size))
        yield frame
