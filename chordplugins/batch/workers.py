"""Child processes that analyse, so that a crash in a decoder costs one file and not the batch.

A worker lives for as long as its standard input is open, so none outlives its parent. Recipes go
in and outcomes come out as pickles, between two processes of one installation.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import BinaryIO

from chordplugins._support.threads import allow_threads, wait_for_item
from chordplugins.batch.jobs import Outcome, Recipe, failure, run_job

# The parent's sys.path replaces the child's, which would start with the current folder.
_START = """
import sys; sys.path[:] = sys.argv[1:]
from chordplugins._support.process import tune_process; tune_process()
from chordplugins.batch.workers import serve; serve(threaded={})
"""


class Workers:
    """As many child processes as there are threads that call `run` at once."""

    def __init__(self, threaded: bool = False) -> None:
        self._start = _START.format(threaded)
        self._idle: list[subprocess.Popen[bytes]] = []
        self._all: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._stopped = False

    def run(self, recipe: Recipe, source: Path) -> Outcome:
        with self._lock:
            if self._stopped:
                return Outcome(error=f"{source}: the batch was stopped")
            process = self._take()
        assert process.stdin
        assert process.stdout
        try:
            pickle.dump((pickle.dumps(recipe), source), process.stdin)
            process.stdin.flush()
            outcome = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            status = _end(process)
            how = f"signal {-status}" if status < 0 else f"status {status}"
            return Outcome(error=f"{source}: the worker died while analysing it ({how})")
        self._idle.append(process)
        return outcome

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for process in self._all:
                _end(process)

    def _take(self) -> subprocess.Popen[bytes]:
        while self._idle:
            process = self._idle.pop()
            if process.poll() is None:
                return process
        # In its own process group it does not get Ctrl-C, so only the parent reports that.
        process = subprocess.Popen(
            [sys.executable, "-c", self._start, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._all.add(process)
        return process


def _end(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    return process.wait()


def serve(threaded: bool) -> None:
    """A worker's main loop: read a recipe and a path, analyse, and reply with the outcome."""
    allow_threads(threaded)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a plugin reads or prints must not get among the pickles.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: SimpleQueue[tuple[bytes, Path]] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    prepared = b""
    while True:
        request, source = wait_for_item(jobs)
        try:
            if request != prepared:
                recipe = pickle.loads(request)
                plugins, prepared = recipe.plugins(), request
            outcome = run_job(recipe, plugins, source)
        except Exception as error:
            outcome, prepared = failure(source, error), b""
        with suppress(BrokenPipeError):
            pickle.dump(outcome, replies)
            replies.flush()


def _listen(requests: BinaryIO, jobs: SimpleQueue[tuple[bytes, Path]]) -> None:
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)
