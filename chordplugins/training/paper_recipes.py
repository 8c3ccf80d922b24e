"""Make the shipped model of mauch, papadopoulos or korzeniowski.

The corpora and each round of training are left in WORK and are not made twice, so the same command
resumes.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from chordplugins._support.process import tune_process
from chordplugins.errors import ChordPluginsError
from chordplugins.models.modelfile import shipped_model
from chordplugins.registry import find_method
from chordplugins.training.corpus import load_corpus
from chordplugins.training.leadsheet.recipe import RENDERED, Recipe
from chordplugins.training.progress import report
from chordplugins.training.render import __main__ as renderer
from chordplugins.training.trainer import Job, find_trainer, run_job

METHODS = ("mauch", "papadopoulos", "korzeniowski")

# The renderer's arguments for each corpus.
_RENDERED = {
    "train-charts": RENDERED["train-charts"],
    "korzeniowski-solo": "solo --count 360 --seed 1",
    "korzeniowski-charts": "charts --count 290 --seed 2",
    "korzeniowski-pop909": "midi {data}/pop909 --count 180 --seconds 60 --seed 3",
}
_NETWORK_CORPORA = ("korzeniowski-solo", "korzeniowski-charts", "korzeniowski-pop909")
# The numbers are for the rendered corpora, the sounds without chords, and the real music.
_NETWORK_FLAGS = "--degraded 0 0 0 0 1 --dropout 0.1 --bfloat16"
_FIRST_ROUND = "--shares 10 12 18 6 54 --steps 2800"
_SECOND_ROUND = "--shares 18 18 18 5 41 --steps 2600"


def make_model(method: str, recipe: Recipe, teacher: Path, output: Path) -> None:
    """Render and label the corpora of ``method``, and train it. ``teacher`` labels the music."""
    billboard = recipe.data / "billboard"
    load_corpus(billboard, "train")  # a wrong path should show before an hour of work
    if method != "korzeniowski":
        no_chords, music = _real_audio(recipe, teacher)
        corpora = [music, _rendered(recipe, "train-charts"), no_chords, billboard]
        _train(method, recipe, corpora, [], output, seed=0)
        return
    corpora = network_corpora(recipe, teacher)
    first = recipe.work / f"korzeniowski-first-by-{teacher.stem}.npz"
    if not first.exists():
        _train(method, recipe, corpora, first_round_flags(recipe), first, seed=0)
    words = [*f"{_NETWORK_FLAGS} {_SECOND_ROUND}".split(), "--init", str(first)]
    _train(method, recipe, corpora, words, output, seed=1)


def network_corpora(recipe: Recipe, teacher: Path) -> list[Path]:
    """korzeniowski's corpora, made if they are not there. The real music is the last."""
    real = _real_audio(recipe, teacher)
    return [*(_rendered(recipe, name) for name in _NETWORK_CORPORA), *real]


def first_round_flags(recipe: Recipe) -> list[str]:
    """The flags with which korzeniowski is first trained on the `network_corpora`."""
    return [*f"{_NETWORK_FLAGS} {_FIRST_ROUND}".split(), "--labels", str(recipe.data / "billboard")]


def _real_audio(recipe: Recipe, teacher: Path) -> tuple[Path, Path]:
    """The sounds without chords, and the music."""
    music = recipe.label(f"music-by-{teacher.stem}", recipe.free_to_train_on("train"), teacher)
    return recipe.label("nochord-train", recipe.free_to_train_on("nochord"), None), music


def _rendered(recipe: Recipe, name: str) -> Path:
    corpus = recipe.work / name
    words = [word.format(data=recipe.data) for word in _RENDERED[name].split()]
    if not (corpus / "recipes.jsonl").exists() and renderer.main([*words, "-o", str(corpus)]):
        raise ChordPluginsError(f"{corpus}: could not be rendered")
    return corpus


def _train(
    method: str, recipe: Recipe, corpora: Sequence[Path], words: list[str], output: Path, seed: int
) -> None:
    parser, trainer = argparse.ArgumentParser(), find_trainer(method)
    if hasattr(trainer, "add_arguments"):
        trainer.add_arguments(parser)
    options = parser.parse_args(words, argparse.Namespace(corpora=corpora, split="train"))
    songs = [song for corpus in corpora for song in load_corpus(corpus, "train")]
    settings, checkpoint = (
        find_method(method)().settings,
        recipe.work / f"{method}-{seed}.checkpoint",
    )
    run_job(Job(method, songs, output, settings, options, recipe.cache, seed, checkpoint))


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(f"python -m {__package__}.paper_recipes", description=__doc__)
    add = parser.add_argument
    add("method", choices=METHODS)
    add("data", type=Path, metavar="DATA", help="the corpora, laid out as the manual shows")
    add(
        "--teacher",
        type=Path,
        default=shipped_model("leadsheet"),
        metavar="MODEL",
        help="the leadsheet model that labels the real music (default: the shipped one)",
    )
    add("--work", type=Path, metavar="WORK", help="for all that is made (default: DATA/rendered)")
    add("-o", "--output", type=Path, required=True, metavar="MODEL", help="the model to write")
    arguments = parser.parse_args(argv)
    tune_process()
    try:
        recipe = Recipe(arguments.data, arguments.work or arguments.data / "rendered")
        make_model(arguments.method, recipe, arguments.teacher, arguments.output)
    except (ChordPluginsError, OSError) as error:
        print(f"chordplugins: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    report(f"wrote {arguments.output}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
