"""One plugin instance in a host: blocks of audio in, encoded results out."""

from collections.abc import Generator, Iterable
from contextlib import closing
from typing import Protocol

import numpy as np

from chordplugins._support.threads import run_ahead
from chordplugins.audio.limits import check_layout
from chordplugins.audio.stream import Converter
from chordplugins.features.signal import SignalBuilder
from chordplugins.host import wire
from chordplugins.host.early_grids import FIRST_SECONDS, POLL_SECONDS, EarlyGrids
from chordplugins.host.encoding import NO_FEATURES, encode_output
from chordplugins.host.layouts import PluginLayout
from chordplugins.host.padding import unpadded_blocks
from chordplugins.host.upgrades import match_manifest
from chordplugins.plugin import Output, Plugin
from chordplugins.registry import find_method


class Session(Protocol):
    """What the worker asks of a plugin instance."""

    #: The frames of each recording that are to come before its first poll.
    first_wait: int

    def analyse(self, batches: Iterable[bytearray]) -> bytes:
        """Take one recording, and give the body of DATA: all that `poll` has not given."""

    def poll(self) -> bytes:
        """The body of PART. It is called while `analyse` is waiting for its next batch."""


def open_session(opening: wire.Opening) -> Session:
    """Checks all that can be checked at once, because only `initialise` can tell the user."""
    layout = PluginLayout.parse(opening.fingerprint)
    identifier, model = (
        layout.own_model if layout and layout.own_model else (opening.identifier, "")
    )
    method = find_method(identifier)
    settings, outputs = match_manifest(method, opening)
    if model:
        settings["model"] = model
    check_layout(wire.AUDIO_NAME, opening.rate, opening.channels)
    plugin = method(**settings)
    plugin.prepare()
    if plugin.identifier == "live":
        # Imported late, because it brings in the network, which the papers' plugins do not need.
        from chordplugins.host.live_session import LiveSession

        return LiveSession(plugin, outputs, opening)
    return WholeRecordings(plugin, outputs, opening)


class WholeRecordings:
    """The session of a plugin that hears a recording to its end before it names a chord."""

    def __init__(self, plugin: Plugin, outputs: list[Output], opening: wire.Opening) -> None:
        self._plugin, self._outputs, self._opening = plugin, outputs, opening
        self._grids = EarlyGrids(plugin, outputs)
        self.first_wait = round(FIRST_SECONDS * opening.rate)

    def analyse(self, batches: Iterable[bytearray]) -> bytes:
        """The recording's spectrograms are computed while it arrives."""
        wanted = [output.identifier for output in self._outputs]
        converter = Converter(self._opening.rate, self._opening.channels, wire.AUDIO_NAME, 1)
        builder = SignalBuilder(self._plugin.streamed_for(wanted), self._plugin.needs_samples)
        self._grids = EarlyGrids(self._plugin, self._outputs)
        with closing(self._grids), closing(run_ahead(self._convert(batches, converter))) as pieces:
            for samples in pieces:
                builder.push(samples)
            self._grids.finish()
        if not converter.duration:
            return NO_FEATURES * len(self._outputs)
        analysis = self._plugin.run(builder.finish(converter.duration, converter.rate), wanted)
        return b"".join(
            self._grids.encode_rest(analysis, output)
            if output.kind == "grid"
            else encode_output(analysis, output)
            for output in self._outputs
        )

    def poll(self) -> bytes:
        ready = self._grids.encode_ready()
        features = b"".join(ready.get(output.identifier, NO_FEATURES) for output in self._outputs)
        return wire.part(round(POLL_SECONDS * self._opening.rate), features)

    def _convert(
        self, batches: Iterable[bytearray], converter: Converter
    ) -> Generator[np.ndarray, None, None]:
        for block in unpadded_blocks(batches, self._opening):
            for samples in converter.push(block):
                if self._opening.polls:
                    self._grids.push(samples)
                yield samples
        if converter.duration:
            yield converter.finish()
