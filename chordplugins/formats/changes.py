"""Writing ``time,name`` lines, the form in which hosts export Chordino's chords."""

import csv
import io

from chordplugins.analysis import Analysis
from chordplugins.decoding.timeline import cover, merge_neighbours, notate
from chordplugins.formats.options import Options


def write(analysis: Analysis, options: Options) -> bytes:
    """Write each change with its lead-sheet name. ``N`` is no chord, and marks the end."""
    chords = merge_neighbours(cover(analysis.chords, 0, analysis.duration))
    named = notate(chords, analysis.keys, "leadsheet")
    changes = [(start, "N" if name == "N.C." else name) for start, _, name in named]
    text = io.StringIO()
    rows = ((f"{time:.6f}", name) for time, name in [*changes, (analysis.duration, "N")])
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()
