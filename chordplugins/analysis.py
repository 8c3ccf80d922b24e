"""The result of running a plugin on a recording."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from chordplugins._support.version import __version__
from chordplugins.decoding import timeline
from chordplugins.errors import UsageError
from chordplugins.parameters import Value
from chordplugins.results import Grid, Regions, Result

if TYPE_CHECKING:
    import jams

Shape = TypeVar("Shape", bound=Result)


@dataclass(frozen=True, eq=False)
class Analysis:
    """A recording's chords and whatever else was asked of the plugin. It holds no audio.

    Attributes
    ----------
    outputs
        Results by output identifier. Chord labels here are always in Harte's syntax.
    duration
        The audio's length in seconds.
    source, source_rate
        The audio file, if there was one, and the audio's own sample rate.
    """

    outputs: dict[str, Result]
    duration: float
    method: str = ""
    parameters: dict[str, Value] = field(default_factory=dict)
    source: Path | None = None
    source_rate: float = 44100
    version: str = __version__

    @property
    def chords(self) -> Regions:
        return self.output("chords", Regions)

    @property
    def subchords(self) -> Regions:
        return self.output("subchords", Regions)

    @property
    def chroma(self) -> Grid:
        return self.output("chroma", Grid)

    @property
    def basschroma(self) -> Grid:
        return self.output("basschroma", Grid)

    @property
    def keys(self) -> Regions:
        """The keys, such as ``B:major``: the plugin's own, or those that the chords suggest."""
        own = self.outputs.get("key")
        return own if isinstance(own, Regions) else timeline.key_regions(self.chords)

    def notated(self, identifier: str = "chords") -> Regions:
        """An output of chords, written as the ``notation`` parameter asks."""
        regions = self.output(identifier, Regions)
        notation = str(self.parameters.get("notation", "harte"))
        return regions if notation == "harte" else timeline.notate(regions, self.keys, notation)

    def save(self, path: str | os.PathLike[str], format: str | None = None, **options: Any) -> None:
        """Write a file, in ``format`` or else as the suffix says.

        ``options`` are those of `chordplugins.formats.Options`, such as ``include=["chroma"]``.
        """
        from chordplugins import formats

        if isinstance(options.get("reference"), str | os.PathLike):
            options["reference"] = formats.read_chords(options["reference"])
        formats.save(self, path, format, formats.Options(**options))

    def to_jams(self, **options: Any) -> jams.JAMS:
        """What `save` would write to a JAMS file, as an object of the jams package."""
        import jams

        from chordplugins import formats

        return jams.JAMS.loads(formats.FORMATS["jams"].render(self, formats.Options(**options)))

    def output(self, identifier: str, shape: type[Shape]) -> Shape:
        """One output, checked to have the given shape."""
        result = self.outputs.get(identifier)
        if not isinstance(result, shape):
            held = ", ".join(self.outputs)
            raise UsageError(f"this analysis has no {identifier!r} output; it holds {held}")
        return result
