"""The table of output formats, and saving in one of them. A writer is imported on first use."""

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
    description
        A few words for the command line's help.
    outputs
        The outputs that it shows besides ``chords``. A plugin is asked for those that it has.
    aliases
        Other names and suffixes that mean this format.
    options
        Which fields of `Options` it takes, besides the title and the artist.
    needs_lyrics
        Whether it cannot be written without them.
    """

    name: str
    module: str
    description: str
    outputs: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    needs_lyrics: bool = False

    def render(self, analysis: Analysis, options: Options | None = None) -> bytes:
        """Write an analysis in this format, in memory.

        Parameters
        ----------
        analysis
            What to write.
        options
            The title, transposition and so on; by default ``Options()``.

        Returns
        -------
        bytes
            The content of the file.
        """
        options = options or Options()
        if options.others:
            self.require_several_methods()
        if self.needs_lyrics and analysis.lyrics is None:
            raise UsageError(f"{self.name} needs the song's words; give them with --lyrics FILE")
        if self.module.startswith("charts."):
            return import_module(f"chordplugins.{self.module}").write(options.chart_of(analysis))
        return import_module(f"chordplugins.formats.{self.module}").write(analysis, options)

    def require_several_methods(self) -> None:
        """Raise `UsageError` unless a file of this format can hold several methods' chords."""
        if "others" not in self.options:
            able = ", ".join(name for name, entry in FORMATS.items() if "others" in entry.options)
            raise UsageError(f"{self.name} holds only one method's chords; for several: {able}")


_HEADING_AND_BARS = ("tuning", "beats", "key", "sections", "metre", "tempo")
_CHART = (*_HEADING_AND_BARS, "alternatives")
_LAYERED = ("include", "others")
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
            options=_LAYERED,
        ),
        Format("lab", "lab", "start, end and Harte label, as mir_eval reads them"),
        Format("csv", "csv", "start, end, label and confidence, under a header"),
        Format("svl", "svl", "a layer for Sonic Visualiser", options=_LAYERED),
        Format(
            "sv",
            "sv",
            "a Sonic Visualiser session, with the audio in place",
            ("beats", "key", "sections"),
            options=(*_LAYERED, "reference"),
        ),
        Format(
            "chart",
            "charts.writers.plain_text",
            "a chord chart in plain text",
            _CHART,
            options=_FOR_PLAYING,
        ),
        Format(
            "chordpro",
            "charts.writers.chordpro_song",
            "ChordPro: the chart as grids, or the chords in the lyrics",
            _CHART,
            ("cho", "chopro"),
            _FOR_PLAYING,
        ),
        Format(
            "mid",
            "mid",
            "the chords as MIDI, with a tempo map",
            _HEADING_AND_BARS,
            ("midi",),
            ("instrument",),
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
            "charts.writers.musicxml",
            "the chart in slash notation, for a notation program",
            _CHART,
            options=_FOR_PLAYING,
        ),
        Format(
            "html",
            "html",
            "a page to play along with, with the recording inside",
            _CHART,
            ("htm",),
            _FOR_PLAYING,
        ),
        Format(
            "table",
            "table",
            "a CSV of the chords with bar, beat, section, key and numeral",
            ("beats", "key", "sections"),
        ),
        Format("beats", "beat_list", "the time of each beat, and its place in the bar", ("beats",)),
        Format("changes", "changes", "a time and a name on each line, as Chordino's", ("key",)),
        Format(
            "sheet",
            "charts.writers.sheet",
            "the chords over the lyrics, in plain text",
            _CHART,
            options=_FOR_PLAYING,
            needs_lyrics=True,
        ),
        Format("lrc", "lrc", "the lyrics, with the time of each line", needs_lyrics=True),
    )
}


def find_format(name: str) -> Format:
    """Look up one of the `FORMATS`.

    Parameters
    ----------
    name
        Its name, an alias or a suffix, in any case: ``mid``, ``MIDI`` and ``.mid`` are the same.

    Raises
    ------
    UsageError
        If there is no such format. The message lists those that there are.

    Examples
    --------
    >>> find_format(".cho").name
    'chordpro'
    """
    word = name.lower().removeprefix(".")
    for entry in FORMATS.values():
        if word == entry.name or word in entry.aliases:
            return entry
    raise UsageError(f"there is no format {name!r}; allowed: {', '.join(FORMATS)}")


def format_of(path: str | os.PathLike[str], format: str | None = None) -> Format:
    """Choose the format in which to write a file.

    Parameters
    ----------
    path
        The file, whose suffix names the format.
    format
        The name of a format to use whatever the suffix.

    Raises
    ------
    UsageError
        If there is no such format.
    """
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
    """Write an analysis to a file, whole or not at all.

    Parameters
    ----------
    analysis
        What to write.
    path
        The file. It is replaced if it exists, unless it is the recording that was analysed.
    format
        The name of one of the `FORMATS`. By default the suffix of ``path`` decides.
    options
        The title, transposition and so on.

    Examples
    --------
    >>> import numpy as np
    >>> from chordplugins import Regions
    >>> from chordplugins.formats import read_chords
    >>> chords = Regions(np.array([[0.0, 2.0], [2.0, 4.0]]), ["C:maj", "G:7"])
    >>> save(Analysis({"chords": chords}, duration=4.0), "song.lab")
    >>> list(read_chords("song.lab").labels)
    ['C:maj', 'G:7']
    """
    chosen = format_of(path, format)
    refuse_overwriting([path], [analysis.source] if analysis.source else [])
    write_whole(path, chosen.render(analysis, options))
