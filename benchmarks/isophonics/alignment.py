"""Whether a recording fits its labels, or is another pressing: earlier, later, faster or slower.

The labels are slid and stretched over the recording's chroma, to where their chords match best.
"""

from typing import NamedTuple

import numpy as np

from chordplugins.features.chroma import normalise
from chordplugins.features.signal import Signal
from chordplugins.harmony import Chord
from chordplugins.methods.papadopoulos.tuned import Tuned
from chordplugins.results import Regions

_OFFSETS = np.arange(-200, 201) / 10  # seconds
_STRETCHES = 1 + np.arange(-30, 31) / 500
_FINER = np.linspace(-1, 1, 11)
_SEMITONES = (0, -1, 1)  # a tape that is 3% fast is nearer to the next semitone
_TOLERANCE_SECONDS = 0.25
# Another alignment must match this much better, since repeated music also matches a bar later.
_CLEARLY_BETTER = 1.015
_POOREST_MATCH = 0.3
_CHANCE_MATCH = 0.45  # which the best of so many alignments can reach on another song


class Alignment(NamedTuple):
    """A label at ``t`` seconds is heard at ``stretch * t + offset``, so many ``semitones`` higher.

    ``match`` is the mean correlation of the chroma with the labelled chords.
    """

    match: float
    offset: float = 0.0
    stretch: float = 1.0
    semitones: int = 0

    @property
    def is_shifted(self) -> bool:
        return (self.offset, self.stretch, self.semitones) != (0, 1, 0)

    @property
    def fault(self) -> str:
        """What is wrong, in words, or nothing."""
        if self.match < _POOREST_MATCH:
            return "does not sound like its labels; is it another song or another take?"
        faults = []
        if abs(self.offset) >= 0.1:
            when = "later" if self.offset > 0 else "earlier"
            faults.append(f"starts {abs(self.offset):.2f} s {when}")
        if abs(self.stretch - 1) >= 0.0005:
            how = "slower" if self.stretch > 1 else "faster"
            faults.append(f"runs {abs(1 / self.stretch - 1):.1%} {how}")
        if self.semitones:
            faults.append(f"sounds a semitone {'higher' if self.semitones > 0 else 'lower'}")
        return f"{' and '.join(faults)} than its labels" if faults else ""

    def apply(self, chords: Regions) -> Regions:
        """``chords`` where the recording has them. Those before its start are dropped."""
        intervals = np.maximum(chords.intervals * self.stretch + self.offset, 0)
        kept = np.flatnonzero(intervals[:, 1] > intervals[:, 0])
        labels = [chords.labels[index] for index in kept]
        if self.semitones:
            labels = [Chord.parse(label).transpose(self.semitones).harte() for label in labels]
        return Regions(intervals[kept], labels)


def align(signal: Signal, chords: Regions) -> Alignment:
    """The best alignment, or the labels as they stand if none is clearly better."""
    parsed = [Chord.parse(label) for label in chords.labels]
    pitched = [index for index, chord in enumerate(parsed) if chord.root is not None]
    if not pitched:
        return Alignment(match=1)
    templates = np.zeros((len(parsed), 12))
    for template, chord in zip(templates, parsed, strict=True):
        if chord.root is not None:
            template[[(chord.root + interval) % 12 for interval in chord.intervals]] = 1
    edges, chroma, *_ = Tuned().chromagram(signal)
    intervals = chords.intervals[pitched]
    searches = [
        _Search(edges, chroma, intervals, np.roll(templates[pitched], semitones, axis=1), semitones)
        for semitones in _SEMITONES
    ]
    as_it_stands = searches[0].best(np.zeros(1), np.ones(1))
    best = max(search.refined() for search in searches)
    moves = np.abs(best.offset + (best.stretch - 1) * intervals[[0, -1], [0, 1]])
    is_near = moves.max() < _TOLERANCE_SECONDS and not best.semitones
    is_hardly_better = best.match < _CLEARLY_BETTER * as_it_stands.match
    return as_it_stands if is_near or is_hardly_better or best.match < _CHANCE_MATCH else best


class _Search:
    """With running sums of each chord's correlation, one alignment costs two look-ups a chord."""

    def __init__(
        self,
        edges: np.ndarray,
        chroma: np.ndarray,
        intervals: np.ndarray,
        templates: np.ndarray,
        semitones: int,
    ) -> None:
        self._edges, self._intervals, self._semitones = edges, intervals, semitones
        correlations = _centred(templates) @ _centred(chroma).T
        self._sums = np.pad(np.cumsum(correlations * np.diff(edges), axis=1), ((0, 0), (1, 0)))

    def refined(self) -> Alignment:
        rough = self.best(_OFFSETS, _STRETCHES)
        return self.best(rough.offset + 0.2 * _FINER, rough.stretch + 0.002 * _FINER)

    def best(self, offsets: np.ndarray, stretches: np.ndarray) -> Alignment:
        matches = np.zeros((len(stretches), len(offsets)))
        for (start, end), sums in zip(self._intervals, self._sums, strict=True):
            matches += np.interp(end * stretches[:, None] + offsets, self._edges, sums)
            matches -= np.interp(start * stretches[:, None] + offsets, self._edges, sums)
        matches /= stretches[:, None] * np.diff(self._intervals).sum()
        row, column = np.unravel_index(matches.argmax(), matches.shape)
        found = matches[row, column], offsets[column], stretches[row]
        return Alignment(float(found[0]), float(found[1]), float(found[2]), self._semitones)


def _centred(rows: np.ndarray) -> np.ndarray:
    return normalise(rows - rows.mean(axis=1, keepdims=True), 2)
