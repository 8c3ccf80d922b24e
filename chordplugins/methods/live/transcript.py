"""Collecting a follower's frames and chords into the plugin's outputs, whole or in pieces."""

import math

import numpy as np

from chordplugins.features import nnls
from chordplugins.harmony import NO_CHORD
from chordplugins.harmony.keys import KEYS
from chordplugins.harmony.notation import write_chord
from chordplugins.methods.leadsheet.model import FRAME_SECONDS
from chordplugins.methods.live.follower import Moment
from chordplugins.results import GRID_RATE, Events, Grid, Regions, Result


class Track:
    """Regions without gaps. The last is open: its end is not known yet."""

    def __init__(self, notation: str) -> None:
        self._notation = notation
        self._starts: list[float] = []
        self._labels: list[str] = []

    def begin(self, start: float, label: str) -> None:
        self._starts.append(start)
        self._labels.append(label)

    def take_closed(self) -> Regions:
        """Give all regions but the open one, and forget them."""
        closed = _regions(self._starts, self._labels[:-1])
        del self._starts[:-1], self._labels[:-1]
        return closed

    def until(self, end: float) -> Regions:
        """The regions that have not been taken, with the open one closed at ``end``."""
        if not self._labels:
            return _regions([0, end], [write_chord(NO_CHORD, KEYS[0], self._notation)])
        return _regions([*self._starts, end], self._labels[:])


class Transcript:
    """Collects moments. ``changes`` are written in ``notation``, and regions in ``of_regions``."""

    def __init__(self, notation: str, of_regions: str = "harte") -> None:
        self._notation, self._of_regions = notation, of_regions
        self._chords, self._subchords = Track(of_regions), Track(of_regions)
        self._change_times: list[float] = []
        self._change_labels: list[str] = []
        self._rows: list[np.ndarray] = []
        self._row_count = self._frames = 0
        self._last: Moment | None = None

    @property
    def rows_taken(self) -> int:
        """The rows of the grids that `take` has given."""
        return self._row_count - len(self._rows)

    def add(self, moment: Moment) -> None:
        if moment.change:
            start, chord = moment.change
            self._chords.begin(start, write_chord(chord, moment.key, self._of_regions))
            self._change_times.append(moment.time)
            self._change_labels.append(write_chord(chord, moment.key, self._notation))
        if self._last is None or moment.subchord != self._last.subchord:
            label = write_chord(moment.subchord, moment.key, self._of_regions)
            self._subchords.begin(max(self._frames - 0.5, 0) * FRAME_SECONDS, label)
        # A row holds the frame that its centre lies in.
        rows = math.ceil((self._frames + 0.5) * FRAME_SECONDS * GRID_RATE - 0.5)
        self._rows += [moment.chroma.copy()] * (rows - self._row_count)
        self._row_count, self._last = rows, moment
        self._frames += 1

    def take(self) -> dict[str, Result]:
        """Give what no later audio can alter, and forget it."""
        taken = self._outputs(self._chords.take_closed(), self._subchords.take_closed(), self._rows)
        self._rows, self._change_times, self._change_labels = [], [], []
        return taken

    def results(self, duration: float) -> dict[str, Result]:
        """All that has not been taken, of audio that ends after ``duration`` seconds."""
        missing = max(1, math.ceil(duration * GRID_RATE - 1e-6)) - self._row_count
        last = self._last.chroma if self._last else np.zeros((12, 2))
        rows = [*self._rows, *[last] * missing]
        return self._outputs(self._chords.until(duration), self._subchords.until(duration), rows)

    def _outputs(
        self, chords: Regions, subchords: Regions, rows: list[np.ndarray]
    ) -> dict[str, Result]:
        chroma = np.array(rows, np.float32).reshape(-1, 12, 2)
        return {
            "chords": chords,
            "chroma": Grid(chroma[..., nnls.TREBLE]),
            "basschroma": Grid(chroma[..., nnls.BASS]),
            "subchords": subchords,
            "changes": Events(np.array(self._change_times), self._change_labels[:]),
        }


def _regions(edges: list[float], labels: list[str]) -> Regions:
    return Regions(np.column_stack([edges[:-1], edges[1:]]).astype(float), labels)
