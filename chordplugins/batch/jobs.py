"""Analysing one file of a batch. The same code runs in this process, in a worker or on Dask."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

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

    def plugin(self) -> Plugin:
        """The plugin, ready to run."""
        if self.version != __version__:
            raise ChordPluginsError(f"a worker has version {__version__}, not {self.version}")
        plugin = find_method(self.method)(**self.settings)
        declared = [output.identifier for output in plugin.outputs]
        for name in self.options.include:
            if name not in declared:
                allowed = ", ".join(declared)
                raise UsageError(f"{self.method} has no output {name!r}; allowed: {allowed}")
        if self.beats is not None:
            plugin.require_beats()
        try:
            plugin.prepare()
        except Exception as error:
            if not _is_foreign_fault(error, self.method):
                raise
            raise PluginError(f"method {self.method!r}: cannot be prepared: {error}") from error
        return plugin

    def outputs(self, plugin: Plugin) -> list[str]:
        """The outputs that the formats show; the others are not computed."""
        shown = {name for format in self.formats for name in FORMATS[format].outputs}
        shown.update(self.options.include)
        if self.settings["notation"] != "harte":
            shown.add("key")
        return [output.identifier for output in plugin.outputs if output.identifier in shown]

    def render(self, analysis: Analysis) -> list[bytes]:
        if not self.formats:
            return [lab_text(analysis.notated()).encode()]
        return [FORMATS[format].render(analysis, self.options) for format in self.formats]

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


def run_job(recipe: Recipe, plugin: Plugin, source: Path) -> Outcome:
    """Analyse one file. Whatever goes wrong costs that file only."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ChordPluginsWarning)
        try:
            outputs = recipe.outputs(plugin)
            signal = read_file(source, plugin.streamed_for(outputs), plugin.needs_samples)
            file = None if source == STANDARD_INPUT else source
            analysis = plugin.run(signal, outputs, file, recipe.beats)
            report_activity("writing")
            contents = recipe.render(analysis)
        except Exception as error:
            outcome = failure(source, error)
            if _is_foreign_fault(error, recipe.method):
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


def _is_foreign_fault(error: Exception, method: str) -> bool:
    return method not in BUILT_IN and not isinstance(error, ChordPluginsError | MemoryError)


def _about(source: Path, message: str) -> str:
    return message if message.startswith(os.fspath(source)) else f"{source}: {message}"
