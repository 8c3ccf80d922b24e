"""The two ways in which ``listen`` shows chords: a line for each change, or one line redrawn."""

import math
import shutil
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from chordplugins.listening.listener import Change

_EARLIER_CHORDS = 8
_CHORD_COLUMNS = 12
_METER_COLUMNS = 15
_QUIETEST_DB = -60
_CLIPS_FROM = 0.999
_REDRAW_SECONDS = 0.1


class Lines:
    """``seconds<TAB>label`` at each change, at once."""

    def show(self, samples: np.ndarray, changes: Sequence[Change]) -> None:
        for change in changes:
            # Rounded up, so that the time is never before a sample that the decision used.
            print(f"{math.ceil(change.time * 1000) / 1000:.3f}\t{change.label}", flush=True)

    def close(self) -> None:
        """Every line is already whole."""


class StatusLine:
    """The input's level, the chord, and the chords before it, newest first."""

    def __init__(self) -> None:
        self._labels: deque[str] = deque(maxlen=1 + _EARLIER_CHORDS)
        self._peak = 0.0
        self._drawn_at = -math.inf

    def show(self, samples: np.ndarray, changes: Sequence[Change]) -> None:
        self._labels.extendleft(change.label for change in changes)
        self._peak = max(self._peak, float(np.abs(samples).max(initial=0)))
        if changes or time.monotonic() - self._drawn_at >= _REDRAW_SECONDS:
            self._draw()

    def close(self) -> None:
        if self._drawn_at > -math.inf:
            with suppress(OSError):  # the terminal may be what has gone
                print(flush=True)

    def _draw(self) -> None:
        chord, *earlier = self._labels or [""]
        # The last column is left free, as some terminals start a new line once it is filled.
        width = shutil.get_terminal_size().columns - 1
        line = f" {chord:{_CHORD_COLUMNS}} {_meter(self._peak)}"
        for index, label in enumerate(earlier):
            longer = f"{line}{'  before: ' if index == 0 else ' < '}{label}"
            if len(longer) > width:
                break
            line = longer
        print(f"\r{line:{width}.{width}}", end="", flush=True)
        self._peak, self._drawn_at = 0.0, time.monotonic()


def _meter(peak: float) -> str:
    decibels = 20 * math.log10(max(peak, 1e-9))
    filled = round(_METER_COLUMNS * min(max(1 - decibels / _QUIETEST_DB, 0), 1))
    words = "no signal" if not peak else "too loud" if peak >= _CLIPS_FROM else f"{decibels:.0f} dB"
    return f"[{'#' * filled:{_METER_COLUMNS}}] {words:9}"
