"""What the two decoders have in common."""

import re
from collections.abc import Generator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

CUT_OFF = "it is cut off, or its header gives a wrong length"
DAMAGED = "parts of it are damaged or missing"

# Lossy formats are left to FFmpeg. libsndfile gives up part-way through many Opus files, stops
# at the first link of a chained Ogg, and lets libmpg123 print to standard error.
LOSSLESS_SIGNATURES = (b"RIFF", b"RIFX", b"RF64", b"riff", b"FORM", b"fLaC", b"caff", b".snd")

_LONGEST_TAG = 200


@dataclass
class Findings:
    """What a decoder learns of a file besides its samples: what is wrong with it, and its tags."""

    faults: list[str] = field(default_factory=list)
    title: str = ""
    artist: str = ""

    def add_tags(self, title: str, artist: str) -> None:
        """Take these where there is none yet."""
        self.title = self.title or _clean_tag(title)
        self.artist = self.artist or _clean_tag(artist)


def _clean_tag(tag: str) -> str:
    """One line of text; or nothing, if the tag is in an unknown encoding."""
    tag = tag[:_LONGEST_TAG]
    if re.search("[\ufffd\ud800-\udfff]", tag):
        return ""
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f]", " ", tag).split())


class Block(NamedTuple):
    """(samples, channels) of a file, valid until the decoder is asked for the next."""

    samples: np.ndarray
    rate: int
    full_scale: float = 1


# A decoder yields blocks of one rate and layout, and fills in the `Findings` that it is given.
Blocks = Generator[Block, None, None]


class DecoderFailedError(Exception):
    """This decoder cannot open or finish the file. The message is the cause."""
