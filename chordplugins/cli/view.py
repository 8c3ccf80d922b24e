"""``chordplugins view``: open a recording and its chords in Sonic Visualiser."""

import argparse
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

from chordplugins._support.atomic import write_whole
from chordplugins.analysis import Analysis
from chordplugins.audio.playable import opens_in_sonic_visualiser
from chordplugins.batch.jobs import Recipe
from chordplugins.batch.protection import holds, numbered
from chordplugins.cli.arguments import add_downbeat_argument, one_file
from chordplugins.cli.messages import complain
from chordplugins.cli.method_arguments import add_method_arguments, chosen_methods, recipe_for
from chordplugins.cli.progress_bar import showing_activity
from chordplugins.errors import ChordPluginsError, MissingToolError, UsageError, WriteError
from chordplugins.formats import Options, read_chords
from chordplugins.results import Result

_PROGRAMS = (
    "sonic-visualiser",
    "/Applications/Sonic Visualiser.app/Contents/MacOS/Sonic Visualiser",
    r"C:\Program Files\Sonic Visualiser\Sonic Visualiser.exe",
)
_SCREEN_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_INSTEAD = "`chordplugins analyse AUDIO -o song.png` draws a picture without it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", type=one_file, metavar="AUDIO")
    add_method_arguments(parser, several=True)
    add("--beats", type=one_file, metavar="FILE", help="your own beats")
    add_downbeat_argument(parser)
    add("--reference", type=one_file, metavar="FILE", help="an annotation to show under the chords")


def run(arguments: argparse.Namespace) -> int:
    plugins, audio = chosen_methods(arguments, notation="leadsheet"), arguments.audio
    program = _find_program()
    if str(audio) == "-" or audio.is_fifo():
        raise UsageError(f"{audio}: Sonic Visualiser needs a file, not a pipe")
    reference = read_chords(arguments.reference) if arguments.reference else None
    options = Options(include=("chroma",), reference=reference)
    recipe = recipe_for(plugins, ["sv"], options, arguments)
    with showing_activity():
        first, *others = recipe.analyse(recipe.plugins(), audio)
    # One chromagram is enough, and leaves the room to the chords.
    others = [replace(other, outputs=_without_chroma(other)) for other in others]
    _show(program, recipe, [first, *others], audio)
    return 0


def _without_chroma(analysis: Analysis) -> dict[str, Result]:
    return {name: result for name, result in analysis.outputs.items() if name != "chroma"}


def _show(program: str, recipe: Recipe, analyses: list[Analysis], audio: Path) -> None:
    """Wait until the window is closed. What we wrote for it goes, unless the user saved to it."""
    spare = Path(mkdtemp(prefix="chordplugins-"))
    is_spare_needed = False
    try:
        first = _playable(analyses[0], audio, spare)
        (content,) = recipe.render([first, *analyses[1:]])
        session = _write_session(content, audio, spare)
        try:
            quiet = subprocess.DEVNULL
            status = subprocess.call([program, session], stdin=quiet, stdout=quiet, stderr=quiet)
        finally:
            if holds(session, content):
                session.unlink()
            elif session.exists() and session.parent != spare:
                complain(f"what you saved is in {session}")
            is_spare_needed = session.exists() and first.source != audio
            is_spare_needed |= bool(set(spare.iterdir()) - {first.source})
    finally:
        if is_spare_needed:
            complain(f"what you saved is in, or needs, {spare}; move it somewhere lasting")
        else:
            shutil.rmtree(spare)
    if status:
        raise ChordPluginsError(f"{program} stopped with status {status}; start it to see why")


def _write_session(content: bytes, audio: Path, spare: Path) -> Path:
    """Beside the recording if possible, since Sonic Visualiser exports to the session's folder."""
    session = next(
        path for path in numbered(audio.absolute().with_suffix(".sv")) if not os.path.lexists(path)
    )
    try:
        write_whole(session, content)
    except WriteError:
        session = spare / session.name
        write_whole(session, content)
    return session


def _find_program() -> str:
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    if program is None:
        raise MissingToolError(
            "Sonic Visualiser is not installed: get it from https://www.sonicvisualiser.org/ or "
            f"with `sudo apt install sonic-visualiser`; {_INSTEAD}"
        )
    if sys.platform == "linux" and not any(map(os.environ.get, _SCREEN_VARIABLES)):
        raise MissingToolError(f"Sonic Visualiser needs a screen, and there is none; {_INSTEAD}")
    return program


def _playable(analysis: Analysis, audio: Path, folder: Path) -> Analysis:
    """``analysis``, with a copy of the audio in ``folder`` if Sonic Visualiser needs one."""
    if opens_in_sonic_visualiser(audio):
        return analysis

    from chordplugins.audio.copy import write_flac_copy

    copy = folder / f"{audio.stem}.flac"
    write_flac_copy(audio, copy)
    return replace(analysis, source=copy)
