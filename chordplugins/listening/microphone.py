"""An input device, through the sounddevice package and PortAudio."""

import atexit
import os
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from chordplugins._support.extras import install_hint
from chordplugins.audio.decoded import Block, Blocks
from chordplugins.errors import AudioError, ChordPluginsWarning, MissingToolError, UsageError

_BLOCK_SECONDS = 0.025
_BUFFER_SECONDS = 0.1  # what PortAudio may hold while Python is busy
_POLL_SECONDS = 0.2
_PATIENCE_POLLS = 25  # counted, since a clock would also run while the program is suspended
_CLOSING_SECONDS = 2
_SEE_THE_LIST = "'chordplugins listen --list-devices' shows the inputs"

# (samples, channels) blocks, each with PortAudio's flags.
_Queue = SimpleQueue[tuple[np.ndarray, Any]]


class Microphone:
    """The system's usual input, or the one with this number or these words in its name."""

    def __init__(self, device: str | None) -> None:
        self._sounddevice = _load_sounddevice()
        self._device = _choose(self._sounddevice, device)
        self.name: str = self._device["name"]

    def blocks(self) -> Blocks:
        """The first two channels at the device's own rate, until it fails or this is closed."""
        rate, queue = int(self._device["default_samplerate"]), _Queue()
        with _without_chatter():
            stream = self._start(rate, lambda block, _, __, flags: queue.put((block.copy(), flags)))
            try:
                for samples in self._received(stream, queue):
                    yield Block(samples, rate)
            finally:
                self._close(stream)
        raise AudioError(f"{self.name}: the device has gone away, or has stopped sending audio")

    def _received(self, stream: Any, queue: _Queue) -> Iterator[np.ndarray]:
        idle_polls, has_warned = 0, False
        while idle_polls < _PATIENCE_POLLS:
            try:
                samples, flags = queue.get(timeout=_POLL_SECONDS)
            except Empty:
                idle_polls += 1 if stream.active else _PATIENCE_POLLS
                continue
            idle_polls = 0
            if flags.input_overflow and not has_warned:
                message = f"{self.name}: some audio was lost, because the computer was too busy"
                warnings.warn(message, ChordPluginsWarning, stacklevel=2)
                has_warned = True
            yield samples

    def _start(self, rate: int, callback: Any) -> Any:
        try:
            stream = self._sounddevice.InputStream(
                samplerate=rate,
                blocksize=round(rate * _BLOCK_SECONDS),
                device=self._device["index"],
                channels=min(self._device["max_input_channels"], 2),
                latency=_BUFFER_SECONDS,
                callback=callback,
            )
            stream.start()
        except self._sounddevice.PortAudioError as error:
            raise AudioError(
                f"{self.name}: cannot record: {error.args[0]}; close any program that is using it, "
                f"or choose another with --device; {_SEE_THE_LIST}"
            ) from error
        return stream

    def _close(self, stream: Any) -> None:
        """PortAudio can wait for ever on a device that is gone, both here and at exit."""
        closing = threading.Thread(target=stream.close, daemon=True)
        closing.start()
        closing.join(_CLOSING_SECONDS)
        if closing.is_alive():
            atexit.unregister(self._sounddevice._exit_handler)


def describe_inputs() -> list[str]:
    """A line for each input: its number, its name, and whether it is the usual one."""
    sounddevice = _load_sounddevice()
    usual = sounddevice.default.device[0]
    return [
        f"{device['index']:3}  {device['name']}"
        f" ({sounddevice.query_hostapis(device['hostapi'])['name']})"
        + (", the default" if device["index"] == usual else "")
        for device in _inputs(sounddevice)
    ]


def _load_sounddevice() -> Any:
    try:
        import sounddevice
    except ImportError as error:
        raise MissingToolError(
            f"listening to a device needs the sounddevice package: {install_hint('live')}"
        ) from error
    except OSError as error:
        raise MissingToolError(
            "listening to a device needs the PortAudio library: install libportaudio2 on Debian "
            "and Ubuntu (sudo apt install libportaudio2), or portaudio elsewhere"
        ) from error
    except Exception as error:  # its PortAudioError, which cannot be named without it
        raise AudioError(f"the audio system did not start: {error}") from error
    return sounddevice


def _inputs(sounddevice: Any) -> list[dict[str, Any]]:
    inputs = [device for device in sounddevice.query_devices() if device["max_input_channels"]]
    if not inputs:
        raise AudioError(
            "there is no audio input device; connect a microphone and allow this terminal to use "
            "it, or pipe a WAV stream to 'chordplugins listen -'"
        )
    return inputs


def _choose(sounddevice: Any, wanted: str | None) -> dict[str, Any]:
    inputs, usual = _inputs(sounddevice), sounddevice.default.device[0]
    if wanted is None:
        return next((device for device in inputs if device["index"] == usual), inputs[0])
    if wanted.isdecimal():
        found = [device for device in inputs if device["index"] == int(wanted)]
    else:
        found = [device for device in inputs if wanted.casefold() in device["name"].casefold()]
        found = [device for device in found if len(device["name"]) == len(wanted)] or found
    if not found:
        raise UsageError(f"there is no input device {wanted!r}; {_SEE_THE_LIST}")
    # Windows lists each device under several interfaces, of which the first is the usual one.
    found = [device for device in found if device["hostapi"] == found[0]["hostapi"]]
    if len(found) > 1:
        matches = "; ".join(f"{device['index']} is {device['name']}" for device in found)
        raise UsageError(f"several input devices match {wanted!r}, so give a number: {matches}")
    return found[0]


@contextmanager
def _without_chatter() -> Iterator[None]:
    """PortAudio and ALSA print lines of their source when a call fails; only Python's are kept."""
    if sys.__stderr__ is None or sys.stderr is not sys.__stderr__:
        yield
        return
    sys.__stderr__.flush()
    kept = os.fdopen(os.dup(2), "w", 1, sys.__stderr__.encoding, "backslashreplace")
    with kept, Path(os.devnull).open("wb") as nowhere, redirect_stderr(kept):
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept.fileno(), 2)
