"""The command line.

Each command is a module here with ``add_arguments(parser)`` and ``run(arguments) -> int``.
Only the one that was asked for is imported.
"""

import argparse
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from chordplugins._support.version import __version__
from chordplugins.cli.messages import complain, show_traceback
from chordplugins.errors import ChordPluginsError, PluginError, UsageError

COMMANDS = {
    "analyse": "find the chords of audio files or folders",
    "listen": "name the chords from a microphone or a stream while they are played",
    "list": "show the methods, or one method's parameters and outputs",
    "install": "put the Vamp plugins where hosts look",
    "uninstall": "remove the Vamp plugins",
    "doctor": "load the Vamp plugins as a host would, and explain any fault",
    "view": "open a recording and its chords in Sonic Visualiser",
    "convert": "convert between annotation formats",
    "evaluate": "score estimated chords against a reference",
    "train": "train a method on a corpus",
    "play": "open a page in a browser, to play along with a recording",
    "edit": "correct the chords, bars, key and sections in a browser",
}
_ALIASES = {"analyze": "analyse"}


def build_parser(commands: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """The parser, with the arguments of ``commands`` filled in."""
    parser = argparse.ArgumentParser(prog="chordplugins", description="Chord recognition.")
    parser.add_argument("--version", action="version", version=f"chordplugins {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    # The others are needed only for the help, and for naming the choices after a wrong word.
    for name in [name for name in COMMANDS if name in commands] or COMMANDS:
        summary = COMMANDS[name]
        aliases = [alias for alias, target in _ALIASES.items() if target == name]
        subparser = subparsers.add_parser(name, aliases=aliases, help=summary, description=summary)
        if name in commands:
            module = import_module(f"chordplugins.cli.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run, parser=subparser)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. An expected error is printed as one line."""
    words = sys.argv[1:] if argv is None else argv
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            return _run(words)
    except PluginError as error:
        from traceback import format_exception

        show_traceback("".join(format_exception(error.__cause__ or error)))
        complain(error)
    except ChordPluginsError as error:
        complain(error)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        complain("interrupted")
        return 130
    except MemoryError:
        complain("not enough memory")
    except BrokenPipeError:
        complain("cannot write to standard output: the pipe was closed")
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else error)
    return 1


def _run(words: Sequence[str]) -> int:
    parser = build_parser([_ALIASES.get(word, word) for word in words[:1]])
    try:
        arguments, rest = parser.parse_known_args(words)
        if rest and words[0] in ("train", *rest):
            parser.error(
                f"{rest[0]} stands too early: options come after the command and its method"
            )
        if rest:
            # Files may stand on both sides of an option, which only a command's own parser allows.
            arguments = arguments.parser.parse_intermixed_args(words[1:])
        return arguments.run(arguments)
    finally:
        sys.stdout.flush()
