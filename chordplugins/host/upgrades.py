"""Keeping an installed manifest working after a plugin gains parameters, choices or outputs."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product

from chordplugins.errors import ChordPluginsError
from chordplugins.host.descriptors import (
    ParameterDescriptor,
    checksum,
    describe_layout,
    host_parameters,
    layout_of,
    outputs_of,
    parameters_of,
)
from chordplugins.host.layouts import PluginLayout, released_layouts
from chordplugins.host.wire import REINSTALL, Opening
from chordplugins.parameters import Value
from chordplugins.plugin import Output, Plugin

# So few that a wrong checksum is refused in about a second, and does not match by chance.
_MOST_CANDIDATES = 20_000


def match_manifest(method: type[Plugin], opening: Opening) -> tuple[dict[str, Value], list[Output]]:
    """The settings that the host's numbers stand for, and the outputs that it expects, in order.

    A plugin is refused only if it has lost or changed something that the manifest has.
    """
    layout = PluginLayout.parse(opening.fingerprint) or _layout_from_checksum(method, opening)
    if layout is None or len(layout.parameters) != len(opening.parameters):
        raise _changed()
    current = layout_of(method)
    if not layout.outputs.items() <= current.outputs.items():
        raise _changed()

    parameters = {parameter.identifier: parameter for parameter in host_parameters(method)}
    settings: dict[str, Value] = {}
    for (identifier, words), number in zip(
        layout.parameters.items(), opening.parameters, strict=True
    ):
        if identifier not in parameters:
            raise _changed()
        settings[identifier] = parameters[identifier].from_host(
            _renumber(number, words, current.parameters[identifier])
        )
    outputs = {output.identifier: output for output in method.outputs}
    return settings, [outputs[identifier] for identifier in layout.outputs]


def _renumber(number: float, installed: Sequence[str], current: Sequence[str]) -> float:
    """The host's ``number`` for one parameter, as today's manifest would give it."""
    installed_names, current_names = installed[1:], current[1:]
    if installed[:1] != current[:1] or bool(installed_names) != bool(current_names):
        raise _changed()
    if not installed_names or number != number:
        return number
    name = installed_names[round(min(max(number, 0), len(installed_names) - 1))]
    if name not in current_names:
        raise _changed()
    return current_names.index(name)


def _layout_from_checksum(method: type[Plugin], opening: Opening) -> PluginLayout | None:
    """Release 0.1.0 wrote only a checksum. Those of our plugins are on record.

    For another package's plugin, what may have been added since is taken away until it matches.
    """
    released, layout = released_layouts().get(method.identifier, (None, None))
    if released == opening.fingerprint:
        return layout
    outputs = outputs_of(method)
    candidates = (
        (parameters, outputs[:count])
        for kept in combinations(parameters_of(method), len(opening.parameters))
        for parameters in product(*map(_with_fewer_choices, kept))
        for count in range(len(outputs), 0, -1)
    )
    for parameters, first_outputs in islice(candidates, _MOST_CANDIDATES):
        if checksum(*parameters, *first_outputs) == opening.fingerprint:
            return describe_layout(parameters, first_outputs)
    return None


def _with_fewer_choices(parameter: ParameterDescriptor) -> Iterator[ParameterDescriptor]:
    yield parameter
    for count in range(len(parameter.value_names) - 1, max(int(parameter.default), 1), -1):
        yield parameter._replace(maximum=count - 1, value_names=parameter.value_names[:count])


def _changed() -> ChordPluginsError:
    return ChordPluginsError(f"the plugin has changed since it was installed; {REINSTALL}")
