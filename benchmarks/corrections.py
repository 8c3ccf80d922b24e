"""How many corrections a simulated player makes before every triad of a chart is right.

python -m benchmarks.corrections DATA/billboard DATA/billboard-charts DATA/rendered/rwc-pop

The bars are the true ones. The player goes through the chart from its start, and sets the true
chord over the first run of beats that have a wrong triad and share a true one. A place that is
then offered and ticked is accepted if it makes all of its beats right, and refused otherwise.
"""

import argparse
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from benchmarks.charts import analysis_of
from chordplugins import Analysis, Chord, Events, Grid, Regions, analyse, editing
from chordplugins._support.atomic import write_whole
from chordplugins.editing.beat_grid import BeatGrid
from chordplugins.editing.overlays import with_outputs
from chordplugins.errors import ChordPluginsError
from chordplugins.features import nnls
from chordplugins.formats import FORMATS
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.models.modelfile import weights_hash
from chordplugins.performance import settle
from chordplugins.rhythm.form import sections_for_chords
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import Song, load_corpus
from chordplugins.training.leadsheet.examples import load_example

COLUMNS = (
    *("Corrections, one at a time", "With offers", "Fewer by", "Offers taken"),
    *("Places accepted", "Places refused", "Share refused"),
)


class Effort(NamedTuple):
    """An offer is taken, with one key, if any of its places is accepted."""

    corrections: int
    offers_taken: int
    accepted: int
    refused: int


def correct_song(analysis: Analysis, reference: Regions, with_offers: bool) -> Effort:
    grid = BeatGrid.of(analysis)
    grid = BeatGrid(*(column[grid.ends <= analysis.duration] for column in grid))
    middles = (grid.starts + grid.ends) / 2
    true = _triads_at(reference, middles)
    is_judged = true != _triad("X")
    corrections = taken = accepted = refused = done = 0
    while True:
        is_wrong = is_judged & (_triads_at(analysis.chords, grid.reaches) != true)
        if not is_wrong[done:].any():
            return Effort(corrections, taken, accepted, refused)
        first = done + int(is_wrong[done:].argmax())
        done = first + int(np.append(is_wrong & (true == true[first]), False)[first:].argmin())
        chord = Chord.parse(reference.labels[reference.index_at(middles)[first]])
        correction = grid.starts[first], grid.ends[done - 1], chord
        offered = editing.like_places(analysis, *correction) if with_offers else []
        ticked = [place for place in offered if not place.is_passed]
        is_spoilt = is_judged & (true != true[first])
        right = [place for place in ticked if not is_spoilt[grid.between(*place[:2])].any()]
        for start, end in (correction[:2], *(place[:2] for place in right)):
            analysis = editing.set_chord(analysis, start, end, chord)
        corrections, taken = corrections + 1, taken + bool(right)
        accepted, refused = accepted + len(right), refused + len(ticked) - len(right)


def _triads_at(chords: Regions, times: np.ndarray) -> np.ndarray:
    return np.array([*map(_triad, chords.labels), _triad("X")])[chords.index_at(times)]


@cache
def _triad(label: str) -> str:
    chord = Chord.parse(label)
    return label if chord.root is None else f"{chord.root} {chord.triad}"


def from_ready_chroma(song: Song, charts: Path, plugin: Leadsheet) -> Analysis:
    """The sections are found from the chords, since a player does not have the experts'."""
    example = load_example(song, FeatureCache(None))
    analysis = analysis_of(example, charts / f"{song.name}.txt", plugin)
    edges = nnls.LOG_SPECTRUM.edges(len(example.chroma)) + example.first_frame
    treble, bass = (
        Grid.from_frames(edges, example.chroma[..., part], analysis.duration)
        for part in (nnls.TREBLE, nnls.BASS)
    )
    sections = sections_for_chords(analysis.chords, analysis.output("beats", Events))
    return with_outputs(analysis, chroma=treble, basschroma=bass, sections=sections)


def from_audio(song: Song) -> Analysis:
    assert song.audio is not None
    outputs = [*FORMATS["jams"].outputs, "chroma", "basschroma"]
    return analyse(song.audio, outputs=outputs, beats=song.audio.with_suffix(".beats"))


def analyses(
    songs: Sequence[Song], recognise: Callable[[Song], Analysis], folder: Path | None
) -> Iterator[tuple[Analysis, Regions]]:
    """Each song as the editor opens it, with its true chords."""
    for song in tqdm(songs, disable=None, leave=False):
        kept = folder and folder / f"{song.name}-{weights_hash('leadsheet', None)}.pickle"
        analysis = pickle.loads(kept.read_bytes()) if kept and kept.exists() else recognise(song)
        if kept and not kept.exists():
            write_whole(kept, pickle.dumps(analysis))
        yield with_outputs(settle(analysis), key=analysis.keys), song.chords


def row(name: str, songs: Iterator[tuple[Analysis, Regions]]) -> str:
    efforts = [[correct_song(*song, offers) for offers in (False, True)] for song in songs]
    alone, offered = (Effort(*means) for means in np.mean(efforts, axis=0))
    medians = np.median(efforts, axis=0)[:, 0]
    figures = [
        f"{alone.corrections:.1f} ({medians[0]:g})",
        f"{offered.corrections:.1f} ({medians[1]:g})",
        f"{1 - offered.corrections / alone.corrections:.0%}",
        *(f"{figure:.1f}" for figure in offered[1:]),
        f"{offered.refused / max(offered.accepted + offered.refused, 1e-9):.0%}",
    ]
    return f"| {name}, {len(efforts)} songs | {' | '.join(figures)} |"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("billboard", type=Path, help="ready chroma with labels and an index")
    parser.add_argument("charts", type=Path, help="the experts' charts, as ID.txt")
    parser.add_argument("rendered", type=Path, help="audio, with .lab and .beats files")
    parser.add_argument("--split", default="dev", help="Billboard's (default: dev)")
    parser.add_argument("--cache", type=Path, help="a folder of your own, to keep the analyses in")
    arguments = parser.parse_args(argv)
    billboard = load_corpus(arguments.billboard, arguments.split)
    ready = partial(from_ready_chroma, charts=arguments.charts, plugin=Leadsheet())
    print(f"| Mean (median) for a song | {' | '.join(COLUMNS)} |")
    print("|---|" + "---:|" * len(COLUMNS))
    print(row(f"Billboard {arguments.split}", analyses(billboard, ready, arguments.cache)))
    rendered = analyses(load_corpus(arguments.rendered), from_audio, arguments.cache)
    print(row(f"`{arguments.rendered.name}`", rendered))


if __name__ == "__main__":
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"corrections: {error}")
