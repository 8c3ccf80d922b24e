"""Building a `Chart` from an analysis."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import islice

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.charts.chart import Chart, HeardChord
from chordplugins.charts.consensus import settle_doubts
from chordplugins.charts.counting import CountedBar, counted_passages, with_first_bar_whole
from chordplugins.charts.heading import measured_heading, one_line
from chordplugins.charts.hearing import heard_chords, let_last_chord_ring
from chordplugins.charts.outline import Outline
from chordplugins.charts.performance import Performance, Stretch
from chordplugins.harmony import Chord
from chordplugins.harmony.guitar import suggest_capo
from chordplugins.results import Regions


def build_chart(
    analysis: Analysis,
    *,
    title: str = "",
    artist: str = "",
    transpose: int = 0,
    capo: int = 0,
    unfold: bool = False,
) -> Chart:
    """Lay an analysis out for a player.

    Parameters
    ----------
    analysis
        Only its ``chords`` are needed. Its ``beats``, ``metre``, ``sections``, ``key``, ``tempo``,
        ``tuning`` and ``alternatives`` are used if it has them.
    title, artist
        For the heading.
    transpose
        Semitones by which the piece is moved up.
    capo
        A guitar's fret. The chords are written as the shapes above it.
    unfold
        Write every bar as it was heard, with no repeats.

    Returns
    -------
    Chart
        In Roman numerals if that is the analysis's ``notation``, and otherwise in lead-sheet names.
    """
    keys, notation = analysis.keys, player_notation(analysis)
    passages = counted_passages(analysis)
    chords = _with_last_chord_ringing(heard_chords(analysis, keys, notation), passages)
    sounding = [heard.start for heard in chords if heard.chord.root is not None]
    if passages and sounding:
        passages[0] = with_first_bar_whole(passages[0], sounding[0])
    form = analysis.outputs.get("sections")
    performance = Performance(
        chords, keys, form if isinstance(form, Regions) else None, transpose - capo, notation
    )
    stretches = performance.stretches(passages)
    written = [stretch for stretch in stretches if stretch.kind != "empty"] or stretches
    heading = measured_heading(analysis, [bar for stretch in written for bar in stretch.played])
    outline = _lay_out(stretches, chords, heading.tempo, unfold)
    heading = replace(
        heading,
        title=one_line(title),
        artist=one_line(artist),
        key=outline.bars[0].key.transpose(capo) if outline.bars else None,
        transpose=transpose,
        capo=capo,
        suggested_capo=suggest_capo(_seconds_by_chord(chords, transpose)),
    )
    return Chart(
        heading,
        tuple(outline.sections),
        tuple(outline.bars),
        tuple(outline.played),
        tuple(chords),
        analysis.duration,
    )


def player_notation(analysis: Analysis) -> str:
    """Lead-sheet names, unless Roman numerals were asked for: nobody plays from Harte's syntax."""
    return "roman" if analysis.parameters.get("notation") == "roman" else "leadsheet"


def _with_last_chord_ringing(
    chords: list[HeardChord], passages: list[list[CountedBar]]
) -> list[HeardChord]:
    bars = [bar.beats for passage in passages for bar in passage]
    downbeats = np.array([bar.start for bar in bars if bar.first_position == 1])
    return let_last_chord_ring(chords, downbeats, bars[-1].edges[-2] if bars else np.inf)


def _lay_out(
    stretches: list[Stretch], chords: list[HeardChord], tempo: int | None, unfold: bool
) -> Outline:
    sections = [stretch for stretch in stretches if stretch.kind == "bars"]
    settled = iter([] if unfold else settle_doubts(sections, chords))
    to_write = [
        list(islice(settled, len(stretch.played)))
        if stretch.kind == "bars" and not unfold
        else [bar.heard for bar in stretch.played]
        for stretch in stretches
    ]
    pairs = list(zip(stretches, to_write, strict=True))
    outline = Outline([bars for stretch, bars in pairs if stretch.kind == "bars"], tempo, unfold)
    for stretch, bars in pairs:
        outline.add(stretch, bars)
    return outline


def _seconds_by_chord(chords: list[HeardChord], transpose: int) -> dict[Chord, float]:
    seconds: dict[Chord, float] = defaultdict(float)
    for heard in chords:
        seconds[heard.chord.transpose(transpose)] += heard.end - heard.start
    return seconds
