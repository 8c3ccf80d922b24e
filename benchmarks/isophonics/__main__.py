"""Repeat each paper's headline table on that paper's albums, beside the printed figures.

python -m benchmarks.isophonics AUDIO ANNOTATIONS
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.experiments import EXPERIMENTS
from benchmarks.isophonics.albums import SELECTIONS, find_annotations, folds_for
from benchmarks.isophonics.alignment import align
from benchmarks.isophonics.pairing import pair_files
from benchmarks.trials import run_experiment
from benchmarks.verdicts import print_experiment
from chordplugins import Analysis
from chordplugins.audio import AUDIO_SUFFIXES, read_file
from chordplugins.errors import AnnotationError, AudioError, ChordPluginsError
from chordplugins.evaluation.annotation_files import files_below
from chordplugins.training.corpus import Song
from chordplugins.training.progress import progress, report


def paired_songs(audio_folder: Path, annotations: Sequence[Path]) -> list[Song]:
    """The annotations that have audio. The others are named in a warning."""
    audio = sorted(p for p in files_below(audio_folder) if p.suffix.lower() in AUDIO_SUFFIXES)
    pairs = pair_files(annotations, audio) if audio else {}
    if not pairs:
        raise AudioError(f"{audio_folder}: no audio file in it is named like an annotated song")
    for album in dict.fromkeys(path.parent for path in annotations):
        tracks = [path for path in annotations if path.parent == album]
        missing = [path.stem for path in tracks if path not in pairs]
        if missing:
            which = "any song" if len(missing) == len(tracks) else ", ".join(missing)
            _warn(f"{album.name}: no audio for {which}")
    return [Song(path.parents[1], path, pairs[path]) for path in annotations if path in pairs]


def checked(song: Song, aligned_folder: Path | None) -> Song | None:
    """Warn if the audio does not fit the labels, and given a folder, move the labels to fit.

    A song that cannot be read is left out, with a warning.
    """
    try:
        signal = read_file(str(song.audio))
        alignment = align(signal, song.chords)
    except (AudioError, AnnotationError) as error:
        _warn(f"{error}; left out")
        return None
    if not alignment.fault:
        return song
    if not (aligned_folder and alignment.is_shifted):
        advice = "; --align moves them" if alignment.is_shifted else ""
        _warn(f"{song.audio}: {alignment.fault}{advice} ({song.name})")
        return song
    _warn(f"{song.audio}: {alignment.fault}; they were moved to fit ({song.name})")
    moved = aligned_folder / f"{song.name}.lab"
    Analysis({"chords": alignment.apply(song.chords)}, signal.duration).save(moved)
    return replace(song, corpus=aligned_folder, annotation=moved)


def print_method(method: str, all_songs: Sequence[Song]) -> None:
    selection, experiment = SELECTIONS[method], EXPERIMENTS[method]
    songs = selection.of(all_songs)
    print(f"## {method}\n\nSongs here: {len(songs)}. The paper has {selection.songs} of these.\n")
    if not songs:
        return
    folds = folds_for(method, songs)
    if folds:
        print(f"What the paper trains is cross-validated here too, in {len(folds)} folds.\n")
    elif experiment.cross_validated:
        print("There are too few songs to cross-validate, so the shipped model is used.\n")
    print_experiment(experiment, {"here": run_experiment(method, songs, folds)})


def _warn(message: object) -> None:
    report(f"warning: {message}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks.isophonics", description=__doc__)
    add = parser.add_argument
    add("audio", type=Path, metavar="AUDIO", help="a folder with the records, at any depth")
    add("annotations", type=Path, metavar="ANNOTATIONS", help="Isophonics' archives, unpacked")
    add("-m", "--method", action="append", choices=EXPERIMENTS, help="default: all")
    add("--align", action="store_true", help="score against labels moved to fit your pressing")
    add("--check", action="store_true", help="only list the pairs of files, and check their fit")
    return parser


def _run(options: argparse.Namespace, scratch: Path) -> None:
    methods = options.method or list(EXPERIMENTS)
    paired = paired_songs(options.audio, find_annotations(options.annotations))
    needed = {song for method in methods for song in SELECTIONS[method].of(paired)}
    aligned_folder = scratch if options.align else None
    wanted = progress([song for song in paired if song in needed], "checking")
    songs = [song for each in wanted if (song := checked(each, aligned_folder))]
    if options.check:
        print(*(f"{song.name}\t{song.audio}" for song in songs), sep="\n")
        return
    for method in methods:
        print_method(method, songs)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        with warnings.catch_warnings(), tempfile.TemporaryDirectory() as scratch:
            warnings.showwarning = lambda message, *_, **__: _warn(message)
            _run(options, Path(scratch))
    except ChordPluginsError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
