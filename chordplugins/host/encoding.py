"""Encoding results as the Vamp features of a DATA message: count, times, values and labels."""

from collections.abc import Sequence

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.host.descriptors import OutputDescriptor
from chordplugins.plugin import Output
from chordplugins.results import GRID_RATE, Events, Grid, Notes, Regions

NO_FEATURES = bytes(4)


def encode_output(analysis: Analysis, output: Output) -> bytes:
    intervals, values, labels = _columns(analysis, output)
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


def _columns(analysis: Analysis, output: Output) -> tuple[np.ndarray, np.ndarray, Sequence[str]]:
    identifier, no_values = output.identifier, np.empty(0)
    if output.kind == "regions":
        is_chords = output.meaning == "chord"
        regions = (
            analysis.notated(identifier) if is_chords else analysis.output(identifier, Regions)
        )
        return regions.intervals, no_values, regions.labels
    if output.kind == "notes":
        notes = analysis.output(identifier, Notes)
        return notes.intervals, notes.pitches, [""] * len(notes.pitches)
    if output.kind == "events":
        events = analysis.output(identifier, Events)
        values = events.values if output.bins and events.values is not None else no_values
        return _instants(events.times), values, events.labels
    grid = analysis.output(identifier, Grid)
    if grid.frame_rate != GRID_RATE:
        # Hosts are told a grid's rate before any Python runs.
        grid = Grid.from_frames(grid.times, grid.values, analysis.duration)
    return _instants(grid.times), grid.values, [""] * len(grid.values)


def _instants(times: np.ndarray) -> np.ndarray:
    return np.column_stack([times, times])
