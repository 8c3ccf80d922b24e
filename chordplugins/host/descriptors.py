"""What hosts are told of a plugin, worked out from its declaration."""

from __future__ import annotations

import re
import zlib
from typing import NamedTuple

from chordplugins.errors import ChordPluginsError
from chordplugins.parameters import Parameter
from chordplugins.plugin import Output, Plugin
from chordplugins.results import GRID_RATE

LIBRARY = "chordplugins"


class ParameterDescriptor(NamedTuple):
    """In the order of the manifest's fields."""

    identifier: str
    name: str
    description: str
    unit: str
    minimum: float
    maximum: float
    default: float
    quantised: bool
    value_names: tuple[str, ...]

    @classmethod
    def of(cls, parameter: Parameter) -> ParameterDescriptor:
        return cls(
            parameter.identifier,
            host_name(parameter.name),
            parameter.description,
            parameter.unit,
            parameter.minimum,
            parameter.maximum,
            parameter.to_host(parameter.default),
            parameter.kind != "number",
            tuple(map(str, parameter.choices)),
        )


class OutputDescriptor(NamedTuple):
    """In the order of the manifest's fields. A ``rate`` of 0 stands for a variable one."""

    identifier: str
    name: str
    description: str
    unit: str
    rate: int
    has_duration: bool
    bins: tuple[str, ...]

    @classmethod
    def of(cls, output: Output) -> OutputDescriptor:
        # Regions have no value: with one, Sonic Annotator writes JAMS that does not validate.
        bins = {"regions": (), "notes": ("Pitch",)}.get(output.kind, output.bins)
        return cls(
            output.identifier,
            host_name(output.name),
            output.description,
            # Sonic Visualiser makes a playable layer of what has this unit.
            "MIDI units" if output.kind == "notes" else output.unit,
            GRID_RATE if output.kind == "grid" else 0,
            output.kind in ("regions", "notes"),
            bins,
        )


def host_name(name: str) -> str:
    """Audacity cannot load what has a slash in its name."""
    return name.replace("/", "-")


def host_parameters(method: type[Plugin]) -> list[Parameter]:
    return [parameter for parameter in method.parameters if parameter.kind != "path"]


def parameters_of(method: type[Plugin]) -> list[ParameterDescriptor]:
    return [ParameterDescriptor.of(parameter) for parameter in host_parameters(method)]


def outputs_of(method: type[Plugin]) -> list[OutputDescriptor]:
    return [OutputDescriptor.of(output) for output in method.outputs]


def fingerprint(method: type[Plugin]) -> str:
    """Changes when a manifest's numbers would be misread, and not when only the wording does."""
    described = (*parameters_of(method), *outputs_of(method))
    essence = [(identifier, *rest) for identifier, _name, _description, *rest in described]
    return f"{zlib.crc32(ascii(essence).encode()):08x}"


def check_declaration(method: type[Plugin]) -> None:
    """Refuse what would make hosts refuse the whole library."""
    parameters = parameters_of(method)
    identifiers = [p.identifier for p in parameters] + [o.identifier for o in method.outputs]
    for identifier in (method.identifier, *identifiers):
        if not re.fullmatch(r"[a-zA-Z0-9_-]+", identifier):
            raise ChordPluginsError(
                f"{identifier!r} is no Vamp identifier; allowed: letters, digits, - and _"
            )
    for parameter in parameters:
        if not -1e12 < parameter.minimum <= parameter.default <= parameter.maximum < 1e12:
            raise ChordPluginsError(
                f"{parameter.identifier} needs a finite range that holds its default"
            )
