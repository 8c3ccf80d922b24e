"""WAV on a pipe, handed on as it arrives.

The decoders for files wait until they have a full buffer, and believe a length that a recorder
could not know when it wrote the header.
"""

import re
import struct
from io import RawIOBase
from typing import Any, NamedTuple

import numpy as np

from chordplugins.audio.decoded import Block, Blocks
from chordplugins.audio.limits import check_layout
from chordplugins.errors import AudioError

_CHUNK = struct.Struct("<4sI")
_FORMAT = struct.Struct("<HHIIH")
_INTEGER, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_SUBFORMAT = slice(24, 26)
_TYPES = {
    (_INTEGER, 1): "u1",
    (_INTEGER, 2): "<i2",
    (_INTEGER, 3): "<i4",
    (_INTEGER, 4): "<i4",
    (_FLOAT, 4): "<f4",
    (_FLOAT, 8): "<f8",
}
_LONGEST_HEADER = 1 << 24
_READ_BYTES = 1 << 16
_TAGS = re.compile(rb"\0?(LIST|id3 |ID3|TAG|cue |bext|iXML|JUNK|PEAK|smpl|acid|_PMX)")


class Header(NamedTuple):
    rate: int
    channels: int
    encoding: int
    sample_bytes: int
    stated_bytes: int


class Pipe(RawIOBase):
    """A pipe whose header can be read twice, in case it is for another decoder."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.header = bytearray()
        self._again = bytearray()

    def take(self, size: int) -> bytes:
        """The next ``size`` bytes of the header, or fewer if the pipe ends."""
        start = len(self.header)
        while (missing := start + size - len(self.header)) and (more := self._file.read(missing)):
            self.header += more
        return bytes(self.header[start:])

    def rewind(self) -> None:
        self._again = self.header[:]

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        content = self._again[: len(buffer)] or self._file.read(len(buffer))
        del self._again[: len(content)]
        buffer[: len(content)] = content
        return len(content)


def read_header(pipe: Pipe, name: str) -> Header | None:
    """Read up to the first sample. None unless this is WAV of plain integers or floats."""
    start = pipe.take(12)
    if not start:
        raise AudioError(f"{name}: the pipe is empty")
    if start[:4] not in (b"RIFF", b"RF64") or start[8:] != b"WAVE":
        return None
    layout = b""
    while len(head := pipe.take(_CHUNK.size)) == _CHUNK.size:
        kind, size = _CHUNK.unpack(head)
        if kind == b"data":
            return _header(layout, size, name)
        if len(pipe.header) + size > _LONGEST_HEADER:
            raise AudioError(f"{name}: the WAV header is damaged")
        body = pipe.take(size + size % 2)
        layout = body if kind == b"fmt " else layout
    raise AudioError(f"{name}: the pipe ended within the WAV header")


def _header(layout: bytes, stated_bytes: int, name: str) -> Header | None:
    if len(layout) < _FORMAT.size:
        raise AudioError(f"{name}: the WAV header is damaged")
    encoding, channels, rate, _, frame_bytes = _FORMAT.unpack_from(layout)
    check_layout(name, rate, channels)
    if encoding == _EXTENSIBLE:
        encoding = int.from_bytes(layout[_SUBFORMAT], "little")
    sample_bytes, rest = divmod(frame_bytes, channels)
    if rest or (encoding, sample_bytes) not in _TYPES:
        return None
    return Header(rate, channels, encoding, sample_bytes, stated_bytes)


def read_samples(pipe: Pipe, header: Header) -> Blocks:
    """Every whole frame until the pipe ends, or until tags follow the length that was stated."""
    frame_bytes = header.channels * header.sample_bytes
    left, held = header.stated_bytes, b""
    while content := pipe.read(min(left, _READ_BYTES) or _READ_BYTES):
        held += content
        if not left and len(held) < _CHUNK.size:
            continue
        if not left and _TAGS.match(held):
            # The writer must be able to finish.
            while pipe.read(_READ_BYTES):
                continue
            return
        left = left - len(content) if left else 2**63
        whole = len(held) - len(held) % frame_bytes
        if whole:
            yield Block(_samples(held[:whole], header), header.rate)
        held = held[whole:]


def _samples(content: bytes, header: Header) -> np.ndarray:
    dtype = _TYPES[header.encoding, header.sample_bytes]
    if header.sample_bytes == 3:
        widened = np.pad(np.frombuffer(content, "u1").reshape(-1, 3), ((0, 0), (1, 0)))
        content = widened.tobytes()
    samples = np.frombuffer(content, dtype).reshape(-1, header.channels)
    if header.encoding == _FLOAT:
        return samples
    zero = 128 if header.sample_bytes == 1 else 0
    return (samples.astype(np.float32) - zero) / 2 ** (8 * samples.itemsize - 1)
