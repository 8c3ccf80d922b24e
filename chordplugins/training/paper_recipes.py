"""Make the shipped model of mauch, papadopoulos or korzeniowski.

The corpora and each round of training are left in WORK and are not made twice, so the same command
resumes.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from chordplugins._support.atomic import write_whole
from chordplugins.models.modelfile import shipped_model
from chordplugins.training.corpus import load_corpus
from chordplugins.training.progress import report
from chordplugins.training.work_folder import WorkFolder, add_recipe_arguments, run_recipe

METHODS = ("mauch", "papadopoulos", "korzeniowski")

_NETWORK_CORPORA = ("solo", "records", "pop909")
# The numbers are for the rendered corpora, the sounds without chords, and the real music.
_NETWORK_FLAGS = "--degraded 0 0 0 0 1 --dropout 0.1 --bfloat16"
_FIRST_ROUND = "--shares 10 12 18 6 54 --steps 2800"
_SECOND_ROUND = "--shares 18 18 18 5 41 --steps 2600"


def make_model(method: str, work: WorkFolder, teacher: Path) -> Path:
    """Render and label the corpora of ``method``, and train it. ``teacher`` labels the music."""
    billboard, name = work.data / "billboard", f"{method}-by-{teacher.stem}.npz"
    load_corpus(billboard, "train")  # a wrong path should show before an hour of work
    if method != "korzeniowski":
        no_chords, music = _real_audio(work, teacher)
        corpora = [music, work.rendered("records"), no_chords, billboard]
        return work.trained(name, method, corpora, [])
    corpora = network_corpora(work, teacher)
    first = f"korzeniowski-first-by-{teacher.stem}.npz"
    initial = work.trained(first, method, corpora, first_round_flags(work))
    flags = [*f"{_NETWORK_FLAGS} {_SECOND_ROUND}".split(), "--init", initial]
    return work.trained(name, method, corpora, flags, seed=1)


def network_corpora(work: WorkFolder, teacher: Path) -> list[Path]:
    """korzeniowski's corpora, made if they are not there. The real music is the last."""
    real = _real_audio(work, teacher)
    return [*map(work.rendered, _NETWORK_CORPORA), *real]


def first_round_flags(work: WorkFolder) -> list[str]:
    """The flags with which korzeniowski is first trained on the `network_corpora`."""
    return [*f"{_NETWORK_FLAGS} {_FIRST_ROUND}".split(), "--labels", str(work.data / "billboard")]


def add_teacher_arguments(parser: argparse.ArgumentParser) -> None:
    """``--teacher`` and ``--work``, for `work_folder`."""
    add = parser.add_argument
    add(
        "--teacher",
        type=Path,
        default=shipped_model("leadsheet"),
        metavar="MODEL",
        help="the leadsheet model that labels the real music (default: the shipped one)",
    )
    add("--work", type=Path, metavar="WORK", help="for all that is made (default: DATA/rendered)")


def work_folder(arguments: argparse.Namespace) -> WorkFolder:
    folder = arguments.work or arguments.data / "rendered"
    return WorkFolder(arguments.data, folder, arguments.percent)


def _real_audio(work: WorkFolder, teacher: Path) -> tuple[Path, Path]:
    """The sounds without chords, and the music."""
    music = work.labelled(f"music-by-{teacher.stem}", "train", [teacher])
    return work.labelled("nochord", "nochord"), music


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(f"python -m {__package__}.paper_recipes", description=__doc__)
    parser.add_argument("method", choices=METHODS)
    add_recipe_arguments(parser)
    add_teacher_arguments(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="MODEL", help="the model to write"
    )
    arguments = parser.parse_args(argv)

    def recipe() -> None:
        model = make_model(arguments.method, work_folder(arguments), arguments.teacher)
        write_whole(arguments.output, model.read_bytes())
        report(f"wrote {arguments.output}")

    return run_recipe(recipe)


if __name__ == "__main__":
    sys.exit(main())
