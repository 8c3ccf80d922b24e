"""Batches that are watched, stopped or hurt, with real processes and a real Dask cluster.

A named pipe among the songs holds a worker in the middle of a file for as long as a test needs.
"""

import json
import os
import pty
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import psutil
import pytest

from chordplugins.batch import pools
from chordplugins.cli import main
from chordplugins.formats import read_chords
from tests.command import COMMAND, run_command, wait_until
from tests.recordings import write_song

SONGS = {"a": "C:maj", "b": "D:min", "held": "E:maj", "y": "G:maj", "z": "A:min"}


class Batch:
    def __init__(self, folder, cleanup):
        self.folder, self.cleanup, self.pipe = folder, cleanup, folder / "held.wav"
        self.words = ["analyse", *(f"{name}.wav" for name in SONGS), "-o", "out/"]
        for name, chord in SONGS.items():
            write_song(folder / f"{name}.wav", [chord])

    def spawn(self, *words, **options):
        process = self.cleanup.enter_context(subprocess.Popen(words, text=True, **options))
        self.cleanup.callback(process.kill)
        return process

    def start_and_hold(self, *words):
        self.pipe.unlink()
        os.mkfifo(self.pipe)
        options = {"cwd": self.folder, "stderr": subprocess.PIPE, "start_new_session": True}
        process = self.spawn(*COMMAND, *self.words, *words, **options)
        self.cleanup.callback(os.close, wait_until(self._open_pipe))
        self.pipe.unlink()
        write_song(self.pipe, [SONGS["held"]])
        return process

    def _open_pipe(self):
        with suppress(OSError):  # until a worker has opened the other end
            return os.open(self.pipe, os.O_WRONLY | os.O_NONBLOCK)

    def results(self):
        return {path.stem: read_chords(path).labels[0] for path in self.folder.glob("out/[!.]*")}


@pytest.fixture
def batch(tmp_path):
    with ExitStack() as cleanup:
        yield Batch(tmp_path, cleanup)


def children(process):
    return psutil.Process(process.pid).children()


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_worker_that_dies_costs_its_file_only(batch):
    process = batch.start_and_hold()
    (worker,) = children(process)
    worker.kill()
    err = process.communicate(timeout=120)[1]
    assert process.returncode == 1
    assert "held.wav: the worker died while analysing it (signal 9)" in err
    assert batch.results() == {name: SONGS[name] for name in "abyz"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_after_a_stop_every_file_is_whole_and_the_next_run_goes_on(batch, stop):
    process = batch.start_and_hold("-j", "2")
    record = batch.folder / "out/.chordplugins-record.jsonl"
    wait_until(lambda: record.exists() and record.read_text().count("\n") == 4)
    workers = children(process)
    assert len(workers) == 2
    os.killpg(process.pid, stop)
    err = process.communicate(timeout=120)[1]
    expected = (-9, "") if stop == signal.SIGKILL else (130, "chordplugins: interrupted\n")
    assert (process.returncode, err) == expected
    wait_until(lambda: all(map(has_ended, workers)))
    assert batch.results() == {name: SONGS[name] for name in "abyz"}
    assert run_command(*batch.words, cwd=batch.folder).stderr.startswith("1 analysed, 4 skipped")
    assert batch.results() == SONGS


def test_a_terminal_gets_a_bar_with_the_time_left(batch):
    screen, terminal = pty.openpty()
    run_command(*batch.words, cwd=batch.folder, stderr=terminal)
    os.close(terminal)
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen)
    assert "1/5 [00:" in shown
    assert "<00:" in shown
    assert shown.endswith("5 analysed, 0 skipped as up to date, 0 failed\r\n")


def test_a_dask_cluster_finishes_the_batch_when_a_worker_is_killed(batch, tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    contact = home / "scheduler.json"
    dask = [sys.executable, "-m", "dask"]
    loopback = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    loopback.append(f"--scheduler-file={contact}")
    batch.spawn(*dask, "scheduler", "--port=0", *loopback, cwd=home)
    workers = [
        batch.spawn(*dask, "worker", "--nthreads=1", "--no-nanny", *loopback, cwd=home)
        for _ in range(2)
    ]
    wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    process = batch.start_and_hold("--scheduler", json.loads(contact.read_text())["address"])

    def holds_the_pipe(worker):
        descriptors = (f"/proc/{child.pid}/fd" for child in children(worker))
        entries = (entry for folder in descriptors for entry in os.scandir(folder))
        with suppress(FileNotFoundError):  # the other worker opens and closes files meanwhile
            return any("held.wav" in os.readlink(entry) for entry in entries)  # noqa: PTH115

    victim = wait_until(lambda: next(filter(holds_the_pipe, workers), None))
    orphans = children(victim)
    victim.kill()
    err = process.communicate(timeout=120)[1]
    # Dask warns if the worker died between finishing a file and handing it over.
    said = [line for line in err.splitlines() if "Couldn't gather" not in line]
    assert (process.returncode, said) == (0, ["5 analysed, 0 skipped as up to date, 0 failed"])
    assert batch.results() == SONGS
    wait_until(lambda: all(map(has_ended, orphans)))
    assert not any(children(worker) for worker in workers if worker is not victim)


def test_a_scheduler_that_does_not_answer_is_one_line(batch, monkeypatch, capsys):
    monkeypatch.setattr(pools, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert main(["analyse", str(batch.folder), "--scheduler", address]) == 1
    err = capsys.readouterr().err
    assert err.startswith(f"chordplugins: {address}: cannot reach a Dask scheduler")
    assert err.count("\n") == 1
