import io
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.image import imread

from chordplugins import Grid
from chordplugins.formats import FORMATS, Options
from tests.musicians.pieces import in_sections, written


def picture(analysis, **options):
    return imread(io.BytesIO(FORMATS["png"].render(analysis, Options(**options))))[..., :3]


def lanes(pixels):
    """The colours a quarter, a half and three quarters along each coloured lane."""
    probes = pixels[:, [450, 850, 1250]]
    coloured = np.ptp(probes, axis=2).min(axis=1) > 0.1
    tops = np.flatnonzero(coloured[1:] & ~coloured[:-1]) + 3
    return [[tuple(colour) for colour in probes[top]] for top in tops]


def test_a_reference_is_drawn_under_the_chords_and_differences_show():
    analysis, reference = written("C . . | G . . | C . ."), written("C . . | Em . . | C . .")
    ours, theirs = lanes(picture(analysis, reference=reference.chords))
    assert ours[0] == ours[2] == theirs[0] == theirs[2]
    assert len({ours[0], ours[1], theirs[1]}) == 3


def test_chroma_and_bass_are_drawn_on_the_chords_axis():
    analysis = written("C . . . | G . . .", beats=None)
    second_half = Grid(np.repeat([[0.0] * 12, [1.0] * 12], 50, axis=0))
    grids = {"chroma": second_half, "basschroma": second_half}
    pixels = picture(replace(analysis, outputs=analysis.outputs | grids))
    dark = pixels.max(axis=2) < 0.1
    assert dark[:, 1250].sum() - dark[:, 450].sum() == pytest.approx(2 * 130, abs=10)


@pytest.mark.filterwarnings("error")
def test_a_long_piece_runs_over_rows_under_any_title():
    analysis = written("C . . . | G . . .", seconds=22, beats=slice(0))
    assert len(lanes(picture(analysis, title=r"曲 $\frac{$ & <b>"))) == 3


def test_sections_get_a_lane_with_a_line_where_each_starts():
    parts = [("A", "C . . . | G . . ."), ("B", "F . . . | G . . .")]
    pixels = picture(in_sections(*parts))
    grey = np.flatnonzero(np.abs(pixels[:, 450] - 0.92).max(axis=1) < 0.01)
    assert len(grey) == pytest.approx(25, abs=3)
    lines = np.flatnonzero(pixels[grey].max(axis=(0, 2)) < 0.5)
    assert [line for line in lines if 200 < line < 1500] == pytest.approx([840], abs=2)
