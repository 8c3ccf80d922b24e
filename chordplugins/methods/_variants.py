"""The choice between a paper as it was printed and as we have tuned it."""

import warnings

from chordplugins.errors import ChordPluginsWarning
from chordplugins.parameters import Parameter
from chordplugins.plugin import Plugin

VARIANT = Parameter.choice(
    "variant",
    "Variant",
    "tuned: with our improvements; printed: the paper's steps, with nothing added",
    default="tuned",
    choices=("tuned", "printed"),
)


def warn_if_unused(plugin: Plugin, identifier: str) -> None:
    """Warn if ``variant=printed`` comes with a value for a parameter that only ``tuned`` has."""
    default = next(p.default for p in plugin.parameters if p.identifier == identifier)
    if plugin.settings["variant"] == "printed" and plugin.settings[identifier] != default:
        message = f"{identifier} has no effect with variant=printed"
        warnings.warn(message, ChordPluginsWarning, stacklevel=3)
