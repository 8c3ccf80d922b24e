"""``-m`` and ``-p``: which methods a command runs, and with what settings."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from chordplugins.batch.jobs import Recipe
from chordplugins.cli.arguments import add_parameter_argument
from chordplugins.cli.messages import complain
from chordplugins.errors import UsageError
from chordplugins.formats import Options
from chordplugins.plugin import Plugin
from chordplugins.registry import DEFAULT_METHOD, find_method


def add_method_arguments(parser: argparse.ArgumentParser, several: bool = False) -> None:
    """Read them with `chosen_method`, or with `chosen_methods` if there may be ``several``."""
    comparing = "; a,b compares two, and -p b.NAME=VALUE sets only b's" if several else ""
    parser.add_argument(
        "-m",
        "--method",
        action=_KeepLast,
        default=DEFAULT_METHOD,
        help=f"see `list` (default: %(default)s){comparing}",
    )
    parser.set_defaults(named_methods=())
    add_parameter_argument(parser, "METHOD")


def chosen_method(arguments: argparse.Namespace) -> Plugin:
    plugin, *others = chosen_methods(arguments)
    if others:
        raise UsageError(f"-m {arguments.method}: only analyse and view take several methods")
    return plugin


def chosen_methods(arguments: argparse.Namespace, **defaults: str) -> list[Plugin]:
    """A plain ``-p`` is for each method that has it, unless ``-p METHOD.NAME`` says otherwise."""
    if len(named := dict.fromkeys(arguments.named_methods)) > 1:
        complain(
            f"warning: only the last -m counts, {arguments.method}; "
            f"analyse and view compare methods with -m {','.join(named)}"
        )
    methods = {name: find_method(name) for name in map(str.strip, arguments.method.split(","))}
    settings = {name: dict(defaults) for name in methods}
    for word, value in sorted(arguments.parameter, key=lambda setting: "." in setting[0]):
        owner, _, parameter = word.rpartition(".")
        if owner and owner not in methods:
            raise UsageError(f"-p {word}: -m does not name {owner}, only {', '.join(methods)}")
        takers = [
            name
            for name, method in methods.items()
            if any(declared.identifier == parameter for declared in method.parameters)
        ]
        # If none has it, the first says what it does have.
        for name in [owner] if owner else takers or methods:
            settings[name][parameter] = value
    return [method(**settings[name]) for name, method in methods.items()]


def recipe_for(
    plugins: Sequence[Plugin],
    formats: Sequence[str],
    options: Options,
    arguments: argparse.Namespace,
) -> Recipe:
    """With the user's ``--beats`` and ``--downbeat``."""
    beats = None
    if arguments.beats:
        from chordplugins.formats import read_beats

        beats = read_beats(arguments.beats)
    first, *others = (Recipe(plugin.identifier, plugin.settings) for plugin in plugins)
    return replace(
        first,
        formats=tuple(formats),
        options=options,
        beats=beats,
        beats_file=arguments.beats,
        downbeats=tuple(arguments.downbeat),
        others=tuple(others),
    )


class _KeepLast(argparse.Action):
    """Scripts may repeat ``-m`` to override an earlier one, so that is no error."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, option_string: Any = None
    ) -> None:
        namespace.method = values
        namespace.named_methods += (values,)
