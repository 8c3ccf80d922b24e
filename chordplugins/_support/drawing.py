"""Drawing labelled spans and instants on a time axis, so that they can be zoomed into."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

_WIDTH_INCHES = 12


class _Label(Text):
    """A span's name: upright if it fits, else on its side, else left out until there is room."""

    def __init__(self, start: float, end: float, y: float, text: str) -> None:
        super().__init__((start + end) / 2, y, text, size=8, ha="center", va="center")
        self.set(parse_math=False, in_layout=False)
        self._span = (start, end)

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        first, last = sorted(self.axes.get_xlim())
        start, end = np.clip(self._span, first, last)
        (left, _), (right, _) = self.axes.transData.transform([(start, 0), (end, 0)])
        self.set_x((start + end) / 2)
        for rotation in (0, 90) if right > left else ():
            self.set_rotation(rotation)
            if self.get_window_extent(renderer).width <= right - left:
                super().draw(renderer)
                return


def time_axes(axes: Axes | None, inches: float) -> Axes:
    """``axes``, or else new ones of that height, with seconds along the bottom."""
    if axes is None:
        from matplotlib import pyplot

        _, axes = pyplot.subplots(figsize=(_WIDTH_INCHES, inches), layout="constrained")
    axes.set_xlabel("Time (s)")
    return axes


def draw_spans(
    axes: Axes,
    spans: Iterable[tuple[float, float, str]],
    lane: tuple[float, float] = (0, 1),
    colours: Sequence[Any] | None = None,
) -> None:
    """Draw named boxes in a ``lane``: its bottom and height. By default each name has a colour."""
    rows = list(spans)
    if colours is None:
        ranks = {name: rank for rank, name in enumerate(dict.fromkeys(row[2] for row in rows))}
        palette = colormaps["Set3"]
        colours = [palette(ranks[name] % palette.N) for _, _, name in rows]
    boxes = [(start, end - start) for start, end, _ in rows]
    axes.broken_barh(boxes, lane, facecolors=colours, edgecolor="0.5", linewidth=0.4)
    for start, end, name in rows:
        axes.add_artist(_Label(start, end, lane[0] + lane[1] / 2, name))


def draw_frames(axes: Axes, values: np.ndarray, start: float, end: float) -> None:
    """Draw (frames, bins) ``values`` in shades of grey, with bin ``n`` at the height ``n``."""
    if values.size:
        extent = (start, end, -0.5, values.shape[1] - 0.5)
        style: dict[str, Any] = {"cmap": "Greys", "aspect": "auto", "interpolation": "nearest"}
        axes.imshow(values.T, origin="lower", extent=extent, **style)
