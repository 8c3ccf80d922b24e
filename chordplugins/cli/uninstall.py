"""``chordplugins uninstall``: remove the files that ``install`` wrote."""

import argparse
from pathlib import Path

from chordplugins.errors import UsageError
from chordplugins.host import installation, own_models, plugin_folders


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dir", type=Path, help="the plugin folder (default: all that hosts search)"
    )
    parser.add_argument(
        "--model",
        action="append",
        default=[],
        metavar="NAME",
        help="remove only this model of your own; can be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    searched = [arguments.dir.absolute()] if arguments.dir else plugin_folders.search_path()
    installed = [name for folder in searched for name in own_models.names_in(folder)]
    for name in arguments.model:
        if name not in installed:
            raise UsageError(
                f"there is no model {name!r}; installed: {', '.join(installed) or 'none'}"
            )
    removed = False
    for folder in searched:
        for file in _uninstall(folder, arguments.model):
            print(f"Removed {file}")
            removed = True
    if not removed:
        print(f"Nothing to remove in {', '.join(map(str, searched))}")
    return 0


def _uninstall(folder: Path, models: list[str]) -> list[Path]:
    if not models:
        return installation.uninstall(folder)
    if files := installation.uninstall_models(folder, models):
        installation.install(folder, installation.methods_for(folder))
    return files
