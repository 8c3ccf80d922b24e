"""What follows from counted beats: the sections, the metre and the tempo, as outputs."""

from collections.abc import Sequence

import numpy as np

from chordplugins.results import Events, Regions
from chordplugins.rhythm.bars import Bar, find_passages, unbroken_runs
from chordplugins.rhythm.harmonic_rhythm import Harmony
from chordplugins.rhythm.sections import divide, letter
from chordplugins.rhythm.similarity import judge_form
from chordplugins.rhythm.time_signature import TimeSignature

_MOST_BARS = 256  # that are compared with each other, which keeps time and memory linear
_FEWEST_BARS = 8
_SHORTEST_SILENT_END_SECONDS = 0.5


def find_sections(harmony: Harmony, beats: Events, duration: float) -> Regions:
    """Sections from 0 to ``duration``, lettered in the order in which their music first comes.

    Each starts on a bar line, but for the first. ``N`` marks an end without chords or beats.
    """
    bars = [bar for passage in find_passages(beats) for bar in passage if bar.first_position == 1]
    played = [(start, end) for start, end, label in harmony.chords if label != "N"]
    played += [(bar.start, bar.end) for bar in bars]
    if not played:
        return Regions(np.array([[0.0, duration]]), ["N"])

    starts: list[float] = []
    numbers: list[int] = []
    for part in _equal_parts(bars):
        lines = np.array([*(bar.start for bar in part), part[-1].end])
        firsts, own = (
            divide(judge_form(harmony, lines)) if len(part) >= _FEWEST_BARS else ([0], [0])
        )
        starts += lines[firsts].tolist()
        numbers += (np.array(own) + max(numbers, default=-1) + 1).tolist()
    edges, labels = [0.0, *starts[1:]], [letter(number) for number in numbers or [0]]
    last_sound = max(end for _, end in played)
    if duration - last_sound > _SHORTEST_SILENT_END_SECONDS:
        edges.append(last_sound)
        labels.append("N")
    return Regions(np.column_stack([edges, [*edges[1:], duration]]), labels)


def sections_for_chords(chords: Regions, beats: Events) -> Regions:
    """`find_sections` for an annotation, whose recording is not at hand."""
    return find_sections(Harmony(chords), beats, float(chords.intervals[-1, 1]))


def metre_regions(beats: Events, metres: Sequence[TimeSignature], duration: float) -> Regions:
    """A region for each run of beats in one metre, which lasts until the next."""
    firsts = [i for i, metre in enumerate(metres) if i == 0 or metre != metres[i - 1]]
    edges = np.append(beats.times[firsts], duration)
    return Regions(np.column_stack([edges[:-1], edges[1:]]), [str(metres[i]) for i in firsts])


def tempo_events(beats: Events, rival_bpm: float) -> Events:
    """The usual tempo, and then the other at which it could be counted, if that was close."""
    lengths = [length for run in unbroken_runs(beats.times) for length in _paces(beats.times[run])]
    if not lengths:
        return Events(np.empty(0), [], np.empty(0))
    tempi = [60 / sorted(lengths)[len(lengths) // 2], *([rival_bpm] if rival_bpm else [])]
    labels = [f"{word}{bpm:.0f} bpm" for word, bpm in zip(("", "or "), tempi, strict=False)]
    return Events(np.zeros(len(tempi)), labels, np.array(tempi))


def _paces(times: np.ndarray) -> list[float]:
    """The length of a beat, over four at a time so that their jitter counts for little."""
    step = min(4, len(times) - 1)
    return ((times[step:] - times[:-step]) / step).tolist()


def _equal_parts(bars: list[Bar]) -> list[list[Bar]]:
    count = -(-len(bars) // _MOST_BARS)
    return [bars[len(bars) * i // count : len(bars) * (i + 1) // count] for i in range(count)]
