"""What the recipes of all shipped models share: a folder of stages, and a command line.

A stage leaves its result in the work folder and is skipped if that is there, so the same command
resumes a recipe that was stopped.
"""

import argparse
import csv
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from chordplugins._support.process import tune_process
from chordplugins.audio import AUDIO_SUFFIXES
from chordplugins.errors import ChordPluginsError
from chordplugins.registry import find_method
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import load_corpus
from chordplugins.training.leadsheet.label import write_corpus
from chordplugins.training.render import __main__ as renderer
from chordplugins.training.trainer import Job, at_least, find_trainer, run_job

#: For each rendered corpus, its number of pieces and the renderer's other arguments.
RENDERED = {
    "records": (1000, "records {data} --seed 14 --samples {data}/samples"),
    "combo": (600, "combo --seconds 24 --seed 7 --samples {data}/samples"),
    "solo": (600, "solo --seconds 20 --seed 1"),
    "pop909": (200, "midi {data}/pop909 --seconds 40 --seed 3"),
    "sheets": (120, "sheets {data}/openewld --seconds 30 --seed 8 --samples {data}/samples"),
    "free": (80, "free --seed 15"),
    "guitar": (
        120,
        "takes {data}/guitarset --players 00 01 02 03 04 --seed 9 --samples {data}/samples",
    ),
}
_TRACKS = Path(__file__).parent / "datasets/music_tracks.tsv"


class WorkFolder:
    """The stages that recipes are made of.

    ``data`` holds the data sets. ``percent`` shrinks the rendered corpora and the training.
    """

    def __init__(self, data: Path, path: Path, percent: int = 100) -> None:
        self.data, self.path, self.percent = data, path, percent
        self.cache = FeatureCache(path / "features")

    def scaled(self, count: int) -> int:
        return max(round(count * self.percent / 100), 1)

    def stage(self, name: str, make: Callable[[Path], object]) -> Path:
        """The file ``name``, which ``make`` writes unless it is there."""
        if not (result := self.path / name).exists():
            make(result)
        return result

    def rendered(self, name: str) -> Path:
        """One of the `RENDERED` corpora."""
        count, line = RENDERED[name]
        words = [word.format(data=self.data) for word in line.split()]
        words += ["--count", str(self.scaled(count)), "-o", str(self.path / name)]
        self.stage(f"{name}/recipes.jsonl", lambda _: renderer.render(words))
        return self.path / name

    def tracks(self, folder: str) -> list[Path]:
        """The files of ``music/FOLDER``, but for those that are kept for testing."""
        lines = _TRACKS.read_text("utf-8").splitlines()
        rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
        held_out = {row["stem"] for row in rows if row["use"] != "train"}
        files = sorted((self.data / "music" / folder).iterdir())
        return [f for f in files if f.suffix in AUDIO_SUFFIXES and f.stem not in held_out]

    def labelled(self, name: str, folder: str, teachers: Sequence[Path] = ()) -> Path:
        """A corpus of the `tracks`, labelled by leadsheet models, or without any as no chord."""

        def make(corpus: Path) -> None:
            unfinished = self.path / f"{name}.unfinished"
            write_corpus(self.tracks(folder), unfinished, teachers, self.cache)
            unfinished.rename(corpus)

        return self.stage(name, make)

    def job(
        self,
        name: str,
        method: str,
        corpora: Sequence[Path],
        flags: Sequence[object],
        seed: int = 0,
    ) -> Job:
        """What ``chordplugins train METHOD CORPORA FLAGS`` would run, to make the file ``name``."""
        parser, trainer = argparse.ArgumentParser(), find_trainer(method)
        if hasattr(trainer, "add_arguments"):
            trainer.add_arguments(parser)
        options = argparse.Namespace(corpora=corpora, split="train")
        parser.parse_args([str(flag) for flag in flags], options)
        if hasattr(options, "steps"):
            options.steps = self.scaled(options.steps)
        songs = [song for corpus in corpora for song in load_corpus(corpus, "train")]
        settings, output = find_method(method)().settings, self.path / name
        checkpoint = output.with_suffix(".checkpoint")
        return Job(method, songs, output, settings, options, self.cache, seed, checkpoint)

    def trained(
        self,
        name: str,
        method: str,
        corpora: Sequence[Path],
        flags: Sequence[object],
        seed: int = 0,
    ) -> Path:
        """The model file that such a `job` makes."""
        return self.stage(name, lambda _: run_job(self.job(name, method, corpora, flags, seed)))


def add_recipe_arguments(parser: argparse.ArgumentParser) -> None:
    """``DATA`` and ``--percent``."""
    add = parser.add_argument
    add("data", type=Path, metavar="DATA", help="the data sets, laid out as the manual shows")
    add(
        "--percent",
        type=at_least(1),
        default=100,
        metavar="N",
        help="of the usual pieces and steps, for a quick trial (default: %(default)s)",
    )


def run_recipe(recipe: Callable[[], object]) -> int:
    """The exit status of a recipe's command; a fault that its user can mend is told in a line."""
    tune_process()
    try:
        recipe()
    except (ChordPluginsError, OSError) as error:
        print(f"chordplugins: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
