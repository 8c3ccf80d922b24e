"""Using a second thread within one recording. NumPy, soxr and the decoders release the GIL."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from threading import Event, Semaphore, Thread
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_AHEAD = 16
_PATIENCE_SECONDS = 1
_POLL_SECONDS = 0.2

_allowed = True


def wait_for_item(queue: SimpleQueue[Item]) -> Item:
    """The next item. On Windows, Ctrl-C cannot interrupt a wait that has no timeout."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=_POLL_SECONDS)


def run_ahead(items: Generator[Item, None, None]) -> Generator[Item, None, None]:
    """The same items and the same exception, produced by another thread while these are used."""
    if not _allowed:
        yield from items
        return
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

    # Not an executor: Python waits for those at exit, even if one is stuck on a stalled pipe.
    thread = Thread(target=produce, daemon=True)
    thread.start()
    try:
        while (message := wait_for_item(queue))[0]:
            room.release()
            yield message[1]
        if message[1] is not None:
            raise message[1]
    finally:
        abandoned.set()
        room.release()
        thread.join(_PATIENCE_SECONDS)  # it may be waiting on a pipe for ever


def share_out(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """``work`` done on each item, by two threads if a second core is to be had."""
    if not (_allowed and len(items) > 1 and usable_cores() > 1):
        return [work(item) for item in items]
    waiting = deque(enumerate(items))
    results: dict[int, Result] = {}
    faults: list[BaseException] = []

    def take_turns() -> None:
        try:
            while (turn := _take(waiting)) is not None:
                results[turn[0]] = work(turn[1])
        except BaseException as fault:
            faults.append(fault)
            waiting.clear()  # the other thread need not go on

    # This thread works too: it is awake already, and its memory is at hand.
    helper = Thread(target=take_turns)  # not an executor, whose import would slow a short run
    helper.start()
    take_turns()
    helper.join()
    if faults:
        raise faults[0]
    return [results[index] for index in range(len(items))]


def _take(waiting: deque[Item]) -> Item | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None


def allow_threads(allowed: bool) -> None:
    """For the workers of a batch: where each has but one core, more threads only get in the way."""
    global _allowed
    _allowed = allowed


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
