"""A table for spreadsheets: ``start,end,label``, then ``confidence`` where the method has it.

Labels are in the chosen notation; if that is not Harte's, a last column ``harte`` follows.
"""

import csv
import io

from chordplugins.analysis import Analysis
from chordplugins.formats.options import Options


def write(analysis: Analysis, options: Options) -> bytes:
    """Write the chords as comma-separated UTF-8, under a header."""
    chords, shown = analysis.chords, analysis.notated()
    columns = {
        "start": [f"{time:.6f}" for time in chords.intervals[:, 0]],
        "end": [f"{time:.6f}" for time in chords.intervals[:, 1]],
        "label": shown.labels,
    }
    if chords.confidence is not None:
        columns["confidence"] = [f"{value:.4f}" for value in chords.confidence]
    if shown.labels != chords.labels:
        columns["harte"] = chords.labels
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue().encode()
