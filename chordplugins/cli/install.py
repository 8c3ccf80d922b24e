"""``chordplugins install``: put the Vamp plugins where hosts look."""

import argparse
from pathlib import Path

from chordplugins.host import installation, plugin_folders


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dir", type=Path, help="the plugin folder (default: the first that hosts search)"
    )


def run(arguments: argparse.Namespace) -> int:
    folder = (arguments.dir or installation.default_folder()).absolute()
    methods = installation.hostable_methods()
    installation.install(folder, methods)
    print(f"Installed {', '.join(method.identifier for method in methods)} in {folder}")
    if plugin_folders.is_searched(folder):
        print("Restart your host to see them. In Sonic Visualiser they are in the Transform menu.")
    else:
        print("Hosts do not look in that folder unless VAMP_PATH names it.")
    return 0
