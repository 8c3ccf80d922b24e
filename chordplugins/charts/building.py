"""Building a `Chart` from an analysis."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from chordplugins.analysis import Analysis
from chordplugins.charts.chart import Chart
from chordplugins.charts.heading import measured_heading, one_line
from chordplugins.charts.layout.outline import lay_out
from chordplugins.charts.layout.stretches import Grouper
from chordplugins.harmony import Chord
from chordplugins.harmony.guitar import suggest_capo
from chordplugins.performance import settle
from chordplugins.performance.counting import counted_passages
from chordplugins.performance.placing import place_chords
from chordplugins.performance.timed_chords import TimedChord, timed_chords


def build_chart(
    analysis: Analysis,
    *,
    title: str = "",
    artist: str = "",
    transpose: int = 0,
    capo: int = 0,
    unfold: bool = False,
) -> Chart:
    """Lay an analysis out for a player, with the chords that `settle` gives.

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
        In the analysis's ``notation``, but with lead-sheet names in place of Harte's syntax.
    """
    analysis = settle(analysis, repeats=not unfold)
    keys, notation = analysis.keys, player_notation(analysis)
    chords = timed_chords(analysis, keys, notation)
    passages = place_chords(analysis, chords, counted_passages(analysis, chords), keys)
    stretches = Grouper(chords, passages, transpose - capo, notation).stretches()
    written = [stretch for stretch in stretches if stretch.kind != "empty"] or stretches
    heading = measured_heading(analysis, [bar for stretch in written for bar in stretch.played])
    typed = [label for _, _, label in analysis.corrections.get("sections", ())]
    if analysis.lyrics:
        typed += [renaming.name for renaming in analysis.lyrics.renamings]
    outline = lay_out(stretches, typed, heading.tempo, unfold)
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
        notation,
        analysis.lyrics,
    )


def player_notation(analysis: Analysis) -> str:
    """Lead-sheet names, unless numbers were asked for: nobody plays from Harte's syntax."""
    notation = analysis.parameters.get("notation")
    return str(notation) if notation in ("roman", "nashville") else "leadsheet"


def _seconds_by_chord(chords: list[TimedChord], transpose: int) -> dict[Chord, float]:
    seconds: dict[Chord, float] = defaultdict(float)
    for timed in chords:
        seconds[timed.chord.transpose(transpose)] += timed.end - timed.start
    return seconds
