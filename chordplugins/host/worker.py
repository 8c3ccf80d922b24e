"""The process that the native library starts, to run one instance of a plugin."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from chordplugins._support.process import tune_process
from chordplugins.errors import ChordPluginsError
from chordplugins.host.wire import HostGoneError, Opening, Wire

_PULSE_SECONDS = 1.0
_LONGEST_FAULT = 900


class _DroppedError(Exception):
    """The host has reset the plugin in the middle of a recording."""


class Pulse:
    """Lets the library tell long work from a hang, and ends the worker when its host is gone."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._host = os.getppid()
        self._awaited = False
        self._lock = threading.Lock()
        threading.Thread(target=self._beat, daemon=True).start()

    def expect_reply(self) -> None:
        self._awaited = True

    def reply(self, tag: bytes, body: bytes) -> None:
        with self._lock:
            self._awaited = False
            self._wire.send(tag, body)

    def _beat(self) -> None:
        worked = 0.0
        with suppress(HostGoneError):
            while os.getppid() == self._host:
                time.sleep(_PULSE_SECONDS)
                before, worked = worked, time.process_time() - time.thread_time()
                with self._lock:
                    if self._awaited and worked - before > 0.001:
                        self._wire.send(b"BUSY")
        os._exit(0)


def main() -> NoReturn:
    wire = Wire(_take_standard_input())
    # Some libraries read settings from the current folder, which is the host's.
    os.chdir(Path(sys.executable).anchor)
    tune_process()
    pulse = Pulse(wire)
    try:
        _serve(wire, pulse)
    except HostGoneError:
        os._exit(0)
    except Exception as error:
        with suppress(HostGoneError):
            pulse.reply(b"FAIL", _explain(error)[:_LONGEST_FAULT].encode(errors="replace"))
        os._exit(1)


def _take_standard_input() -> int:
    """Move the wire out of the reach of any code that reads standard input."""
    descriptor = os.dup(0)
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return descriptor


def _serve(wire: Wire, pulse: Pulse) -> NoReturn:
    _, body = wire.receive()
    pulse.expect_reply()
    # Imported only now, so that a slow or broken NumPy is reported like any other fault.
    from chordplugins.host.session import open_session

    opening = Opening.parse(bytes(body))
    session = open_session(opening)
    pulse.reply(b"REDY", opening.ready(session.first_wait))
    while True:
        with suppress(_DroppedError):
            pulse.reply(b"DATA", session.analyse(_recording(wire, pulse, session.poll)))


def _recording(wire: Wire, pulse: Pulse, poll: Callable[[], bytes]) -> Iterator[bytearray]:
    """The audio of one recording. A poll is answered when all before it has been taken."""
    while True:
        tag, body = wire.receive()
        if tag == b"PUSH":
            yield body
        elif tag == b"POLL":
            pulse.expect_reply()
            pulse.reply(b"PART", poll())
        elif tag == b"DONE":
            pulse.expect_reply()
            return
        elif tag == b"DROP":
            raise _DroppedError
        else:
            raise ChordPluginsError(f"the library sent an unknown request, {tag!r}")


def _explain(error: Exception) -> str:
    if isinstance(error, ChordPluginsError):
        return str(error)
    # The host's log is the only place for the traceback of a fault that nobody foresaw.
    sys.excepthook(type(error), error, error.__traceback__)
    return f"{type(error).__name__}: {error}"
