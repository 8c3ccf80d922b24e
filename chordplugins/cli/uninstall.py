"""``chordplugins uninstall``: remove the files that ``install`` wrote."""

import argparse
from pathlib import Path

from chordplugins.host import installation, plugin_folders


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dir", type=Path, help="the plugin folder (default: all that hosts search)"
    )


def run(arguments: argparse.Namespace) -> int:
    searched = [arguments.dir.absolute()] if arguments.dir else plugin_folders.search_path()
    removed = False
    for folder in searched:
        for file in installation.uninstall(folder):
            print(f"Removed {file}")
            removed = True
    if not removed:
        print(f"Nothing to remove in {', '.join(map(str, searched))}")
    return 0
