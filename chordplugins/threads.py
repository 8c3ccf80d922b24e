"""A second core for one recording. NumPy, soxr and the decoders all let go of Python's lock."""

import os
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from queue import SimpleQueue
from threading import Event, Semaphore, Thread
from typing import Any, TypeVar

Item = TypeVar("Item")

_MOST_AHEAD = 64
_PATIENCE_SECONDS = 1


def run_ahead(items: Generator[Item, None, None]) -> Generator[Item, None, None]:
    """The same items and the same exception, produced by another thread while these are used."""
    queue: SimpleQueue[tuple[bool, Any]] = SimpleQueue()
    room, abandoned = Semaphore(_MOST_AHEAD), Event()

    def produce() -> None:
        try:
            with closing(items):
                for item in items:
                    queue.put((True, item))
                    room.acquire()
                    if abandoned.is_set():
                        break
            queue.put((False, None))
        except BaseException as error:
            queue.put((False, error))

    thread = Thread(target=produce, daemon=True)
    thread.start()
    try:
        while (message := queue.get())[0]:
            room.release()
            yield message[1]
        if message[1] is not None:
            raise message[1]
    finally:
        abandoned.set()
        room.release()
        thread.join(_PATIENCE_SECONDS)  # it may be waiting on a pipe for ever


def share_out(work: Callable[[Item], object], items: Iterable[Item]) -> None:
    """Call ``work`` on every item, in any order, on two threads if there are two cores."""
    waiting = list(items)
    errors: list[BaseException] = []

    def take_turns() -> None:
        try:
            for item in turns:
                if errors:
                    break
                work(item)
        except BaseException as error:
            errors.append(error)

    turns = iter(waiting)
    helpers = [Thread(target=take_turns)] if len(waiting) > 1 and _cores() > 1 else []
    for helper in helpers:
        helper.start()
    take_turns()
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[0]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
