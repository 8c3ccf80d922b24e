"""``chordplugins list``: show the methods, or one method's parameters and outputs."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from chordplugins.cli.messages import complain
from chordplugins.errors import ChordPluginsError
from chordplugins.registry import DEFAULT_METHOD, describe_method, find_method, method_names

if TYPE_CHECKING:
    from chordplugins.parameters import Parameter
    from chordplugins.plugin import Output, Plugin


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("method", nargs="?", metavar="METHOD", help="the method to describe")


def run(arguments: argparse.Namespace) -> int:
    if arguments.method:
        _describe(find_method(arguments.method))
        return 0
    names, rows = method_names(), []
    for name in names:
        try:
            default = " (the default)" if name == DEFAULT_METHOD else ""
            rows.append((name, describe_method(name) + default))
        except ChordPluginsError as error:
            # Another package's broken plugin must not hide the rest.
            complain(error)
    _print_table(rows)
    return 0 if len(rows) == len(names) else 1


def _describe(plugin: type[Plugin]) -> None:
    print(f"{plugin.identifier}: {plugin.name}\n{plugin.description}")
    print("\nParameters (-p NAME=VALUE)")
    _print_table([row for parameter in plugin.parameters for row in _rows(parameter)], "  ")
    print(f"\nOutputs (vamp:chordplugins:{plugin.identifier}:OUTPUT)")
    _print_table([(output.identifier, _summary(output)) for output in plugin.outputs], "  ")


def _rows(parameter: Parameter) -> list[tuple[str, str]]:
    default = parameter.default
    if isinstance(default, bool):
        default = parameter.choices[default]
    values = f"Allowed: {parameter.allowed}"
    if default is not None:
        values += f". Default: {default}"
    return [(parameter.identifier, parameter.description), ("", values)]


def _summary(output: Output) -> str:
    return f"{output.description} ({', '.join(filter(None, (output.kind, output.unit)))})"


def _print_table(rows: Sequence[tuple[str, str]], indent: str = "") -> None:
    width = max((len(name) for name, _ in rows), default=0)
    for name, text in rows:
        print(f"{indent}{name:{width}}  {text}")
