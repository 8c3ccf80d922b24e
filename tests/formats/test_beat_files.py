"""The positions in a file of beats are used, or the line that prevents it is named."""

import json
import time

import pytest

from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.formats import read_beats

# An upbeat, then eight bars of three.
PLACES = [(0, 3)] + [(bar, beat) for bar in range(1, 9) for beat in (1, 2, 3)]
POSITIONS = [beat for _, beat in PLACES]
TIMES = [0.25 + index / 2 for index in range(len(PLACES))]
LABELS = {
    "counted": lambda bar, beat: f"{beat}",
    "counted from 0": lambda bar, beat: f"{beat - 1}",
    "decimals": lambda bar, beat: f"{beat:.3f}",
    "of three": lambda bar, beat: f"{beat}/3",
    "Sonic Visualiser": lambda bar, beat: f"{bar}.{beat}",
    "a sequencer": lambda bar, beat: f"{bar}.{beat}.1",
    "ticks": lambda bar, beat: f"{bar}|{beat}|000",
    "colons": lambda bar, beat: f"{bar}:{beat}",
    "words": lambda bar, beat: f"Bar {bar} Beat {beat}",
    "downbeats only": lambda bar, beat: "1" if beat == 1 else "",
    "crosses": lambda bar, beat: "x" if beat == 1 else "",
    "flags": lambda bar, beat: f"{int(beat == 1)}",
    "truth values": lambda bar, beat: f"{beat == 1}".upper(),
    "kinds": lambda bar, beat: "downbeat" if beat == 1 else "beat",
    "bar numbers": lambda bar, beat: f"{bar}",
    "a number on each bar": lambda bar, beat: f"{bar}" if beat == 1 else "",
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(labels, form="{}\t{}\n", decimal="."):
        times = (f"{0.25 + index / 2}".replace(".", decimal) for index in range(len(labels)))
        (tmp_path / "beats.txt").write_text("".join(map(form.format, times, labels)))
        return read_beats(tmp_path / "beats.txt").T.tolist()

    return write_and_read


@pytest.mark.parametrize("kind", LABELS)
def test_every_way_to_label_beats_gives_their_positions(read, kind):
    labels = [LABELS[kind](*place) for place in PLACES]
    for form in ("{}\t{}\n", "{} {}\n", "{},{}\n", '"{}";"{}"\n'):
        assert read(labels, form) == [TIMES, POSITIONS]
    for form in ("{}\t{}\n", "{};{}\n"):
        assert read(labels, form, decimal=",") == [TIMES, POSITIONS]


@pytest.mark.parametrize("labels", [[1, 0], [0, 1], [1, ""], ["1\tC", "2\tG"]])
def test_bars_of_two_beats_start_on_the_first(read, labels):
    assert read(labels * 6)[1] == [1, 2] * 6


def test_the_beats_column_is_preferred_to_the_bars(read):
    assert read([f"{bar}\t{beat}" for bar, beat in PLACES]) == [TIMES, POSITIONS]


@pytest.mark.parametrize("index", [0, 1, 10, 11, 12, 24])
def test_an_empty_cell_is_filled_in(read, index):
    assert read([*POSITIONS[:index], "", *POSITIONS[index + 1 :]])[1] == POSITIONS


@pytest.mark.parametrize("cell", ["?", "0", "11", "333", "New Point", "02.Jan"])
@pytest.mark.parametrize("index", [10, 11])
def test_an_odd_cell_is_named_and_costs_no_position(read, cell, index):
    with pytest.warns(ChordPluginsWarning, match=f"line {index + 1}: '.*' does not fit"):
        assert read([*POSITIONS[:index], cell, *POSITIONS[index + 1 :]])[1] == POSITIONS


def test_a_count_that_stops_is_carried_on(read):
    with pytest.warns(ChordPluginsWarning, match="line 11: no position; taking it as beat 1"):
        assert read(POSITIONS[:10] + [""] * 15)[1] == POSITIONS


@pytest.mark.parametrize("lengths", [[2, 2, 2, 1, 2, 2, 2], [7, 7, 7], [4, 4, 2, 4, 3, 3, 3]])
def test_bars_of_any_length_are_kept(read, lengths):
    positions = [beat + 1 for length in lengths for beat in range(length)]
    assert read(positions)[1] == positions


@pytest.mark.parametrize(
    "labels", [["eins", "zwei", "drei"], ["01.Jan", "01.Feb"], ["1"], [1] + [""] * 30]
)
def test_labels_that_give_no_positions_are_named(read, labels):
    with pytest.warns(ChordPluginsWarning, match="line 1: .*the bars are guessed"):
        assert not any(read(labels * 8)[1])


@pytest.mark.parametrize(
    "labels", [range(1, 30), ["120.2 bpm", "119.9 bpm"] * 8, ["New Point"] * 9]
)
def test_labels_of_other_things_are_passed_over(read, labels):
    assert not any(read(labels)[1])


def test_a_failed_first_cell_is_no_title(tmp_path):
    (tmp_path / "beats").write_text("#DIV/0!\n0.5\n1.0\n1.5\n")
    with pytest.raises(AnnotationError, match="line 1: '#DIV/0!' is not a time"):
        read_beats(tmp_path / "beats")


def jams_of(rows):
    data = [{"time": start, "duration": 0, "value": value} for start, value in rows]
    return json.dumps({"annotations": [{"namespace": "beat", "data": data}]})


def layer_of(rows):
    points = "".join(f'<point frame="{start * 100}" label="{v or ""}"/>' for start, v in rows)
    model = '<model sampleRate="100" type="sparse" dimensions="1" dataset="1"/>'
    return f'<sv><data>{model}<dataset id="1">{points}</dataset></data></sv>'


def table_of(rows):
    return "".join(f"{start}\t{value}\n" for start, value in rows)


@pytest.mark.parametrize("write", [jams_of, layer_of])
def test_a_missing_position_in_jams_or_a_layer_is_filled_in(tmp_path, write):
    (tmp_path / "beats").write_text(write(zip(TIMES, [3, 1, None, *POSITIONS[3:]], strict=True)))
    assert read_beats(tmp_path / "beats")[:, 1].tolist() == POSITIONS


@pytest.mark.parametrize("write", [jams_of, layer_of, table_of])
def test_beats_are_held_to_the_limit_on_rows(tmp_path, monkeypatch, write):
    monkeypatch.setattr("chordplugins.formats.readers.beat_rows.MAX_ROWS", 20)
    (tmp_path / "beats").write_text(write(zip(TIMES, POSITIONS, strict=True)))
    with pytest.raises(AnnotationError, match="over the limit of 20 rows"):
        read_beats(tmp_path / "beats")


def test_the_work_grows_only_with_the_number_of_beats(read):
    def seconds(bars):
        start = time.process_time()
        assert read([1, 2, 3, 4] * bars)[1] == [1, 2, 3, 4] * bars
        return time.process_time() - start

    assert seconds(4000) < 40 * seconds(250)
