"""The result of running a plugin on a recording."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from chordplugins._support.display import first_few, html_table
from chordplugins._support.version import __version__
from chordplugins.decoding import timeline
from chordplugins.errors import UsageError
from chordplugins.parameters import Value
from chordplugins.results import Events, Grid, Regions, Result

if TYPE_CHECKING:
    import jams
    import pandas
    from matplotlib.axes import Axes

    from chordplugins.lyrics.words import Lyrics

Shape = TypeVar("Shape", bound=Result)
# Files keep times to a microsecond.
_SAME_TIME_SECONDS = 1e-5


@dataclass(frozen=True, eq=False, repr=False)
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
    title, artist
        From the tags of the audio file; empty if it has none.
    recognised
        A copy of the chords as the recogniser gave them, or None if they are not known.
    weights
        A short hash of the model file that the method used; empty if it has none.
    corrections
        What a person set, by kind, such as ``chords`` or ``key``. JAMS keeps any kind.
    lyrics
        The song's words, if `with_lyrics` has given it any.
    """

    outputs: dict[str, Result]
    duration: float
    method: str = ""
    parameters: dict[str, Value] = field(default_factory=dict)
    source: Path | None = None
    source_rate: float = 44100
    version: str = __version__
    title: str = ""
    artist: str = ""
    recognised: Regions | None = None
    weights: str = ""
    corrections: dict[str, Regions] = field(default_factory=dict)
    lyrics: Lyrics | None = None

    @property
    def chords(self) -> Regions:
        """The chords in Harte's syntax, from start to end without gaps."""
        return self.output("chords", Regions)

    @property
    def subchords(self) -> Regions:
        """The sonority that fits each frame best, before any temporal model."""
        return self.output("subchords", Regions)

    @property
    def chroma(self) -> Grid:
        """The method's chromagram: (frames, 12) values, starting from C."""
        return self.output("chroma", Grid)

    @property
    def basschroma(self) -> Grid:
        """The chromagram of the bass: (frames, 12) values, starting from C."""
        return self.output("basschroma", Grid)

    @property
    def keys(self) -> Regions:
        """The keys, such as ``B:major``: the plugin's own, or those that the chords suggest."""
        own = self.outputs.get("key")
        return own if isinstance(own, Regions) else _suggested_keys(tuple(self.chords)).copy()

    @property
    def beats(self) -> Events:
        """The beats; each one's value is its position in the bar, from 1."""
        return self.output("beats", Events)

    @property
    def sections(self) -> Regions:
        """The sections, such as ``A`` or ``Chorus``."""
        return self.output("sections", Regions)

    def unchanged(self) -> np.ndarray:
        """Find the chords that are known to be the recogniser's own, and that nobody has set.

        Returns
        -------
        np.ndarray
            (n,) for each of `chords`, whether `recognised` has its label and times, and no
            region of ``corrections["chords"]`` overlaps it.
        """
        chords, own = self.chords, self.recognised
        if own is None or not len(own) or not len(chords):
            return np.zeros(len(chords), bool)
        twins = own.index_at(chords.intervals.mean(axis=1))
        is_same = np.abs(own.intervals[twins] - chords.intervals).max(axis=1) < _SAME_TIME_SECONDS
        is_same &= np.array(own.labels)[twins] == np.array(chords.labels)
        starts, ends = chords.intervals.T
        for start, end, _ in self.corrections.get("chords", ()):
            is_same &= np.minimum(ends, end) - np.maximum(starts, start) < _SAME_TIME_SECONDS
        return is_same

    @property
    def is_corrected(self) -> bool:
        """Whether a person is known to have set or changed anything."""
        if any(map(len, self.corrections.values())):
            return True
        own = self.recognised
        return own is not None and (len(own) != len(self.chords) or not self.unchanged().all())

    def with_lyrics(self, lyrics: Lyrics | None) -> Analysis:
        """Make a copy with these words, whose sections are named by them.

        Parameters
        ----------
        lyrics
            From `chordplugins.lyrics.loading.read_lyrics`. They replace any that the analysis has,
            and so does None. Names that a person gave to sections stand.
        """
        sections, typed = self.outputs.get("sections"), self.corrections.get("sections")
        if not isinstance(sections, Regions) or not (lyrics or self.lyrics):
            return replace(self, lyrics=lyrics)
        from chordplugins.lyrics.naming import name_sections, restore_letters

        if self.lyrics:
            sections = restore_letters(sections, self.lyrics, typed)
        if lyrics:
            beats = self.outputs.get("beats")
            bar_lines = beats.times[beats.values == 1] if isinstance(beats, Events) else np.empty(0)
            sections, lyrics = name_sections(sections, lyrics, bar_lines.ravel(), typed)
        return replace(self, outputs=self.outputs | {"sections": sections}, lyrics=lyrics)

    def notated(self, identifier: str = "chords") -> Regions:
        """An output of chords, written as the ``notation`` parameter asks.

        Parameters
        ----------
        identifier
            The output, such as ``chords`` or ``subchords``.
        """
        regions = self.output(identifier, Regions)
        notation = str(self.parameters.get("notation", "harte"))
        return regions if notation == "harte" else timeline.notate(regions, self.keys, notation)

    def save(self, path: str | os.PathLike[str], format: str | None = None, **options: Any) -> None:
        """Write the analysis to a file.

        Parameters
        ----------
        path
            The file to write.
        format
            The name of a format, such as ``lab``. By default the suffix decides.
        **options
            Fields of `chordplugins.formats.Options`, such as ``include=["chroma"]``.
        """
        from chordplugins import formats

        if isinstance(options.get("reference"), str | os.PathLike):
            options["reference"] = formats.read_chords(options["reference"])
        formats.save(self, path, format, formats.Options(**options))

    def to_jams(self, **options: Any) -> jams.JAMS:
        """What `save` would write to a JAMS file, as an object of the jams package.

        Parameters
        ----------
        **options
            Fields of `chordplugins.formats.Options`.
        """
        import jams

        from chordplugins import formats

        return jams.JAMS.loads(formats.FORMATS["jams"].render(self, formats.Options(**options)))

    def to_dataframe(self) -> pandas.DataFrame:
        """Give a data frame of pandas with a row for each chord, as the ``table`` format has."""
        import pandas

        from chordplugins.formats.table import columns

        kinds = {"bar": "Int64", "beat": "Int64", "confidence": float}
        return pandas.DataFrame(columns(self)).astype(kinds)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the chords against time, with the chroma below them and the sections above.

        Parameters
        ----------
        ax
            Where to draw; by default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on. ``set_xlim`` zooms in, and so shows more of the names.
        """
        from chordplugins.formats.plot import draw

        return draw(self, ax)

    def output(self, identifier: str, shape: type[Shape]) -> Shape:
        """Get one output, checked to be of the expected class.

        Parameters
        ----------
        identifier
            The output, such as ``beats``.
        shape
            Its class: `Regions`, `Grid`, `Events` or `Notes`.

        Raises
        ------
        UsageError
            If the analysis holds no such output.
        """
        result = self.outputs.get(identifier)
        if not isinstance(result, shape):
            held = ", ".join(self.outputs)
            raise UsageError(f"this analysis has no {identifier!r} output; it holds {held}")
        return result

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        from chordplugins.formats.table import columns

        return html_table(self._summary(), columns(self))

    def _summary(self) -> str:
        name = self.title or (self.source.name if self.source else "")
        words = ["Analysis", name and f"of {name[:60]!r}", self.method and f"by {self.method}"]
        parts = [f"{' '.join(filter(None, words))}: {self.duration:.1f} s"]
        if isinstance(chords := self.outputs.get("chords"), Regions):
            parts.append(f"{len(chords)} chords: {first_few(chords.labels)}")
        return "; ".join([*parts, f"outputs: {', '.join(self.outputs)}"])


@lru_cache(maxsize=4)
def _suggested_keys(chords: tuple[tuple[float, float, str], ...]) -> Regions:
    """Remembered by the chords themselves, which may be changed in place."""
    intervals = np.array([chord[:2] for chord in chords], float).reshape(-1, 2)
    return timeline.key_regions(Regions(intervals, [label for _, _, label in chords]))
