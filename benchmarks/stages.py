"""``python -m benchmarks.stages AUDIO``: CPU seconds by stage, as JSON, for speed.py.

It covers the whole of ``analyse AUDIO -o song.jams``.
"""

import json
import os
import pkgutil
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from importlib import import_module
from typing import Any

from chordplugins._support.process import tune_process
from chordplugins.cli import main as command_line

IMPORTS = {
    "Import NumPy": ["numpy"],
    "Import soundfile and soxr": ["soundfile", "soxr"],
    "Import chordplugins": ["chordplugins.cli.analyse", "chordplugins.methods.leadsheet"],
}
STAGES = {
    "Load the model": ["chordplugins.methods.leadsheet:Leadsheet.prepare"],
    "Decode": ["soundfile:SoundFile.read"],
    "Mix down": ["chordplugins.audio.mixdown:Mixer.flush"],
    "Resample": ["soxr:ResampleStream.resample_chunk"],
    "Spectrograms": [f"chordplugins.features.frames:Framer.{name}" for name in ("push", "finish")],
    "Level and silence": [
        f"chordplugins.features.signal:SignalBuilder.{name}" for name in ("push", "finish")
    ],
    "NNLS chroma": ["chordplugins.features.nnls:nnls_chroma"],
    "Network": ["chordplugins.methods.leadsheet.network:Network.predict"],
    "Tuning, repeats and decoder": ["chordplugins.methods.leadsheet:Leadsheet.analyse"],
    "Beats, key and sections": ["chordplugins.plugin:Plugin.run"],
    "Write JAMS": ["chordplugins.formats.catalogue:Format.render"],
}
TOTAL = "Total"

_seconds: defaultdict[str, float] = defaultdict(float)
_thread = threading.local()


def timed(stage: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """``function``, charging its thread's time to ``stage``, less that of stages inside it."""

    def wrapper(*arguments: Any, **options: Any) -> Any:
        outer, _thread.inside = getattr(_thread, "inside", 0.0), 0.0
        start = time.thread_time()
        try:
            return function(*arguments, **options)
        finally:
            spent = time.thread_time() - start
            _seconds[stage] += spent - _thread.inside
            _thread.inside = outer + spent

    return wrapper


def watch(stage: str, name: str) -> None:
    cut = max(name.rfind("."), name.rfind(":"))
    owner, attribute = pkgutil.resolve_name(name[:cut]), name[cut + 1 :]
    _seconds[stage] += 0
    setattr(owner, attribute, timed(stage, getattr(owner, attribute)))


def profile_default(audio: str, output: str) -> None:
    _seconds["Start Python"] = time.process_time()
    for stage, modules in IMPORTS.items():
        for module in modules:
            timed(stage, import_module)(module)
    for stage, names in STAGES.items():
        for name in names:
            watch(stage, name)
    if command_line(["analyse", audio, "-o", output]):
        sys.exit(1)
    _seconds[TOTAL] = time.process_time()


def main(audio: str) -> None:
    tune_process()
    # On one core no stage hands work to a thread that is not watched.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as folder:
        profile_default(audio, f"{folder}/song.jams")
    print(json.dumps(_seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
