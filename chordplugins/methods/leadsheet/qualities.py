"""What the decoder knows of each quality: its triad, and how often records have it."""

import numpy as np

from chordplugins.harmony import FULL

# Each quality's triad, and its percentage of the chords' time in Billboard's train split.
_FACTS = {
    "maj": ("maj", 49.0),
    "min": ("min", 13.5),
    "7": ("maj", 11.5),
    "maj7": ("maj", 3.1),
    "min7": ("min", 8.7),
    "maj6": ("maj", 1.4),
    "min6": ("min", 0.35),
    "dim": ("dim", 0.23),
    "dim7": ("dim", 0.04),
    "hdim7": ("dim", 0.2),
    "aug": ("aug", 0.17),
    "sus2": ("sus2", 0.17),
    "sus4": ("sus4", 1.0),
    "minmaj7": ("min", 0.05),
    "9": ("maj", 1.3),
    "maj9": ("maj", 0.9),
    "min9": ("min", 1.1),
    "5": ("5", 1.9),
    "sus4(b7)": ("sus4", 1.7),
    "maj(9)": ("maj", 1.3),
    "1": ("1", 1.7),
}
TRIAD_OF = {quality: _FACTS[quality][0] for quality in FULL.qualities}
#: (qualities,) in the order of the full vocabulary.
SHARES = np.array([_FACTS[quality][1] / 100 for quality in FULL.qualities], np.float32)
