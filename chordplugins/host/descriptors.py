"""The Vamp descriptors of a plugin's parameters and outputs, derived from its declaration."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from chordplugins.errors import ChordPluginsError
from chordplugins.host.layouts import PluginLayout, released_layouts
from chordplugins.host.own_models import OwnModel
from chordplugins.parameters import Parameter
from chordplugins.plugin import Output, Plugin
from chordplugins.results import GRID_RATE

LIBRARY = "chordplugins"

_Declared = TypeVar("_Declared", Parameter, Output)


class ParameterDescriptor(NamedTuple):
    """A parameter as Vamp describes it. The fields are in the manifest's order."""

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
    """An output as Vamp describes it, in the manifest's order. A ``rate`` of 0 means variable."""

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
    """``name`` without slashes: Audacity cannot load a plugin that has one in a name."""
    return name.replace("/", "-")


def host_parameters(method: type[Plugin]) -> list[Parameter]:
    """What hosts can set. Released ones keep their indices, wherever new ones are declared."""
    parameters = [parameter for parameter in method.parameters if parameter.kind != "path"]
    return _released_first(parameters, _released_layout(method).parameters)


def host_outputs(method: type[Plugin]) -> list[Output]:
    """Released outputs keep their indices, wherever new ones are declared."""
    return _released_first(method.outputs, _released_layout(method).outputs)


def _released_layout(method: type[Plugin]) -> PluginLayout:
    _, layout = released_layouts().get(method.identifier, ("", PluginLayout({}, {})))
    return layout


def _released_first(declared: Iterable[_Declared], released: Iterable[str]) -> list[_Declared]:
    indices = {identifier: index for index, identifier in enumerate(released)}
    return sorted(declared, key=lambda item: indices.get(item.identifier, len(indices)))


def parameters_of(method: type[Plugin]) -> list[ParameterDescriptor]:
    return [ParameterDescriptor.of(parameter) for parameter in host_parameters(method)]


def outputs_of(method: type[Plugin]) -> list[OutputDescriptor]:
    return [OutputDescriptor.of(output) for output in host_outputs(method)]


def fingerprint(method: type[Plugin]) -> str:
    """What the manifest says of the plugin's layout, for the library to pass to its worker."""
    own_model = (method.method, str(method.file)) if issubclass(method, OwnModel) else ()
    return layout_of(method)._replace(own_model=own_model).fingerprint()


def layout_of(method: type[Plugin]) -> PluginLayout:
    return describe_layout(parameters_of(method), outputs_of(method))


def describe_layout(
    parameters: Iterable[ParameterDescriptor], outputs: Iterable[OutputDescriptor]
) -> PluginLayout:
    return PluginLayout(
        {p.identifier: [p.unit, *p.value_names] for p in parameters},
        {output.identifier: checksum(output) for output in outputs},
    )


def checksum(*described: ParameterDescriptor | OutputDescriptor) -> str:
    """A CRC of descriptors, without their names and descriptions.

    Installed manifests hold these checksums, so the way they are computed must never change.
    """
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
