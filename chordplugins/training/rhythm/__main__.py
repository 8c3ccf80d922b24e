"""Make the shipped models of beats, bars, sections and keys.

Each stage leaves its result in WORK and is skipped if that is there, so the same command resumes.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from chordplugins.training.work_folder import WorkFolder, add_recipe_arguments, run_recipe

MODELS = ("keys", "bars", "sections", "beats")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m chordplugins.training.rhythm", description=__doc__)
    add_recipe_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="WORK", help="the folder to work in")
    add("--models", nargs="+", choices=MODELS, default=MODELS, help="make only these")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)

    def recipe() -> None:
        from chordplugins.training.rhythm.stages import make_models  # this imports PyTorch

        work = WorkFolder(arguments.data, arguments.output, arguments.percent)
        make_models(work, arguments.models)

    return run_recipe(recipe)


if __name__ == "__main__":
    sys.exit(main())
