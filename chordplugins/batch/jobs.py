"""Analysing one file of a batch. The same code runs in this process, in a worker or on Dask."""

from __future__ import annotations

import os
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from chordplugins._support.activity import report_activity
from chordplugins._support.standard_input import STANDARD_INPUT
from chordplugins._support.version import __version__
from chordplugins.analysis import Analysis
from chordplugins.audio import read_file
from chordplugins.errors import ChordPluginsError, ChordPluginsWarning, PluginError, UsageError
from chordplugins.formats import FORMATS, Options
from chordplugins.formats.lab import lab_text
from chordplugins.parameters import Value
from chordplugins.plugin import Plugin
from chordplugins.registry import BUILT_IN, find_method

if TYPE_CHECKING:
    from chordplugins.batch.lyrics_source import LyricsSource


@dataclass(frozen=True)
class Recipe:
    """What is done to every file. With no ``formats``, it gives lines in the chosen notation."""

    method: str
    settings: dict[str, Value]
    formats: tuple[str, ...] = ()
    options: Options = field(default_factory=Options)
    version: str = __version__
    #: The user's own, for a single recording.
    beats: np.ndarray | None = field(default=None, compare=False)
    downbeats: tuple[float, ...] = ()
    #: The methods to compare with this one. Only their ``method`` and ``settings`` count.
    others: tuple[Recipe, ...] = ()

    #: Where `beats` came from.
    beats_file: Path | None = None
    lyrics: LyricsSource | None = None

    @property
    def each_method(self) -> tuple[Recipe, ...]:
        return (self, *self.others)

    def plugins(self) -> list[Plugin]:
        """The plugins, ready to run."""
        if self.version != __version__:
            raise ChordPluginsError(f"a worker has version {__version__}, not {self.version}")
        plugins = [find_method(each.method)(**each.settings) for each in self.each_method]
        declared = dict.fromkeys(o.identifier for plugin in plugins for o in plugin.outputs)
        for name in self.options.include:
            if name not in declared:
                methods = ",".join(plugin.identifier for plugin in plugins)
                raise UsageError(
                    f"{methods} has no output {name!r}; allowed: {', '.join(declared)}"
                )
        if (self.beats is not None or self.downbeats) and "beats" not in declared:
            plugins[0].require_beats()
        for plugin in plugins:
            _prepare(plugin)
        return plugins

    def analyse(self, plugins: Sequence[Plugin], source: Path) -> list[Analysis]:
        """Each plugin's analysis of the audio, which is decoded once."""
        transforms = Counter(
            transform
            for plugin in plugins
            for transform in dict.fromkeys(plugin.streamed_for(self.outputs(plugin)))
        )
        # A plugin uses up its spectrograms, so a second that wants the same one makes it again.
        is_shared = max(transforms.values(), default=0) > 1
        needs_samples = is_shared or any(plugin.needs_samples for plugin in plugins)
        signal = read_file(source, transforms, needs_samples)
        file = None if source == STANDARD_INPUT else source
        analyses = [
            plugin.run(signal, self.outputs(plugin), file, self.beats, self.downbeats)
            if any(output.identifier == "beats" for output in plugin.outputs)
            else plugin.run(signal, self.outputs(plugin), file)
            for plugin in plugins
        ]
        if self.beats_file and self.beats_file.is_file():  # a pipe cannot be read again
            from chordplugins.formats.same_song import warn_if_of_another_song

            warn_if_of_another_song(self.beats_file, analyses[0])
        if self.lyrics:
            analyses[0] = analyses[0].with_lyrics(self.lyrics.timed(file, signal.duration))
        return analyses

    def outputs(self, plugin: Plugin) -> list[str]:
        """The outputs that the formats show; the others are not computed."""
        shown = {name for format in self.formats for name in FORMATS[format].outputs}
        shown.update(self.options.include)
        if plugin.settings["notation"] != "harte":
            shown.add("key")
        return [output.identifier for output in plugin.outputs if output.identifier in shown]

    def render(self, analyses: Sequence[Analysis]) -> list[bytes]:
        analysis, options = analyses[0], replace(self.options, others=tuple(analyses[1:]))
        if not self.formats:
            return [lab_text(analysis.notated()).encode()]
        return [FORMATS[format].render(analysis, options) for format in self.formats]

    def model_files(self) -> dict[str, Path]:
        """The files that parameters name, by parameter."""
        return {
            parameter.identifier: Path(path)
            for parameter in find_method(self.method).parameters
            if parameter.kind == "path"
            and isinstance(path := self.settings[parameter.identifier], str)
        }


class Outcome(NamedTuple):
    """The content of each format, or else an error. Every message names the file."""

    contents: tuple[bytes, ...] = ()
    warnings: tuple[str, ...] = ()
    error: str = ""
    #: Of a fault in another package's plugin, for its author.
    traceback: str = ""


def run_job(recipe: Recipe, plugins: Sequence[Plugin], source: Path) -> Outcome:
    """Analyse one file. Whatever goes wrong costs that file only."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ChordPluginsWarning)
        try:
            analyses = recipe.analyse(plugins, source)
            report_activity("writing")
            contents = recipe.render(analyses)
        except Exception as error:
            outcome = failure(source, error)
            if any(_is_foreign_fault(error, each.method) for each in recipe.each_method):
                from traceback import format_exc

                return outcome._replace(traceback=format_exc())
            return outcome
    return Outcome(tuple(contents), tuple(_about(source, str(w.message)) for w in caught))


def failure(source: Path, error: Exception) -> Outcome:
    if isinstance(error, ChordPluginsError):
        cause = str(error)
    elif isinstance(error, MemoryError):
        cause = "not enough memory to analyse it"
    else:
        cause = f"unexpected {type(error).__name__}: {error}"
    return Outcome(error=_about(source, cause))


def _prepare(plugin: Plugin) -> None:
    try:
        plugin.prepare()
    except Exception as error:
        if not _is_foreign_fault(error, plugin.identifier):
            raise
        raise PluginError(f"method {plugin.identifier!r}: cannot be prepared: {error}") from error


def _is_foreign_fault(error: Exception, method: str) -> bool:
    return method not in BUILT_IN and not isinstance(error, ChordPluginsError | MemoryError)


def _about(source: Path, message: str) -> str:
    return message if message.startswith(os.fspath(source)) else f"{source}: {message}"
