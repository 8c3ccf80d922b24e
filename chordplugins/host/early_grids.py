"""The grids of a long recording, sent to the host while the audio is still coming.

Vamp never says which output a host wants, so all are sent. Sonic Visualiser takes what one call
returns as one message, in a time that grows with the square of its size, and refuses it above
64 MiB: two hours of grids. So each ten minutes are also analysed alone, for their grids. Every
other output comes from the whole recording.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.features.frames import RATE
from chordplugins.features.signal import SignalBuilder
from chordplugins.host.encoding import encode_result, host_result
from chordplugins.plugin import Output, Plugin
from chordplugins.results import GRID_RATE, Grid

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

_ROW_SAMPLES = RATE // GRID_RATE
# 41 seconds. Parts are cut at multiples of this, where a hop of 1024 samples meets a grid's rows,
# so that their frames are those of the whole recording.
_PIECE_ROWS = 1024
_PIECES_IN_A_PART = 15
_PART_ROWS = _PIECES_IN_A_PART * _PIECE_ROWS
_PART_SAMPLES = _PART_ROWS * _ROW_SAMPLES
_MARGIN_SAMPLES = _PIECE_ROWS * _ROW_SAMPLES
# Sonic Visualiser gives a call ten seconds.
_LONGEST_WAIT_SECONDS = 2

#: A part is analysed once another has followed it, so no shorter recording is analysed twice.
FIRST_SECONDS = 2 * _PART_SAMPLES / RATE
#: The audio between two polls after that.
POLL_SECONDS = 10

# The (rows, bins) values of each grid, by its identifier.
_Rows = dict[str, np.ndarray]


class EarlyGrids:
    """For one recording: takes its signal, and gives each row of its grids exactly once."""

    def __init__(self, plugin: Plugin, outputs: Sequence[Output]) -> None:
        self._plugin = plugin
        self._outputs = {output.identifier: output for output in outputs if output.kind == "grid"}
        self._held: list[np.ndarray] = []
        self._held_count = 0
        self._parts_begun = 0
        self._pool: ThreadPoolExecutor | None = None
        self._running: deque[Future[list[_Rows]]] = deque()
        self._pieces: deque[_Rows] = deque()
        self._rows_sent = 0

    def push(self, samples: np.ndarray) -> None:
        """Take the next (n,) samples at `RATE`, which must not be changed afterwards."""
        self._held.append(samples)
        self._held_count += len(samples)
        lead_in = _MARGIN_SAMPLES if self._parts_begun else 0
        if self._held_count >= lead_in + 2 * _PART_SAMPLES:
            self._begin_part(lead_in)

    def encode_ready(self) -> dict[str, bytes]:
        """The features of the next piece of each grid, if there is one.

        Waiting a little for it holds back a host that is faster than the analysis.
        """
        if self._running and not self._pieces:
            from concurrent.futures import wait

            if wait([self._running[0]], _LONGEST_WAIT_SECONDS).done:
                self._pieces += self._running.popleft().result()
        if not self._pieces:
            return {}
        first_row, self._rows_sent = self._rows_sent, self._rows_sent + _PIECE_ROWS
        return {
            identifier: encode_result(Grid(rows), self._outputs[identifier], first_row)
            for identifier, rows in self._pieces.popleft().items()
        }

    def finish(self) -> None:
        """Wait for every part, so that no result depends on how fast the host was."""
        while self._running:
            self._pieces += self._running.popleft().result()

    def encode_rest(self, whole: Analysis, output: Output) -> bytes:
        """After `finish`, the features of one grid that were not sent early."""
        last_rows = _values(whole, output)[self._parts_begun * _PART_ROWS :]
        rows = np.concatenate([*(piece[output.identifier] for piece in self._pieces), last_rows])
        return encode_result(Grid(rows), output, self._rows_sent)

    def close(self) -> None:
        self._held = []
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)

    def _begin_part(self, lead_in: int) -> None:
        # Imported late, because it brings in `logging`, which a short clip should not wait for.
        from concurrent.futures import ThreadPoolExecutor

        held, end = np.concatenate(self._held), lead_in + _PART_SAMPLES
        self._held = [held[end - _MARGIN_SAMPLES :]]
        self._held_count = len(self._held[0])
        self._parts_begun += 1
        self._pool = self._pool or ThreadPoolExecutor(1)
        part = held[: end + _MARGIN_SAMPLES]
        self._running.append(self._pool.submit(self._analyse_part, part, lead_in // _ROW_SAMPLES))

    def _analyse_part(self, samples: np.ndarray, first_row: int) -> list[_Rows]:
        builder = SignalBuilder()
        builder.push(samples)
        analysis = self._plugin.run(builder.finish(len(samples) / RATE), self._outputs)
        grids = {name: _values(analysis, output) for name, output in self._outputs.items()}
        return [
            {name: values[start : start + _PIECE_ROWS] for name, values in grids.items()}
            for start in range(first_row, first_row + _PART_ROWS, _PIECE_ROWS)
        ]


def _values(analysis: Analysis, output: Output) -> np.ndarray:
    grid = host_result(analysis, output)
    assert isinstance(grid, Grid)
    return grid.values
