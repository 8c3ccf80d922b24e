"""Reading a model of format 1, whose head had a channel for each part of a quality.

A quality's logit was the sum of its triad's, its seventh's and its ninth's. The head is linear, so
adding up their weights gives the channel for each quality that format 2 has, and the same logits.
"""

import os
from collections.abc import Mapping

import numpy as np

from chordplugins.harmony import FULL
from chordplugins.models.modelfile import check_arrays

#: The bias of a quality that a model has not learnt, and so must never name.
UNLEARNT_BIAS = -60.0

_PARTS = ("maj", "min", "dim", "aug", "sus2", "sus4", "5", "no7", "6", "b7", "7", "9")
_PARTS_OF = {
    **{triad: f"{triad} no7" for triad in _PARTS[:7]},
    **{"7": "maj b7", "maj7": "maj 7", "min7": "min b7", "minmaj7": "min 7"},
    **{"maj6": "maj 6", "min6": "min 6", "dim7": "dim 6", "hdim7": "dim b7"},
    **{"9": "maj b7 9", "maj9": "maj 7 9", "min9": "min b7 9"},
    # Format 1 lacks these three; their weights are a start for fine-tuning.
    **{"sus4(b7)": "sus4 b7", "maj(9)": "maj no7 9", "1": "5 no7"},
}
_QUALITIES, _HEAD_CHANNELS = 18, 26


def from_format_1(
    path: str | os.PathLike[str], arrays: Mapping[str, np.ndarray]
) -> dict[str, np.ndarray]:
    """The arrays of format 2. The model names no quality that it lacked."""
    head = {"head.weight": (_HEAD_CHANNELS, None), "head.bias": (_HEAD_CHANNELS,)}
    check_arrays(path, arrays, {**head, "quality_bias": (_QUALITIES,)})
    sums = np.array(
        [[part in _PARTS_OF[quality].split() for part in _PARTS] for quality in FULL.qualities],
        np.float32,
    )
    migrated = dict(arrays)
    for name in head:
        parts, rest = np.split(arrays[name], [len(_PARTS)])
        migrated[name] = np.concatenate([sums @ parts, rest])
    unlearnt = np.full(len(FULL.qualities) - _QUALITIES, UNLEARNT_BIAS)
    migrated["quality_bias"] = np.append(arrays["quality_bias"], unlearnt)
    return migrated
