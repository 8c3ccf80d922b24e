"""``chordplugins view``: open a recording and its chords in Sonic Visualiser."""

import argparse
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

from chordplugins.analysis import Analysis
from chordplugins.api import analyse
from chordplugins.audio.playable import opens_in_sonic_visualiser
from chordplugins.cli.analyse import add_method_arguments
from chordplugins.cli.arguments import (
    one_file,
)
from chordplugins.cli.messages import complain
from chordplugins.cli.progress_bar import showing_activity
from chordplugins.errors import ChordPluginsError, MissingToolError, UsageError
from chordplugins.formats import FORMATS, Options, read_chords, save
from chordplugins.registry import find_method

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
    add_method_arguments(parser)
    add("--beats", type=one_file, metavar="FILE", help="your own beats")
    add("--reference", type=one_file, metavar="FILE", help="an annotation to show under the chords")


def run(arguments: argparse.Namespace) -> int:
    plugin = find_method(arguments.method)(**{"notation": "leadsheet", **dict(arguments.parameter)})
    program = _find_program()
    if str(arguments.audio) == "-" or arguments.audio.is_fifo():
        raise UsageError(f"{arguments.audio}: Sonic Visualiser needs a file, not a pipe")
    reference = read_chords(arguments.reference) if arguments.reference else None
    options = Options(include=("chroma",), reference=reference)
    shown = {*options.include, *FORMATS["sv"].outputs}
    with showing_activity():
        analysis = analyse(
            arguments.audio,
            method=plugin.identifier,
            outputs=[output.identifier for output in plugin.outputs if output.identifier in shown],
            beats=arguments.beats,
            **plugin.settings,
        )
    _show(program, analysis, arguments.audio, options)
    return 0


def _show(program: str, analysis: Analysis, audio: Path, options: Options) -> None:
    """Wait until the window is closed. The session's folder goes, unless the user saved to it."""
    folder = Path(mkdtemp(prefix="chordplugins-"))
    written = None
    try:
        session = folder / f"{audio.stem}.sv"
        save(_playable(analysis, audio, folder), session, options=options)
        written = _stamps(folder)
        quiet = subprocess.DEVNULL
        status = subprocess.call([program, session], stdin=quiet, stdout=quiet, stderr=quiet)
    finally:
        if written in (None, _stamps(folder)):
            shutil.rmtree(folder)
        else:
            complain(f"what you saved is in {folder}; move it somewhere lasting")
    if status:
        raise ChordPluginsError(f"{program} stopped with status {status}; start it to see why")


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


def _stamps(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.iterdir()}
