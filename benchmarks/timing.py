"""Timing whole processes, and the recordings that they are timed on."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import av
import numpy as np
import soundfile
import soxr

from benchmarks.peers import PEER_RATE, Command
from chordplugins.audio import ffmpeg
from chordplugins.audio.decoded import Findings
from chordplugins.batch.sources import find_sources
from chordplugins.errors import AudioError, ChordPluginsError

# A child's peak memory starts from its parent's, so a small process stands in between.
_STOPWATCH = """
import os, sys, time
if sys.argv[1] == "pinned":
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ, file_actions=quiet), 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)
sys.exit(status != 0)
"""  # noqa: E501


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def run(command: Command) -> str:
    """What a command prints. As for a user, thread counts are unset and bytecode is kept."""
    environment = {
        name: value
        for name, value in command.environment.items()
        if not name.endswith("_NUM_THREADS") and name != "PYTHONDONTWRITEBYTECODE"
    }
    done = subprocess.run(command.arguments, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise ChordPluginsError(f"a timed command failed: {done.stderr[-2000:]}")
    return done.stdout


def time_once(command: Command, pinned: bool = False) -> Timing:
    stopwatch = [sys.executable, "-I", "-S", "-c", _STOPWATCH, "pinned" if pinned else "free"]
    printed = run(Command([*stopwatch, *command.arguments], command.environment))
    return Timing(*map(float, printed.split()))


def time_side_by_side(commands: Sequence[Command], rounds: int) -> list[Timing]:
    """Each command's median. They take turns, so that a drift of the machine touches all alike."""
    timings = [[time_once(command) for command in commands] for _ in range(rounds)]
    return [Timing(*column) for column in np.median(timings, axis=0).tolist()]


def program(*words: object) -> Command:
    """The installed ``chordplugins`` program."""
    path = Path(sys.executable).with_name("chordplugins")
    return Command([str(word) for word in (path, *words)], dict(os.environ))


def python(*words: object) -> Command:
    return Command([str(word) for word in (sys.executable, *words)], dict(os.environ))


def medley(music: Path, seconds: float) -> np.ndarray:
    """16-bit stereo at `PEER_RATE`: the folder's tracks in turn, widened by a short echo."""
    tracks: list[np.ndarray] = []
    count = round(seconds * PEER_RATE)
    for source in find_sources([music])[0]:
        if sum(map(len, tracks)) < count:
            with source.path.open("rb") as file:
                blocks = list(ffmpeg.decode(file, str(source.path), Findings()))
            track = np.concatenate([block.samples.mean(axis=1) for block in blocks])
            tracks.append(soxr.resample(track, blocks[0].rate, PEER_RATE))
    if not tracks:
        raise AudioError(f"{music}: there are no audio files in this folder")
    middle = np.resize(np.concatenate(tracks), count)
    side = np.roll(middle, PEER_RATE // 50) / 4
    stereo = np.column_stack([middle + side, middle - side])
    return (stereo * (32000 / np.abs(stereo).max())).astype(np.int16)


def write_repeated(path: Path, samples: np.ndarray, times: int) -> None:
    with soundfile.SoundFile(path, "w", PEER_RATE, 2, "PCM_16") as file:
        for _ in range(times):
            file.write(samples)


def write_mp3(path: Path, samples: np.ndarray) -> None:
    """From `medley`, at 192 kbit/s."""
    with av.open(str(path), "w") as output:
        track = output.add_stream("mp3", rate=PEER_RATE, layout="stereo", bit_rate=192_000)
        frame = av.AudioFrame.from_ndarray(samples.reshape(1, -1), "s16", "stereo")
        frame.rate, frame.pts = PEER_RATE, 0
        output.mux(track.encode(frame))
        output.mux(track.encode(None))
