"""``chordplugins doctor``: load the plugins as a host would, and explain any fault."""

import argparse
from pathlib import Path

from chordplugins.host.diagnosis import examine, own_model_names
from chordplugins.registry import find_method


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "methods",
        nargs="*",
        metavar="METHOD",
        help="the plugins or installed models to try (default: all)",
    )
    parser.add_argument(
        "--dir", type=Path, help="the plugin folder (default: the one that hosts would use)"
    )


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.dir and arguments.dir.absolute()
    own = own_model_names(folder)
    identifiers = [
        name if name in own else find_method(name).identifier for name in arguments.methods
    ]
    healthy = True
    for finding in examine(folder, identifiers):
        print(f"{finding.level:<8} {finding.text}", flush=True)
        if finding.cure:
            print(f"{'':<8} cure: {finding.cure}", flush=True)
        healthy &= finding.level != "problem"
    return 0 if healthy else 1
