"""One plugin instance in a host: blocks of audio in, encoded results out."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing

import numpy as np

from chordplugins._support.threads import run_ahead
from chordplugins.audio.limits import check_layout
from chordplugins.audio.stream import Converter
from chordplugins.features.signal import SignalBuilder
from chordplugins.host.encoding import NO_FEATURES, encode_output
from chordplugins.host.upgrades import match_manifest
from chordplugins.host.wire import Opening
from chordplugins.registry import find_method

_NAME = "the host's audio"


class Session:
    """Checks all that can be checked at once, because only `initialise` can tell the user."""

    def __init__(self, opening: Opening) -> None:
        method = find_method(opening.identifier)
        settings, self._outputs = match_manifest(method, opening)
        check_layout(_NAME, opening.rate, opening.channels)
        self._plugin = method(**settings)
        self._plugin.prepare()
        self._opening = opening

    def analyse(self, batches: Iterable[bytearray]) -> bytes:
        """The body of DATA for one recording. Its spectrograms are computed while it arrives."""
        rate, channels, block = self._opening[:3]
        blocks = (np.frombuffer(batch, "<f4").reshape(-1, channels) for batch in batches)
        converter = Converter(rate, channels, _NAME, full_scale=1)
        builder = SignalBuilder(self._plugin.streamed)
        with closing(run_ahead(_convert(_without_padding(blocks, block), converter))) as pieces:
            for samples in pieces:
                builder.push(samples)
        if not converter.duration:
            return NO_FEATURES * len(self._outputs)
        wanted = [output.identifier for output in self._outputs]
        analysis = self._plugin.run(builder.finish(converter.duration, rate), wanted)
        return b"".join(encode_output(analysis, output) for output in self._outputs)


def _convert(
    blocks: Iterable[np.ndarray], converter: Converter
) -> Generator[np.ndarray, None, None]:
    for block in blocks:
        yield from converter.push(block)
    if converter.duration:
        yield converter.finish()


def _without_padding(blocks: Iterable[np.ndarray], longest: int) -> Iterator[np.ndarray]:
    """All of the audio but for up to ``longest`` frames of zeros at its end."""
    held = 0
    for block in blocks:
        end = _end_of_sound(block)
        if end:
            yield np.zeros((held, block.shape[1]), np.float32)
            yield block[:end]
            held = 0
        held += len(block) - end
        if held > longest:
            yield np.zeros((held - longest, block.shape[1]), np.float32)
            held = longest


def _end_of_sound(frames: np.ndarray) -> int:
    if frames[-1].any():
        return len(frames)
    sounding = np.flatnonzero(frames.any(axis=1))
    return int(sounding[-1]) + 1 if len(sounding) else 0
