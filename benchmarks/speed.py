"""Speed and memory beside the peers: ``python -m benchmarks.speed MUSIC``.

It prints the tables of docs/speed.md, and needs a quiet Linux machine with 3 GB of temporary space.
"""

from __future__ import annotations

import argparse
import json
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

from benchmarks import stages
from benchmarks.peers import PEERS, Command, add_cache_argument, chordino_in_simple_host
from benchmarks.timing import (
    Timing,
    medley,
    program,
    python,
    run,
    time_once,
    time_side_by_side,
    write_repeated,
)
from chordplugins.registry import DEFAULT_METHOD, method_names

Row = tuple[str, ...]
TARGETS = ("Case", "Ours", "Compared with", "Result", "Target", "Met")
FLOOR = """
import sys, numpy, soundfile, soxr
for block in soundfile.blocks(sys.argv[1], 1 << 16, dtype="int16"): pass
"""


class Bench:
    """The recordings and the measurements that several cases share."""

    def __init__(self, arguments: argparse.Namespace, folder: Path) -> None:
        self.folder, self.cache = folder, arguments.cache
        self.rounds, self.songs = arguments.rounds, arguments.songs
        self._samples = medley(arguments.music, arguments.seconds)
        self.song = self.recording(1)
        run(self.analyse(self.song))  # fills the caches of bytecode

    def recording(self, times: int) -> Path:
        path = self.folder / f"{times}.wav"
        if not path.exists():
            write_repeated(path, self._samples, times)
            os.sync()  # or the disk would be written to during the timing
        return path

    def analyse(self, audio: Path, *words: str) -> Command:
        return program("analyse", audio, *words, "-o", self.folder / "out.jams")

    def peer(self, name: str) -> Command:
        return PEERS[name].command([(self.song, self.folder / "out.lab")], self.cache)

    def in_simple_host(self) -> Command:
        run(program("install", "--dir", self.folder / "vamp"))
        words = ["vamp-simple-host", f"chordplugins:{DEFAULT_METHOD}:chords", str(self.song)]
        return Command(words, {**os.environ, "VAMP_PATH": str(self.folder / "vamp")})

    def stages(self) -> dict[str, float]:
        return json.loads(run(python("-m", stages.__name__, self.song)))

    @cached_property
    def race(self) -> dict[str, Timing]:
        commands = {
            "ours": self.analyse(self.song),
            "chordino": chordino_in_simple_host(self.song, self.cache),
            "deepchroma": self.peer("deepchroma"),
            "host": self.in_simple_host(),
            "floor": python("-c", FLOOR, self.song),
        }
        timings = time_side_by_side(list(commands.values()), self.rounds)
        return dict(zip(commands, timings, strict=True))

    @cached_property
    def profile(self) -> dict[str, float]:
        runs = [self.stages() for _ in range(self.rounds)]
        return {stage: float(np.median([one[stage] for one in runs])) for stage in runs[0]}


def faster(case: str, ours: float, theirs: float, target: float) -> Row:
    times = f"{ours:.3f} s", f"{theirs:.3f} s", f"{theirs / ours:.2f} times as fast"
    return case, *times, f"at least {target:g}", _verdict(theirs / ours >= target)


def at_most(case: str, ours: float, base: float, target: float) -> Row:
    times = f"{ours:.3f} s", f"{base:.3f} s", f"{ours / base:.2f} times the time"
    return case, *times, f"at most {target:g}", _verdict(ours / base <= target)


def within(case: str, timing: Timing, megabytes: int) -> Row:
    found = f"{timing.seconds:.1f} s", "", f"{timing.megabytes:.0f} MB"
    return case, *found, f"at most {megabytes} MB", _verdict(timing.megabytes <= megabytes)


def _verdict(met: bool) -> str:
    return "yes" if met else "no"


def song(bench: Bench) -> Iterator[Row]:
    seconds = {name: timing.seconds for name, timing in bench.race.items()}
    ours, chordino = seconds["ours"], seconds["chordino"]
    recognition = sum(bench.profile[stage] for stage in stages.RECOGNITION)
    yield faster("`analyse` against Chordino", ours, chordino, 6)
    yield faster("`analyse` against madmom DeepChroma", ours, seconds["deepchroma"], 2)
    yield faster("Both plugins in `vamp-simple-host`", seconds["host"], chordino, 4)
    yield faster("Front end, network and decoder (CPU) against Chordino", recognition, chordino, 10)
    yield *at_most("`analyse` against the floor", ours, seconds["floor"], 0)[:4], "", ""


def start(bench: Bench) -> Iterator[Row]:
    commands = [python("-c", "import numpy"), program("--help"), program("list")]
    numpy, helping, listing = time_side_by_side(commands, 4 * bench.rounds)
    yield at_most("`--help` against importing NumPy", helping.seconds, numpy.seconds, 1.5)
    yield at_most("`list` against importing NumPy", listing.seconds, numpy.seconds, 1.5)


def long(bench: Bench) -> Iterator[Row]:
    commands = [bench.analyse(bench.recording(times)) for times in (1, 10)]
    short, forty = time_side_by_side(commands, min(bench.rounds, 3))
    yield at_most("40 minutes against 4", forty.seconds, short.seconds, 10)
    yield within("40 minutes", forty, 400)
    yield within("4 hours", time_once(bench.analyse(hours := bench.recording(60))), 1500)
    hours.unlink()


def folder(bench: Bench) -> Iterator[Row]:
    (music := bench.folder / "music").mkdir()
    for number in range(bench.songs):
        (music / f"{number}.wav").hardlink_to(bench.song)
    words = "analyse", music, "--force", "-o", f"{bench.folder}/results/", "-j"
    one, two = time_once(program(*words, 1), pinned=True), time_once(program(*words, 2))
    case = f"{bench.songs} songs: `-j 2` against `-j 1` on one core"
    yield faster(case, two.seconds, one.seconds, 1.8)
    each = one.seconds / bench.songs
    hours = f"{each * 1e6 / 3600:.0f} core-hours"
    yield "A million songs, at the rate of that one core", f"{each:.3f} s each", "", hours, "", ""


def papers(bench: Bench) -> Iterator[Row]:
    names = "bello", "glazyrin", "mauch", "papadopoulos"
    commands = [bench.analyse(bench.song, "-m", method) for method in names]
    for method, command in zip(names, commands, strict=True):
        empty = str(bench.folder / f"{method}-caches")
        caches = {"XDG_CACHE_HOME": empty, "NUMBA_CACHE_DIR": empty}
        first = time_once(Command(command.arguments, {**command.environment, **caches})).seconds
        case = f"`{method}`, first run with empty caches"
        yield case, f"{first:.3f} s", "", "", "under 1.5 s", _verdict(first < 1.5)
    commands.append(chordino_in_simple_host(bench.song, bench.cache))
    *ours, chordino = time_side_by_side(commands, bench.rounds)
    for method, timing in zip(names, ours, strict=True):
        yield faster(f"`{method}` against Chordino", timing.seconds, chordino.seconds, 3)


def korzeniowski(bench: Bench) -> Iterator[Row]:
    method = "-m", "korzeniowski"
    ours, cnn = time_side_by_side([bench.analyse(bench.song, *method), bench.peer("cnn")], 1)
    yield faster("`korzeniowski` against madmom CNN", ours.seconds, cnn.seconds, 4)
    hour = time_once(bench.analyse(bench.recording(15), *method, "-p", "temporal=5-gram"))
    yield within("`korzeniowski` with the 5-gram on an hour", hour, 1000)


def methods(bench: Bench) -> Iterator[Row]:
    for method in method_names():
        commands = [bench.analyse(bench.recording(times), "-m", method) for times in (1, 10)]
        timings = time_side_by_side(commands, 1)
        cells = ((f"{timing.seconds:.2f}", f"{timing.megabytes:.0f}") for timing in timings)
        yield f"`{method}`", *(cell for pair in cells for cell in pair)


def profile(bench: Bench) -> Iterator[Row]:
    seconds = dict(bench.profile)
    total = seconds.pop(stages.TOTAL)
    seconds |= {"The rest": total - sum(seconds.values()), stages.TOTAL: total}
    for stage, spent in seconds.items():
        yield stage, f"{1000 * spent:.0f}", f"{spent / total:.0%}"


TABLES: dict[Row, tuple[Callable[[Bench], Iterator[Row]], ...]] = {
    TARGETS: (song, start, long, folder, papers, korzeniowski),
    ("Method", "4 minutes, s", "4 minutes, MB", "40 minutes, s", "40 minutes, MB"): (methods,),
    ("Stage", "CPU ms", "Share"): (profile,),
}


def main() -> None:
    names = [case.__name__ for cases in TABLES.values() for case in cases]
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("music", type=Path, help="a folder of real music, of which the song is made")
    add("--case", action="append", choices=names, help="can be repeated (default: all)")
    add("--rounds", type=int, default=5, help="runs to take the median of (default: 5)")
    add("--seconds", type=float, default=240, help="shorter, for a trial; all lengths follow")
    add("--songs", type=int, default=200, help="in the folder (default: 200)")
    add_cache_argument(parser)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments, Path(scratch))
        for header, cases in TABLES.items():
            chosen = [case for case in cases if case.__name__ in (arguments.case or names)]
            if chosen:
                print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
            for row in (row for case in chosen for row in case(bench)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
