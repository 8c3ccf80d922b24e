"""Running the external programs that rendering needs, such as fluidsynth."""

import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from chordplugins.errors import ChordPluginsError, MissingToolError
from chordplugins.training.render.midi_events import write_events
from chordplugins.training.render.piece import Piece

RENDER_RATE = 22050


def run_tool(program: str, *arguments: str | Path, folder: str | None = None) -> str:
    """What ``program`` prints. It comes from the Debian package of the same name."""
    if shutil.which(program) is None:
        raise MissingToolError(f"rendering needs {program}: sudo apt install {program}")
    done = subprocess.run(
        [program, *arguments],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        raise ChordPluginsError(
            f"{program} failed: {' '.join((done.stderr or done.stdout).split())}"
        )
    return done.stdout


def synthesise(piece: Piece, soundfont: Path) -> np.ndarray:
    """The events of ``piece`` as dry mono audio at `RENDER_RATE`."""
    with TemporaryDirectory() as folder:
        write_events(piece.events, piece.duration, Path(folder, "in.mid"))
        run_tool(
            "fluidsynth",
            *("-niq", "-R0", "-C0", f"-r{RENDER_RATE}", "-z4096", "-Traw", "-Ofloat", "-Fout.raw"),
            *("-o", "synth.dynamic-sample-loading=1", "-o", "synth.lock-memory=0"),
            # Without this, a soundfont that cannot be loaded is silently replaced.
            *("-o", "synth.default-soundfont=none"),
            *(soundfont, "in.mid"),
            folder=folder,
        )
        stereo = np.fromfile(Path(folder, "out.raw"), np.float32)
    length = round(piece.duration * RENDER_RATE)
    mono = (stereo[0::2] + stereo[1::2])[:length]
    return np.pad(mono, (0, length - len(mono)))
