"""Speed and memory beside the peers: ``python -m benchmarks.speed MUSIC``.

It prints the tables of docs/speed.md, and then whether each target is met. That takes about three
minutes, and needs a quiet Linux machine with 3 GB of temporary space.
"""

from __future__ import annotations

import argparse
import json
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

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
    write_mp3,
    write_repeated,
)
from chordplugins.registry import DEFAULT_METHOD

Row = tuple[str, ...]
COMPARISON = ("Case", "Ours", "Compared with", "Result")
PAPERS = ("bello", "glazyrin", "mauch", "papadopoulos")
FLOOR = """
import sys, numpy, soundfile, soxr
for block in soundfile.blocks(sys.argv[1], 1 << 16, dtype="int16"): pass
"""


class Bench:
    """The recordings and commands that the cases share, and their verdicts on the targets."""

    def __init__(self, arguments: argparse.Namespace, folder: Path) -> None:
        self.folder, self.cache = folder, arguments.cache
        self.rounds, self.songs = arguments.rounds, arguments.songs
        self.verdicts: list[str] = []
        self._samples = medley(arguments.music, arguments.seconds)
        self.song = self.recording(1)
        run(self.analyse(self.song))  # fills the caches of bytecode

    def recording(self, times: int) -> Path:
        path = self.folder / f"{times}.wav"
        if not path.exists():
            write_repeated(path, self._samples, times)
            os.sync()  # or the disk would be written to during the timing
        return path

    def mp3(self) -> Path:
        write_mp3(path := self.folder / "song.mp3", self._samples)
        return path

    def analyse(self, audio: Path, *words: str) -> Command:
        return program("analyse", audio, *words, "-o", self.folder / "out.jams")

    def peer(self, name: str) -> Command:
        return PEERS[name].command([(self.song, self.folder / "out.lab")], self.cache)

    def in_simple_host(self) -> Command:
        run(program("install", "--dir", self.folder / "vamp"))
        words = ["vamp-simple-host", f"chordplugins:{DEFAULT_METHOD}:chords", str(self.song)]
        return Command(words, {**os.environ, "VAMP_PATH": str(self.folder / "vamp")})

    def judge(self, case: str, found: str, target: str, is_met: bool) -> None:
        self.verdicts.append(f"{'met' if is_met else 'MISSED':6}  {case}: {found}; {target}")

    def faster(self, case: str, ours: Timing, theirs: Timing, least: float | None = None) -> Row:
        ratio = theirs.seconds / ours.seconds
        found = f"{ratio:.1f} times as fast"
        if least is not None:
            self.judge(case, f"{ratio:.2f} times as fast", f"at least {least:g}", ratio >= least)
        return case, _seconds(ours), _seconds(theirs), found

    def slower(self, case: str, ours: Timing, base: Timing, most: float | None = None) -> Row:
        ratio = ours.seconds / base.seconds
        found = f"{ratio:.1f} times the time"
        if most is not None:
            self.judge(case, f"{ratio:.2f} times the time", f"at most {most:g}", ratio <= most)
        return case, _seconds(ours), _seconds(base), found

    def within(self, case: str, timing: Timing, megabytes: int) -> Row:
        found = f"{timing.megabytes:.0f} MB"
        self.judge(case, found, f"at most {megabytes} MB", timing.megabytes <= megabytes)
        return case, _seconds(timing), found


def _seconds(timing: Timing) -> str:
    return f"{timing.seconds:.{2 if timing.seconds < 10 else 1}f} s"


def song(bench: Bench) -> Iterator[Row]:
    mp3 = bench.mp3()
    commands = {
        "print": program("analyse", bench.song),
        "jams": bench.analyse(bench.song),
        "host": bench.in_simple_host(),
        "chordino": chordino_in_simple_host(bench.song, bench.cache),
        **{method: bench.analyse(bench.song, "-m", method) for method in PAPERS},
        "print mp3": program("analyse", mp3),
        "chordino mp3": chordino_in_simple_host(mp3, bench.cache),
        "deepchroma": bench.peer("deepchroma"),
        "floor": python("-c", FLOOR, bench.song),
    }
    timings = time_side_by_side(list(commands.values()), bench.rounds)
    of = dict(zip(commands, timings, strict=True))
    chordino = of["chordino"]
    yield bench.faster("Printing the chords, against Chordino", of["print"], chordino, 9)
    yield bench.faster("The same from a 192 kbit/s MP3", of["print mp3"], of["chordino mp3"], 6)
    yield bench.faster("JAMS, against Chordino", of["jams"], chordino, 7)
    yield bench.faster("In `vamp-simple-host`, against Chordino", of["host"], chordino, 7)
    for method in PAPERS:
        yield bench.faster(f"`{method}`, against Chordino", of[method], chordino, 5)
    yield bench.faster("JAMS, against madmom DeepChroma", of["jams"], of["deepchroma"], 2)
    yield bench.slower("Printing the chords, against the floor", of["print"], of["floor"])


def start(bench: Bench) -> Iterator[Row]:
    commands = [python("-c", "import numpy"), program("--help"), program("list")]
    numpy, helping, listing = time_side_by_side(commands, 4 * bench.rounds)
    yield bench.slower("`--help`, against importing NumPy", helping, numpy, 1.5)
    yield bench.slower("`list`, against importing NumPy", listing, numpy, 1.5)


def long(bench: Bench) -> Iterator[Row]:
    commands = [bench.analyse(bench.recording(times)) for times in (1, 10)]
    short, forty = time_side_by_side(commands, min(bench.rounds, 3))
    bench.slower("40 minutes, against 4", forty, short, 10)
    yield bench.within("40 minutes", forty, 400)
    yield bench.within("4 hours", time_once(bench.analyse(hours := bench.recording(60))), 400)
    hours.unlink()


def methods(bench: Bench) -> Iterator[Row]:
    for method in PAPERS:
        commands = [bench.analyse(bench.recording(times), "-m", method) for times in (1, 10)]
        timings = time_side_by_side(commands, 1)
        cells = ((f"{timing.seconds:.2f}", f"{timing.megabytes:.0f}") for timing in timings)
        yield f"`{method}`", *(cell for pair in cells for cell in pair)


def profile(bench: Bench) -> Iterator[Row]:
    runs = [json.loads(run(python("-m", stages.__name__, bench.song))) for _ in range(bench.rounds)]
    seconds = {stage: float(np.median([one[stage] for one in runs])) for stage in runs[0]}
    total = seconds.pop(stages.TOTAL)
    seconds |= {"The rest": total - sum(seconds.values()), stages.TOTAL: total}
    for stage, spent in seconds.items():
        yield stage, f"{1000 * spent:.0f}", f"{spent / total:.0%}"


def papers(bench: Bench) -> Iterator[Row]:
    for method in PAPERS:
        command = bench.analyse(bench.song, "-m", method)
        empty = str(bench.folder / f"{method}-caches")
        caches = {"XDG_CACHE_HOME": empty, "NUMBA_CACHE_DIR": empty}
        first = time_once(Command(command.arguments, {**command.environment, **caches}))
        bench.judge(f"`{method}`, first run", _seconds(first), "under 1.5 s", first.seconds < 1.5)
        yield f"`{method}`", _seconds(first)


def korzeniowski(bench: Bench) -> Iterator[Row]:
    method = "-m", "korzeniowski"
    ours, cnn = time_side_by_side([bench.analyse(bench.song, *method), bench.peer("cnn")], 1)
    bench.faster("`korzeniowski`, against madmom CNN", ours, cnn, 4)
    for case, timing in (("`korzeniowski`", ours), ("madmom CNN", cnn)):
        yield f"{case}, 4 minutes", _seconds(timing), f"{timing.megabytes:.0f} MB"
    hour = time_once(bench.analyse(bench.recording(15), *method, "-p", "temporal=5-gram"))
    yield bench.within("`korzeniowski` with its 5-gram model, 1 hour", hour, 1000)


def folder(bench: Bench) -> Iterator[Row]:
    (music := bench.folder / "music").mkdir()
    for number in range(bench.songs):
        (music / f"{number}.wav").hardlink_to(bench.song)
    words = "analyse", music, "--force", "-o", f"{bench.folder}/results/", "-j"
    one, two = time_once(program(*words, 1), pinned=True), time_once(program(*words, 2))
    bench.faster(f"{bench.songs} songs, `-j 2` against `-j 1` on one core", two, one, 1.8)
    for case, timing in (("`-j 1` on one core", one), ("`-j 2` on two cores", two)):
        each = timing.seconds / bench.songs
        yield case, _seconds(timing), f"{each:.3f} s", f"{each * 1e6 / 3600:.0f} hours"


class Table(NamedTuple):
    """``section`` is its place in docs/speed.md. A slow one is measured only when asked for."""

    section: str
    header: Row
    case: Callable[[Bench], Iterator[Row]]
    is_slow: bool = False


TABLES = (
    Table("Comparisons", COMPARISON, song),
    Table("Starting", COMPARISON, start),
    Table("Starting", ("Method", "First run with empty caches"), papers),
    Table("Long recordings", ("Length of the recording", "Time", "Peak memory"), long),
    Table(
        "The papers' methods",
        ("Method", "4 minutes, s", "4 minutes, MB", "40 minutes, s", "40 minutes, MB"),
        methods,
    ),
    Table("The papers' methods", ("Case", "Time", "Peak memory"), korzeniowski, is_slow=True),
    Table("Where the time goes", ("Stage", "CPU ms", "Share"), profile),
    Table("A million songs", ("Workers", "Time", "Each song", "A million"), folder, is_slow=True),
)


def main() -> None:
    names = [table.case.__name__ for table in TABLES]
    quick = [table.case.__name__ for table in TABLES if not table.is_slow]
    slow = " and ".join(name for name in names if name not in quick)
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("music", type=Path, help="a folder of real music, of which the song is made")
    add("--case", action="append", choices=names, help=f"can be repeated (default: all but {slow})")
    add("--rounds", type=int, default=5, help="runs to take the median of (default: 5)")
    add("--seconds", type=float, default=240, help="shorter, for a trial; all lengths follow")
    add("--songs", type=int, default=200, help="in the folder (default: 200)")
    add_cache_argument(parser)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments, Path(scratch))
        for section, header, case, _ in TABLES:
            if case.__name__ in (arguments.case or quick):
                print(f"\n## {section}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
                for row in case(bench):
                    print(f"| {' | '.join(row)} |", flush=True)
    if bench.verdicts:
        print("\nTargets, which are no part of the manual:", *bench.verdicts, sep="\n")


if __name__ == "__main__":
    main()
