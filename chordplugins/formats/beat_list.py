"""Writing beats as ``time<TAB>position`` lines, which ``--beats`` and mir_eval read."""

from chordplugins.analysis import Analysis
from chordplugins.errors import UsageError
from chordplugins.formats.options import Options
from chordplugins.results import Events


def write(analysis: Analysis, options: Options) -> bytes:
    """Write a line for each beat; only its time, if the bars are not known."""
    beats = analysis.outputs.get("beats")
    if not isinstance(beats, Events):
        name = options.title_of(analysis) or "this analysis"
        raise UsageError(f"{name} has no beats to write; the method leadsheet finds them")
    if beats.values is None:
        return "".join(f"{time:.6f}\n" for time in beats.times).encode()
    rows = zip(beats.times, beats.values, strict=True)
    return "".join(f"{time:.6f}\t{position:g}\n" for time, position in rows).encode()
