"""The worker's end of the wire: messages of a four-letter tag, a size and a body."""

from __future__ import annotations

import struct
from collections.abc import Callable
from io import FileIO
from typing import NamedTuple

from chordplugins.errors import ChordPluginsError

VERSION = struct.pack("<I", 1)
REINSTALL = "run 'chordplugins install' and restart the host"

_HEADER = struct.Struct("<4sI")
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

    @classmethod
    def parse(cls, body: bytes) -> Opening:
        if not body.startswith(VERSION):
            raise ChordPluginsError(
                f"the library speaks another version of the protocol; {REINSTALL}"
            )
        rate, channels, block = _LAYOUT.unpack_from(body, len(VERSION))
        identifier, fingerprint, values = body[len(VERSION) + _LAYOUT.size :].split(b"\0", 2)
        parameters = [value for (value,) in struct.iter_unpack("<f", values)]
        return cls(rate, channels, block, identifier.decode(), fingerprint.decode(), parameters)


class Wire:
    """Messages over a two-way descriptor."""

    def __init__(self, descriptor: int) -> None:
        self._file = FileIO(descriptor, "r+", closefd=False)

    def receive(self) -> tuple[bytes, bytearray]:
        tag, size = _HEADER.unpack(self._read(_HEADER.size))
        return tag, self._read(size)

    def send(self, tag: bytes, body: bytes = b"") -> None:
        _transfer(self._file.write, memoryview(_HEADER.pack(tag, len(body)) + body))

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
