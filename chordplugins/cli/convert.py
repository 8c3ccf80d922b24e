"""``chordplugins convert``: write annotation files in another format."""

import argparse
import os
from pathlib import Path

from chordplugins._support.atomic import refuse_overwriting
from chordplugins._support.standard_input import STANDARD_INPUT
from chordplugins.analysis import Analysis
from chordplugins.audio.files import find_recording_beside
from chordplugins.batch.delivery import StandardOutput
from chordplugins.batch.protection import Protection
from chordplugins.batch.record import CONVERSION
from chordplugins.cli.arguments import (
    add_downbeat_argument,
    add_instrument_argument,
    one_file,
    one_file_or_standard_input,
)
from chordplugins.cli.lyrics_arguments import add_lyrics_arguments, lyrics_for
from chordplugins.cli.messages import complain
from chordplugins.cli.output_checks import refuse_audio_name, warn_of_unused
from chordplugins.cli.progress_bar import showing_activity
from chordplugins.errors import AnnotationError, ChordPluginsError, UsageError
from chordplugins.evaluation.annotation_files import find_annotations
from chordplugins.formats import DEFAULT_FORMAT, FORMATS, Format, Options, find_format
from chordplugins.formats.catalogue import format_of
from chordplugins.formats.conversion import load_for
from chordplugins.plugin import KEY, NOTATION


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "input",
        type=one_file_or_standard_input,
        metavar="IN",
        help="an annotation file, a folder of them, or - for standard input",
    )
    add(
        "output",
        metavar="OUT",
        help="a file, whose suffix gives the format; a folder that exists or ends in /; "
        "or - to print",
    )
    add(
        "-f",
        "--format",
        help=f"{', '.join(FORMATS)} (default: {DEFAULT_FORMAT} in a folder, lab when printed)",
    )
    add(
        "--annotator",
        metavar="NAME|N",
        help="which of the file's chord annotations, by name or by number from 0 (default: 0)",
    )
    add(
        "--audio",
        type=one_file,
        metavar="FILE",
        help="the recording, for its length and sample rate, or to put in a page; "
        "svl, sv and html look for one of the same stem by themselves",
    )
    add("--notation", default="harte", choices=NOTATION.choices, help=NOTATION.description)
    add("--title", default="", help="by default, the input's own title or its name")
    add("--artist", default="", help="by default, the input's own artist")
    add("--transpose", type=int, default=0, metavar="N", help="move a chart by N semitones")
    add("--capo", type=int, default=0, metavar="N", help="write a chart for a capo at fret N")
    add("--unfold", action="store_true", help="write every bar of a chart, without repeats")
    add(
        "--beats",
        type=one_file,
        metavar="FILE",
        help="beats for the chords: a list of times, or a JAMS file that has beats",
    )
    add_downbeat_argument(parser)
    add("--key", help="the key, such as A:minor, which spells the chords and gives their numerals")
    add_instrument_argument(parser)
    add_lyrics_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    source, output = arguments.input, arguments.output
    if arguments.key is not None:
        key = KEY.check(arguments.key)
        arguments.key = None if key == KEY.default else key
    if output.endswith(("/", os.sep)) or Path(output).is_dir() or source.is_dir():
        return _convert_into_folder(source, Path(output), arguments)
    if output == "-":
        _convert(source, None, find_format(arguments.format or "lab"), arguments)
    else:
        refuse_overwriting([output], filter(None, [source, arguments.beats, arguments.lyrics]))
        refuse_audio_name(Path(output))
        _convert(source, Path(output), format_of(output, arguments.format), arguments)
    return 0


def _convert_into_folder(place: Path, folder: Path, arguments: argparse.Namespace) -> int:
    if place.is_dir() and arguments.audio:
        raise UsageError("--audio belongs to one file; in a folder, audio is found by its stem")
    if place.is_dir() and arguments.beats:
        raise UsageError(f"{arguments.beats}: beats belong to one file, not to a folder")
    for option in ("downbeat", "lyrics"):
        if place.is_dir() and getattr(arguments, option):
            raise UsageError(f"--{option} belongs to one file, not to a folder")
    if str(folder) == "-" or (folder.suffix[1:] in FORMATS and not folder.is_dir()):
        raise UsageError(f"{place}: a folder needs a folder to be written to: OUT/")
    target = find_format(arguments.format or DEFAULT_FORMAT)
    songs = {"stdin": [place]} if place == STANDARD_INPUT else find_annotations(place)
    if not songs:
        raise AnnotationError(f"{place}: holds no annotation files")
    jobs = {folder / f"{song}.{target.name}": files for song, files in songs.items()}
    refuse_overwriting(jobs, [file for files in songs.values() for file in files])
    refuse_overwriting(jobs, filter(None, [arguments.beats, arguments.lyrics]))
    status, protection = 0, Protection()
    for path, (source, *others) in jobs.items():
        if others:
            complain(f"using {source}, not {', '.join(other.name for other in others)}")
        try:
            _convert(source, path, target, arguments, protection)
        except ChordPluginsError as error:
            complain(error)
            status = 1
    return status


def _convert(
    source: Path,
    path: Path | None,
    target: Format,
    arguments: argparse.Namespace,
    protection: Protection | None = None,
) -> None:
    """Print the result if there is no ``path``."""
    asked = Options(
        title=arguments.title,
        artist=arguments.artist,
        transpose=arguments.transpose,
        capo=arguments.capo,
        unfold=arguments.unfold,
        instrument=arguments.instrument,
    )
    analysis, options = load_for(
        target,
        source,
        asked,
        annotator=arguments.annotator,
        audio=arguments.audio,
        notation=arguments.notation,
        beats=arguments.beats,
        key=arguments.key,
        correct=lambda analysis: _corrected(analysis, source, arguments),
    )
    warn_of_unused(asked, [target.name])
    if lyrics := lyrics_for(arguments, [target.name]):
        recording = analysis.source or _recording_of(source, options)
        lyrics.prepare(complain)
        if recording is None and not lyrics.lyrics.is_timed:
            raise UsageError(f"{lyrics.name}: words without times need the recording: --audio FILE")
        with showing_activity():
            analysis = analysis.with_lyrics(lyrics.timed(recording, analysis.duration))
    if path is None:
        StandardOutput(headings=False).deliver(source, [target.render(analysis, options)])
    else:
        refuse_overwriting([path], filter(None, [analysis.source]))
        (protection or Protection()).write(
            path, target.render(analysis, options), source, CONVERSION
        )


def _recording_of(source: Path, options: Options) -> Path | None:
    """The one that the annotation names, or else the one of its own name, in its folder."""
    named = source.parent / Path(options.provenance.get("audio", "")).name
    return named if os.path.isfile(named) else find_recording_beside(source)  # noqa: PTH113 - any text


def _corrected(analysis: Analysis, source: Path, arguments: argparse.Namespace) -> Analysis:
    if not (arguments.downbeat or arguments.key):
        return analysis

    from chordplugins.editing import set_key, start_bar

    try:
        for seconds in sorted(arguments.downbeat):
            analysis = start_bar(analysis, seconds)
        return set_key(analysis, arguments.key) if arguments.key else analysis
    except UsageError as error:
        raise UsageError(f"{source}: {error}") from error
