"""What follows from counted beats: the sections, the metre and the tempo, as outputs."""

from collections.abc import Sequence

import numpy as np

from chordplugins.networks.spans import split
from chordplugins.results import Events, Regions
from chordplugins.rhythm.bars import find_passages, usual_bpm
from chordplugins.rhythm.harmonic_rhythm import Harmony
from chordplugins.rhythm.sections import divide, letter
from chordplugins.rhythm.similarity import form_logits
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
    for span in split(len(bars), _MOST_BARS):
        part = bars[span.own]
        lines = np.array([*(bar.start for bar in part), part[-1].end])
        firsts, own = (
            divide(form_logits(harmony, lines)) if len(part) >= _FEWEST_BARS else ([0], [0])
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
    tempi = [bpm for bpm in (usual_bpm(beats.times), rival_bpm) if bpm and len(beats.times)]
    labels = [f"{word}{bpm:.0f} bpm" for word, bpm in zip(("", "or "), tempi, strict=False)]
    return Events(np.zeros(len(tempi)), labels, np.array(tempi))
