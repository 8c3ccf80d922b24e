"""``chordplugins analyse``: find the chords of audio files or folders, and write them."""

import argparse
import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from chordplugins._support.standard_input import STANDARD_INPUT
from chordplugins.batch.delivery import Destination, StandardOutput
from chordplugins.batch.jobs import Outcome, Recipe
from chordplugins.batch.runner import analyse_files, deliver
from chordplugins.batch.sources import Source, find_sources
from chordplugins.cli.arguments import (
    JoinPaths,
    add_downbeat_argument,
    add_instrument_argument,
    files_or_standard_input,
    one_file,
)
from chordplugins.cli.batch_report import Report
from chordplugins.cli.lyrics_arguments import add_lyrics_arguments, lyrics_for, require_lyrics
from chordplugins.cli.messages import complain
from chordplugins.cli.method_arguments import add_method_arguments, chosen_methods, recipe_for
from chordplugins.cli.output_checks import refuse_audio_name, warn_of_unused
from chordplugins.errors import UsageError
from chordplugins.formats import DEFAULT_FORMAT, FORMATS, Options, find_format


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "audio",
        nargs="+",
        action=JoinPaths,
        type=files_or_standard_input,
        metavar="AUDIO",
        help="files, folders to walk, or - for standard input",
    )
    add_method_arguments(parser, several=True)
    add("--beats", type=one_file, metavar="FILE", help="your own beats for one recording")
    add_downbeat_argument(parser)
    add(
        "-o",
        "--output",
        metavar="FILE|DIR",
        help="a file, whose suffix gives the format, or a folder that exists or ends in /; "
        "without it, the chords are printed",
    )
    add(
        "-f",
        "--format",
        action="append",
        default=[],
        help=f"{', '.join(FORMATS)}; can be repeated (default in a folder: {DEFAULT_FORMAT})",
    )

    shown = parser.add_argument_group("what the formats show")
    add = shown.add_argument
    add(
        "--include",
        action="append",
        default=[],
        metavar="OUTPUT",
        help="also write an output such as chroma, basschroma or subchords to jams, svl and sv; "
        "can be repeated",
    )
    add("--title", default="", help="by default, that in the file's tags, or else its name")
    add("--artist", default="", help="by default, that in the file's tags")
    add("--transpose", type=int, default=0, metavar="N", help="move a chart by N semitones")
    add("--capo", type=int, default=0, metavar="N", help="write a chart for a capo at fret N")
    add("--unfold", action="store_true", help="write every bar of a chart, without repeats")
    add("--reference", type=one_file, metavar="FILE", help="an annotation to draw under the chords")
    add_instrument_argument(shown)
    add_lyrics_arguments(parser)

    add = parser.add_argument_group("many files").add_argument
    add("-j", "--jobs", type=_count, default=1, metavar="N", help="files at a time (default: 1)")
    add(
        "--force",
        action="store_true",
        help="redo results that are up to date, and replace edited or unknown files",
    )
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster of this scheduler")


def run(arguments: argparse.Namespace) -> int:
    if arguments.output == "-":
        arguments.output = None
    recipe = _recipe(arguments)
    plugins = recipe.plugins()
    warn_of_unused(recipe.options, recipe.formats)
    # A cluster's workers have current folders of their own.
    inputs = [
        path.absolute() if arguments.scheduler and path != STANDARD_INPUT else path
        for path in arguments.audio
    ]
    if STANDARD_INPUT in inputs and "sv" in recipe.formats:
        raise UsageError("a .sv session needs the recording as a file, not on standard input")
    sources, errors = find_sources(inputs)
    if arguments.beats and len(sources) > 1:
        raise UsageError(f"{arguments.beats}: beats belong to one recording, not {len(sources)}")
    for option in ("title", "downbeat", "lyrics"):
        if getattr(arguments, option) and len(sources) > 1:
            raise UsageError(f"--{option} belongs to one recording, not {len(sources)}")
    is_batch = [source.path for source in sources] != inputs[:1] or bool(errors)
    destination = _destination(arguments, recipe, sources, is_batch)
    due = [s.path for s in sources if arguments.force or not destination.is_up_to_date(s.path)]

    if recipe.lyrics and due:
        recipe.lyrics.prepare(complain)

    report = Report()
    for path, error in errors.items():
        report.add(path, Outcome(error=error))
    outcomes = analyse_files(
        recipe, plugins, due, destination.ordered, arguments.jobs, arguments.scheduler
    )
    with closing(outcomes), report.progress(len(due)):
        for source, outcome in outcomes:
            with report.aside():
                report.add(source, deliver(destination, source, outcome))
    if sources and (is_batch or not due):
        report.summarise(skipped=len(sources) - len(due))
    return 1 if report.failed else 0


def _recipe(arguments: argparse.Namespace) -> Recipe:
    plugins, formats = chosen_methods(arguments), _formats(arguments)
    if len(plugins) > 1:
        for name in formats or ("lab",):
            FORMATS[name].require_several_methods()
    reference = None
    if arguments.reference:
        from chordplugins.formats import read_chords

        reference = read_chords(arguments.reference)
    options = Options(
        include=tuple(name for names in arguments.include for name in names.split(",")),
        transpose=arguments.transpose,
        capo=arguments.capo,
        unfold=arguments.unfold,
        title=arguments.title,
        artist=arguments.artist,
        reference=reference,
        instrument=arguments.instrument,
    )
    require_lyrics(arguments, formats)
    recipe = recipe_for(plugins, formats, options, arguments)
    recipe = replace(recipe, lyrics=lyrics_for(arguments, formats))
    return _with_absolute_models(recipe) if arguments.scheduler else recipe


def _with_absolute_models(recipe: Recipe) -> Recipe:
    models = {name: str(path.absolute()) for name, path in recipe.model_files().items()}
    others = tuple(map(_with_absolute_models, recipe.others))
    return replace(recipe, settings=recipe.settings | models, others=others)


def _formats(arguments: argparse.Namespace) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(find_format(name).name for name in arguments.format))
    if _is_folder(arguments.output):
        return formats or (DEFAULT_FORMAT,)
    if len(formats) > 1:
        raise UsageError("several formats need a folder: -o DIR/")
    if formats or arguments.output is None:
        return formats
    try:
        return (find_format(Path(arguments.output).suffix).name,)
    except UsageError:
        raise UsageError(
            f"{arguments.output}: end it with / for a folder, or with the suffix of a format: "
            + ", ".join(FORMATS)
        ) from None


def _destination(
    arguments: argparse.Namespace, recipe: Recipe, sources: Sequence[Source], is_batch: bool
) -> Destination:
    if arguments.output is None:
        return StandardOutput(headings=is_batch)

    from chordplugins.batch.destinations import OneFile, Tree

    output = Path(arguments.output)
    inputs = [source.path for source in sources]
    inputs += [path for each in recipe.each_method for path in each.model_files().values()]
    inputs += filter(None, [arguments.reference, arguments.beats, arguments.lyrics])
    if _is_folder(arguments.output):
        return Tree(output, sources, recipe, inputs, arguments.force)
    if len(sources) > 1:
        raise UsageError(f"{output}: {len(sources)} files need a folder: -o DIR/")
    destination = OneFile(output, recipe, inputs, arguments.force)
    refuse_audio_name(output)
    return destination


def _is_folder(output: str | None) -> bool:
    return output is not None and (output.endswith(("/", os.sep)) or Path(output).is_dir())


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
