"""A user's trained models, each of which hosts see as a plugin of its own.

The plugin folder keeps a copy of each, so the original may be moved or trained further.
"""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import ClassVar, cast

from chordplugins._support.atomic import write_whole
from chordplugins.errors import ChordPluginsError, ChordPluginsWarning, ModelError, UsageError
from chordplugins.parameters import Value
from chordplugins.plugin import Plugin
from chordplugins.registry import find_method, method_names

FOLDER_NAME = "chordplugins-models"
FORMAT_VERSION = 1
_NAME = re.compile(r"[a-zA-Z0-9][a-zA-Z0-9_-]{0,63}")


class OwnModel:
    """Marks the declaration of such a plugin. The worker runs ``method`` with ``file``."""

    method: ClassVar[str]
    file: ClassVar[Path]


def declare(name: str, method: str, file: Path, defaults: Mapping[str, Value]) -> type[Plugin]:
    """What hosts are told: ``method``'s declaration, under ``name`` and with other defaults."""
    if not _NAME.fullmatch(name):
        raise UsageError(
            f"{name!r} cannot name a plugin; allowed: up to 64 letters, digits, - and _"
        )
    if name in method_names():
        raise UsageError(f"{name} is already a method; give your model another name")
    base = find_method(method)
    settings = base(**defaults).settings
    parameters = tuple(replace(p, default=settings[p.identifier]) for p in base.parameters)
    for parameter in parameters:
        if parameter.identifier in defaults and (
            parameter.kind == "path"
            or (parameter.choices and parameter.default not in parameter.choices)
        ):
            raise UsageError(f"hosts cannot set {parameter.identifier} to {parameter.default}")
    attributes = {
        "__module__": "",  # since our licence is not that of the user's model
        "identifier": name,
        "name": f"{base.name} ({name})",
        "description": f"{base.description}; with your own model, {name}",
        "method": method,
        "file": file,
    }
    declaration = cast(type[Plugin], type(name, (base, OwnModel), attributes))
    declaration.parameters = parameters  # only now, as a new class gets the standard ones afresh
    return declaration


def add(folder: Path, name: str, method: str, file: Path, defaults: Mapping[str, Value]) -> None:
    model, about = _files(folder, name)
    write_whole(model, file.read_bytes())
    facts = {"version": FORMAT_VERSION, "method": method, "defaults": defaults}
    write_whole(about, json.dumps(facts).encode() + b"\n")


def names_in(folder: Path) -> list[str]:
    with suppress(OSError):
        found = (folder / FOLDER_NAME).glob("*.json")
        return sorted(path.stem for path in found if _NAME.fullmatch(path.stem))
    return []


def files_in(folder: Path, name: str) -> list[Path]:
    return [file for file in _files(folder, name) if file.is_file()]


def declarations_in(folder: Path) -> list[type[Plugin]]:
    """A damaged one must not keep out the rest."""
    declarations = []
    for name in names_in(folder):
        try:
            declarations.append(_read(folder, name))
        except ChordPluginsError as error:
            cure = f"`install --model` adds it again, and `uninstall --model {name}` removes it"
            warnings.warn(f"{name} is left out: {error}; {cure}", ChordPluginsWarning, stacklevel=2)
    return declarations


def _read(folder: Path, name: str) -> type[Plugin]:
    model, about = _files(folder, name)
    try:
        facts = json.loads(about.read_bytes())
        version, method, defaults = facts["version"], str(facts["method"]), dict(facts["defaults"])
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise ModelError(f"{about}: it is damaged or unreadable") from error
    if version != FORMAT_VERSION:
        raise ModelError(f"{about}: it is of a later version of chordplugins")
    return declare(name, method, model, defaults)


def _files(folder: Path, name: str) -> tuple[Path, Path]:
    return folder / FOLDER_NAME / f"{name}.npz", folder / FOLDER_NAME / f"{name}.json"
