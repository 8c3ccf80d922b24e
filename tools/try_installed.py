"""Use an installed wheel as its users do: decode files, analyse one, and run a batch.

Run it as a script, ``python tools/try_installed.py``, so that the checkout is not importable.
"""

import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

import av
import soundfile

import chordplugins
from chordplugins.audio.synth import play_chords
from chordplugins.formats import read_chords

PLAYED = ["C:maj", "A:min", "F:maj", "G:maj"]
RATE = 44100


def write_recordings(folder: Path) -> list[Path]:
    """One for each decoder, with a space and an accent in its name."""
    samples = play_chords(PLAYED, rate=RATE)
    files = [folder / f"café {suffix}.{suffix}" for suffix in ("wav", "flac", "mp3", "m4a")]
    for file in files[:-1]:
        soundfile.write(file, samples, RATE)
    with av.open(str(files[-1]), "w") as container:
        stream = container.add_stream("aac", rate=RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(samples[None].astype("f4"), "fltp", "mono")
        frame.sample_rate = RATE
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return files


def run(folder: Path, *words: str) -> None:
    command = shutil.which("chordplugins", path=sysconfig.get_path("scripts"))
    subprocess.run([str(command), *words], cwd=folder, check=True)


def check_chords(result: Path) -> None:
    heard = [label for label in read_chords(result).labels if label != "N"]
    if heard != PLAYED:
        raise SystemExit(f"{result.name}: heard {heard}, not {PLAYED}")


def main() -> None:
    if not Path(chordplugins.__file__).is_relative_to(sysconfig.get_path("platlib")):
        raise SystemExit(f"{chordplugins.__file__} is not from an installed wheel")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "music").mkdir()
        files = write_recordings(folder / "music")
        run(folder, "analyse", str(files[0]), "-o", "one.lab")
        check_chords(folder / "one.lab")
        run(folder, "analyse", "music", "-j", "2", "-o", "batch/")
        for file in files:
            check_chords(folder / "batch" / f"{file.stem}.jams")
        # No shell expands this pattern, as on Windows.
        run(folder, "analyse", "music/*.mp3", "-f", "lab", "-o", "pattern/")
        check_chords(folder / "pattern" / "café mp3.lab")


if __name__ == "__main__":
    main()
