"""What the two decoders have in common."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

CUT_OFF = "it is cut off, or its header gives a wrong length"


class Block(NamedTuple):
    """(samples, channels) of a file, valid until the decoder is asked for the next."""

    samples: np.ndarray
    rate: int
    full_scale: float = 1


# A decoder yields blocks of one rate and layout, and adds to a list what is wrong with the file.
Blocks = Generator[Block, None, None]


class DecoderFailedError(Exception):
    """This decoder cannot open or finish the file. The message is the cause."""
