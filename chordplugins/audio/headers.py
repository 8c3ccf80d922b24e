"""Detecting a wrong WAV length and a cut-off Ogg file, which neither decoder reports."""

import os
import struct
from typing import BinaryIO

_MOST_CHUNKS = 1000
_LONGEST_PADDING = 4096
_LONGEST_OGG_PAGE = 65307
_OGG_HEADER = 27
_END_OF_STREAM = 4


def wav_understates_length(file: BinaryIO) -> bool:
    """Whether samples go on after a WAV file's stated end, as a crashed recorder leaves them."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    start = file.read(12)
    if (start[:4], start[8:]) != (b"RIFF", b"WAVE"):
        return False
    for _ in range(_MOST_CHUNKS):
        header = file.read(8)
        if len(header) < 8:
            break
        kind, length = struct.unpack("<4sI", header)
        end = file.seek(length + length % 2, os.SEEK_CUR)
        if kind == b"data":
            # Some writers leave out the byte that pads an odd length.
            starts = {end, end - length % 2}
            return size - end > _LONGEST_PADDING and not any(
                _is_metadata(file, position, size) for position in starts
            )
    return False


def _is_metadata(file: BinaryIO, position: int, size: int) -> bool:
    file.seek(position)
    kind, length = struct.unpack("<4sI", file.read(8))
    is_chunk = all(32 <= byte < 127 for byte in kind) and position + length <= size
    return is_chunk or kind.startswith((b"ID3", b"APET"))


def ogg_is_cut_off(file: BinaryIO) -> bool:
    """Whether an Ogg file, which states no length, stops before the end of its last page."""
    size = file.seek(0, os.SEEK_END)
    file.seek(max(0, size - _LONGEST_OGG_PAGE))
    _, marker, rest = file.read(_LONGEST_OGG_PAGE).rpartition(b"OggS\0")
    page = marker + rest
    if not marker or len(page) < _OGG_HEADER:
        return True
    lengths = page[_OGG_HEADER : _OGG_HEADER + page[_OGG_HEADER - 1]]
    is_whole = len(page) >= _OGG_HEADER + page[_OGG_HEADER - 1] + sum(lengths)
    return not (is_whole and page[5] & _END_OF_STREAM)
