"""Our plugins and the peers side by side, on folders of audio with annotations of the same stem.

python -m benchmarks.accuracy DATA/recordings DATA/rendered/rwc-pop --agreement DATA/music/dev
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.estimates import estimate
from benchmarks.peers import PEERS, add_cache_argument
from benchmarks.verdicts import gain
from chordplugins import method_names
from chordplugins.errors import AnnotationError, ChordPluginsError
from chordplugins.evaluation import overall, score
from chordplugins.evaluation.report import COMPARED_MEASURES
from chordplugins.formats import read_chords
from chordplugins.training.corpus import Song, load_corpus

#: These two made the labels of a model-labelled set, so they are not scored on it.
LABELLERS = ("cnn", "crema")


def table(songs: Sequence[Song], systems: Sequence[str], cache: Path) -> Iterator[str]:
    """Lines of Markdown. The first system is tested against each of the others."""
    audio = [song.audio for song in songs if song.audio]
    scores = {}
    for system in systems:
        labs = zip(songs, estimate(system, audio, cache), strict=True)
        scores[system] = {
            str(song.audio): score(song.chords, read_chords(lab)) for song, lab in labs
        }
    first = systems[0]
    yield f"Songs: {len(songs)}. Minutes: {overall(scores[first].values()).duration / 60:.0f}.\n"
    yield _row(["System", *COMPARED_MEASURES, f"majmin minus {_title(first)}'s (95% interval)"])
    yield "|---|" + "---:|" * (len(COMPARED_MEASURES) + 1)
    for system in systems:
        whole = overall(scores[system].values())
        lead = "" if system == first else gain(scores[system], scores[first])
        yield _row([_title(system), *(f"{whole[name]:.3f}" for name in COMPARED_MEASURES), lead])


def _title(system: str) -> str:
    return PEERS[system].title if system in PEERS else f"`{system}`"


def _row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("sets", nargs="*", type=Path, metavar="FOLDER", help="a set with people's labels")
    add(
        "--agreement",
        action="append",
        default=[],
        type=Path,
        metavar="FOLDER",
        help="a set that madmom's CNN and crema labelled; those two are left out there",
    )
    everyone = [*method_names(), *PEERS]
    add("--systems", nargs="+", choices=everyone, default=everyone, help="by default, all")
    add(
        "--songs",
        type=int,
        metavar="N",
        help="of a larger set take at most N songs, at an even step through its names",
    )
    add_cache_argument(parser)
    return parser


def main(argv: Sequence[str] | None = None) -> None:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if not arguments.sets and not arguments.agreement:
        parser.error("name at least one folder")
    for folder in (*arguments.sets, *arguments.agreement):
        is_agreement = folder in arguments.agreement
        systems = [s for s in arguments.systems if not (is_agreement and s in LABELLERS)]
        songs = [song for song in load_corpus(folder) if song.audio]
        if not songs:
            raise AnnotationError(f"{folder}: has no audio, and the peers take nothing else")
        step = -(-len(songs) // (arguments.songs or len(songs)))
        remarks = ["agreement with model-made labels"] if is_agreement else []
        if step > 1:
            remarks.append(f"one song in {step}")
        print(f"### {', '.join([folder.name, *remarks])}\n")
        if systems:
            print(*table(songs[::step], systems, arguments.cache), "", sep="\n", flush=True)


if __name__ == "__main__":
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"accuracy: {error}")
