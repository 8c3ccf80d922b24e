"""The newest window of a stream, each time that one more frame is due.

Each window is mixed and resampled by itself. A resampler that streams would hold samples back, and
the last sample that a decision used would not be known.
"""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np
import soxr

from chordplugins.audio.limits import MAX_SAMPLE, check_layout
from chordplugins.audio.mixdown import Mixer
from chordplugins.errors import AudioError
from chordplugins.features.frames import RATE
from chordplugins.methods.live.front_end import HOP, WINDOW, padded_at_start

# The mixer judges what has passed. Until it has, a mix with less than this share of the loudest
# channel's power gives way to that channel.
_CANCELLED = 0.003


class Windows:
    """Cuts (samples, channels) blocks into mono windows at `RATE`, whatever the blocks' sizes."""

    def __init__(self, rate: float, channels: int, name: str) -> None:
        check_layout(name, rate, channels)
        self.rate, self.channels, self._name = rate, channels, name
        self._mixer = Mixer(rate, channels)
        self._length = math.ceil(WINDOW * rate / RATE)
        # By channel, as NumPy is slow along a short axis.
        self._newest = np.zeros((channels, 0), np.float32)
        self._pending: list[np.ndarray] = []
        self._count = self._frames = 0

    @property
    def duration(self) -> float:
        """The seconds of audio so far."""
        return self._count / self.rate

    def push(self, block: np.ndarray) -> Iterator[tuple[np.ndarray, float]]:
        """Each (WINDOW,) window that ``block`` completes, and the time at which it ends."""
        if not np.abs(block).max(initial=0) < MAX_SAMPLE:
            raise AudioError(f"{self._name}: holds NaN, infinite or absurdly large samples")
        while len(block):
            due = math.ceil((WINDOW // 2 + self._frames * HOP) * self.rate / RATE)
            taken, block = block[: due - self._count], block[due - self._count :]
            self._pending.append(taken.astype(np.float32))
            self._count += len(taken)
            if self._count == due:
                self._frames += 1
                yield self._window(), self.duration

    def _window(self) -> np.ndarray:
        hop, self._pending = np.concatenate(self._pending), []
        self._newest = np.concatenate([self._newest, hop.T], axis=1)[:, -self._length :]
        # The resampler would make a click of a DC offset, at both ends.
        centred = self._newest - self._newest.mean(axis=1, keepdims=True)
        mono = padded_at_start(self._mix(centred, hop), self._length)
        resampled = soxr.resample(mono, self.rate, RATE)[:WINDOW]
        return padded_at_start(resampled, WINDOW)

    def _mix(self, channels: np.ndarray, hop: np.ndarray) -> np.ndarray:
        if len(channels) == 1:
            return channels[0]
        deque(self._mixer.push(hop), maxlen=0)  # only its choice of channels is wanted
        mono = self._mixer.weights @ channels
        powers = np.einsum("ij,ij->i", channels, channels)
        is_cancelled = mono @ mono < _CANCELLED * powers.max() / len(channels)
        return channels[powers.argmax()] if is_cancelled else mono
