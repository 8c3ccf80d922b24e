"""Data augmentation for rare chords: moving one note in the chroma of a recorded common chord.

Real recordings hold only minutes of ``aug`` or ``dim7``, and rendered ones are too clean to stand
in for them.
"""

from typing import NamedTuple

import numpy as np

from chordplugins.features.nnls import BASS, TREBLE
from chordplugins.harmony import Chord
from chordplugins.training.render.piece import pick


class Move(NamedTuple):
    """The note ``source`` semitones above the root goes to ``target``, which makes ``quality``."""

    source: int
    target: int
    quality: str


_MOVES = {
    "maj": {
        Move(7, 8, "aug"): 1.0,
        Move(4, 5, "sus4"): 1.0,
        Move(4, 2, "sus2"): 0.3,
        Move(0, 1, "dim"): 0.4,
    },
    "min": {Move(7, 6, "dim"): 1.0, Move(3, 5, "sus4"): 0.5},
    "7": {
        Move(0, 1, "dim7"): 2.0,
        Move(4, 5, "sus4(b7)"): 0.4,
        Move(10, 9, "maj6"): 0.7,
        Move(7, 8, "aug"): 0.2,
    },
    "maj7": {Move(11, 9, "maj6"): 1.0},
    "min7": {Move(7, 6, "hdim7"): 1.0, Move(10, 9, "min6"): 0.8, Move(3, 5, "sus4(b7)"): 0.2},
}
_BASSES = {"maj": {4: 3.0, 7: 1.5, 2: 1.5, 5: 0.5}, "min": {3: 2.0, 7: 1.0}, "7": {4: 2.0, 7: 1.0}}
_NEW_BASS_SHARE = 0.25


def recolour(chroma: np.ndarray, chord: Chord, rng: np.random.Generator) -> Chord:
    """Turn the (frames, 12, channels) chroma of ``chord`` into a rarer chord's, in place."""
    root = chord.root
    if root is None or chord.bass or chord.quality not in _MOVES:
        return chord
    is_ready_chroma = chroma.shape[2] == 2
    if is_ready_chroma and chord.quality in _BASSES and rng.random() < _NEW_BASS_SHARE:
        bass = pick(rng, _BASSES[chord.quality])
        _exchange(chroma[..., BASS], root, root + bass, 0.9)
        if bass != 7:
            _exchange(chroma[..., BASS], root + 7, root + 7 + bass, 0.4)
        chroma[:, (root + bass) % 12, TREBLE] += 0.3 * chroma[:, (root + bass) % 12, BASS]
        return Chord(root, chord.quality, bass)
    move = pick(rng, _MOVES[chord.quality])
    # Some of a note's strength is the partials of other notes, and stays behind.
    _exchange(chroma, root + move.source, root + move.target, rng.uniform(0.7, 0.95))
    if move.source == 0:
        return Chord(root, move.quality).transpose(move.target)
    return Chord(root, move.quality)


def _exchange(chroma: np.ndarray, one: int, other: int, share: float) -> None:
    moved = share * (chroma[:, one % 12] - chroma[:, other % 12])
    chroma[:, one % 12] -= moved
    chroma[:, other % 12] += moved
