"""Render a labelled corpus: python -m chordplugins.training.render SOURCE ..."""

import argparse
import json
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from chordplugins._support.atomic import write_whole
from chordplugins.errors import ChordPluginsError, UsageError
from chordplugins.harmony import Chord
from chordplugins.training.corpus import annotated_files, load_corpus
from chordplugins.training.progress import progress
from chordplugins.training.render.band import band_piece
from chordplugins.training.render.instruments import INSTRUMENTS
from chordplugins.training.render.piece import Item, Piece, pick
from chordplugins.training.render.recording import record, save
from chordplugins.training.render.sampler import load_samplers
from chordplugins.training.render.sheets import read_tune
from chordplugins.training.render.solo import every_quality_piece, free_piece, solo_piece
from chordplugins.training.render.songs import song_as_written, song_rearranged
from chordplugins.training.render.soundfonts import (
    SOUNDFONTS,
    TRAINING_SOUNDFONTS,
    find_soundfont,
    unpacked,
)
from chordplugins.training.render.takes import take_piece
from chordplugins.training.render.textures import TEXTURES
from chordplugins.training.render.tunes import colourful_tune, plain_tune, record_tune
from chordplugins.training.trainer import at_least

# Each piece's name, and what makes it from its own random numbers.
Plan = dict[str, Callable[[np.random.Generator], Piece]]


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m chordplugins.training.render", description="Render a labelled corpus."
    )
    sources = parser.add_subparsers(required=True, metavar="SOURCE")
    solo = sources.add_parser("solo", help="chords of every quality on one instrument a file")
    solo.set_defaults(plan=_plan_solo, count=100, seconds=25.0)
    solo.add_argument("--isolated", action="store_true", help="only chords between silences")
    solo.add_argument(
        "--every-quality",
        action="store_true",
        help="each file has each quality once: isolated, in root position and in tune",
    )
    solo.add_argument(
        "--instruments",
        nargs="+",
        choices=INSTRUMENTS,
        metavar="NAME",
        help=f"take these in turn (default: any of {', '.join(INSTRUMENTS)})",
    )
    solo.add_argument(
        "--chords",
        nargs="+",
        type=_playable_chord,
        default=[],
        metavar="CHORD",
        help="only these, such as C:min/b3, on any root",
    )
    charts = sources.add_parser("charts", help="generated chord charts, played by the band")
    charts.set_defaults(plan=_plan_charts, count=100, seconds=50.0)
    midi = sources.add_parser("midi", help="MIDI files with chord labels of the same stem")
    midi.set_defaults(plan=_plan_midi)
    midi.add_argument("folder", type=Path, metavar="FOLDER")
    midi.add_argument("--as-written", action="store_true", help="vary nothing; implies --dry")
    combo = sources.add_parser("combo", help="colours, slash chords, power chords and breaks")
    combo.set_defaults(plan=_plan_combo, count=100, seconds=30.0)
    combo.add_argument(
        "--styles",
        nargs="+",
        choices=TEXTURES,
        default=list(TEXTURES),
        help="only these (default: all)",
    )
    sheets = sources.add_parser("sheets", help="MusicXML lead sheets, played by the band")
    sheets.set_defaults(plan=_plan_sheets, seconds=40.0)
    takes = sources.add_parser("takes", help="a guitarist's notes, laid out as GuitarSet's")
    takes.set_defaults(plan=_plan_takes)
    takes.add_argument("--players", nargs="+", metavar="PREFIX", help="only takes so named")
    records = sources.add_parser("records", help="Billboard's progressions, played by the band")
    records.set_defaults(plan=_plan_records, count=100, seconds=25.0)
    records.add_argument("folder", type=Path, metavar="DATA", help="with billboard and its charts")
    records.add_argument("--split", default="train", help="of Billboard (default: %(default)s)")
    free = sources.add_parser("free", help="chords that are held for random lengths, with no beat")
    free.set_defaults(plan=_plan_free, count=100, seconds=15.0)
    for source in (sheets, takes):
        source.add_argument("folder", type=Path, metavar="FOLDER")
    for source in (combo, sheets, takes, records):
        source.add_argument(
            "--samples", type=Path, metavar="DIR", help="recorded notes, in guitar/ and voice/"
        )
    for source in (solo, charts, midi, combo, sheets, takes, records, free):
        _add_common_arguments(source)
    return parser


def _add_common_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the corpus to make")
    add(
        "--count",
        type=at_least(1),
        metavar="N",
        help="how many files (default: 100, or all of FOLDER)",
    )
    add("--seconds", type=at_least(1), help="about how long each is (default: 25 to 50, or whole)")
    add("--seed", type=at_least(0), default=0, help="the same seed gives the same corpus")
    add("--dry", action="store_true", help="no room, noise, equaliser or lossy coding")
    add(
        "--soundfonts",
        nargs="+",
        default=TRAINING_SOUNDFONTS,
        metavar="NAME",
        help=f"files, or any of {', '.join(SOUNDFONTS)} (default: fluid and csound)",
    )


def _playable_chord(label: str) -> Chord:
    with suppress(ValueError):
        if (chord := Chord.parse(label)).bass in chord.intervals:
            return chord
    raise argparse.ArgumentTypeError(f"{label!r} is not a Harte chord over one of its own notes")


def _plan_solo(arguments: argparse.Namespace) -> Plan:
    plan: Plan = {}
    instruments = arguments.instruments or [None]
    for index in range(arguments.count):
        isolated = arguments.isolated or index % 2 == 0
        make: Callable[..., Piece] = every_quality_piece
        if not arguments.every_quality:
            make = partial(
                solo_piece, seconds=arguments.seconds, isolated=isolated, chords=arguments.chords
            )
        plan[f"solo-{index:04}"] = partial(make, instrument=instruments[index % len(instruments)])
    return plan


def _plan_charts(arguments: argparse.Namespace) -> Plan:
    def make(rng: np.random.Generator) -> Piece:
        tune = plain_tune(_bars_in(arguments.seconds), rng)
        return band_piece([tune], arguments.seconds, rng, textures=["band"])

    return {f"chart-{index:04}": make for index in range(arguments.count)}


def _plan_midi(arguments: argparse.Namespace) -> Plan:
    def make(midi: Path, labels: Path, rng: np.random.Generator) -> Piece:
        if arguments.as_written:
            return song_as_written(midi, labels, arguments.seconds)
        return song_rearranged(midi, labels, arguments.seconds, rng)

    if arguments.output.resolve() == arguments.folder.resolve():
        raise UsageError(f"{arguments.output}: the corpus would overwrite the MIDI files' labels")
    songs = annotated_files(arguments.folder, {".mid", ".midi"}, "MIDI")
    return {
        midi.relative_to(arguments.folder).with_suffix("").as_posix(): partial(make, midi, labels)
        for midi, labels in _chosen(songs, arguments)
    }


def _plan_combo(arguments: argparse.Namespace) -> Plan:
    samplers = load_samplers(arguments.samples)

    def make(rng: np.random.Generator) -> Piece:
        tunes = [colourful_tune(_bars_in(arguments.seconds), rng)]
        return band_piece(
            tunes, arguments.seconds, rng, textures=arguments.styles, samplers=samplers
        )

    return {f"combo-{index:04}": make for index in range(arguments.count)}


def _plan_sheets(arguments: argparse.Namespace) -> Plan:
    samplers = load_samplers(arguments.samples)

    def make(sheet: Path, rng: np.random.Generator) -> Piece:
        return band_piece([read_tune(sheet, rng)], arguments.seconds, rng, samplers=samplers)

    sheets = _files(arguments.folder, "*.mxl")
    return {sheet.stem: partial(make, sheet) for sheet in _chosen(sheets, arguments)}


def _plan_takes(arguments: argparse.Namespace) -> Plan:
    if arguments.output.resolve() == arguments.folder.resolve():
        raise UsageError(f"{arguments.output}: the corpus would overwrite the takes' labels")
    samplers, players = load_samplers(arguments.samples), arguments.players or [""]
    takes = [take for player in players for take in _files(arguments.folder, f"{player}*.notes")]
    return {
        take.stem: partial(take_piece, take, arguments.seconds, samplers)
        for take in _chosen(takes, arguments)
    }


def _plan_records(arguments: argparse.Namespace) -> Plan:
    samplers = load_samplers(arguments.samples)
    tunes = [
        record_tune(arguments.folder / f"billboard-charts/{song.name}.txt", song.chords)
        for song in load_corpus(arguments.folder / "billboard", arguments.split, labels_only=True)
    ]
    if not (tunes := [tune for tune in tunes if tune.bars]):
        raise UsageError(f"{arguments.folder}: no record in it has a bar of chords")
    make = partial(band_piece, tunes, arguments.seconds, textures=["band"], samplers=samplers)
    return {f"record-{index:04}": make for index in range(arguments.count)}


def _plan_free(arguments: argparse.Namespace) -> Plan:
    make = partial(free_piece, seconds=arguments.seconds)
    return {f"free-{index:04}": make for index in range(arguments.count)}


def _bars_in(seconds: float) -> int:
    return max(round(seconds / 2), 2)


def _files(folder: Path, pattern: str) -> list[Path]:
    if not (files := sorted(folder.glob(pattern))):
        raise UsageError(f"{folder}: no {pattern} file in it")
    return files


def _chosen(items: Sequence[Item], arguments: argparse.Namespace) -> list[Item]:
    order = np.random.default_rng(arguments.seed).permutation(len(items))
    return [items[index] for index in sorted(order[: arguments.count])]


def render(argv: Sequence[str] | None) -> None:
    """Make the corpus that a command line describes."""
    with TemporaryDirectory() as scratch:
        _render(build_parser().parse_args(argv), Path(scratch))


def _render(arguments: argparse.Namespace, scratch: Path) -> None:
    plan = arguments.plan(arguments)
    soundfonts = [find_soundfont(name) for name in arguments.soundfonts]
    playable = {soundfont: unpacked(soundfont, scratch) for soundfont in soundfonts}
    dry = arguments.dry or getattr(arguments, "as_written", False)
    recipes = []
    for name, make in progress(plan.items(), "rendering", unit="file"):
        rng = np.random.default_rng([arguments.seed, *name.encode(errors="replace")])
        piece, soundfont = make(rng), pick(rng, soundfonts)
        save(piece, record(piece, playable[soundfont], rng, dry=dry), arguments.output / name)
        facts = {"name": name, "seed": arguments.seed, "soundfont": soundfont.name}
        recipes.append(json.dumps({**facts, "cents": piece.cents, **piece.recipe}) + "\n")
    write_whole(arguments.output / "recipes.jsonl", "".join(recipes).encode())


def main(argv: Sequence[str] | None = None) -> int:
    try:
        render(argv)
    except ChordPluginsError as error:
        print(f"chordplugins: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
