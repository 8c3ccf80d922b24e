"""Progress bars on a terminal's standard error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

from chordplugins._support.activity import current_activity

_PATIENCE_SECONDS = 1.0  # a song is done sooner, and then tqdm is not even imported
_REDRAW_SECONDS = 0.2
_WITH_SHARE = "{desc}: {percentage:3.0f}%|{bar}| [{elapsed}<{remaining}]"
_WITHOUT_SHARE = "{desc} [{elapsed}]"


def open_bar(**options: Any) -> Any:
    """A tqdm bar that leaves the screen when it is closed."""
    from tqdm import tqdm

    # tqdm draws nothing on a terminal that gives its size as 0, as some containers' do.
    columns, rows = os.get_terminal_size(sys.stderr.fileno())
    return tqdm(leave=False, ncols=(columns or 80) - 1, nrows=rows or 24, **options)


@contextmanager
def showing_activity() -> Iterator[None]:
    """If the work on one recording takes long, and someone is there to see it, show each step."""
    if not sys.stderr.isatty():
        yield
        return
    finished = Event()
    thread = Thread(target=_draw_until, args=(finished,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


def _draw_until(finished: Event) -> None:
    finished.wait(_PATIENCE_SECONDS)
    with suppress(OSError):  # the terminal may have been closed
        while not finished.is_set():
            _draw_step(finished)


def _draw_step(finished: Event) -> None:
    name, share = current_activity()
    layout = _WITHOUT_SHARE if share is None else _WITH_SHARE
    with open_bar(desc=name, total=1, initial=share or 0, bar_format=layout) as bar:
        while not finished.wait(_REDRAW_SECONDS):
            now = current_activity()
            if now.name != name or (now.share is None) != (share is None):
                return
            bar.n = now.share or 0
            bar.refresh()
