"""The options that a format's writer takes besides the analysis."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from chordplugins.analysis import Analysis
from chordplugins.errors import UsageError
from chordplugins.results import Regions

if TYPE_CHECKING:
    from chordplugins.charts import Chart

_RANGES = {"transpose": range(-12, 13), "capo": range(13), "instrument": range(1, 129)}


@dataclass(frozen=True)
class Options:
    """Options for writing a file. A format ignores those that do not apply to it.

    Attributes
    ----------
    include
        Outputs to write besides the format's own, such as ``chroma``: JAMS, .svl and .sv.
    transpose
        Semitones by which to raise a chart, from -12 to 12. MIDI stays at the recording's pitch.
    capo
        The fret of a guitar's capo, from 0 to 12. A chart then names the shapes to play.
    reference
        Chords to show beside the analysis.
    title
        By default, that in the audio file's tags, or else the file's name.
    provenance
        Plain JSON values that JAMS keeps in its sandbox.
    unfold
        Whether a chart has every bar as it was heard, in place of repeats.
    artist
        By default, that in the audio file's tags.
    instrument
        The General MIDI program that plays the chords, from 1 to 128; 5 is an electric piano.
    others
        Other methods' analyses of the recording, to be written too: JAMS, .svl and .sv.
    """

    include: tuple[str, ...] = ()
    transpose: int = 0
    capo: int = 0
    reference: Regions | None = None
    title: str = ""
    provenance: Mapping[str, Any] = field(default_factory=dict)
    unfold: bool = False
    artist: str = ""
    instrument: int = 5
    others: tuple[Analysis, ...] = ()

    def __post_init__(self) -> None:
        names = [self.include] if isinstance(self.include, str) else self.include
        object.__setattr__(self, "include", tuple(names))
        object.__setattr__(self, "others", tuple(self.others))
        for name, allowed in _RANGES.items():
            if (value := getattr(self, name)) not in allowed:
                limits = f"a whole number from {allowed[0]} to {allowed[-1]}"
                raise UsageError(f"{name} cannot be {value!r}; allowed: {limits}")

    def title_of(self, analysis: Analysis) -> str:
        """Choose the title: the one given here, else the recording's tag, else its file's stem.

        Parameters
        ----------
        analysis
            The analysis that is being written.
        """
        return self.title or analysis.title or (analysis.source.stem if analysis.source else "")

    def artist_of(self, analysis: Analysis) -> str:
        """Choose the artist: the one given here, else the recording's tag, which may be empty.

        Parameters
        ----------
        analysis
            The analysis that is being written.
        """
        return self.artist or analysis.artist

    def chart_of(self, analysis: Analysis) -> Chart:
        """Build the chord chart of an analysis with these options.

        Parameters
        ----------
        analysis
            The analysis that is being written.
        """
        from chordplugins.charts import build_chart

        return build_chart(
            analysis,
            title=self.title_of(analysis),
            artist=self.artist_of(analysis),
            transpose=self.transpose,
            capo=self.capo,
            unfold=self.unfold,
        )

    def outputs_of(self, analysis: Analysis, usual: Iterable[str] = ()) -> list[str]:
        """List the outputs to write: ``chords``, the format's usual ones, and those in ``include``.

        Parameters
        ----------
        analysis
            The analysis that is being written.
        usual
            The outputs that the format writes whenever the analysis has them.

        Raises
        ------
        UsageError
            If ``include`` names an output that the analysis lacks.
        """
        return self.outputs_of_each(analysis, usual)[0][1]

    def outputs_of_each(
        self, analysis: Analysis, usual: Iterable[str] = ()
    ) -> list[tuple[Analysis, list[str]]]:
        """Pair ``analysis`` and each of the `others` with its outputs, as in `outputs_of`.

        Parameters
        ----------
        analysis
            The analysis that is being written.
        usual
            The outputs that the format writes whenever an analysis has them.

        Raises
        ------
        UsageError
            If ``include`` names an output that all of them lack.
        """
        analyses = (analysis, *self.others)
        held = dict.fromkeys(name for each in analyses for name in each.outputs)
        for name in self.include:
            if name not in held:
                allowed = ", ".join(held)
                raise UsageError(f"there is no output {name!r} to include; allowed: {allowed}")
        wanted = dict.fromkeys(["chords", *usual, *self.include])
        return [(each, [name for name in wanted if name in each.outputs]) for each in analyses]
