"""What a batch says on standard error: faults as they happen, progress, and a summary."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from chordplugins.batch.jobs import Outcome
from chordplugins.cli.messages import complain, show_traceback
from chordplugins.cli.progress_bar import open_bar, showing_activity


class Report:
    def __init__(self) -> None:
        self.failed: list[Path] = []
        self._analysed = 0
        self._bar: Any = None
        self._single_file = ExitStack()

    @contextmanager
    def progress(self, total: int) -> Iterator[None]:
        """A bar with the time left, if there is someone to see it: of the files, or within one."""
        if total < 2:
            with self._single_file:
                self._single_file.enter_context(showing_activity())
                yield
        elif sys.stderr.isatty():
            with open_bar(total=total, unit="file", smoothing=0.05) as self._bar:
                yield
        else:
            yield

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Take the bar off the screen while something is printed."""
        self._single_file.close()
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
