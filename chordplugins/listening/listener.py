"""Chords from blocks of audio, as they come."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.audio.limits import MAX_CHANNELS
from chordplugins.errors import AudioError, UsageError
from chordplugins.harmony.notation import write_chord
from chordplugins.listening.windows import Windows
from chordplugins.methods.live import Live
from chordplugins.methods.live.transcript import Track, Transcript


class Change(NamedTuple):
    """A new chord.

    Attributes
    ----------
    time
        When it was recognised: the end of the last sample that the decision used, in seconds.
    label
        The chord, in the listener's ``notation``.
    start
        When it seems to have begun, a few tenths of a second earlier.
    """

    time: float
    label: str
    start: float


class Listener:
    """Names the chords of one take while it is being played.

    The same audio gives the same changes, however it is cut into blocks.

    Parameters
    ----------
    rate
        Samples a second.
    outputs
        What `analysis` is to hold besides ``chords``, such as ``chroma``. These take memory.
    name
        What error messages call the audio.
    **parameters
        Those of the plugin, as ``chordplugins list live`` shows them.

    Raises
    ------
    UsageError
        If a parameter or an output is unknown, or a value is not allowed.

    Examples
    --------
    >>> from chordplugins.audio.synth import play_chords
    >>> listener = Listener(22050)
    >>> for block in np.split(play_chords(["C:maj", "A:min"], rate=22050), 100):
    ...     for change in listener.feed(block):
    ...         print(round(change.start), change.label)
    0 C:maj
    2 A:min
    """

    def __init__(
        self,
        rate: float,
        *,
        outputs: Iterable[str] = (),
        name: str = "the audio",
        **parameters: Any,
    ) -> None:
        if not isinstance(rate, int | float | np.integer | np.floating):
            raise UsageError(f"rate must be a number of samples a second, not {rate!r}")
        self._plugin, self._name = Live(**parameters), name
        self._outputs = self._plugin.check_outputs(outputs) - {"chords"}
        self._windows = Windows(float(rate), 1, name)
        self._follower = self._plugin.follow()
        self._notation = self._plugin.settings["notation"]
        self._chords, self._transcript = Track("harte"), Transcript(self._notation)

    @property
    def duration(self) -> float:
        """The seconds of audio so far."""
        return self._windows.duration

    def feed(self, block: np.ndarray) -> list[Change]:
        """Take the next samples.

        Parameters
        ----------
        block
            Any number of samples, shaped (n,) or (n, channels), with the channels of the first
            block. Floats have a full scale of 1, and integers that of their type. The caller may
            reuse the array afterwards.

        Returns
        -------
        list[Change]
            The changes that these samples settled; most often none.

        Raises
        ------
        AudioError
            If the samples are not finite numbers in such a shape. The block is then left out.
        """
        changes = []
        samples = self._checked(block)
        for window, time in self._windows.push(samples):
            moment = self._follower.hear(window, time)
            if self._outputs:
                self._transcript.add(moment)
            if moment.change:
                start, chord = moment.change
                self._chords.begin(start, write_chord(chord, moment.key))
                changes.append(Change(time, write_chord(chord, moment.key, self._notation), start))
        return changes

    def analysis(self) -> Analysis:
        """The take so far, with each chord from its ``start``. Feeding may go on afterwards.

        Raises
        ------
        AudioError
            If no samples have been fed.
        """
        if not self.duration:
            raise AudioError(f"{self._name}: holds no audio samples")
        others = self._transcript.results(self.duration)
        outputs = {name: result for name, result in others.items() if name in self._outputs}
        return Analysis(
            {"chords": self._chords.until(self.duration), **outputs},
            self.duration,
            self._plugin.identifier,
            dict(self._plugin.settings),
            source_rate=self._windows.rate,
        )

    def _checked(self, block: np.ndarray) -> np.ndarray:
        """(n, channels) floats. The first samples settle the number of channels."""
        try:
            samples = np.asarray(block)
        except (TypeError, ValueError) as error:
            raise AudioError(f"{self._name}: not an array of samples: {error}") from error
        if samples.dtype.kind not in "fiu":
            raise AudioError(
                f"{self._name}: samples must be floats or integers, not {samples.dtype}"
            )
        if not samples.size:
            return np.zeros((0, self._windows.channels))
        if samples.ndim == 1:
            samples = samples[:, None]
        if samples.ndim != 2 or samples.shape[1] > MAX_CHANNELS:
            raise AudioError(
                f"{self._name}: a block must be shaped (n,) or (n, channels), not {samples.shape}"
            )
        if samples.shape[1] != self._windows.channels:
            if self.duration:
                raise AudioError(
                    f"{self._name}: a block has {samples.shape[1]} channels, "
                    f"but the first had {self._windows.channels}"
                )
            self._windows = Windows(self._windows.rate, samples.shape[1], self._name)
        if samples.dtype.kind == "f":
            return samples
        # NumPy makes 64-bit integers of plain ones, and no audio has so many bits.
        bits = 16 if samples.itemsize == 8 else 8 * samples.itemsize
        return samples.astype(np.float32) / 2 ** (bits - 1)
