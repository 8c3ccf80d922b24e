"""Arguments that commands share: settings, ``-``, and wildcards, which Windows leaves to us."""

import argparse
import glob
import os
import re
from pathlib import Path
from typing import Any

from chordplugins._support.standard_input import STANDARD_INPUT
from chordplugins.formats import Options


def expand_pattern(word: str) -> list[Path]:
    """The paths that ``word`` matches; or itself, if it names a file or matches none."""
    if os.path.lexists(word):
        return [Path(word)]
    # Brackets are more often part of a name, as in "Album [Live]/*.mp3", than a set of letters.
    for pattern in (word.replace("[", "[[]"), word):
        if matches := glob.glob(pattern, recursive=True):  # noqa: PTH207 - it may be absolute
            return [Path(match) for match in sorted(matches)]
    return [Path(word)]


def one_file(word: str) -> Path:
    """The ``type`` of an argument that is one file or folder."""
    first, *others = expand_pattern(word)
    if others:
        raise argparse.ArgumentTypeError(f"{word} matches {len(others) + 1} files; name one")
    return first


def one_file_or_standard_input(word: str) -> Path:
    return STANDARD_INPUT if word == "-" else one_file(word)


def files_or_standard_input(word: str) -> list[Path]:
    return [STANDARD_INPUT] if word == "-" else expand_pattern(word)


class JoinPaths(argparse.Action):
    """The ``action`` of an argument whose ``type`` gives several paths for each word."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, option_string: Any = None
    ) -> None:
        setattr(namespace, self.dest, [path for paths in values for path in paths])


def add_parameter_argument(parser: argparse.ArgumentParser, method: str) -> None:
    """``-p``; ``dict(arguments.parameter)`` is then the settings of ``method``."""
    parser.add_argument(
        "-p",
        "--parameter",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help=f"see `list {method}`; can be repeated",
    )


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name.strip(), value


def add_downbeat_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--downbeat",
        action="append",
        default=[],
        type=_seconds,
        metavar="SECONDS",
        help="a bar starts at this time, and the bars around it follow; can be repeated",
    )


def add_instrument_argument(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--instrument",
        type=int,
        default=Options().instrument,
        metavar="N",
        help="the General MIDI program of a MIDI file, from 1 to 128 (default: %(default)s)",
    )


def _seconds(text: str) -> float:
    """``83.5``, or ``1:23.5`` as players show it."""
    if not (match := re.fullmatch(r"(?:(\d{1,4}):)?(\d{1,9}\.?\d*|\.\d+)", text.strip())):
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 83.5 or 1:23.5")
    return 60 * int(match[1] or 0) + float(match[2])
