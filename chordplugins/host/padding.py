"""Removing the zeros with which hosts fill their last block. Vamp does not say how many."""

from collections.abc import Iterable, Iterator

import numpy as np

from chordplugins.host.wire import Opening


def unpadded_blocks(batches: Iterable[bytearray], opening: Opening) -> Iterator[np.ndarray]:
    """The bodies of PUSH as (frames, channels) audio, less up to a block of zeros at its end."""
    held = 0
    for batch in batches:
        block = np.frombuffer(batch, "<f4").reshape(-1, opening.channels)
        end = _end_of_sound(block)
        if end:
            if held:
                yield np.zeros((held, opening.channels), np.float32)
            yield block[:end]
            held = 0
        held += len(block) - end
        if held > opening.block:
            yield np.zeros((held - opening.block, opening.channels), np.float32)
            held = opening.block


def _end_of_sound(frames: np.ndarray) -> int:
    if frames[-1].any():
        return len(frames)
    sounding = np.flatnonzero(frames.any(axis=1))
    return int(sounding[-1]) + 1 if len(sounding) else 0
