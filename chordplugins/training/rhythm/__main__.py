"""Make the shipped models of beats, bars, sections and keys.

Each stage leaves its result in WORK and is skipped if that is there, so the same command resumes.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from chordplugins._support.process import tune_process
from chordplugins.errors import ChordPluginsError
from chordplugins.training.trainer import at_least


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m chordplugins.training.rhythm", description=__doc__)
    add = parser.add_argument
    add("data", type=Path, metavar="DATA", help="the data sets, laid out as the manual says")
    add("-o", "--output", type=Path, required=True, metavar="WORK", help="the folder to work in")
    add(
        "--percent",
        type=at_least(1),
        default=100,
        metavar="N",
        help="of the usual pieces and steps, for a quick trial (default: %(default)s)",
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    try:
        from chordplugins.training.rhythm.stages import run_stages

        run_stages(arguments.data, arguments.output, arguments.percent / 100)
    except ChordPluginsError as error:
        print(f"chordplugins: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    tune_process()
    sys.exit(main())
