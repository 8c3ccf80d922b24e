"""The qualities that the network knows, and the parts that each is made of."""

import numpy as np

from chordplugins.harmony import FULL

TRIADS = ("maj", "min", "dim", "aug", "sus2", "sus4", "5")
SEVENTHS = ("", "6", "b7", "7")

# A diminished seventh sounds as a sixth, and shares that part.
PARTS_OF = {
    **{triad: (triad, "", False) for triad in TRIADS},
    "7": ("maj", "b7", False),
    "maj7": ("maj", "7", False),
    "min7": ("min", "b7", False),
    "maj6": ("maj", "6", False),
    "min6": ("min", "6", False),
    "dim7": ("dim", "6", False),
    "hdim7": ("dim", "b7", False),
    "minmaj7": ("min", "7", False),
    "9": ("maj", "b7", True),
    "maj9": ("maj", "7", True),
    "min9": ("min", "b7", True),
}

#: (parts, qualities): a quality's logit is the sum of its triad's, its seventh's and its ninth's.
PARTS = np.array(
    [
        [*(triad == t for t in TRIADS), *(seventh == s for s in SEVENTHS), ninth]
        for triad, seventh, ninth in map(PARTS_OF.__getitem__, FULL.qualities)
    ],
    np.float32,
).T

#: The index in TRIADS of each quality's triad.
TRIAD_OF = PARTS[: len(TRIADS)].argmax(axis=0)
