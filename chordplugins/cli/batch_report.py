"""What a batch says on standard error: faults as they happen, progress, and a summary."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from chordplugins.batch.jobs import Outcome
from chordplugins.cli.messages import complain, show_traceback


class Report:
    def __init__(self) -> None:
        self.failed: list[Path] = []
        self._analysed = 0
        self._bar: Any = None

    @contextmanager
    def progress(self, total: int) -> Iterator[None]:
        """A bar with the time left, if there are several files and someone to see it."""
        if total < 2 or not sys.stderr.isatty():
            yield
            return

        from tqdm import tqdm

        # tqdm draws nothing on a terminal that gives its size as 0, as some containers' do.
        columns, rows = os.get_terminal_size(sys.stderr.fileno())
        size = {"ncols": (columns or 80) - 1, "nrows": rows or 24}
        with tqdm(total=total, unit="file", leave=False, smoothing=0.05, **size) as self._bar:
            yield

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Take the bar off the screen while something is printed."""
        if self._bar is None:
            yield
        else:
            with self._bar.external_write_mode():
                yield

    def add(self, source: Path, outcome: Outcome) -> None:
        for warning in outcome.warnings:
            complain(f"warning: {warning}")
        if outcome.error:
            show_traceback(outcome.traceback)
            complain(outcome.error)
            self.failed.append(source)
        else:
            self._analysed += 1
        if self._bar is not None:
            self._bar.update()

    def summarise(self, skipped: int) -> None:
        counts = f"{self._analysed} analysed, {skipped} skipped as up to date"
        ending = ":" if self.failed else ""
        print(f"{counts}, {len(self.failed)} failed{ending}", file=sys.stderr)
        for source in sorted(self.failed):
            print(f"  {source}", file=sys.stderr)
