"""The command line.

Each command is a module here with ``add_arguments(parser)`` and ``run(arguments) -> int``.
Only the one that was asked for is imported.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from chordplugins.errors import ChordPluginsError, UsageError
from chordplugins.version import __version__

COMMANDS = {
    "analyse": "find the chords of audio files or folders",
    "list": "show the methods, or one method's parameters and outputs",
    "install": "put the Vamp plugins where hosts look",
    "uninstall": "remove the Vamp plugins",
    "doctor": "load the Vamp plugins as a host would, and explain any fault",
    "view": "open a recording and its chords in Sonic Visualiser",
    "convert": "convert between annotation formats",
    "evaluate": "score estimated chords against a reference",
    "train": "train a method on a corpus",
}
_ALIASES = {"analyze": "analyse"}


def build_parser(commands: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """The parser, with the arguments of ``commands`` filled in."""
    parser = argparse.ArgumentParser(prog="chordplugins", description="Chord recognition.")
    parser.add_argument("--version", action="version", version=f"chordplugins {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        aliases = [alias for alias, target in _ALIASES.items() if target == name]
        subparser = subparsers.add_parser(name, aliases=aliases, help=summary, description=summary)
        if name in commands:
            module = import_module(f"chordplugins.cli.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = build_parser([_ALIASES.get(word, word) for word in words[:1]]).parse_args(words)
    try:
        return arguments.run(arguments)
    except ChordPluginsError as error:
        print(f"chordplugins: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
