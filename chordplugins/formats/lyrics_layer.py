"""Lyrics as regions, for JAMS and Sonic Visualiser, and the details that only JAMS keeps."""

from __future__ import annotations

from typing import Any

import numpy as np

from chordplugins.lyrics.pacing import pace
from chordplugins.lyrics.words import LyricLine, Lyrics
from chordplugins.results import Regions


def line_regions(lyrics: Lyrics, duration: float) -> Regions:
    """A region for each line. One that was not placed has a confidence of 0, and the others 1."""
    spans = np.array([(line.start, line.end) for line in pace(lyrics, duration)])
    placed = np.array([line.is_placed for line in lyrics.lines], float)
    return Regions(spans, [line.text for line in lyrics.lines], placed)


def line_details(lyrics: Lyrics) -> dict[str, Any]:
    """What `line_regions` leaves out, as JSON values."""
    lines = [
        {name: value for name, value in _details(line).items() if value} for line in lyrics.lines
    ]
    return {"lines": lines, "ending": lyrics.ending, "renamings": lyrics.renamings}


def _details(line: LyricLine) -> dict[str, Any]:
    return {
        "has_no_start": line.start is None,
        "length": line.end and round(line.end - (line.start or 0), 6),
        "word_times": [
            (place, round(time - (line.start or 0), 6)) for place, time in line.word_times
        ],
        "heading": line.heading,
        "starts_stanza": line.starts_stanza,
        "interlude": line.interlude,
        "pins": line.pins,
    }
