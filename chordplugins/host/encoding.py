"""Encoding results as the Vamp features of a DATA or PART message."""

from collections.abc import Sequence

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.host.descriptors import OutputDescriptor
from chordplugins.plugin import Output
from chordplugins.results import GRID_RATE, Events, Grid, Notes, Regions, Result

NO_FEATURES = bytes(4)

_SHAPES: dict[str, type[Result]] = {
    "regions": Regions,
    "grid": Grid,
    "events": Events,
    "notes": Notes,
}


def encode_output(analysis: Analysis, output: Output) -> bytes:
    return encode_result(host_result(analysis, output), output)


def host_result(analysis: Analysis, output: Output) -> Result:
    """One output as hosts get it: chords in the chosen notation, and grids at `GRID_RATE`."""
    if output.kind == "regions" and output.meaning == "chord":
        return analysis.notated(output.identifier)
    result = analysis.output(output.identifier, _SHAPES[output.kind])
    if isinstance(result, Grid) and result.frame_rate != GRID_RATE:
        # Hosts are told a grid's rate before any Python runs.
        return Grid.from_frames(result.times, result.values, analysis.duration)
    return result


def encode_result(result: Result, output: Output, first_row: int = 0) -> bytes:
    """A grid may be a piece of a longer one, which has ``first_row`` rows before it."""
    intervals, values, labels = _columns(result, output, first_row)
    count, bins = len(intervals), len(OutputDescriptor.of(output).bins)
    if np.size(values) != count * bins or len(labels) != count:
        raise TypeError(f"{output.identifier}: the result is not of the shape that was declared")
    # Whole nanoseconds, so that each region ends exactly where the next one starts.
    spans = np.rint(np.maximum(intervals, 0) * 1e9).astype("<i8").reshape(count, 2)
    spans[:, 1] -= spans[:, 0]
    text = "".join([label.replace("\0", "") + "\0" for label in labels])
    return b"".join(
        [
            count.to_bytes(4, "little"),
            spans.tobytes(),
            np.asarray(values, "<f4").tobytes(),
            text.encode(errors="replace"),
        ]
    )


def _columns(
    result: Result, output: Output, first_row: int
) -> tuple[np.ndarray, np.ndarray, Sequence[str]]:
    no_values = np.empty(0)
    if isinstance(result, Regions):
        return result.intervals, no_values, result.labels
    if isinstance(result, Notes):
        return result.intervals, result.pitches, [""] * len(result.pitches)
    if isinstance(result, Events):
        values = result.values if output.bins and result.values is not None else no_values
        return _instants(result.times), values, result.labels
    times = (first_row + np.arange(len(result.values))) / GRID_RATE
    return _instants(times), result.values, [""] * len(times)


def _instants(times: np.ndarray) -> np.ndarray:
    return np.column_stack([times, times])
