"""Synthesise the piece that ``make demo`` analyses: ``python -m tools.demo_piece FILE``."""

import sys
from pathlib import Path

import soundfile

from chordplugins.audio.synth import play_chords

CHORDS = ("C:maj", "G:maj/3", "A:min7", "F:maj", "D:min7", "G:7", "C:maj")
RATE = 44100


def write_piece(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, play_chords(CHORDS, rate=RATE), RATE)


if __name__ == "__main__":
    write_piece(Path(sys.argv[1]))
    print("Played:", *CHORDS)
