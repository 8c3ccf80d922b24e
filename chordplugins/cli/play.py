"""``chordplugins play``: make a web page to play along with a recording, and open it."""

import argparse
import os
import webbrowser
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

from chordplugins._support.atomic import refuse_overwriting, write_whole
from chordplugins.batch.protection import Protection, holds, numbered
from chordplugins.cli.arguments import add_downbeat_argument, one_file
from chordplugins.cli.lyrics_arguments import add_lyrics_arguments, given_lyrics
from chordplugins.cli.messages import complain
from chordplugins.cli.method_arguments import add_method_arguments, chosen_method, recipe_for
from chordplugins.cli.progress_bar import showing_activity
from chordplugins.errors import UsageError, WriteError
from chordplugins.formats import Options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", type=one_file, metavar="AUDIO")
    add_method_arguments(parser)
    add("--beats", type=one_file, metavar="FILE", help="your own beats")
    add_downbeat_argument(parser)
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE.html",
        help="where to keep the page (default: the current folder, under the recording's name)",
    )
    add("--title", default="", help="by default, that in the file's tags, or else its name")
    add("--artist", default="", help="by default, that in the file's tags")
    add("--transpose", type=int, default=0, metavar="N", help="open it moved by N semitones")
    add("--capo", type=int, default=0, metavar="N", help="open it with a capo at fret N")
    add_lyrics_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    audio, page = arguments.audio, arguments.output
    if str(audio) == "-" or audio.is_fifo():
        raise UsageError(f"{audio}: the page needs the recording as a file, not a pipe")
    if page and page.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"{page}: end it with .html, or a browser will not show it")
    refuse_overwriting(
        filter(None, [page]), filter(None, [audio, arguments.beats, arguments.lyrics])
    )
    content = _make_page(arguments)
    if page:
        Protection().write(page, content, audio, "play")
    else:
        page = _keep(content, audio.stem)
    print(page, flush=True)
    if not webbrowser.open(page.resolve().as_uri()):
        complain(f"warning: found no browser to start; open {page} in one")
    return 0


def _make_page(arguments: argparse.Namespace) -> bytes:
    options = Options(
        title=arguments.title,
        artist=arguments.artist,
        transpose=arguments.transpose,
        capo=arguments.capo,
    )
    recipe = recipe_for([chosen_method(arguments)], ["html"], options, arguments)
    if lyrics := given_lyrics(arguments, arguments.audio):
        lyrics.prepare(complain)
        recipe = replace(recipe, lyrics=lyrics)
    with showing_activity():
        (page,) = recipe.render(recipe.analyse(recipe.plugins(), arguments.audio))
    return page


def _keep(content: bytes, stem: str) -> Path:
    """Here if possible, since a sandboxed browser cannot see temporary or hidden folders."""
    try:
        return _write_without_replacing(content, Path(), stem)
    except WriteError:
        return _write_without_replacing(content, Path(mkdtemp(prefix="chordplugins-")), stem)


def _write_without_replacing(content: bytes, folder: Path, stem: str) -> Path:
    """To the first of ``song.html``, ``song-2.html``... that is free or already holds it."""
    names = numbered(folder / f"{stem}.html")
    path = next(name for name in names if not os.path.lexists(name) or holds(name, content))
    if not path.exists():
        write_whole(path, content)
    return path
