"""``chordplugins listen``: show the chords of a microphone, pipe or file as they are played."""

import argparse
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from chordplugins._support.atomic import check_writable, refuse_overwriting, write_whole
from chordplugins._support.standard_input import STANDARD_INPUT
from chordplugins._support.threads import run_ahead
from chordplugins.audio.decoded import Block, Blocks, Findings
from chordplugins.batch.protection import Protection
from chordplugins.cli.arguments import add_parameter_argument, one_file_or_standard_input
from chordplugins.cli.chord_display import Lines, StatusLine
from chordplugins.cli.messages import complain
from chordplugins.cli.output_checks import refuse_audio_name
from chordplugins.errors import AudioError, UsageError
from chordplugins.formats.catalogue import format_of
from chordplugins.listening.growing_take import saving_meanwhile
from chordplugins.listening.listener import Change, Listener
from chordplugins.listening.microphone import Microphone, describe_inputs
from chordplugins.listening.recorded import read_blocks
from chordplugins.methods.live import Live


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "audio",
        nargs="?",
        type=one_file_or_standard_input,
        metavar="AUDIO",
        help="a file, or - for a WAV stream on standard input; without it, the microphone",
    )
    add(
        "--device", metavar="NAME|NUMBER", help="the input to listen to; a part of its name will do"
    )
    add("--list-devices", action="store_true", help="show the inputs, and exit")
    add_parameter_argument(parser, "live")
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="keep the take's chords in this file; the suffix gives the format",
    )
    add("-f", "--format", help="the format of that file, whatever its suffix")


def run(arguments: argparse.Namespace) -> int:
    if arguments.list_devices:
        print(*describe_inputs(), sep="\n")
        return 0
    path = arguments.audio
    if path and arguments.device is not None:
        raise UsageError(f"{path}: listen to this or to a --device, not to both")
    if arguments.format and not arguments.output:
        raise UsageError("-f is the format of the file that -o names")
    is_file = path not in (None, STANDARD_INPUT) and path.is_file()
    # A file goes by too fast to be watched.
    is_watched = sys.stdout.isatty() and not is_file
    settings = dict(arguments.parameter)
    plugin = Live(**settings)
    plugin.prepare()
    findings = Findings()
    saver = None
    if arguments.output:
        saver = _Saver(arguments, plugin, path if is_file else None, findings)
    if is_watched:
        settings.setdefault("notation", "leadsheet")

    name, blocks = _open(path, arguments.device, findings)
    listener = None
    with (
        _Stop() as stop,
        closing(blocks),
        ExitStack() as saving,
        closing(StatusLine() if is_watched else Lines()) as display,
    ):
        for block in stop.until_asked(blocks):
            if listener is None:
                outputs = saver.outputs if saver else ()
                listener = Listener(block.rate, outputs=outputs, name=name, **settings)
                feed = saving.enter_context(saver.keeping(listener)) if saver else listener.feed
            display.show(block.samples, feed(block.samples))
    if findings.faults:
        complain(f"warning: {name}: {findings.faults[0]}")
    if stop.is_asked and (is_file or not listener):
        raise KeyboardInterrupt
    if not listener:
        raise AudioError(f"{name}: holds no audio samples")
    return 0


def _open(path: Path | None, device: str | None, findings: Findings) -> tuple[str, Blocks]:
    """What messages call the audio, and its blocks."""
    if path:
        # The second thread keeps Ctrl-C from PyAV, which would swallow it.
        return str(path), run_ahead(read_blocks(path, findings))
    microphone = Microphone(device)
    if sys.stderr.isatty():
        complain(f"listening to {microphone.name}; Ctrl-C stops")
    return microphone.name, microphone.blocks()


class _Saver:
    """Writes the file of ``-o``. All that could stop it is checked before the take begins."""

    def __init__(
        self, arguments: argparse.Namespace, plugin: Live, source: Path | None, findings: Findings
    ) -> None:
        self._path = path = arguments.output
        refuse_audio_name(path)
        if path.is_dir():
            raise UsageError(f"{path}: this is a folder; name a file, such as take.jams")
        self._format = format_of(path, arguments.format)
        self._source, self._settings, self._findings = source, plugin.settings, findings
        self._lock, self._seconds_saved = Lock(), 0.0
        self.outputs = [
            o.identifier for o in plugin.outputs if o.identifier in self._format.outputs
        ]
        inputs = [source, plugin.settings["model"]]
        refuse_overwriting([path], map(str, filter(None, inputs)))
        Protection().refuse_corrections(path)
        if self._format.name == "sv" and not source:
            raise UsageError(f"{path}: a .sv session needs the recording as a file")
        if self._format.name == "beats":
            raise UsageError(f"{path}: listening finds no beats")
        if self._format.needs_lyrics:
            raise UsageError(f"{path}: a take has no lyrics; save JAMS, and convert it with them")
        check_writable(path.parent)

    @contextmanager
    def keeping(self, listener: Listener) -> Iterator[Callable[[np.ndarray], list[Change]]]:
        """Gives the function by which to feed ``listener``. Whatever ends the take, it is kept."""

        def feed(samples: np.ndarray) -> list[Change]:
            with self._lock:
                return listener.feed(samples)

        # A recording can be heard again, and a pipe that we write to must get the take only once.
        grows = not self._source and (self._path.is_file() or not self._path.exists())
        with Protection().replacing(self._path), ExitStack() as stack:
            stack.callback(self._save, listener)
            if grows:
                stack.enter_context(saving_meanwhile(lambda: self._save(listener)))
            yield feed

    def _save(self, listener: Listener) -> None:
        with self._lock:
            if listener.duration == self._seconds_saved:
                return
            analysis = listener.analysis()
        analysis = replace(analysis, source=self._source, parameters=self._settings)
        analysis = replace(analysis, title=self._findings.title, artist=self._findings.artist)
        write_whole(self._path, self._format.render(analysis), durable=True)
        self._seconds_saved = analysis.duration


class _Stop:
    """Ctrl-C, a kill or a closed terminal ends the take, but only between two blocks."""

    def __init__(self) -> None:
        self.is_asked = self._is_waiting = False
        self._handlers: dict[signal.Signals, Any] = {}

    def __enter__(self) -> "_Stop":
        for number in signal.Signals:
            is_ending = number.name in ("SIGINT", "SIGTERM", "SIGHUP")
            if is_ending and signal.getsignal(number) != signal.SIG_IGN:
                self._handlers[number] = signal.signal(number, self._ask)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def until_asked(self, blocks: Blocks) -> Iterator[Block]:
        while True:
            try:
                self._is_waiting = True
                block = None if self.is_asked else next(blocks, None)
            except KeyboardInterrupt:
                return
            finally:
                self._is_waiting = False
            if block is None:
                return
            yield block

    def _ask(self, *_: object) -> None:
        self.is_asked = True
        if self._is_waiting:
            self._is_waiting = False
            raise KeyboardInterrupt
