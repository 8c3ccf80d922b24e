"""What the formats for players say about a piece as a whole."""

import unicodedata

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.formats.options import Options
from chordplugins.results import Events
from chordplugins.rhythm.bars import Bar, find_passages, usual_metre

_STEADY_WITHIN = 1.1


def title_line(analysis: Analysis, options: Options) -> str:
    """The title on one line, without anything that a terminal would obey."""
    title = options.title or (analysis.source.stem if analysis.source else "")
    plain = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in title)
    return " ".join("".join(plain).split())


def player_notation(analysis: Analysis) -> str:
    """Lead-sheet names, unless Roman numerals were asked for: nobody plays from Harte's syntax."""
    return "roman" if analysis.parameters.get("notation") == "roman" else "leadsheet"


def passages_of(analysis: Analysis) -> list[list[Bar]]:
    beats = analysis.outputs.get("beats")
    return find_passages(beats) if isinstance(beats, Events) else []


def usual_tempo(passages: list[list[Bar]]) -> int:
    return round(np.median([bar.tempo for passage in passages for bar in passage]))


def describe_rhythm(analysis: Analysis) -> list[str]:
    """The tempo and the metre in words, or why there are none."""
    passages = passages_of(analysis)
    if not passages:
        return ["No steady beat" if "beats" in analysis.outputs else "Beats not tracked"]
    tempi = [bar.tempo for passage in passages for bar in passage]
    slow, fast = np.percentile(tempi, [10, 90])
    if fast < slow * _STEADY_WITHIN:
        tempo = str(usual_tempo(passages))
    else:
        first, last = (slow, fast) if tempi[0] <= tempi[-1] else (fast, slow)
        tempo = f"{first:.0f} to {last:.0f}"
    return [f"Tempo: {tempo} bpm", f"Metre: {usual_metre(passages)}/4"]


def clock(seconds: float) -> str:
    """As a player shows it: ``3:07``."""
    minutes, rest = divmod(int(seconds + 0.25), 60)
    return f"{minutes}:{rest:02}"
