"""Make the shipped model of leadsheet, by fine-tuning that of release 0.1.0.

Each stage leaves its result in WORK and is skipped if that is there, so the same command resumes.
"""

import argparse
import csv
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chordplugins._support.process import tune_process
from chordplugins.audio import AUDIO_SUFFIXES
from chordplugins.errors import ChordPluginsError, UsageError
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.methods.leadsheet.model import Model, read_arrays
from chordplugins.models.modelfile import save_model
from chordplugins.training import leadsheet
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import load_corpus
from chordplugins.training.leadsheet.calibration import fit_calibration
from chordplugins.training.leadsheet.examples import load_examples
from chordplugins.training.leadsheet.key_preference import fit_key_preference
from chordplugins.training.leadsheet.label import write_corpus
from chordplugins.training.progress import report
from chordplugins.training.render import __main__ as renderer
from chordplugins.training.render.tools import run_tool
from chordplugins.training.trainer import Job, run_job

# The renderer's arguments for each corpus.
RENDERED = {
    "train-charts": "charts --count 160 --seed 2",
    "train-pop909": "midi {data}/pop909 --count 200 --seconds 60 --seed 3",
    "train-combo": "combo --count 600 --seconds 26 --seed 7 --samples {data}/samples",
    "train-solo": "solo --count 600 --seed 1",
    "train-sheets": "sheets {data}/openewld --count 130 --seed 8 --samples {data}/samples",
    "train-guitar": "takes {data}/guitarset --players 00 01 02 03 04 --count 90 --seed 9 "
    "--samples {data}/samples",
    # What a strong partial turns into something else: Gm/Bb into Bb6, a fifth into a triad.
    "train-inversions": "solo --count 64 --seconds 20 --seed 10 --dry "
    "--chords C:min/b3 C:min/b3 C:min/b3 C:min/5 C:maj/3 C:maj/5 C:maj6 C:maj C:min C:min7 "
    "--instruments piano bright-piano piano tine-piano steel-guitar electric-grand",
    "train-thirdless": "combo --count 64 --seconds 20 --seed 11 --styles power bass "
    "--samples {data}/samples",
    "train-bass": "combo --count 100 --seconds 14 --seed 13 --styles bass --dry",
}


class Round(NamedTuple):
    """A run of the trainer. It starts from the model before, which as a rule teaches it on
    the corpora ``taught``.

    ``shares`` has each corpus's part of the examples.
    """

    flags: str
    taught: tuple[str, ...]
    shares: Mapping[str, int]
    is_taught_by_the_first_model: bool = False


_SHARES = {
    **{"billboard": 120, "music-train": 26, "nochord-train": 5, "speech": 1},
    **{"train-charts": 7, "train-pop909": 10, "train-combo": 30, "train-solo": 20},
    **{"train-sheets": 6, "train-guitar": 3},
}
ROUNDS = {
    "first": Round("--steps 1000 --rate 0.002 --tones 500", ("billboard", "music-train"), _SHARES),
    "second": Round(
        "--steps 500 --rate 0.0012 --tones 300",
        ("music-train",),
        {**_SHARES, "train-inversions": 9, "train-thirdless": 7},
    ),
    "third": Round(
        "--steps 250 --rate 0.0007 --tones 400",
        ("music-train",),
        {**_SHARES, "train-inversions": 8, "train-thirdless": 5, "train-bass": 8},
    ),
    # On real audio the models drift from one teacher to the next; the first pulls them back.
    "fourth": Round(
        "--steps 220 --rate 0.0005 --tones 400",
        ("music-train",),
        {
            **_SHARES,
            "music-train": 45,
            "train-inversions": 18,
            "train-thirdless": 6,
            "train-bass": 11,
        },
        is_taught_by_the_first_model=True,
    ),
    "fifth": Round(
        "--steps 1900 --rate 0.0011 --tones 500",
        ("billboard", "music-train"),
        {
            **_SHARES,
            "billboard": 150,
            "music-train": 65,
            "train-inversions": 14,
            "train-thirdless": 6,
            "train-bass": 9,
        },
        is_taught_by_the_first_model=True,
    ),
}
_TRACKS = Path(__file__).parents[1] / "datasets/music_tracks.tsv"
VOICES = ("en", "en-us+f3", "de+m3", "fr+f2", "es+m1", "it+f4", "pl+m5", "sv+f1")


class Recipe:
    def __init__(self, data: Path, work: Path) -> None:
        self.data, self.work = data, work
        self.cache = FeatureCache(work / "features")

    def run(self, start: Path, output: Path) -> None:
        read_arrays(start)  # a wrong path should show before an hour of work
        billboard = load_corpus(self.data / "billboard", "train")
        self.render()
        self.label("nochord-train", self.free_to_train_on("nochord"), None)
        self.speak()
        self.label("music-train", self.free_to_train_on("train"), start)
        models = [start]
        for seed, name in enumerate(ROUNDS, 1):
            teacher = start if ROUNDS[name].is_taught_by_the_first_model else models[-1]
            models.append(self.train(name, models[-1], teacher, seed))
        # One round is better on records and the other on audio, and their mean is good on both.
        arrays = _mean_of(*map(read_arrays, models[-2:]))
        arrays["key_preference"] = fit_key_preference(song.chords for song in billboard)
        dev = load_examples(load_corpus(self.data / "billboard", "dev"), self.cache)
        arrays["calibration"] = fit_calibration(Model(arrays), dev)
        save_model(output, "leadsheet", arrays)
        report(f"wrote {output}")

    def render(self) -> None:
        for name, line in RENDERED.items():
            if not (self.work / name / "recipes.jsonl").exists():
                words = [word.format(data=self.data) for word in line.split()]
                if renderer.main([*words, "-o", str(self.work / name)]):
                    raise ChordPluginsError(f"{self.work / name}: could not be rendered")

    def free_to_train_on(self, folder: str) -> list[Path]:
        """The files of ``music/FOLDER``, but for those that are kept for testing."""
        lines = _TRACKS.read_text("utf-8").splitlines()
        rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
        held_out = {row["stem"] for row in rows if row["use"] != "train"}
        files = sorted((self.data / "music" / folder).iterdir())
        return [
            file for file in files if file.suffix in AUDIO_SUFFIXES and file.stem not in held_out
        ]

    def speak(self) -> None:
        """Synthetic voices hold their pitch, as no speaker does, and so could pass for notes."""
        readings = [self.work / "readings" / f"{voice}.wav" for voice in VOICES]
        if not (self.work / "speech").exists():
            readings[0].parent.mkdir(parents=True, exist_ok=True)
            for seed, reading in enumerate(readings):
                numbers = ", ".join(map(str, np.random.default_rng(seed).integers(9999, size=12)))
                run_tool("espeak-ng", "-v", reading.stem, "-w", reading, numbers)
        self.label("speech", readings, None)

    def label(self, name: str, files: Sequence[Path], teacher: Path | None) -> Path:
        corpus, unfinished = self.work / name, self.work / f"{name}.unfinished"
        if not corpus.exists():
            teachers = [Model(read_arrays(teacher))] if teacher else []
            write_corpus(files, unfinished, teachers, self.cache)
            unfinished.rename(corpus)
        return corpus

    def corpus(self, name: str) -> Path:
        return (self.data if name == "billboard" else self.work) / name

    def train(self, name: str, start: Path, teacher: Path, seed: int) -> Path:
        model, (flags, taught, shares, _) = self.work / f"{name}.npz", ROUNDS[name]
        if model.exists():
            return model
        corpora = [self.corpus(corpus) for corpus in shares]
        parser = argparse.ArgumentParser()
        leadsheet.add_arguments(parser)
        words = ["--init", start, "--teacher", teacher, "--recolour", "--shares", *shares.values()]
        words += [*flags.split(), *(f"--taught={self.corpus(corpus)}" for corpus in taught)]
        options = parser.parse_args(map(str, words), argparse.Namespace(corpora=corpora))
        songs = [song for corpus in corpora for song in load_corpus(corpus, "train")]
        settings, checkpoint = Leadsheet().settings, self.work / f"{name}.checkpoint"
        run_job(Job("leadsheet", songs, model, settings, options, self.cache, seed, checkpoint))
        return model


def _mean_of(
    first: Mapping[str, np.ndarray], second: Mapping[str, np.ndarray]
) -> dict[str, np.ndarray]:
    return {
        name: array / 2 + second[name] / 2 if array.dtype.kind == "f" else array
        for name, array in first.items()
    }


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(f"python -m {__package__}.recipe", description=__doc__)
    add = parser.add_argument
    add("data", type=Path, metavar="DATA", help="the corpora, laid out as the manual shows")
    add("--start", type=Path, required=True, metavar="MODEL", help="leadsheet.npz of release 0.1.0")
    add("--work", type=Path, metavar="WORK", help="for all that is made (default: DATA/leadsheet)")
    add("-o", "--output", type=Path, required=True, metavar="MODEL", help="the model to write")
    arguments = parser.parse_args(argv)
    tune_process()
    try:
        if arguments.output.resolve() == arguments.start.resolve():
            raise UsageError(
                f"{arguments.output}: the result would replace the model to start from"
            )
        recipe = Recipe(arguments.data, arguments.work or arguments.data / "leadsheet")
        recipe.run(arguments.start, arguments.output)
    except (ChordPluginsError, OSError) as error:
        print(f"chordplugins: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
