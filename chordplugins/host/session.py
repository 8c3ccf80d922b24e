"""One plugin instance in a host: blocks of audio in, encoded results out."""

import numpy as np

from chordplugins.audio.stream import AudioStream
from chordplugins.errors import ChordPluginsError
from chordplugins.host.descriptors import fingerprint, host_parameters
from chordplugins.host.features import NO_FEATURES, encode_output
from chordplugins.host.wire import REINSTALL, Opening
from chordplugins.registry import find_method


class Session:
    """Checks all that can be checked at once, because only `initialise` can tell the user."""

    def __init__(self, opening: Opening) -> None:
        method = find_method(opening.identifier)
        if fingerprint(method) != opening.fingerprint:
            raise ChordPluginsError(f"the plugin has changed since it was installed; {REINSTALL}")
        given = zip(host_parameters(method), opening.parameters, strict=True)
        self._plugin = method(**{p.identifier: p.from_host(number) for p, number in given})
        self._opening = opening
        self.reset()
        self._plugin.prepare()

    def reset(self) -> None:
        opening = self._opening
        self._stream = AudioStream(
            opening.rate, opening.channels, self._plugin.streamed, "the host's audio"
        )
        self._held_zeros = 0
        self._empty = True

    def push(self, interleaved: bytearray) -> None:
        """Add audio, but for the zeros at its end: those may be the last block's padding."""
        frames = np.frombuffer(interleaved, "<f4").reshape(-1, self._opening.channels)
        end = _end_of_sound(frames)
        if end:
            self._release_zeros(keep=0)
            self._add(frames[:end])
        self._held_zeros += len(frames) - end
        self._release_zeros(keep=self._opening.block)

    def finish(self) -> bytes:
        """The body of DATA. The session is then ready for another recording."""
        stream, empty, outputs = self._stream, self._empty, self._plugin.outputs
        self.reset()
        if empty:
            return NO_FEATURES * len(outputs)
        analysis = self._plugin.run(stream.finish())
        return b"".join(encode_output(analysis, output) for output in outputs)

    def _add(self, frames: np.ndarray) -> None:
        self._stream.push(frames)
        self._empty = False

    def _release_zeros(self, keep: int) -> None:
        if self._held_zeros > keep:
            shape = (self._held_zeros - keep, self._opening.channels)
            self._add(np.zeros(shape, np.float32))
            self._held_zeros = keep


def _end_of_sound(frames: np.ndarray) -> int:
    if frames[-1].any():
        return len(frames)
    sounding = np.flatnonzero(frames.any(axis=1))
    return int(sounding[-1]) + 1 if len(sounding) else 0
