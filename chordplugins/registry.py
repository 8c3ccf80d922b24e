"""Finding plugins without importing those that are not asked for.

Ours are the files of ``methods/``; other packages add theirs through an entry-point group.
"""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from chordplugins.errors import ChordPluginsError, UsageError

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

    from chordplugins.plugin import Plugin

DEFAULT_METHOD = "leadsheet"
ENTRY_POINT_GROUP = "chordplugins.methods"
_FOLDER = Path(__file__).with_name("methods")


def method_names() -> list[str]:
    """The identifier of every plugin, the default first."""
    return list(dict.fromkeys([*_built_in(), *sorted(_entry_points())]))


def find_method(identifier: str) -> type[Plugin]:
    """The plugin class with this identifier."""
    from chordplugins.plugin import Plugin

    # Ours come first: reading the entry points takes a tenth of a short run.
    if identifier in _built_in():
        module = import_module(f"chordplugins.methods.{identifier}")
        classes = (item for item in vars(module).values() if isinstance(item, type))
        # The module is compared first: on Python 3.10 an alias like list[int] passes for a class.
        return next(c for c in classes if c.__module__ == module.__name__ and issubclass(c, Plugin))
    entry = _entry_points().get(identifier)
    if entry is None:
        raise UsageError(f"there is no method {identifier!r}; allowed: {', '.join(method_names())}")
    try:
        found = entry.load()
    except Exception as error:
        raise ChordPluginsError(
            f"method {identifier!r}: cannot load {entry.value}: {error}"
        ) from error
    is_plugin = isinstance(found, type) and issubclass(found, Plugin)
    if not is_plugin or getattr(found, "identifier", None) != identifier:
        raise ChordPluginsError(
            f"method {identifier!r}: {entry.value} is not a Plugin class with that identifier"
        )
    return found


def describe_method(identifier: str) -> str:
    """A plugin's description. Ours are read from their source, far quicker than importing all."""
    import ast

    if identifier in _built_in():
        source = (_FOLDER / f"{identifier}.py").read_bytes()
        classes = (node for node in ast.parse(source).body if isinstance(node, ast.ClassDef))
        for statement in (statement for node in classes for statement in node.body):
            match statement:
                case ast.Assign([ast.Name("description")], ast.Constant(str(description))):
                    return description
    return find_method(identifier).description


def _built_in() -> list[str]:
    names = (path.stem for path in _FOLDER.glob("[a-z]*.py"))
    return sorted(names, key=lambda name: (name != DEFAULT_METHOD, name))


def _entry_points() -> dict[str, EntryPoint]:
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}
