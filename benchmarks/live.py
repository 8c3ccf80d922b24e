"""The delay, accuracy and cost of `live`, beside `leadsheet` on the whole of the same songs.

python -m benchmarks.live DATA/music/dev DATA/rendered/rwc-pop --hours 2
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import mir_eval
import numpy as np
import psutil

import chordplugins
from chordplugins import Change, Listener, Regions
from chordplugins._support.process import tune_process
from chordplugins.audio.decoded import Findings
from chordplugins.audio.synth import play_chords
from chordplugins.errors import AnnotationError, ChordPluginsError
from chordplugins.evaluation.scores import overall, score
from chordplugins.harmony import MAJMIN
from chordplugins.listening.recorded import read_blocks
from chordplugins.training.corpus import load_corpus

#: A change counts as found if its chord is named between this long before it and after its end.
LEEWAY_SECONDS = 0.3
_BLOCK_SAMPLES = 1024
_RATE = 44100
_COLUMNS = (
    *("Set", "Songs", "Median delay", "Changes found", "majmin, whole song", "majmin, live"),
    *("Share", "Share, as saved", "Changes, times", "Share of a core"),
)


class Take(NamedTuple):
    """One song: its labels, what each plugin made of it, and the processor's seconds for live."""

    reference: Regions
    whole: Regions
    changes: list[Change]
    saved: Regions
    seconds: float


def listen_to(audio: Path, reference: Regions) -> Take:
    listener, changes, seconds = None, [], 0.0
    for block in read_blocks(audio, Findings()):
        listener = listener or Listener(block.rate)
        began = time.process_time()
        for start in range(0, len(block.samples), _BLOCK_SAMPLES):
            changes += listener.feed(block.samples[start : start + _BLOCK_SAMPLES])
        seconds += time.process_time() - began
    assert listener is not None
    whole = chordplugins.analyse(audio, outputs=()).chords
    return Take(reference, whole, changes, listener.analysis().chords, seconds)


def delays(reference: Regions, changes: Sequence[Change]) -> Iterator[float]:
    """For each change of major or minor triad, how much later it was named; NaN if it was not."""
    named = _triad_changes([(change.time, change.label) for change in changes])
    true = _triad_changes([(start, label) for start, _, label in reference])
    for (start, triad), (end, _) in pairwise([*true[1:], (reference.intervals[-1, 1], None)]):
        if triad is not None:
            earliest, latest = start - LEEWAY_SECONDS, end + LEEWAY_SECONDS
            times = (when for when, heard in named if heard == triad and earliest < when < latest)
            yield next(times, np.nan) - start


def _triad_changes(onsets: Sequence[tuple[float, str]]) -> list[tuple[float, tuple | None]]:
    triads = [(when, _triad(label)) for when, label in onsets]
    return triads[:1] + [now for before, now in pairwise(triads) if now[1] != before[1]]


def _triad(label: str) -> tuple[int, bool] | None:
    """The root, and whether the third is minor; None for what majmin does not take for a triad."""
    root, notes, _ = mir_eval.chord.encode(label)
    return (root, bool(notes[3])) if root >= 0 and notes[7] and notes[3] != notes[4] else None


def as_shown(take: Take, delay: float) -> Regions:
    """The chords as a player saw them, all moved earlier by the same ``delay``."""
    times = [0, *(max(change.time - delay, 0) for change in take.changes), take.saved[-1][1]]
    labels = ["N", *(change.label for change in take.changes)]
    return Regions(np.column_stack([times[:-1], times[1:]]), labels)


def row(name: str, takes: Sequence[Take]) -> list[str]:
    found = np.array([delay for take in takes for delay in delays(take.reference, take.changes)])
    delay = float(np.nanmedian(found))
    whole = overall(score(take.reference, take.whole) for take in takes)["majmin"]
    shown = overall(score(take.reference, as_shown(take, delay)) for take in takes)["majmin"]
    saved = overall(score(take.reference, take.saved) for take in takes)["majmin"]
    changes = sum(len(take.changes) for take in takes) / sum(len(take.whole) for take in takes)
    load = sum(take.seconds for take in takes) / sum(take.saved[-1][1] for take in takes)
    return [
        *(name, str(len(takes)), f"{delay:.2f} s", f"{np.isfinite(found).mean():.0%}"),
        *(f"{whole:.3f}", f"{shown:.3f}", f"{shown / whole:.1%}", f"{saved / whole:.1%}"),
        *(f"{changes:.2f}", f"{load:.1%}"),
    ]


def memory_over(hours: float) -> Iterator[str]:
    """The size of this process while one listener hears a new chord every two seconds."""
    chords = [play_chords([label], rate=_RATE) for label in MAJMIN.labels]
    listener, order = Listener(_RATE), np.random.default_rng(0)
    for minutes in (1, *np.linspace(0, 60 * hours, 5)[1:]):
        while listener.duration < 60 * minutes:
            listener.feed(chords[order.integers(len(chords))])
        yield f"After {minutes:g} minutes: {psutil.Process().memory_info().rss / 1e6:.1f} MB"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("sets", nargs="*", type=Path, metavar="FOLDER", help="audio with annotations")
    add("--every", type=int, default=1, metavar="N", help="take only every Nth song")
    add("--hours", type=float, default=0, help="also follow the memory for so many hours of audio")
    arguments = parser.parse_args(argv)
    if not arguments.sets and not arguments.hours:
        parser.error("name at least one folder, or give --hours")
    if arguments.hours:
        for line in memory_over(arguments.hours):
            print(line, flush=True)
    if arguments.sets:
        print(f"| {' | '.join(_COLUMNS)} |\n|---|{'---:|' * (len(_COLUMNS) - 1)}")
    for folder in arguments.sets:
        songs = [(song.audio, song.chords) for song in load_corpus(folder) if song.audio]
        if not songs:
            raise AnnotationError(f"{folder}: has no audio")
        takes = [listen_to(*song) for song in songs[:: arguments.every]]
        print(f"| {' | '.join(row(folder.name, takes))} |", flush=True)


if __name__ == "__main__":
    tune_process()
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"live: {error}")
