"""``chordplugins edit``: correct a song's chart in a browser, and save it as JAMS."""

import argparse
import webbrowser
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from threading import Thread
from typing import TYPE_CHECKING

from chordplugins._support.atomic import refuse_overwriting, write_whole
from chordplugins.analysis import Analysis
from chordplugins.api import analyse
from chordplugins.batch.protection import keep_copy
from chordplugins.cli.arguments import one_file
from chordplugins.cli.lyrics_arguments import add_lyrics_arguments, given_lyrics
from chordplugins.cli.messages import complain
from chordplugins.cli.method_arguments import add_method_arguments, chosen_method
from chordplugins.cli.progress_bar import showing_activity
from chordplugins.errors import UsageError
from chordplugins.formats import Options
from chordplugins.formats.reading import ANNOTATION_SUFFIXES

if TYPE_CHECKING:
    from chordplugins.editing.server.desk import Desk

_PORTS = range(65536)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", type=one_file, metavar="SONG", help="a recording, or an annotation of one")
    add_method_arguments(parser)
    add("--beats", type=one_file, metavar="FILE", help="your own beats")
    add(
        "--audio",
        type=one_file,
        metavar="FILE",
        help="an annotation's recording (default: the one of the same stem)",
    )
    add("--annotator", metavar="NAME|N", help="which of an annotation's sets of chords")
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE.jams",
        help="where to keep the corrections (default: beside SONG, under its name)",
    )
    add("--transpose", type=int, default=0, metavar="N", help="open it moved by N semitones")
    add("--capo", type=int, default=0, metavar="N", help="open it with a capo at fret N")
    add("--port", type=int, metavar="N", help="the port on 127.0.0.1; 0 takes any that is free")
    add("--no-browser", action="store_true", help="only print the address")
    add_lyrics_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from chordplugins.editing.server.serving import listen_on, serve

    _check(arguments)
    with listen_on(arguments.port) as listener:
        with showing_activity():
            desk = _open(arguments)
        _add_lyrics(desk, arguments)
        serve(desk, listener, partial(_announce, desk, not arguments.no_browser))
    return _finish(desk)


def _check(arguments: argparse.Namespace) -> None:
    song, output = arguments.input, arguments.output
    if str(song) == "-" or song.is_fifo():
        raise UsageError(f"{song}: the editor needs a file, not a pipe")
    if arguments.port is not None and arguments.port not in _PORTS:
        raise UsageError(f"the port cannot be {arguments.port}; allowed: 0 to {_PORTS[-1]}")
    if output and output.suffix.lower() != ".jams":
        raise UsageError(f"{output}: corrections are kept as JAMS, so end it with .jams")
    refuse_overwriting(filter(None, [output]), filter(None, [arguments.audio, arguments.beats]))
    if _is_annotation(song) and (arguments.named_methods or arguments.parameter):
        raise UsageError(f"{song}: -m and -p are for a recording, and this is an annotation")
    if not _is_annotation(song) and (arguments.audio or arguments.annotator):
        raise UsageError(f"{song}: --audio and --annotator are for an annotation")


def _is_annotation(path: Path) -> bool:
    return path.suffix.lower() in (*ANNOTATION_SUFFIXES, ".json", ".bak")


def _open(arguments: argparse.Namespace) -> "Desk":
    from chordplugins.editing.server import opening
    from chordplugins.editing.server.desk import Desk

    options = Options(transpose=arguments.transpose, capo=arguments.capo)
    if _is_annotation(arguments.input):
        details = arguments.output, arguments.audio, arguments.annotator, arguments.beats
        return Desk(*opening.open_annotation(arguments.input, *details), options)
    is_asked_for = bool(arguments.named_methods or arguments.parameter or arguments.beats)
    heard = _analyse(arguments, opening.OUTPUTS)
    return Desk(*opening.open_recording(heard, arguments.output, is_asked_for), options)


def _add_lyrics(desk: "Desk", arguments: argparse.Namespace) -> None:
    """Words that were timed before are not timed again, and ``--lyrics`` can be undone."""
    from chordplugins.editing.history import History
    from chordplugins.editing.lyrics_corrections import as_text, with_times_of
    from chordplugins.lyrics.whisper.store import has_extra

    song, saved = desk.analysis, desk.analysis.lyrics
    is_by_hand = "lyrics" in song.corrections
    given = given_lyrics(arguments, None if saved or is_by_hand else song.source)
    if given is None:
        return
    lyrics = given.lyrics
    if saved and is_by_hand and saved.is_timed and as_text(saved) == as_text(lyrics):
        complain(f"{desk.file.path} has these words; going on from the times that you gave them")
        return
    if saved and not lyrics.is_timed and (is_by_hand or not arguments.lyrics_model):
        lyrics = with_times_of(saved, lyrics)
    if given.lyrics.is_timed or (not lyrics.is_timed and song.source and has_extra()):
        given.prepare(complain)
        with showing_activity():
            lyrics = given.timed(song.source, song.duration)
    elif not lyrics.is_timed:
        complain(f"{given.name}: these words have no times; tap them in while the song plays")
    if arguments.lyrics:
        if is_by_hand and saved:
            copy = keep_copy(desk.file.path, desk.file.render(song))
            complain(f"your earlier words are kept in {copy}")
        desk.history = desk.history.after(song.with_lyrics(lyrics), f"the words of {given.name}")
        desk.save()
    else:
        desk.history = History(song.with_lyrics(lyrics))


def _analyse(arguments: argparse.Namespace, wanted: tuple[str, ...]) -> Analysis:
    plugin = chosen_method(arguments)
    return analyse(
        arguments.input,
        method=plugin.identifier,
        outputs=[output.identifier for output in plugin.outputs if output.identifier in wanted],
        beats=arguments.beats,
        **plugin.settings,
    )


def _announce(desk: "Desk", opens_browser: bool, address: str) -> None:
    print(address, flush=True)
    complain(f"every edit is saved in {desk.file.path}; Ctrl+C stops the editor")
    if opens_browser:
        # Some browsers return only when they are closed.
        Thread(target=_open_browser, args=(address,), daemon=True).start()


def _open_browser(address: str) -> None:
    if not webbrowser.open(address):
        complain("warning: found no browser to start; open the address in one")


def _finish(desk: "Desk") -> int:
    """Edits that their own file could not take go to a temporary folder."""
    desk.look_at_file()
    if not desk.unsaved:
        return 0
    complain(desk.unsaved)
    rescue = Path(mkdtemp(prefix="chordplugins-"), desk.file.path.name)
    write_whole(rescue, desk.file.render(desk.analysis))
    complain(f"your corrections are in {rescue}")
    return 1
