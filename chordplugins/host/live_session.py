"""The `live` plugin in a host, which is polled after every block."""

from collections.abc import Iterable, Mapping

from chordplugins.host import wire
from chordplugins.host.encoding import NO_FEATURES, encode_result
from chordplugins.host.padding import unpadded_blocks
from chordplugins.listening.windows import Windows
from chordplugins.methods.live import Live
from chordplugins.methods.live.transcript import Transcript
from chordplugins.plugin import Output, Plugin
from chordplugins.results import Result


class LiveSession:
    """Gives each feature at the first poll after the audio that settled it."""

    first_wait = 0

    def __init__(self, plugin: Plugin, outputs: list[Output], opening: wire.Opening) -> None:
        assert isinstance(plugin, Live)
        self._plugin, self._outputs, self._opening = plugin, outputs, opening
        self._begin()

    def analyse(self, batches: Iterable[bytearray]) -> bytes:
        self._begin()
        windows = Windows(self._opening.rate, self._opening.channels, wire.AUDIO_NAME)
        follower = self._plugin.follow()
        for block in unpadded_blocks(batches, self._opening):
            for window, time in windows.push(block):
                self._transcript.add(follower.hear(window, time))
                self._has_news = True
        if not windows.duration:
            return NO_FEATURES * len(self._outputs)
        return self._encode(self._transcript.rows_taken, self._transcript.results(windows.duration))

    def poll(self) -> bytes:
        if not self._has_news:
            return wire.part(0, NO_FEATURES * len(self._outputs))
        self._has_news = False
        first_row = self._transcript.rows_taken
        return wire.part(0, self._encode(first_row, self._transcript.take()))

    def _begin(self) -> None:
        notation = self._plugin.settings["notation"]
        self._transcript = Transcript(notation, of_regions=notation)
        self._has_news = False

    def _encode(self, first_row: int, results: Mapping[str, Result]) -> bytes:
        return b"".join(
            encode_result(results[output.identifier], output, first_row) for output in self._outputs
        )
