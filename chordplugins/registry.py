"""Finding plugins without importing those that are not asked for.

Ours are listed in `BUILT_IN`; other packages add theirs through an entry-point group.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from chordplugins.errors import ChordPluginsError, PluginError, UsageError

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

    from chordplugins.plugin import Plugin

DEFAULT_METHOD = "leadsheet"
ENTRY_POINT_GROUP = "chordplugins.methods"


class BuiltIn(NamedTuple):
    """A plugin of ours: the class in ``chordplugins.methods.IDENTIFIER``, and its description.

    The description is repeated here so that ``chordplugins list`` need not import every method.
    """

    class_name: str
    description: str


BUILT_IN = {
    "leadsheet": BuiltIn(
        "Leadsheet", "Chords with sevenths and inversions, from a small neural network"
    ),
    "bello": BuiltIn(
        "Bello", "Major and minor triads by the beat, from a model that adapts to the piece"
    ),
    "glazyrin": BuiltIn(
        "Glazyrin",
        "Chord templates by the beat, on spectra smoothed by self-similarity; no training",
    ),
    "korzeniowski": BuiltIn(
        "Korzeniowski",
        "Major and minor triads from a convolutional network, durations and chord N-grams",
    ),
    "mauch": BuiltIn(
        "Mauch", "Five chord types, each a mixture of subchords, with the bass and durations"
    ),
    "papadopoulos": BuiltIn(
        "Papadopoulos",
        "Major and minor triads from harmonic chord templates and a hidden Markov model",
    ),
    "live": BuiltIn(
        "Live", "The chords of Lead Sheet's network while the audio plays, from its past alone"
    ),
}

_foreign_loaded: set[str] = set()


def method_names() -> list[str]:
    """The identifier of every plugin, the default first."""
    return list(dict.fromkeys([*BUILT_IN, *sorted(_entry_points())]))


def find_method(identifier: str) -> type[Plugin]:
    """Import a plugin.

    Parameters
    ----------
    identifier
        One of `method_names`.

    Returns
    -------
    type[Plugin]
        The plugin's class.

    Raises
    ------
    UsageError
        If there is no such plugin.

    Examples
    --------
    >>> find_method("mauch").identifier
    'mauch'
    """
    from chordplugins.plugin import Plugin

    # Ours come first: reading the entry points takes a tenth of a short run.
    if identifier in BUILT_IN:
        module = import_module(f"chordplugins.methods.{identifier}")
        return getattr(module, BUILT_IN[identifier].class_name)
    entry = _entry_points().get(identifier)
    if entry is None:
        raise UsageError(f"there is no method {identifier!r}; allowed: {', '.join(method_names())}")
    _foreign_loaded.add(identifier)
    try:
        found = entry.load()
    except Exception as error:
        raise PluginError(f"method {identifier!r}: cannot load {entry.value}: {error}") from error
    is_plugin = isinstance(found, type) and issubclass(found, Plugin)
    if not is_plugin or getattr(found, "identifier", None) != identifier:
        raise ChordPluginsError(
            f"method {identifier!r}: {entry.value} is not a Plugin class with that identifier"
        )
    return found


def describe_method(identifier: str) -> str:
    """A plugin's description, without importing it if it is one of ours.

    Parameters
    ----------
    identifier
        One of `method_names`.
    """
    if identifier in BUILT_IN:
        return BUILT_IN[identifier].description
    return find_method(identifier).description


def has_loaded_foreign_code() -> bool:
    """Whether this process has imported a plugin of another package."""
    return bool(_foreign_loaded)


def _entry_points() -> dict[str, EntryPoint]:
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}
