"""Which parameters and outputs a manifest gives a plugin, and in what order.

The library tells a worker nothing of its manifest but the plugin's fingerprint. The fingerprint is
therefore the whole layout, as JSON, and a worker of a later release can still serve it.
"""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple


class PluginLayout(NamedTuple):
    """What the library and a worker must agree on. Wording, ranges and defaults may differ.

    Attributes
    ----------
    parameters
        For each identifier, the unit and then the names of the values, if it has any.
    outputs
        For each identifier, a checksum of its unit, rate, durations and bins.
    own_model
        For a user's model, the method that runs it and the path of its file; else empty.
    """

    parameters: dict[str, list[str]]
    outputs: dict[str, str]
    own_model: tuple[str, ...] = ()

    def fingerprint(self) -> str:
        fields = {name: field for name, field in self._asdict().items() if field != ()}
        # The manifest would merge a run of spaces.
        return json.dumps(fields, separators=(",", ":")).replace(" ", "\\u0020")

    @classmethod
    def parse(cls, fingerprint: str) -> PluginLayout | None:
        """None for anything that `fingerprint` did not write."""
        try:
            fields = json.loads(fingerprint)
            parameters = {name: list(words) for name, words in fields["parameters"].items()}
            return cls(parameters, dict(fields["outputs"]), tuple(fields.get("own_model", ())))
        except (AttributeError, KeyError, TypeError, ValueError):
            return None


@cache
def released_layouts() -> dict[str, tuple[str, PluginLayout]]:
    """For each plugin of release 0.1.0, the checksum that was its fingerprint, and its layout."""
    plugins = json.loads(Path(__file__).with_name("layouts-0.1.0.json").read_bytes())
    return {
        identifier: (plugin["checksum"], PluginLayout(plugin["parameters"], plugin["outputs"]))
        for identifier, plugin in plugins.items()
    }
