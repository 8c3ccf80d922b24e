"""The table of formats. A writer is imported only when it is used."""

from __future__ import annotations

import os
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from chordplugins._support.atomic import refuse_overwriting, write_whole
from chordplugins.analysis import Analysis
from chordplugins.errors import UsageError
from chordplugins.formats.options import Options


@dataclass(frozen=True)
class Format:
    """One way to write an analysis.

    Attributes
    ----------
    name
        What ``-f`` takes, and the suffix of a file in an output folder.
    module
        The module that has its ``write``: one of this package, or ``charts.NAME``.
    outputs
        What it shows besides ``chords``, where the plugin has them: what to ask the plugin for.
    aliases
        Other names and suffixes that mean this format.
    options
        Which of ``include``, ``transpose``, ``capo``, ``unfold`` and ``reference`` it takes.
    """

    name: str
    module: str
    description: str
    outputs: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    options: tuple[str, ...] = ()

    def render(self, analysis: Analysis, options: Options | None = None) -> bytes:
        """The content of the file."""
        options = options or Options()
        if self.module.startswith("charts."):
            return import_module(f"chordplugins.{self.module}").write(options.chart_of(analysis))
        return import_module(f"chordplugins.formats.{self.module}").write(analysis, options)


_HEADING_AND_BARS = ("tuning", "beats", "key", "sections", "metre", "tempo")
_CHART = (*_HEADING_AND_BARS, "alternatives")
_INCLUDE = ("include",)
_FOR_PLAYING = ("transpose", "capo", "unfold")

DEFAULT_FORMAT = "jams"
FORMATS = {
    entry.name: entry
    for entry in (
        Format(
            "jams",
            "jams",
            "JAMS, which Sonic Visualiser also opens",
            _CHART,
            options=_INCLUDE,
        ),
        Format("lab", "lab", "start, end and Harte label, as mir_eval reads them"),
        Format("csv", "csv", "start, end, label and confidence, under a header"),
        Format("svl", "svl", "a layer for Sonic Visualiser", options=_INCLUDE),
        Format(
            "sv",
            "sv",
            "a Sonic Visualiser session, with the audio in place",
            ("beats",),
            options=(*_INCLUDE, "reference"),
        ),
        Format(
            "chart",
            "charts.plain_text",
            "a chord chart in plain text",
            _CHART,
            options=_FOR_PLAYING,
        ),
        Format(
            "chordpro",
            "charts.chordpro",
            "the chart as ChordPro grids",
            _CHART,
            ("cho", "chopro"),
            _FOR_PLAYING,
        ),
        Format(
            "mid",
            "charts.midi",
            "the chords as MIDI, with a tempo map",
            _HEADING_AND_BARS,
            ("midi",),
        ),
        Format(
            "png",
            "png",
            "a picture of the chroma and the chords",
            ("chroma", "basschroma", *_HEADING_AND_BARS),
            options=("reference",),
        ),
        Format(
            "musicxml",
            "charts.musicxml",
            "the chart in slash notation, for a notation program",
            _CHART,
            options=_FOR_PLAYING,
        ),
    )
}


def find_format(name: str) -> Format:
    """The format with this name, or with this suffix."""
    word = name.lower().removeprefix(".")
    for entry in FORMATS.values():
        if word == entry.name or word in entry.aliases:
            return entry
    raise UsageError(f"there is no format {name!r}; allowed: {', '.join(FORMATS)}")


def format_of(path: str | os.PathLike[str], format: str | None = None) -> Format:
    """The format called ``format``, or else that of the suffix of ``path``."""
    try:
        return find_format(format or Path(path).suffix)
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None


def save(
    analysis: Analysis,
    path: str | os.PathLike[str],
    format: str | None = None,
    options: Options | None = None,
) -> None:
    """Write ``analysis`` whole or not at all, in ``format`` or else as the suffix says."""
    chosen = format_of(path, format)
    refuse_overwriting([path], [analysis.source] if analysis.source else [])
    write_whole(path, chosen.render(analysis, options))
