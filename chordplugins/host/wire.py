"""The worker's end of the wire: messages of a four-letter tag, a size and a body."""

from __future__ import annotations

import struct
from collections.abc import Callable
from io import FileIO
from typing import NamedTuple

from chordplugins.errors import ChordPluginsError

VERSION = 2
#: Release 0.1.0 installed a library that speaks this one, which has no POLL.
OLDEST_VERSION = 1
AUDIO_NAME = "the host's audio"
REINSTALL = "run 'chordplugins install' and restart the host"

_HEADER = struct.Struct("<4sI")
_NUMBER = struct.Struct("<I")
_LAYOUT = struct.Struct("<fII")


class HostGoneError(Exception):
    """The library has hung up."""


class Opening(NamedTuple):
    """The body of OPEN: which plugin to run, and on what."""

    rate: float
    channels: int
    block: int
    identifier: str
    fingerprint: str
    parameters: list[float]
    version: int = VERSION

    @classmethod
    def parse(cls, body: bytes) -> Opening:
        version = int.from_bytes(body[: _NUMBER.size], "little")
        if not OLDEST_VERSION <= version <= VERSION:
            raise ChordPluginsError(
                f"the library speaks another version of the protocol; {REINSTALL}"
            )
        rate, channels, block = _LAYOUT.unpack_from(body, _NUMBER.size)
        identifier, fingerprint, values = body[_NUMBER.size + _LAYOUT.size :].split(b"\0", 2)
        parameters = [value for (value,) in struct.iter_unpack("<f", values)]
        names = identifier.decode(), fingerprint.decode()
        return cls(rate, channels, block, *names, parameters, version)

    @property
    def polls(self) -> bool:
        """Whether the library can take features before the audio ends."""
        return self.version > OLDEST_VERSION

    def ready(self, wait: int) -> bytes:
        """The body of REDY, which asks for the first POLL after ``wait`` frames."""
        return _NUMBER.pack(self.version) + (_NUMBER.pack(wait) if self.polls else b"")


def part(wait: int, features: bytes) -> bytes:
    """The body of PART, which asks for the next POLL after ``wait`` more frames."""
    return _NUMBER.pack(wait) + features


class Wire:
    """Messages over a two-way descriptor."""

    def __init__(self, descriptor: int) -> None:
        self._file = FileIO(descriptor, "r+", closefd=False)

    def receive(self) -> tuple[bytes, bytearray]:
        tag, size = _HEADER.unpack(self._read(_HEADER.size))
        return tag, self._read(size)

    def send(self, tag: bytes, body: bytes = b"") -> None:
        for content in (_HEADER.pack(tag, len(body)), body):
            _transfer(self._file.write, memoryview(content))

    def _read(self, size: int) -> bytearray:
        content = bytearray(size)
        _transfer(self._file.readinto, memoryview(content))
        return content


def _transfer(move: Callable[[memoryview], int | None], left: memoryview) -> None:
    while left:
        try:
            count = move(left)
        except OSError as error:
            raise HostGoneError from error
        if not count:
            raise HostGoneError
        left = left[count:]
