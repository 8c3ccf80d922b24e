"""Train leadsheet from random weights: learn, label the real music, and learn again.

Each stage leaves its result in WORK and is skipped if that is there, so the same command resumes.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from chordplugins._support.atomic import write_whole
from chordplugins.errors import UsageError
from chordplugins.methods.leadsheet.model import read_arrays
from chordplugins.training.corpus import load_corpus
from chordplugins.training.progress import report
from chordplugins.training.work_folder import (
    RENDERED,
    WorkFolder,
    add_recipe_arguments,
    run_recipe,
)

TEACHERS = 3
TEACHER_FLAGS = "--steps 4000"
STUDENT_FLAGS = "--steps 4000 --rate 0.004 --tones 400 --recolour"
#: Each corpus's part of the student's examples.
SHARES = {
    **{"billboard": 130, "music": 45, "nochord": 5},
    **{"records": 14, "combo": 36, "solo": 26, "pop909": 8, "sheets": 5, "guitar": 3},
}


def make_model(work: WorkFolder, start: Path | None = None) -> Path:
    """Teachers learn Billboard and label the real music; the first then learns from everything.

    ``start`` is a model to take the teachers' place.
    """
    billboard = work.data / "billboard"
    load_corpus(billboard, "train")  # a wrong path should show before hours of work
    teachers = (
        [start]
        if start
        else [
            work.trained(
                f"teacher-{seed}.npz", "leadsheet", [billboard], TEACHER_FLAGS.split(), seed
            )
            for seed in range(1, work.scaled(TEACHERS) + 1)
        ]
    )
    by = f"-by-{start.stem}" if start else ""
    corpora = {
        "billboard": billboard,
        "music": work.labelled(f"music{by}", "train", teachers),
        "nochord": work.labelled("nochord", "nochord"),
        **{name: work.rendered(name) for name in SHARES if name in RENDERED},
    }
    flags = [
        *STUDENT_FLAGS.split(),
        *("--init", teachers[0], "--dev", billboard),
        *(f"--teacher={teacher}" for teacher in teachers),
        *(f"--taught={corpora[name]}" for name in ("billboard", "music")),
        *("--shares", *(SHARES[name] for name in corpora)),
    ]
    return work.trained(f"student{by}.npz", "leadsheet", list(corpora.values()), flags)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(f"python -m {__package__}.recipe", description=__doc__)
    add_recipe_arguments(parser)
    add = parser.add_argument
    add("--start", type=Path, metavar="MODEL", help="start from this model, and let it teach")
    add("--work", type=Path, metavar="WORK", help="for all that is made (default: DATA/leadsheet)")
    add("-o", "--output", type=Path, required=True, metavar="MODEL", help="the model to write")
    arguments = parser.parse_args(argv)
    start, output = arguments.start, arguments.output

    def recipe() -> None:
        if start and start.resolve() == output.resolve():
            raise UsageError(f"{output}: the result would replace the model to start from")
        if start:
            read_arrays(start)
        folder = arguments.work or arguments.data / "leadsheet"
        model = make_model(WorkFolder(arguments.data, folder, arguments.percent), start)
        write_whole(output, model.read_bytes())
        report(f"wrote {output}")

    return run_recipe(recipe)


if __name__ == "__main__":
    sys.exit(main())
