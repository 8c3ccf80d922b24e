"""Chord recognition as Vamp plugins, a command line and a Python API.

Names load on first use, so that importing the package costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chordplugins._support.version import __version__

if TYPE_CHECKING:
    from chordplugins.analysis import Analysis
    from chordplugins.api import analyse, analyze
    from chordplugins.errors import ChordPluginsError
    from chordplugins.evaluation import evaluate
    from chordplugins.features.signal import Signal
    from chordplugins.harmony import Chord, Key
    from chordplugins.listening.listener import Change, Listener
    from chordplugins.parameters import Parameter
    from chordplugins.plugin import Output, Plugin
    from chordplugins.registry import find_method, method_names
    from chordplugins.results import Events, Grid, Notes, Regions

_HOMES = {
    "Analysis": "analysis",
    "Change": "listening.listener",
    "Chord": "harmony",
    "ChordPluginsError": "errors",
    "Events": "results",
    "Grid": "results",
    "Key": "harmony",
    "Listener": "listening.listener",
    "Notes": "results",
    "Output": "plugin",
    "Parameter": "parameters",
    "Plugin": "plugin",
    "Regions": "results",
    "Signal": "features.signal",
    "analyse": "api",
    "analyze": "api",
    "evaluate": "evaluation",
    "find_method": "registry",
    "method_names": "registry",
}

__all__ = [
    "Analysis",
    "Change",
    "Chord",
    "ChordPluginsError",
    "Events",
    "Grid",
    "Key",
    "Listener",
    "Notes",
    "Output",
    "Parameter",
    "Plugin",
    "Regions",
    "Signal",
    "__version__",
    "analyse",
    "analyze",
    "evaluate",
    "find_method",
    "method_names",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
