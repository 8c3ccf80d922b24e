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
        The module of this package that has its ``write``.
    outputs
        What it shows besides ``chords``, where the plugin has them: what to ask the plugin for.
    aliases
        Other names and suffixes that mean this format.
    options
        Which of ``include``, ``transpose``, ``capo`` and ``reference`` it takes.
    """

    name: str
    module: str
    description: str
    outputs: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    options: tuple[str, ...] = ()

    def render(self, analysis: Analysis, options: Options | None = None) -> bytes:
        """The content of the file."""
        writer = import_module(f"chordplugins.formats.{self.module}")
        return writer.write(analysis, options or Options())


_BARS, _INCLUDE, _FOR_PLAYING = ("beats", "key"), ("include",), ("transpose", "capo")

DEFAULT_FORMAT = "jams"
FORMATS = {
    entry.name: entry
    for entry in (
        Format(
            "jams",
            "jams",
            "JAMS, which Sonic Visualiser also opens",
            ("tuning", *_BARS, "sections"),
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
        Format("chart", "chart", "a chord chart in plain text", _BARS, options=_FOR_PLAYING),
        Format(
            "chordpro",
            "chordpro",
            "the chart as a ChordPro grid",
            _BARS,
            ("cho", "chopro"),
            _FOR_PLAYING,
        ),
        Format("mid", "midi", "the chords as MIDI, with a tempo map", _BARS, ("midi",)),
        Format(
            "png",
            "png",
            "a picture of the chroma and the chords",
            ("chroma", "basschroma", *_BARS),
            options=("reference",),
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
