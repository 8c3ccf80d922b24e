"""Running a batch's files in parallel, in local worker processes or on a Dask cluster."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from chordplugins._support.extras import install_hint
from chordplugins._support.threads import usable_cores, wait_for_item
from chordplugins.batch.jobs import Outcome, Recipe, failure
from chordplugins.batch.workers import Workers
from chordplugins.errors import ChordPluginsError, MissingToolError

_CONNECT_SECONDS = 10
_CLUSTER_WINDOW = 4096


class Pool(NamedTuple):
    """A way to submit files. At most ``window`` wait at a time, which bounds the memory."""

    submit: Callable[[Recipe, Path], Future[Outcome]]
    window: int


def run_in_pool(
    pool: Pool, recipe: Recipe, sources: Sequence[Path], ordered: bool
) -> Generator[tuple[Path, Outcome], None, None]:
    """Each source's outcome, as soon as it is there or else in order."""
    waiting = iter(sources)
    running: dict[Future[Outcome], Path] = {}
    ready: SimpleQueue[Future[Outcome]] = SimpleQueue()
    while True:
        for source in islice(waiting, pool.window - len(running)):
            future = pool.submit(recipe, source)
            running[future] = source
            if not ordered:
                future.add_done_callback(ready.put)
        if not running:
            return
        if ordered:
            next(iter(running)).add_done_callback(ready.put)
        future = wait_for_item(ready)
        source = running.pop(future)
        try:
            outcome = future.result()
        except Exception as error:
            if future.cancelled():
                raise ChordPluginsError("lost the scheduler; run again to go on") from error
            outcome = failure(source, error)
        yield source, outcome


@contextmanager
def local_pool(size: int) -> Iterator[Pool]:
    workers = Workers(threaded=usable_cores() >= 2 * size)
    with ThreadPoolExecutor(size) as threads:
        try:
            yield Pool(lambda recipe, path: threads.submit(workers.run, recipe, path), 4 * size)
        finally:
            workers.stop()


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError as error:
        raise MissingToolError(f"--scheduler needs Dask: {install_hint('dask')}") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise ChordPluginsError(f"{address}: cannot reach a Dask scheduler: {error}") from error
    batch = os.urandom(8).hex()
    with client:
        executor = client.get_executor(pure=False)
        try:
            yield Pool(partial(executor.submit, _run_on_cluster, batch), _CLUSTER_WINDOW)
        finally:
            with suppress(Exception):  # the cluster may be gone, and its workers with it
                executor.shutdown(wait=False)
                client.run(_leave_cluster, batch, on_error="ignore")


# In each Dask worker: the child processes of every batch that it is serving.
_BATCHES: dict[str, Workers] = {}


def _run_on_cluster(batch: str, recipe: Recipe, source: Path) -> Outcome:
    return _BATCHES.setdefault(batch, Workers()).run(recipe, source)


def _leave_cluster(batch: str) -> None:
    _BATCHES.pop(batch, Workers()).stop()
