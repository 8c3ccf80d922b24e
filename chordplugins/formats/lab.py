"""Writing .lab files: ``start<TAB>end<TAB>label`` lines, which mir_eval and Audacity read."""

from chordplugins.analysis import Analysis
from chordplugins.formats.options import Options
from chordplugins.results import Regions


def write(analysis: Analysis, options: Options) -> bytes:
    """Write the chords with Harte labels, whatever the analysis's notation."""
    return lab_text(analysis.chords).encode()


def lab_text(regions: Regions) -> str:
    """One line for each region, with its times in seconds."""
    return "".join(f"{start:.6f}\t{end:.6f}\t{label}\n" for start, end, label in regions)
