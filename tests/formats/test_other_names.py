"""Chords as other corpora, countries and notations name them, and regions as people drag them."""

import json
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordplugins import Analysis, Chord
from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.formats import read_annotation, read_chords
from chordplugins.formats.readers.relative_chords import read_relative
from chordplugins.harmony.keys import KEYS
from chordplugins.harmony.notation import write_chord
from tests.formats.examples import ROWS, full_analysis, labels, regions, rounded, seeded

RELATIVE = ["roman", "nashville"]


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, **options):
        (tmp_path / "song").write_text(text)
        return read_annotation(tmp_path / "song", **options).analysis.chords

    return write_and_read


def lab(names):
    return "".join(f"{index} {index + 1} {name}\n" for index, name in enumerate(names.split()))


def test_half_diminished_chords_of_other_corpora(read):
    meant = ["G:hdim7", "G:hdim7/b3", "E:hdim7", "Bb:hdim7", "F:maj7"]
    assert read(lab("G:hdim G:hdim/b3 Eh7 Bbh F^7")).labels == meant


def test_in_a_german_file_b_is_b_flat(read):
    with pytest.warns(ChordPluginsWarning, match="line 2: Hm is a German name, so B means B flat"):
        chords = read(lab("B Hm G/H Fis7 Es Esus4 Assus4 Gm/B B:min"))
    meant = "Bb:maj B:min G:maj/3 F#:7 Eb:maj E:sus4 Ab:sus4 G:min/b3 B:min"
    assert chords.labels == meant.split()


def test_suspended_chords_are_not_german(read):
    assert read(lab("B Esus4 Asus2")).labels == ["B:maj", "E:sus4", "A:sus2"]


def test_a_file_with_h_and_b_flat_leaves_b_in_doubt(read):
    with pytest.raises(AnnotationError, match="line 1: beside H7 and Bb, B may mean either"):
        read(lab("H7 Bb B"))


VOCABULARIES = """start;end;shorthand;extended;majmin;majmin_inv
0;2;"C:min7";"C:(b3,5,b7)";"C:min";"C:min"
2;4;"G:7/B";"G:(3,5,b7)/B";"G:maj";"G:maj/B"
"""


def test_of_several_vocabularies_the_fullest_is_read(read):
    backwards = "\n".join(";".join(line.split(";")[::-1]) for line in VOCABULARIES.splitlines())
    assert read(backwards).labels == ["C:min7", "G:7/3"]
    assert read(VOCABULARIES).labels == ["C:min7", "G:7/3"]
    with pytest.raises(AnnotationError, match="line 3: 'D:maj' in the column 'majmin' is not"):
        read(VOCABULARIES.replace('"G:maj";', '"D:maj";'))


@pytest.mark.parametrize("sandbox", [{"type": "score"}, {}])
def test_times_that_are_bar_and_beat_are_refused(read, sandbox):
    spans = [(1.1, 3), (2.1, 2), (2.3, 1), (3.1, 3), (4.1, 3), (5.1, 3), (6.1, 3)]
    data = [{"time": start, "duration": length, "value": "C"} for start, length in spans]
    with pytest.raises(AnnotationError, match=r"bars? and (a )?beat"):
        read(
            json.dumps({"annotations": [{"namespace": "chord", "data": data}], "sandbox": sandbox})
        )


@pytest.mark.parametrize("notation", RELATIVE)
@seeded
@given(names=st.lists(labels, min_size=20, max_size=20), key=st.sampled_from(KEYS))
def test_every_numeral_is_read_as_the_chord_it_was_written_for(notation, names, key):
    for chord in (Chord.parse(name) for name in names if name not in ("N", "X")):
        again = read_relative(write_chord(chord, key, notation), key)
        assert (again.root, again.bass, again.degrees) == (chord.root, chord.bass, chord.degrees)


@pytest.mark.parametrize("notation", RELATIVE)
def test_a_layer_of_numerals_is_read_without_its_harte_labels(tmp_path, read, notation):
    keys = regions([(0, 2, "B:major"), (2, 8, "E:minor")])
    rows = [row for row in ROWS if "(" not in row[2]]
    outputs = {"chords": regions(rows), "key": keys}
    Analysis(outputs, 8.0, parameters={"notation": notation}).save(tmp_path / "song.svl")
    saved = re.sub(r' harte="[^"]*"', "", (tmp_path / "song.svl").read_text())
    assert rounded(read(saved)) == rows


def test_numerals_without_a_key_need_one(read):
    exported = "0.000000000,1,2.0,I\n2.000000000,2,2.0,V65/vi\n4.000000000,0,2.0,vi\n"
    with pytest.raises(AnnotationError, match=r"line 1: 'I' is a numeral.*--key"):
        read(exported)
    assert read(exported, key="D:major").labels == ["D:maj", "F#:7/3", "B:min"]


@pytest.mark.parametrize("edited", ["V7", "ii", "IV65", "nonsense"])
def test_a_numeral_that_was_edited_beside_its_harte_label_is_named(tmp_path, read, edited):
    full_analysis(notation="roman").save(tmp_path / "song.csv")
    with pytest.raises(AnnotationError, match=f"line 3: '{edited}' in the column 'label'"):
        read((tmp_path / "song.csv").read_text().replace("V65", edited))


@pytest.mark.parametrize(("shift", "start", "end"), [(0.4, 1.9, 3.25), (-0.4, 1.1, 3.25)])
def test_a_dragged_region_leaves_no_gap(tmp_path, shift, start, end):
    full_analysis().save(tmp_path / "song.svl")
    layer = ElementTree.parse(tmp_path / "song.svl")
    layer.findall(".//point")[1].set("frame", str(round((1.5 + shift) * 48000)))
    layer.write(tmp_path / "song.svl")
    with pytest.warns(ChordPluginsWarning, match=r"F#:7/3 was moved by .0\.40 s"):
        chords = read_chords(tmp_path / "song.svl")
    assert rounded(chords) == [(0, start, "C#:min"), (start, end, "F#:7/3"), *ROWS[2:]]


def test_a_chord_goes_on_after_one_that_was_drawn_over_it(read):
    with pytest.warns(ChordPluginsWarning, match="overlaps"):
        chords = read("0 8 C\n2 3 G\n8 9 F\n")
    assert rounded(chords) == [(0, 2, "C"), (2, 3, "G"), (3, 8, "C"), (8, 9, "F")]
