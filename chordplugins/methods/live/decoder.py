"""Deciding, frame by frame and for good, whether the chord has changed.

The network revises its view of the recent frames each time that it runs. The chord changes when
another has gained enough on it in those frames, as on a Viterbi path with a single switch.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from chordplugins.harmony import NO_CHORD, Chord
from chordplugins.methods.leadsheet import VOCABULARIES
from chordplugins.methods.leadsheet.decoder import (
    chord_scores,
    shifts_to_changes,
    sum_to,
    with_bass,
)
from chordplugins.methods.leadsheet.network import Posteriors
from chordplugins.methods.live.sliding_network import RECENT_FRAMES

# In nats, on top of the network's logit against a change. docs/live.md says how they were chosen.
_CHANGE_COST = 5.0
_SAME_TRIAD_COST = 14.0  # on top again, for a change such as C to C7 or to C/E
_NEWEST_WEIGHTS = (0.8, 0.25, 0.0)  # these frames are the least certain


class Switch(NamedTuple):
    """A new chord, which has sounded for the newest ``frames``."""

    chord: Chord
    frames: float


class Decoder:
    """Holds the chord in force.

    Attributes
    ----------
    is_unrivalled
        Whether no other chord led in the newest frames, so that a change cannot be near.
    """

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.vocabulary = VOCABULARIES[settings["vocabulary"]]
        self.is_unrivalled = False
        self._settings = settings
        triads = [(chord.root, chord.triad) for chord in self.vocabulary.chords]
        self._triads = np.array([triads.index(triad) for triad in triads])
        self._no_chord = self.vocabulary.chords.index(NO_CHORD)
        self._weights = np.ones(RECENT_FRAMES, np.float32)
        self._weights[-len(_NEWEST_WEIGHTS) :] = _NEWEST_WEIGHTS
        self.fall_silent()

    def fall_silent(self) -> None:
        self._class, self._bass = self._no_chord, 0
        self.is_unrivalled = False

    def decide(self, recent: Posteriors, audible: np.ndarray) -> Switch | None:
        """From the posteriors of up to `RECENT_FRAMES` frames, of which the ``audible`` count."""
        weights = (self._weights[-len(audible) :] * audible)[:, None]
        probabilities = sum_to(self.vocabulary, recent.chords)
        scores = chord_scores(probabilities, self.vocabulary, self._settings["richness"])
        leads = (scores - scores[:, [self._class]]) * audible[:, None]
        self.is_unrivalled = bool(audible[-1] and leads[-2:].max() <= 0)
        gains = leads * weights

        costs = _CHANGE_COST - np.minimum(recent.change, 0)
        same_triad = self._triads == self._triads[self._class]
        found = self._best_switch(gains, costs[:, None] + _SAME_TRIAD_COST * same_triad)
        if found:
            first, self._class = found
            totals = (self._bass_scores(recent) * weights)[first:].sum(axis=0)
            self._bass = int(totals.argmax())
        else:
            basses = self._bass_scores(recent)
            gains = (basses - basses[:, [self._bass]]) * weights
            found = self._best_switch(gains, costs[:, None] + _SAME_TRIAD_COST)
            if not found:
                return None
            first, self._bass = found
        chord = with_bass(self.vocabulary.chords[self._class], self._bass)
        shift = float(shifts_to_changes(np.array([first]), recent.change)[0])
        # Rounded, so that the last bits of the samples move no time.
        return Switch(chord, len(audible) - first - round(8 * shift) / 8)

    def _best_switch(self, gains: np.ndarray, costs: np.ndarray) -> tuple[int, int] | None:
        """The frame and the state of the switch that pays best, given (frames, states) gains."""
        totals = gains[::-1].cumsum(axis=0)[::-1]
        # A rival that has fallen behind again is no news any more.
        still_leads = gains[-3:].sum(axis=0) > 0
        profits = (totals - self._settings["steadiness"] * costs) * still_leads
        frame, state = divmod(int(profits.argmax()), profits.shape[1])
        return (frame, state) if profits[frame, state] > 0 else None

    def _bass_scores(self, recent: Posteriors) -> np.ndarray:
        """(frames, 12); all alike where the bass is not to be named, which keeps it on the root."""
        chord = self.vocabulary.chords[self._class]
        if chord.root is None or chord.quality == "1" or not self._settings["inversions"]:
            return np.zeros((len(recent.bass), 12))
        return recent.bass[:, chord.root]
