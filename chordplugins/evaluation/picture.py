"""The confusions as a picture: pairs of qualities against the interval between their roots."""

from __future__ import annotations

import io
import warnings
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from chordplugins.evaluation.confusions import INTERVAL_NAMES, confusions
from chordplugins.evaluation.scores import Scores

_ROWS = 14
_COLUMNS = (*INTERVAL_NAMES, "no root")
_LEAST_PRINTED = 0.05


def draw_confusions(systems: Mapping[str, Scores], format: str = "png") -> bytes:
    """Draw the commonest confusions as a heat map, with one panel for each system.

    Parameters
    ----------
    systems
        Each system's scores, by the name to show above its panel.
    format
        A file format that matplotlib writes, such as ``png``, ``svg`` or ``pdf``.

    Returns
    -------
    bytes
        The content of the picture's file.
    """
    figure = Figure(figsize=(10, 5.5 * len(systems)), layout="constrained")
    panels = figure.subplots(len(systems), squeeze=False)[:, 0]
    tables = [_percentages(scores) for scores in systems.values()]
    largest = max((row.max() for table in tables for row in table.values()), default=1)
    for axes, name, table in zip(panels, systems, tables, strict=True):
        title = f"{name}: confusions, in percent of the time".encode(errors="replace").decode()
        axes.set_title(title, parse_math=False)
        _draw(axes, table, PowerNorm(0.5, 0, largest))
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=format, dpi=110)
    return content.getvalue()


def _percentages(scores: Scores) -> dict[str, np.ndarray]:
    """The commonest pairs of qualities, each with its share in every column."""
    rows: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(_COLUMNS)))
    for confusion in confusions(scores):
        column = -1 if confusion.interval is None else confusion.interval
        rows[f"{confusion.reference} → {confusion.estimate}"][column] = 100 * confusion.share
    return dict(sorted(rows.items(), key=lambda row: -row[1].sum())[:_ROWS])


def _draw(axes: Axes, table: dict[str, np.ndarray], norm: PowerNorm) -> None:
    if not table:
        axes.text(0.5, 0.5, "None", ha="center")
        axes.set_axis_off()
        return
    values = np.array(list(table.values()))
    axes.imshow(values, cmap="Blues", norm=norm, aspect="auto")
    axes.set_xticks(range(len(_COLUMNS)), [name.replace(" ", "\n") for name in _COLUMNS])
    axes.set_yticks(range(len(table)), list(table))
    axes.set_xlabel("Interval from the reference's root up to the estimate's")
    axes.set_ylabel("Reference → estimate")
    for row, column in np.argwhere(values >= _LEAST_PRINTED):
        value = values[row, column]
        colour = "white" if norm(value) > 0.6 else "black"
        axes.text(column, row, f"{value:.1f}", ha="center", va="center", color=colour)
