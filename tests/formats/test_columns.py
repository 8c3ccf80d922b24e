"""A cell that could change a chord or its time is either used or named in a refusal."""

import json

import pytest

from chordplugins.errors import AnnotationError
from chordplugins.formats import read_beats, read_chords
from chordplugins.harmony.notation import parse_chord

pytestmark = pytest.mark.filterwarnings("ignore::chordplugins.errors.ChordPluginsWarning")


@pytest.fixture
def file(tmp_path):
    def write(rows):
        (tmp_path / "table.txt").write_text(rows.replace(" ¶ ", "\n") + "\n", "utf-8")
        return tmp_path / "table.txt"

    return write


@pytest.mark.parametrize(
    ("rows", "chords"),
    [
        ("0\t2\tA\tminor ¶ 2\t4\tD\tminor", "Am Dm"),
        ("0 2 A minor ¶ 2 4 D Major ¶ 4 6 G dominant 7th", "Am D G7"),
        ("0,2,A,MIN ¶ 2,4,G,7 ¶ 4,6,C, ¶ 6,8,N,", "Am G7 C N"),
        ("0;2;B;half-diminished ¶ 2;4;E;dom7 ¶ 4;6;A;minor seventh", "Bm7b5 E7 Am7"),
        ("0,2,C,M7 ¶ 2,4,C,m7 ¶ 4,6,C,hdim7 ¶ 6,8,C,suspended 4th", "Cmaj7 Cm7 Cm7b5 Csus4"),
        ("A,minor,0.0,2.0 ¶ D,major,2.0,4.0", "Am D"),
        ("0,2,A,verse,min ¶ 2,4,D,verse,maj", "Am D"),
        ("0,2,A,min,C ¶ 2,4,D,maj,F#", "Am/C D/F#"),
        ("0\t2\tC\t#\tminor ¶ 2\t4\tB\tb\tmajor", "C#m Bb"),
        ("0,2,C,E ¶ 2,4,G,B ¶ 4,6,F,", "C/E G/B F"),
        ("0,2,C,/D ¶ 2,4,G:7,/b7", "C/D G7/F"),
        ("0,2,C:maj,C ¶ 2,4,A:min,Am", "C Am"),
        ("0,2,A:min7,minor ¶ 2,4,G:7,major", "Am7 G7"),
        ("0.0 1.5 C:maj, ¶ 1.5 3.0 E:min,", "C Em"),
        ("0.0\t1.5\tC:maj; ¶ 1.5\t3.0\tE:min;", "C Em"),
        ("start,end,chord,bass ¶ 0,2,C,E ¶ 2,4,G,B", "C/E G/B"),
        ("start,end,bass_note,chord ¶ 0,2,f#,D7 ¶ 2,4,,G ¶ 4,6,N,N ¶ 6,8,G,F", "D7/F# G N F/G"),
        ("start end chord bass ¶ 0 2 C E ¶ 2 4 G", "C/E G"),
        ("# start end root quality ¶ 0 2 C 7 ¶ 2 4 G min", "C7 Gm"),
        ("start,end,chord,bass ¶ 0,2,A:min,b3 ¶ 2,4,C/E,E ¶ 4,6,Bb,-", "Am/C C/E Bb"),
        ("time,chord_root,chord_type,chord_bass ¶ 0,Eb,min7,Gb ¶ 2,G,7,G", "Ebm7/Gb G7"),
        ("start,end,root,triad,extension ¶ 0,2,A,min,7 ¶ 2,4,G,,9", "Am7 G9"),
        ("start,end,root,mode ¶ 0,2,A,minor ¶ 2,4,G,major", "Am G"),
        ("start,end,chord,key,mode ¶ 0,2,C,A,minor ¶ 2,4,G,A,minor", "C G"),
        ("start,end,section,chord,inversion ¶ 0,2,A,C,0 ¶ 2,4,B,G,0", "C G"),
        ("start,end,chord,root,quality ¶ 0,2,Am,A,min ¶ 2,4,G7,G,7", "Am G7"),
        ("start,end,label,harte ¶ 0,2,Am7/G,A:min7/b7 ¶ 2,4,V,G:maj", "Am7/G G"),
    ],
)
def test_a_chord_is_put_together_from_its_columns(file, rows, chords):
    labels = read_chords(file(rows)).labels
    assert [*map(parse_chord, labels)] == [*map(parse_chord, chords.split())]


@pytest.mark.parametrize(
    "rows",
    [
        "1;C;0.0;0.5 ¶ 2;G;0.5;2.0 ¶ 3;F;2.0;3.0",
        "1 C 0.0 0.5 ¶ 2 G 0.5 2.0 ¶ 3 F 2.0 3.0",
        "1,C,0.0,0.5 ¶ 5,G,0.5,1.5 ¶ 9,F,2.0,1.0",
        "1,1,0.0,0.5,C ¶ 1,3,0.5,2.0,G ¶ 2,1,2.0,3.0,F",
        "1,2,C,0.0,0.5 ¶ 2,3,G,0.5,2.0 ¶ 3,4,F,2.0,3.0",
        "0,22050,0.0,0.5,C ¶ 22050,88200,0.5,2.0,G ¶ 88200,132300,2.0,3.0,F",
        "1,0.0,C ¶ 2,0.5,G ¶ 3,2.0,F ¶ 4,3.0,N",
        "0,0.0,C ¶ 1,0.5,G ¶ 2,2.0,F ¶ 3,3.0,N",
        "1,C,0.0 ¶ 2,G,0.5 ¶ 3,F,2.0 ¶ 4,N,3.0",
        "0.0,C,0.5 ¶ 0.5,G,1.5 ¶ 2.0,F,1.0",
        "0.0,C,0.9 ¶ 0.5,G,0.8 ¶ 2.0,F,0.7 ¶ 3.0,N,0.2",
        "0.0,0.5,C,0.9,1 ¶ 0.5,2.0,G,0.8,2 ¶ 2.0,3.0,F,0.7,3",
        "start_frame,start_sec,end_frame,end_sec,chord ¶ 0,0,5,.5,C ¶ 5,.5,20,2,G ¶ 20,2,30,3,F",
        "start,end_beat,duration,chord ¶ 0,1,0.5,C ¶ 0.5,4,1.5,G ¶ 2,6,1,F",
        "bar,beat,beat_time,chord ¶ 1,1,0,C ¶ 1,2,0.5,G ¶ 2,1,2,F ¶ 2,3,3,N",
        "beat,t,chord ¶ 1,0,C ¶ 2,0.5,G ¶ 5,2,F ¶ 7,3,N",
        "time (msec),chord ¶ 0,C ¶ 500,G ¶ 2000,F ¶ 3000,N",
        "ms,chord ¶ 0,C ¶ 500,G ¶ 2000,F ¶ 3000,N",
        "# times in ms ¶ 0 500 C ¶ 500 2000 G ¶ 2000 3000 F",
        "# start_ms end_ms chord ¶ 0 500 C ¶ 500 2000 G ¶ 2000 3000 F",
        "time (min:sec),time signature,chord ¶ 0:00,4/4,C ¶ 0:00.5,,G ¶ 0:02,,F ¶ 0:03,,N",
        "Twelve bar blues ¶ 0 0.5 C ¶ 0.5 2 G ¶ 2 3 F",
    ],
)
def test_the_times_are_found_among_counts_and_other_units(file, rows):
    assert list(read_chords(file(rows))) == [(0, 0.5, "C"), (0.5, 2, "G"), (2, 3, "F")]


def test_whole_seconds_are_times_where_rows_meet(file):
    assert list(read_chords(file("0 1 C ¶ 1 2 G ¶ 2 4 F")))[1:] == [(1, 2, "G"), (2, 4, "F")]


@pytest.mark.parametrize("unit", ["frame", "sample", "beat", "bar", "tick", "measure"])
@pytest.mark.parametrize(
    "header",
    [
        "start_{0},end_{0},chord",
        "Start ({0}s),End ({0}s),Chord",
        "start{0},end{0},label",
        "{0}_start,{0}_end,chord",
        "time,duration_{0}s,chord",
        "start,end,chord ¶ {0}s,{0}s,",
        "# start_{0},end_{0},chord",
        "{0},{0}s,chord",
        "{0} 1,{0} 2,Akkord",
        "# times in {0}s",
        "unit: {0}s ¶ start,end,chord",
    ],
)
def test_another_unit_is_never_read_as_seconds(file, header, unit):
    for separator in ",\t ":
        rows = f"{header.format(unit)} ¶ 0,43,C ¶ 43,86,G".replace(",", separator)
        with pytest.raises(AnnotationError, match=f"{unit}s, not"):
            read_chords(file(rows))


def jams(*data, **fields):
    return json.dumps({"annotations": [{"namespace": "chord", "data": data, **fields}]})


def layer(*points):
    model = '<model type="sparse" sampleRate="100" dimensions="3" dataset="1"/>'
    return f'<sv>{model}<dataset id="1">{"".join(f"<point {p}/>" for p in points)}</dataset></sv>'


C_MAJOR = {"time": 0, "duration": 2, "value": "C"}


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("1,C ¶ 2,G ¶ 3,F", "1, 2, 3 seem to count"),
        ("1,1,C ¶ 2,1,G ¶ 3,1,F", "cannot tell which of 2 numbers"),
        ("1,1,C ¶ 1,3,G ¶ 2,1,F ¶ 2,3,C", "cannot tell which of 2 numbers"),
        ("0.0,4.0,0.0,2.1,C ¶ 4.0,8.0,2.1,4.2,G", "cannot tell which of 4 numbers"),
        ("bar,beat,chord ¶ 1,1,C ¶ 1,3,G", "'bar' counts bars"),
        ("1:1:000,C ¶ 1:3:240,G", "line 2"),
        ("0,43,C,frames ¶ 43,86,G,frames", "'frames' is a unit"),
        ("0,2,G,7 ¶ 2,4,D,9", "line 1: '7' may be part of the chord"),
        ("0,2,A,minor ¶ 2,4,D,mystic", "line 2: D and 'mystic' make no chord"),
        ("0,2,C,A ¶ 2,4,G,A", "line 1: 'A' may be a bass"),
        ("0,2,C:maj,C:maj ¶ 2,4,G:maj,G:7", "line 2: 'G:7' may be a bass or another chord"),
        ("a,b,chord,label ¶ 0,2,C,A ¶ 2,4,G,A", "'A' in the column 'label' may be a bass"),
        ("start,end,chord,low ¶ 0,2,C,E ¶ 2,4,G,B", "'E' in the column 'low'"),
        ("start,end,chord,bass ¶ 0,2,C/G,E", "C/G and 'E' in the column 'bass'"),
        ("start,end,chord,bass ¶ 0,2,C,40", "'40' in the column 'bass'"),
        ("start,end,chord,quality ¶ 0,2,C:maj,min", "'min' in the column 'quality'"),
        ("start,end,root,quality ¶ 0,2,C, ¶ 2,4,A,-", "'-' in the column 'quality'"),
        ("start,end,root,triad,seventh ¶ 0,2,C,maj,7", "'7' in the column 'seventh'"),
        ("start,end,chord,inversion ¶ 0,2,C,0 ¶ 2,4,G,1", "'1' in the column 'inversion'"),
        ("start,end,chord,capo ¶ 0,2,C,3", "'3' in the column 'capo'"),
        ("start,end,duration,chord ¶ 0,2,2,C ¶ 2,4,1,G", "line 3: the columns 'end' and 'dur"),
        ("start,end,label,harte ¶ 0,2,Am,C:maj", "'Am' in the column 'label'"),
        (jams({**C_MAJOR, "bass": "E"}), "observation 0: cannot use its bass 'E'"),
        (jams({"time": 0, "end": 5, "value": "C"}), "cannot use its end '5'"),
        (jams(C_MAJOR, {"time": 2, "value": "G"}), "observation 1: it has no duration"),
        (jams({**C_MAJOR, "time": True}), "must be numbers"),
        (jams(C_MAJOR, sandbox={"time_unit": "beats"}), "its time_unit is beats"),
        (layer('frame="0" duration="9" label="A" quality="min"'), "its quality 'min'"),
        (layer('frame="0" duration="9" label="Am" harte="C:maj"'), "Am is not its harte"),
        (layer('frame="0" duration="9" label="C"', 'frame="9" label="G"'), "no duration"),
    ],
)
def test_what_cannot_be_used_is_named(file, rows, named):
    with pytest.raises(AnnotationError, match=named):
        read_chords(file(rows))


@pytest.mark.parametrize(
    "rows",
    [
        "beat,time ¶ 1,1 ¶ 2,2 ¶ 3,3 ¶ 4,4.5",
        "beats ¶ 1.0 ¶ 2.0 ¶ 3.0 ¶ 4.5",
        "beat,time ¶ 0.5,1 ¶ 1.0,2 ¶ 1.5,3 ¶ 2.0,4.5",
        "time_ms ¶ 1000 ¶ 2000 ¶ 3000 ¶ 4500",
        "1.1\t1.0 ¶ 1.2\t2.0 ¶ 1.3\t3.0 ¶ 2.1\t4.5",
        "44100,1.0 ¶ 88200,2.0 ¶ 132300,3.0 ¶ 198450,4.5",
        "1.0,0.6 ¶ 2.0,0.7 ¶ 3.0,0.8 ¶ 4.5,0.9",
    ],
)
def test_the_times_of_beats_are_found(file, rows):
    assert read_beats(file(rows))[:, 0].tolist() == [1, 2, 3, 4.5]


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("1 ¶ 2 ¶ 3 ¶ 4", "seem to count"),
        ("1,1 ¶ 1,2 ¶ 1,3 ¶ 2,1 ¶ 2,2", "seem to count"),
        ("1.1 ¶ 1.2 ¶ 1.3 ¶ 2.1 ¶ 2.2", "seem to count"),
        ("frame ¶ 0 ¶ 2 ¶ 4", "'frame' counts frames"),
        ("# time (beats) ¶ 0.5 ¶ 1.0 ¶ 1.5", "counts beats"),
        ("1.0\t0.4 ¶ 2.0\t0.9 ¶ 3.0\t1.4", "at 3.0 or 1.4"),
    ],
)
def test_beats_that_are_not_in_seconds_are_refused(file, rows, named):
    with pytest.raises(AnnotationError, match=named):
        read_beats(file(rows))


def test_a_second_header_that_gives_no_unit_is_refused(file):
    with pytest.raises(AnnotationError, match="'end' is not a unit for the column 'start'"):
        read_chords(file("start,label ¶ end,name ¶ 0.5,C ¶ 2.5,G"))
