"""How well, and how fast, plain words are timed.

python -m benchmarks.lyrics FOLDER [--model NAME] [--language CODE]

FOLDER has recordings, and beside each a CSV of ``start_time,end_time,lyrics_line``, as
JamendoLyrics gives them. Only the words are given to the product. A line that it cannot place
counts at its estimated time. The time covers loading the model, decoding the audio and aligning.
"""

import argparse
import csv
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chordplugins.audio import read_file
from chordplugins.audio.files import find_recording_beside
from chordplugins.batch.lyrics_source import LyricsSource
from chordplugins.cli.messages import complain
from chordplugins.lyrics.loading import parse_lyrics
from chordplugins.lyrics.pacing import pace
from chordplugins.lyrics.whisper.store import DEFAULT_MODEL, load_whisper

_COLUMNS = "{:<28}{:>6}{:>11}{:>11}{:>12}{:>9}{:>9}{:>9}"


class Result(NamedTuple):
    errors: np.ndarray
    not_placed: int
    duration: float
    seconds: float
    cpu_seconds: float


def measure(table: Path, recording: Path, model: str, language: str | None) -> Result:
    with table.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    words = parse_lyrics("\n".join(row["lyrics_line"] for row in rows), table.name)
    duration = read_file(recording, keep_samples=False).duration
    began, cpu_began = time.perf_counter(), time.process_time()
    lyrics = LyricsSource(words, table.name, model, language).timed(recording, duration)
    times = time.perf_counter() - began, time.process_time() - cpu_began
    pairs = zip(pace(lyrics, duration), rows, strict=True)
    errors = np.array([abs(line.start - float(row["start_time"])) for line, row in pairs])
    return Result(errors, sum(not line.is_placed for line in lyrics.lines), duration, *times)


def show(name: str, results: list[Result]) -> None:
    errors = np.concatenate([result.errors for result in results])
    not_placed, *times = np.sum([result[1:] for result in results], axis=0)
    scores = f"{np.mean(errors <= 1):.1%}", f"{np.median(errors):.2f} s", f"{not_placed:.0f}"
    seconds = (f"{each:.0f} s" for each in times)
    print(_COLUMNS.format(name[:27], len(errors), *scores, *seconds), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--model", default=DEFAULT_MODEL)
    parser.add_argument("--language", help="by default, the model finds it")
    arguments = parser.parse_args()
    tables = sorted(arguments.folder.glob("*.csv"))
    songs = [(table, audio) for table in tables if (audio := find_recording_beside(table))]
    if not songs:
        parser.error(f"{arguments.folder} has no CSV with a recording beside it")
    load_whisper(arguments.model, complain)  # the first download is not timed
    headings = ("lines", "within 1 s", "median", "not placed", "length", "time", "CPU")
    print(_COLUMNS.format("", *headings))
    results = []
    for table, recording in songs:
        results.append(measure(table, recording, arguments.model, arguments.language))
        show(table.stem, results[-1:])
    show("all", results)


if __name__ == "__main__":
    main()
