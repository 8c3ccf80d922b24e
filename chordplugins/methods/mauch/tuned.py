"""What we change in the paper's steps. docs/mauch.md says what each change is worth."""

from dataclasses import dataclass

import numpy as np

from chordplugins.features.chroma import taper
from chordplugins.methods.mauch.printed import TYPES, Printed

_RISE_SEMITONES, _FALL_SEMITONES = 6, 18
_FAINTEST_ROOT = 0.02  # of the bass's sum; it keeps an inverted chord possible


@dataclass(frozen=True)
class Tuned(Printed):
    """Each field is one departure from the paper."""

    loudness_exponent: float = 0.5
    #: At a hard edge of the range, a chord's chroma depends on its root, which favours some keys.
    fade: bool = True
    #: How much the strength of a subchord's root in the bass counts, beside equation 6.
    root_weight: float = 1
    #: It flattens the rare types most. Otherwise `sus4` takes every major chord with a weak third.
    emission_prior: float = 0.3
    #: The prior flattens the emissions, and this gives back the changes of chord that it costs.
    emission_weight: float = 1.15
    #: Seconds. A long window hears an attack early, over the decay of the chord before.
    delay: float = 0.06

    def melody_chroma(self, notes: np.ndarray) -> np.ndarray:
        notes = notes**self.loudness_exponent
        if self.fade:
            notes = notes * taper(notes.shape[1], _RISE_SEMITONES, _FALL_SEMITONES)
        return super().melody_chroma(notes)

    def bass_weights(self) -> np.ndarray:
        # With one octave up and one down, the gains of every pitch class have the same sum.
        octaves = np.interp(np.arange(25), (-1, 11, 12, 24), (0, 1, 1, 0))
        return octaves if self.fade else super().bass_weights()

    def edges(self, frames: int) -> np.ndarray:
        edges = super().edges(frames)
        edges[1:] += self.delay
        return edges

    def bass_scores(self, bass: np.ndarray) -> np.ndarray:
        # N has no root. The strongest note would make it win too often, so it takes the next.
        roots = np.column_stack([np.tile(bass, TYPES - 1), np.sort(bass)[:, -2]])
        return super().bass_scores(bass) + self.root_weight * np.log(roots + _FAINTEST_ROOT)

    def emission_scores(self, emissions: np.ndarray) -> np.ndarray:
        return self.emission_weight * super().emission_scores(emissions)
