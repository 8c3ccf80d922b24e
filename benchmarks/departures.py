"""What each of our departures from a paper is worth: the majmin that is lost by undoing it alone.

python -m benchmarks.departures DATA/music/dev DATA/rendered/rwc-pop --train CORPUS...
"""

from __future__ import annotations

import argparse
import math
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.papers import load_corpora
from benchmarks.trials import Results, score_songs, training_job
from benchmarks.verdicts import gain, print_table
from chordplugins import find_method
from chordplugins.errors import ChordPluginsError
from chordplugins.evaluation import overall
from chordplugins.methods.mauch.printed import Printed as PrintedMauch
from chordplugins.models.modelfile import save_model
from chordplugins.training import mauch as mauch_trainer
from chordplugins.training.corpus import Song, load_corpus

_TUNED, _ALL = "None", "All of them"


class Departure(NamedTuple):
    """``as_printed`` holds the values of the method's `Tuned` fields that undo it."""

    name: str
    as_printed: dict[str, Any]
    needs_training: bool = False


DEPARTURES = {
    "bello": (
        Departure("Log compression", {"log_compression": False}),
        Departure("Treble roll-off", {"rolloff": math.inf}),
        Departure("Fade-in and equal gains", {"fade_bins": 1, "equal_gains": False}),
        Departure("Weighted tuning", {"weighted_tuning": False}),
        Departure("Delay", {"delay": 0}),
        Departure("Half beats", {"longest_segment": math.inf}),
        Departure("Fixed contrast", {"fixed_contrast": False}),
        Departure("Weight of the observations", {"observation_weight": 1}),
        Departure("Early stopping", {"iterations": 10}),
    ),
    "papadopoulos": (
        Departure("Narrow filters", {"narrow_filters": False}),
        Departure("Square root", {"loudness_exponent": 1}),
        Departure("Octave fade", {"octave_fade": False}),
        Departure("Delay", {"delay": 0}),
        Departure("Balance", {"weighted_scores": False, "correlation_offset": 1}),
        Departure("Change penalties", {"change_penalties": False}),
    ),
    "glazyrin": (
        Departure("Weighted tuning", {"weighted_tuning": False}),
        Departure("Half beats", {"longest_segment": math.inf}),
        Departure("A later frame", {"kept_frame": 0}),
        Departure("Taper", {"fade_bins": 1}),
        Departure("Normalisation", {"spectrum_length": None}),
        Departure("Lighter smoothing", {"similar_share": 0.08, "own_weight": 0}),
        Departure("Narrower notes", {"beside_the_note": 0.6}),
        Departure("Neighbours", {"neighbour_weight": 0}),
        Departure("Six harmonics", {"harmonics": 3}),
        Departure("The bass", {"bass_weight": 0}),
        Departure("No-chord limit", {"no_chord_limit": 0.0011}),
        Departure("Chords outside the beats", {"chords_outside_beats": False}),
    ),
    "mauch": (
        Departure("Square root", {"loudness_exponent": 1}, needs_training=True),
        Departure("Fade", {"fade": False}, needs_training=True),
        Departure("The root in the bass", {"root_weight": 0}, needs_training=True),
        Departure(
            "30% prior", {"emission_prior": PrintedMauch.emission_prior}, needs_training=True
        ),
        Departure("Weight of the emissions", {"emission_weight": 1}),
        Departure("Delay", {"delay": 0}),
    ),
}


def all_departures(method: str) -> Departure:
    departures = DEPARTURES[method]
    as_printed = {name: value for each in departures for name, value in each.as_printed.items()}
    return Departure(_ALL, as_printed, any(each.needs_training for each in departures))


def plugin_without(method: str, departure: Departure, **settings: Any) -> Any:
    plugin: Any = find_method(method)(**settings)
    plugin.steps = replace(plugin.steps, **departure.as_printed)
    return plugin


def _plugins(method: str, training: Sequence[Song], folder: Path) -> Iterator[tuple[str, Any]]:
    """Given ``training`` songs, every plugin of mauch gets a model that was fitted to them."""
    tuned = Departure(_TUNED, {}, needs_training=method == "mauch" and bool(training))
    models: dict[str, Path] = {}
    for departure in (tuned, *DEPARTURES[method], all_departures(method)):
        if departure.needs_training and not training:
            print(f"{method}: {departure.name}: left out, since it needs --train", file=sys.stderr)
            continue
        if departure.needs_training:
            models[departure.name] = path = folder / f"{len(models)}.npz"
            steps = plugin_without(method, departure).steps
            save_model(path, method, mauch_trainer.fit(training_job(method, training, path), steps))
        settings = {"model": models.get(departure.name, models[_TUNED])} if models else {}
        yield departure.name, plugin_without(method, departure, **settings)


def _rows(corpora: Mapping[str, Results]) -> Iterator[Sequence[str]]:
    yield "Departure", *(f"Worth on {name}" for name in corpora)
    for name in list(next(iter(corpora.values())))[1:]:
        yield name, *(gain(results[_TUNED], results[name]) for results in corpora.values())
    tuned = (overall(results[_TUNED].values())["majmin"] for results in corpora.values())
    yield "majmin as tuned", *(f"{majmin:.3f}" for majmin in tuned)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("corpora", nargs="+", type=Path, metavar="CORPUS")
    add("-m", "--method", action="append", choices=DEPARTURES, help="default: all")
    add("--train", nargs="+", default=[], type=Path, metavar="CORPUS", help="to fit mauch again")
    options = parser.parse_args(arguments)
    try:
        corpora = load_corpora(options.corpora)
        training = [song for folder in options.train for song in load_corpus(folder, "train")]
        for method in options.method or DEPARTURES:
            with tempfile.TemporaryDirectory() as folder:
                plugins = dict(_plugins(method, training, Path(folder)))
                results = {name: score_songs(songs, plugins) for name, songs in corpora.items()}
            print(f"## {method}\n")
            print_table(_rows(results))
    except ChordPluginsError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
