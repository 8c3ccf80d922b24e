"""Keeping a take on disk while it grows, since a closed terminal or a power cut gives no notice."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

from chordplugins.errors import ChordPluginsError, ChordPluginsWarning

_SHORTEST_REST_SECONDS = 1.0
# Saving a long take as a picture or a page must leave the processor to the listener.
_REST_FOR_EACH_SECOND_OF_WORK = 20


@contextmanager
def saving_meanwhile(save: Callable[[], None]) -> Iterator[None]:
    """Call ``save`` now and then, in another thread, so that no chord is shown late."""
    ended = Event()

    def keep_saving() -> None:
        rest, has_warned = _SHORTEST_REST_SECONDS, False
        while not ended.wait(rest):
            start = time.thread_time()
            try:
                save()
            except ChordPluginsError as error:
                if not has_warned:
                    warnings.warn(f"{error}; trying again", ChordPluginsWarning, stacklevel=1)
                has_warned = True
            work = time.thread_time() - start
            rest = max(_SHORTEST_REST_SECONDS, _REST_FOR_EACH_SECOND_OF_WORK * work)

    thread = Thread(target=keep_saving, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
