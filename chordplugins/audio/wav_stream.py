"""WAV on a pipe, handed on as it arrives.

The decoders for files wait until they have a full buffer, and believe a length that a recorder
could not know when it wrote the header. They also misread two kinds that recorders write, which
are therefore read here wherever they come from: big-endian WAV, and ALSA's 24 bits in 32.
"""

import re
import struct
from contextlib import suppress
from io import BufferedReader, BytesIO, RawIOBase
from typing import Any, BinaryIO, NamedTuple, cast

import numpy as np

from chordplugins.audio.decoded import Block, Blocks
from chordplugins.audio.limits import check_layout
from chordplugins.errors import AudioError

_BYTE_ORDERS = {b"RIFF": "<", b"RF64": "<", b"RIFX": ">"}
_CHUNK_BYTES, _FORMAT_BYTES = 8, 16
_USUAL_HEADER_BYTES = 256
_INTEGER, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_SUBFORMAT = slice(24, 28)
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
    is_big_endian: bool
    #: The bits of each sample that hold no sound, if the header does not say where they are.
    spare_bits: int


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
    if start[:4] not in _BYTE_ORDERS or start[8:] != b"WAVE":
        return None
    order, layout = _BYTE_ORDERS[start[:4]], b""
    while len(head := pipe.take(_CHUNK_BYTES)) == _CHUNK_BYTES:
        kind, size = struct.unpack(f"{order}4sI", head)
        if kind == b"data":
            return _header(layout, order, size, name)
        if len(pipe.header) + size > _LONGEST_HEADER:
            raise AudioError(f"{name}: the WAV header is damaged")
        body = pipe.take(size + size % 2)
        layout = body if kind == b"fmt " else layout
    raise AudioError(f"{name}: the pipe ended within the WAV header")


def _header(layout: bytes, order: str, stated_bytes: int, name: str) -> Header | None:
    if len(layout) < _FORMAT_BYTES:
        raise AudioError(f"{name}: the WAV header is damaged")
    encoding, channels, rate, _, frame_bytes, bits = struct.unpack_from(f"{order}HHIIHH", layout)
    check_layout(name, rate, channels)
    sample_bytes, rest = divmod(frame_bytes, channels)
    spare_bits = 8 if (encoding, sample_bytes, bits) == (_INTEGER, 4, 24) else 0
    if encoding == _EXTENSIBLE:
        # Big-endian writers differ in which of these four bytes they put the code.
        encoding = sum(layout[_SUBFORMAT])
    if rest or (encoding, sample_bytes) not in _TYPES:
        return None
    return Header(rate, channels, encoding, sample_bytes, stated_bytes, order == ">", spare_bits)


def is_misread_by_libraries(file: BinaryIO) -> bool:
    """Whether a file, or a buffered pipe, must go to `decode`. A file is left at its start."""
    if file.seekable():
        file.seek(0)
        start = file.read(_USUAL_HEADER_BYTES)
        file.seek(0)
    else:
        start = cast(BufferedReader, file).peek(_USUAL_HEADER_BYTES)
    with suppress(AudioError):
        header = read_header(Pipe(BytesIO(start)), "")
        return header is not None and (header.is_big_endian or header.spare_bits > 0)
    return False


def decode(file: BinaryIO, name: str) -> Blocks:
    """The samples of a file for which `is_misread_by_libraries` holds."""
    pipe = Pipe(file)
    header = read_header(pipe, name)
    assert header
    return read_samples(pipe, header)


def read_samples(pipe: Pipe, header: Header) -> Blocks:
    """Every whole frame until the pipe ends, or until tags follow the length that was stated."""
    frame_bytes = header.channels * header.sample_bytes
    left, held = header.stated_bytes, b""
    while content := pipe.read(min(left, _READ_BYTES) or _READ_BYTES):
        held += content
        if not left and len(held) < _CHUNK_BYTES:
            continue
        if not left and _TAGS.match(held):
            # The writer must be able to finish.
            while pipe.read(_READ_BYTES):
                continue
            return
        left = left - len(content) if left else 2**63
        whole = len(held) - len(held) % frame_bytes
        if whole:
            if header.spare_bits and _fills_the_top_bits(held[:whole], header):
                header = header._replace(spare_bits=0)
            yield Block(_samples(held[:whole], header), header.rate)
        held = held[whole:]


def _bytes_of_samples(content: bytes, header: Header) -> np.ndarray:
    """(samples, bytes), with the least significant byte first."""
    parts = np.frombuffer(content, "u1").reshape(-1, header.sample_bytes)
    return parts[:, ::-1] if header.is_big_endian else parts


def _fills_the_top_bits(content: bytes, header: Header) -> bool:
    """As the standard asks. ALSA fills the lowest, under a byte of zeros or of the sign."""
    parts = _bytes_of_samples(content, header)
    return not parts[:, 0].any() and not np.isin(parts[:, -1], (0, 0xFF)).all()


def _samples(content: bytes, header: Header) -> np.ndarray:
    parts = _bytes_of_samples(content, header)
    if header.sample_bytes == 3 or header.spare_bits:
        parts = np.pad(parts[:, :3], ((0, 0), (1, 0)))
    dtype = _TYPES[header.encoding, header.sample_bytes]
    samples = np.frombuffer(parts.tobytes(), dtype).reshape(-1, header.channels)
    if header.encoding == _FLOAT:
        return samples
    zero = 128 if header.sample_bytes == 1 else 0
    return (samples.astype(np.float32) - zero) / 2 ** (8 * samples.itemsize - 1)
