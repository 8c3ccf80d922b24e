"""The formats for other programs' tables, and results in a notebook."""

import csv
import io
import subprocess
import sys
from dataclasses import replace

import mir_eval
import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure

from chordplugins import Analysis
from chordplugins.errors import AnnotationError, UsageError
from chordplugins.formats import FORMATS, read_beats, read_chords
from chordplugins.rhythm.bars import numbered_beats
from tests.formats.examples import BEAT_POSITIONS, BEAT_TIMES, full_analysis, regions, rounded

CHORDS = [
    (0.0, 1.0, "N"),
    (1.0, 1.5, "G:7/3"),
    (1.5, 3.3, "C:maj"),
    (3.3, 5.0, "E:7"),
    (5.0, 9.5, "A:min/b3"),
]
TABLE = """\
start,end,bar,beat,section,key,label,root,quality,bass,numeral,confidence
0.000000,1.000000,,,,C:major,N,,,,,1.0000
1.000000,1.500000,0,4,Verse,C:major,G:7/3,G,7,B,V65,0.5000
1.500000,3.300000,1,1,Verse,C:major,C:maj,C,maj,C,I,0.7500
3.300000,5.000000,2,1,"'=B, $1$ <i>",C:major,E:7,E,7,E,V7/vi,0.2500
5.000000,9.500000,2,4,"'=B, $1$ <i>",A:minor,A:min/b3,A,min,C,i6,0.5000
"""


def song():
    outputs = {
        "chords": regions(CHORDS, [1, 0.5, 0.75, 0.25, 0.5]),
        "beats": numbered_beats(1 + np.arange(17) / 2, (np.arange(17) + 3) % 4 + 1),
        "sections": regions([(0, 1, "N"), (1, 3.5, "Verse"), (3.5, 9.5, "=B, $1$ <i>")]),
        "key": regions([(0, 5, "C:major"), (5, 9.5, "A:minor")]),
    }
    return Analysis(outputs, 9.5, title="<script>")


def test_the_table_places_and_numbers_each_chord_and_reads_back(tmp_path):
    song().save(tmp_path / "song.csv", "table")
    assert (tmp_path / "song.csv").read_text() == TABLE
    assert rounded(read_chords(tmp_path / "song.csv")) == CHORDS


@pytest.mark.parametrize(("old", "new"), [("E:7", "E"), ("E:7", "E:min"), ("A:min/b3", "A:min")])
def test_a_label_that_was_edited_beside_its_parts_is_named(tmp_path, old, new):
    (tmp_path / "song.csv").write_text(TABLE.replace(old, new))
    with pytest.raises(AnnotationError, match=f"'{new}' in the column 'label' is not the"):
        read_chords(tmp_path / "song.csv")


def test_the_table_of_chords_alone_leaves_the_rest_empty():
    text = FORMATS["table"].render(Analysis({"chords": regions(CHORDS)}, 9.5)).decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {row[name] for row in rows for name in ("bar", "beat", "section", "confidence")} == {""}
    assert all(row["numeral"] for row in rows[1:])


def test_the_data_frame_is_the_table():
    frame = song().to_dataframe()
    written = pandas.read_csv(io.StringIO(TABLE.replace("'=", "=")), dtype=frame.dtypes.to_dict())
    texts = ["section", "root", "quality", "bass", "numeral"]
    pandas.testing.assert_frame_equal(frame, written.fillna(dict.fromkeys(texts, "")))


def test_we_and_mir_eval_read_the_beats(tmp_path):
    path = tmp_path / "song.beats"
    full_analysis().save(path)
    expected = [BEAT_TIMES.tolist(), BEAT_POSITIONS.tolist()]
    assert read_beats(path).T.tolist() == expected
    assert np.array(mir_eval.io.load_time_series(str(path))).tolist() == expected
    with pytest.raises(UsageError, match="has no beats to write"):
        Analysis({"chords": regions(CHORDS)}, 9.5).save(path)


def test_changes_are_named_as_chordino_names_them(tmp_path):
    song().save(tmp_path / "song.changes")
    lines = ["0.000000,N", "1.000000,G7/B", "1.500000,C", "3.300000,E7", "5.000000,Am/C"]
    assert (tmp_path / "song.changes").read_text().split() == [*lines, "9.500000,N"]
    assert rounded(read_chords(tmp_path / "song.changes")) == CHORDS


def test_a_long_analysis_has_a_short_account():
    rows = [(index, index + 1, "C:maj" if index % 2 else "G:7") for index in range(500)]
    analysis = replace(full_analysis(), outputs=full_analysis().outputs | {"chords": regions(rows)})
    assert "500 chords: G:7, C:maj" in repr(analysis)
    for shown in (analysis, *analysis.outputs.values()):
        assert len(repr(shown)) < 300
        assert 1 < shown._repr_html_().count("<tr>") < 20


def test_a_title_and_a_section_stay_text_in_html():
    assert "&lt;script&gt;" in song()._repr_html_()
    assert "<i>" not in song()._repr_html_() + song().sections._repr_html_()


@pytest.mark.parametrize("name", ["chords", "chroma", "beats", "notes"])
@pytest.mark.parametrize("part", [slice(1, None), slice(None, None, 2), slice(-1, None), slice(0)])
def test_a_slice_is_a_result_of_those_rows(name, part):
    result = full_analysis().outputs[name]
    assert type(result[part]) is type(result)
    expected = result.to_dataframe()[part].reset_index(drop=True)
    pandas.testing.assert_frame_equal(result[part].to_dataframe(), expected, check_dtype=False)
    assert len(result[part]) == len(expected) == len(list(result[part]))
    assert repr(result[part])


def test_a_plot_is_on_the_axes_that_it_was_given_and_names_the_chords():
    figure = Figure()
    analysis = replace(full_analysis(), outputs=full_analysis().outputs | song().outputs)
    shown = (analysis, analysis.chords, analysis.chroma, analysis.beats, analysis.outputs["notes"])
    for result, axes in zip(shown, figure.subplots(5), strict=True):
        assert result.plot(ax=axes) is axes
        assert axes.has_data()
    figure.savefig(io.BytesIO(), format="png")
    for axes in figure.axes[:2]:
        assert {text.get_text() for text in axes.texts} >= set(analysis.chords.labels)


def test_pandas_is_imported_only_for_a_data_frame():
    program = """
import sys, numpy, chordplugins as c
analysis = c.Analysis({"chords": c.Regions(numpy.array([[0., 1]]), ["C"])}, 1)
analysis._repr_html_(), analysis.chords[:1]._repr_html_(), analysis.save("/dev/null", "table")
sys.exit("pandas" in sys.modules or "matplotlib" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
