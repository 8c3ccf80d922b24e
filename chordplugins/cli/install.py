"""``chordplugins install``: put the Vamp plugins where hosts look."""

import argparse
import os
import warnings
from pathlib import Path

from chordplugins.cli.arguments import add_parameter_argument
from chordplugins.errors import ChordPluginsWarning, UsageError
from chordplugins.host import installation, own_models, plugin_folders
from chordplugins.models.modelfile import model_method
from chordplugins.parameters import Value
from chordplugins.registry import find_method


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dir", type=Path, help="the plugin folder (default: the first that hosts search)"
    )
    parser.add_argument(
        "--model",
        action="append",
        default=[],
        type=_name_and_file,
        metavar="NAME=FILE",
        help="add a model that you trained as the plugin chordplugins:NAME, "
        "with -p for its defaults; can be repeated",
    )
    add_parameter_argument(parser, "METHOD")


def run(arguments: argparse.Namespace) -> int:
    folder = (arguments.dir or installation.default_folder()).absolute()
    if arguments.parameter and not arguments.model:
        raise UsageError("-p sets the defaults of a model that --model names")
    # All are checked before any is written.
    models = [_checked(name, file, dict(arguments.parameter)) for name, file in arguments.model]
    with installation.advising():
        for model in models:
            own_models.add(folder, *model)
    methods = installation.methods_for(folder)
    installation.install(folder, methods)
    print(f"Installed {', '.join(method.identifier for method in methods)} in {folder}")
    if plugin_folders.is_searched(folder):
        print("Restart your host to see them. In Sonic Visualiser they are in the Transform menu.")
    else:
        print("Hosts do not look in that folder unless VAMP_PATH names it.")
    return 0


def _checked(
    name: str, file: Path, given: dict[str, Value]
) -> tuple[str, str, Path, dict[str, Value]]:
    """The name, the method, the file, and defaults with which the method uses the model."""
    method = model_method(file)
    own_models.declare(name, method, file, given)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ChordPluginsWarning)
        find_method(method)(**given, model=file).prepare()
    # A method warns of a model that its settings leave unused, and its trainer knows better ones.
    if caught and find_method(method).trainer:
        from chordplugins.training.trainer import find_trainer

        if choose := getattr(find_trainer(method), "settings_for_model", None):
            given = choose(given) | given
        find_method(method)(**given, model=file).prepare()
    return name, method, file, given


def _name_and_file(text: str) -> tuple[str, Path]:
    name, _, file = text.partition("=")
    if not file:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=FILE")
    # No shell expands a ~ in the middle of a word.
    return name.strip(), Path(os.path.expanduser(file))  # noqa: PTH111 - it never raises
