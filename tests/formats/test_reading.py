import json

import jams
import mir_eval
import pytest

from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.formats import read_annotation, read_chords
from tests.formats.examples import ROWS, SAMPLES, rounded

pytestmark = pytest.mark.filterwarnings("error::chordplugins.errors.ChordPluginsWarning")


def lines(pattern, rows=ROWS):
    return "".join(
        pattern.format(start=start, end=end, length=end - start, label=label, index=index) + "\n"
        for index, (start, end, label) in enumerate(rows)
    )


CLEAN = lines("{start}\t{end}\t{label}")
TABLES = {
    "spaces": lines("{start} {end} {label}"),
    "padded": lines("  {start:8.3f}   {end:8.3f} \t {label}  "),
    "tabs and spaces mixed": CLEAN.replace("\t", " ", 3),
    "no-break spaces": CLEAN.replace("\t", "\xa0"),
    "commas": lines("{start},{end},{label}"),
    "commas and spaces": lines('{start}, {end}, "{label}"'),
    "bars": lines("{start}|{end}|{label}"),
    "all quoted": lines('"{start}","{end}","{label}"'),
    "quoted labels": lines('{start} {end} "{label}"'),
    "single quotes": lines("{start}\t{end}\t'{label}'"),
    "decimal commas": CLEAN.replace(".", ","),
    "decimal commas, spaces": lines("{start} {end} {label}").replace(".", ","),
    "decimal commas, semicolons": "sep=;\n" + lines("{start};{end};{label};;").replace(".", ","),
    "decimal commas, quoted": lines('"{start}","{end}","{label}"').replace(".", ","),
    "exponents": lines("{start:e} {end:e} {label}"),
    "clock times": lines("0:{start:05.2f}\t0:00:{end:05.2f}\t{label}"),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n \t\n") + "\x1a",
    "empty cells": ",,\n" + lines("{start},{end},{label}") + ",,\n",
    "no last line ending": CLEAN.rstrip(),
    "comments": "# A song in C#\n" + lines("{start} {end} {label} # verse"),
    "a title": "01 Chords from the time of day\n\n" + CLEAN,
    "a title that ends in a chord": "Minuet in G\n" + CLEAN,
    "a header": "start end label\n" + CLEAN,
    "a title and a header": "Song, 1999\nStart (s),End (s),Chord\n"
    + lines("{start},{end},{label}"),
    "a header in German": "Anfang;Ende;Akkord\n" + lines("{start};{end};{label}"),
    "columns in another order": "chord;endTime;startTime\n" + lines("{label};{end};{start}"),
    "a row of units": "onset,offset,label\ns,s,\n" + lines("{start},{end},{label}"),
    "milliseconds": "start_ms\tend_ms\tchord\n" + lines("{start}e3\t{end}e3\t{label}"),
    "pandas": ",time,duration,value\n" + lines('{index},{start},{length},"{label}"'),
    "numbered rows": lines("{index},{start},{end},{label}"),
    "a further column": lines("{start}\t{end}\t{label}\tverse"),
    "rows out of order": lines("{start} {end} {label}", ROWS[::-1]),
    "a row twice": CLEAN + CLEAN.splitlines()[1],
    "Sonic Visualiser": lines("{start:.9f},{index},{length:.9f},{label}"),
    "Sonic Visualiser, header": "TIME,VALUE,DURATION,LABEL\n" + lines("{start},7,{length},{label}"),
    "Sonic Annotator": '"song.wav"' + lines(',{start:.9f},{length:.9f},"{label}"'),
    "vamp-simple-host": lines(" {start:.9f}, {length:.9f}: {label}"),
    "Chordino": lines('{start:.9f},"{label}"') + '8.000000000,"N"\n',
    "Chordino in vamp-simple-host": lines(" {start:.9f}: {label}") + " 8.000000000: N\n",
    "Audacity": lines("{start:.6f}\t{end:.6f}\t{label}\n\\\t100.000000\t2000.000000"),
    "Audacity's points": lines("{start}\t{start}\t{label}") + "8\t8\tN\n",
}
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.fixture
def file(tmp_path):
    def write(content, name="song.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_as_people_save_it_is_the_clean_one(file, kind):
    assert rounded(read_chords(file(TABLES[kind]))) == ROWS


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("suffix", ["lab", "csv", "jams", "svl"])
def test_encoding_and_line_ending_do_not_matter(file, suffix, encoding):
    text = (SAMPLES / f"0.1.0.{suffix}").read_text("utf-8")
    for ending in ("\n", "\r\n", "\r"):
        assert rounded(read_chords(file(text.replace("\n", ending).encode(encoding)))) == ROWS


@pytest.mark.parametrize(
    ("written", "encoding", "meant"),
    [
        ("C#:min", "utf-8", "C#:min"),
        ("F♯:min", "utf-8", "F#:min"),
        ("F♯:min", "cp932", "F#:min"),
        ("B♭", "utf-16", "Bb:maj"),
        ("B°", "cp1252", "B:dim"),
        ("Cb", "utf-8", "B:maj"),
        ("E#", "utf-8", "F:maj"),
        ("Am7", "utf-8", "A:min7"),
        ("A min", "utf-8", "A:min"),
        ("D/F#", "utf-8", "D:maj/3"),
        ("Gm/Bb", "utf-8", "G:min/b3"),
        ("a:MIN", "utf-8", "A:min"),
        ("C:aug7", "utf-8", "C:aug(b7)"),
        ("N.C.", "utf-8", "N"),
    ],
)
def test_labels_are_read_as_the_chords_they_name(file, written, encoding, meant):
    path = file(f"0 2 {written}\n".encode(encoding))
    (label,) = read_chords(path).labels
    assert mir_eval.chord.tetrads_inv([meant], [label]) == [1]


def test_spelling_is_kept(file):
    assert read_chords(file("0 1 G#m\n1 2 A♭\n")).labels == ["G#:min", "Ab:maj"]
    assert read_chords(file("0 1 G#\n1 2 Cb:7/9\n")).labels == ["G#", "Cb:7/9"]


def test_untidy_intervals_are_tidied(file):
    path = file("-0.002 1.001 C\n1 2 G\n2 2 F\n2.5 3 D\n2.7 2.7 E\n")
    assert rounded(read_chords(path)) == [(0, 1, "C"), (1, 2, "G"), (2.5, 3, "D")]


def test_a_real_overlap_is_reported(file):
    with pytest.warns(ChordPluginsWarning, match="line 1 overlaps the next chord"):
        assert rounded(read_chords(file("0 3 C\n2 4 G\n"))) == [(0, 2, "C"), (2, 4, "G")]


def test_a_last_chord_without_an_end_is_kept(file):
    path = file("0,C\n2,G\n4,F\n")
    assert rounded(read_annotation(path, end=9).analysis.chords)[-1] == (4, 9, "F")
    with pytest.warns(ChordPluginsWarning, match="line 3: the last chord has no end"):
        assert rounded(read_chords(path))[-1] == (4, 6, "F")


def test_instants_in_a_layer_mark_changes(file):
    points = [(0, "C"), (44100, "Am7"), (66150, "N")]
    layer = (
        '<sv><data><model id="2" sampleRate="22050" type="sparse" dimensions="1" dataset="1"/>'
        '<dataset id="1">'
        + "".join(f'<point frame="{frame}" label="{label}"/>' for frame, label in points)
        + "</dataset></data></sv>"
    )
    assert rounded(read_chords(file(layer))) == [(0, 2, "C:maj"), (2, 3, "A:min7")]


@pytest.fixture
def two_annotators(tmp_path):
    jam = jams.JAMS(file_metadata={"duration": 4, "title": "Duet"})
    beats = jams.Annotation("beat_position")
    for beat in range(4):
        place = {"position": beat % 3 + 1, "measure": 1, "num_beats": 3, "beat_units": 4}
        beats.append(time=beat, duration=0, value=place)
    key = jams.Annotation("key_mode")
    key.append(time=0, duration=4, value="D:dorian")
    jam.annotations.extend([beats, key])
    for name, namespace, label in (("first", "chord", "C"), ("second", "chord_harte", "D:min")):
        chords = jams.Annotation(namespace, annotation_metadata={"annotator": {"name": name}})
        chords.append(time=0, duration=4, value=label)
        jam.annotations.append(chords)
    jam.save(str(tmp_path / "duet.jams"))
    return tmp_path / "duet.jams"


@pytest.mark.parametrize(
    ("annotator", "label"), [(None, "C"), ("second", "D:min"), (1, "D:min"), ("0", "C")]
)
def test_an_annotator_is_chosen_by_name_or_number(two_annotators, annotator, label):
    assert read_chords(two_annotators, annotator=annotator).labels == [label]


def test_an_unknown_annotator_gets_the_known_ones(two_annotators):
    with pytest.raises(AnnotationError, match="no annotator 2; it has 0 'first', 1 'second'"):
        read_chords(two_annotators, annotator=2)


def test_beats_of_other_programs_are_read_and_a_mode_is_kept(two_annotators):
    annotation = read_annotation(two_annotators)
    assert annotation.title == "Duet"
    assert annotation.analysis.keys.labels == ["D:dorian"]
    assert annotation.analysis.outputs["beats"].values.tolist() == [1, 2, 3, 1]


def chord_jams(data):
    return json.dumps({"annotations": [{"namespace": "chord", "data": data}]})


def test_jams_may_hold_its_data_in_columns(file):
    columns = {"time": [0, 1], "duration": [1, 2], "value": ["C", "G"], "confidence": [1, None]}
    assert rounded(read_chords(file(chord_jams(columns)))) == [(0, 1, "C"), (1, 3, "G")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no chords"),
        ("start,end,label\n", "holds no chords"),
        ("0 1 C\n\n1 2 H:maj\n", "line 3: 'H:maj' is not a chord"),
        ("0 1 H:maj\n1 2 C\n", "line 1: 'H:maj' is not a chord"),
        ("0 1 verse\n1 2 chorus\n", "line 1: 'verse' is not a chord"),
        ("0 1 C\n1 2\n", "line 2: no chord"),
        ("0 1 C\n1 G\n2 3 F\n", "line 2: expected 2 numbers and a chord"),
        ("O.0 1 C\n1 2 G\n2 3 F\n", "line 1: expected 2 numbers and a chord"),
        ("NaN,C\n1,G\n2,N\n", "line 1: expected a time and a chord"),
        ("#VALUE!,1,C\n1,2,G\n2,3,F\n", "line 1: expected 2 numbers"),
        ("start,end,label\n0,soon,C\n", "line 2: its end 'soon' is not a time"),
        ("start,end,label\n0,0,1,5,C\n", "line 2: has more columns than the header"),
        ("0,0,1,5,C\n1,5,3,0,G\n", "line 1: cannot tell which of 4 numbers are times"),
        ("0 2 C\n2 1 G\n", "line 2: ends at 1 s, before its start at 2 s"),
        ("0 1e999 C\n", "line 1: inf is not a time in seconds"),
        ("0 88200 C\n", "line 1: 88200 is not a time in seconds"),
        (b"RIFF\x24\0\0\0WAVEfmt \x10\0\0\0\x01" + b"\x80" * 99, "is not text"),
        (b"BZh9 cut off", "cannot read"),
        ('{"annotations": [\n{"name', "line 2: broken JSON"),
        ('{"title": "x"}', "is JSON but not JAMS"),
        ('{"annotations": []}', "holds no chords"),
        (chord_jams(3), "annotation 0: its data is not a list"),
        (chord_jams([{"time": None, "value": "C"}]), "observation 0: its time and duration must"),
        (chord_jams([{"time": 0, "duration": 1, "value": "Z"}]), "observation 0: 'Z' is not a"),
        ("<sv>\n<data>\n</sv>", "line 3: broken XML"),
        ('<?xml version="1.0"?><score/>', "not a layer or session of Sonic Visualiser"),
        ('<sv><model type="sparse" sampleRate="0"/></sv>', "0 is not a sample rate"),
    ],
)
def test_an_error_names_the_file_the_place_and_the_cause(file, content, cause):
    path = file(content)
    with pytest.raises(AnnotationError) as caught:
        read_chords(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert cause in str(caught.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(AnnotationError, match=r"gone\.lab: cannot read: No such file"):
        read_chords(tmp_path / "gone.lab")
