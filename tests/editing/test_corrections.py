"""Each correction, as the chart then shows it."""

from dataclasses import replace

import numpy as np
import pytest

from chordplugins import Analysis, editing
from chordplugins.charts import build_chart
from chordplugins.errors import UsageError
from chordplugins.harmony import Key
from tests.editing.songs import BAR, BARS, LATE, bar_lines, heard_song, regions, written

SONG = heard_song()


def changed_bars(analysis):
    pairs = enumerate(zip(written(SONG), written(analysis), strict=True))
    return {number: new for number, (old, new) in pairs if old != new}


@pytest.mark.parametrize(
    ("correct", "arguments", "bars"),
    [
        (editing.set_chord, (2, 4, "f#m7/a"), {1: "F#m7/A . . ."}),
        (editing.set_chord, (2.5, 3, "E7"), {1: "Am E7 Am ."}),
        (editing.split_chord, (3, "C"), {1: "Am . C ."}),
        (editing.join_chords, (2,), {1: "C . . ."}),
        (editing.move_change, (2, 1), {1: "C Am . ."}),
        (editing.move_change, (2, -1), {0: "C . . Am"}),
        (editing.clear_chords, (4, 8), {2: "N.C. . . .", 3: "N.C. . . ."}),
    ],
)
def test_a_chord_correction_changes_its_own_bars_alone(correct, arguments, bars):
    assert changed_bars(correct(SONG, *arguments)) == bars


def test_no_scrap_of_the_wrong_chord_is_left_in_the_file():
    corrected = editing.set_chord(SONG, 2, 4, "Dm")
    assert list(corrected.chords)[1:3] == [(2, 4 + LATE, "D:min"), (4 + LATE, 6 + LATE, "F:maj")]
    assert list(corrected.corrections["chords"]) == [(2, 4 + LATE, "D:min")]
    assert list(corrected.recognised) == list(SONG.chords)


def test_a_confirmed_chord_is_in_no_more_doubt_and_its_twin_still_is():
    chart = build_chart(editing.set_chord(SONG, 20, 22, "Em"))
    first, second = (heard for heard in chart.chords if heard.name == "Em")
    assert (first.confidence, first.alternatives) == (1, ())
    assert (second.confidence, len(second.alternatives)) == (0.5, 2)


def test_without_beats_a_change_moves_by_a_quarter_of_a_second():
    free = Analysis({"chords": regions(["C:maj", "G:maj"], 2.0)}, 4.0)
    assert editing.move_change(free, 2, 1).chords[1] == (2.25, 4, "G:maj")
    with pytest.raises(UsageError, match="no steady beat"):
        editing.start_bar(free, 1)


@pytest.mark.parametrize(
    ("typed", "label"),
    {
        **{"bb": "Bb:maj", "bbm7": "Bb:min7", "b7": "B:7", "Ab/c": "Ab:maj/3", "c6/9": "C:maj6(9)"},
        **{"cM7": "C:maj7", "cm7": "C:min7", "AMIN": "A:min", " F♯ m ": "F#:min", "n.c.": "N"},
        **{"eb/bb": "Eb:maj/5", "g:min/b3": "G:min/b3", "bm7b5": "B:hdim7"},
    }.items(),
)
def test_names_are_read_as_people_type_them(typed, label):
    assert editing.read_typed_chord(typed).harte() == label


def test_numerals_are_read_in_the_key_in_force():
    assert editing.read_typed_chord("vi7", Key(2), "roman").harte() == "B:min7"
    assert editing.read_typed_chord("bVII", Key(2), "roman").harte() == "C:maj"


@pytest.mark.parametrize(
    ("correct", "arguments", "cause"),
    [
        (editing.set_chord, (0, 2, "H7"), "not a chord"),
        (editing.set_chord, (0, 2, ""), "not a chord"),
        (editing.set_chord, (2, 2, "C"), "cannot last"),
        (editing.set_chord, (-5, 2, "C"), "outside the song"),
        (editing.start_bar, (float("nan"),), "outside the song"),
        (editing.set_key, ("Q:minor",), "not a key"),
        (editing.set_metre, ("5/7",), "not a metre"),
        (editing.change_speed, (5,), "allowed"),
        (editing.rename_section, (0, " "), "needs a name"),
        (editing.split_section, (16,), "already starts"),
        (editing.join_sections, (1,), "none before"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(correct, arguments, cause):
    with pytest.raises(UsageError, match=cause):
        correct(SONG, *arguments)


def test_a_semitone_moves_chords_key_and_tuning_and_keeps_the_doubts():
    shifted = editing.shift_chords(editing.set_chord(SONG, 0, 2, "C7"), 1)
    chart = build_chart(shifted)
    assert written(shifted)[:3] == ["Db7 . . .", "Bbm . . .", "Gb . . ."]
    assert str(chart.heading.key) == "Db major"
    assert [(round(t.hz), t.is_close_call) for t in chart.heading.tunings] == [(427, False)]
    doubtful = next(heard for heard in chart.chords if heard.confidence == 0.5)
    assert (doubtful.name, doubtful.alternatives[0][0].harte()) == ("Fm", "C#:maj7")
    assert shifted.corrections["chords"].labels == ["Db:7"]


def test_a_key_spells_the_chords_and_stops_at_the_next_that_was_set():
    song = editing.set_chord(editing.set_chord(SONG, 2, 4, "Ab"), 34, 36, "Ab")
    song = editing.set_key(editing.set_key(song, "F:minor", 32), "C#:minor")
    assert song.keys.labels == ["C#:minor", "F:minor"]
    assert [written(song)[bar] for bar in (1, 17)] == ["G# . . .", "Ab . . ."]


def test_one_bar_line_mends_them_all_and_the_sections_follow():
    wrong = heard_song(shift=1)
    wrong.outputs["sections"].intervals.ravel()[1:-1] += 0.5
    mended = editing.start_bar(wrong, 10.1)
    assert bar_lines(mended) == bar_lines(SONG)
    assert list(mended.outputs["sections"]) == list(SONG.outputs["sections"])


def test_the_earlier_bars_can_stay():
    assert bar_lines(editing.start_bar(SONG, 11, earlier=False))[:8] == [0, 2, 4, 6, 8, 10, 11, 13]


def test_a_metre_holds_from_its_bar():
    waltz = editing.set_metre(editing.set_metre(SONG, "4/4", 22), "3/4", 16.5)
    assert bar_lines(waltz)[7:14] == [14, 16, 17.5, 19, 20.5, 22, 24]
    assert waltz.outputs["metre"].labels == ["4/4", "3/4", "4/4"]


@pytest.mark.parametrize("factor", [1 / 2, 2 / 3, 3 / 2, 2])
def test_another_speed_keeps_what_was_set(factor):
    song = editing.rename_section(editing.start_bar(SONG, 8), 17, "Chorus")
    song = editing.change_speed(editing.set_chord(song, 8, 12, "E7"), factor)
    times = song.outputs["beats"].times
    assert np.diff(times) == pytest.approx(0.5 / factor, abs=1e-5)
    assert build_chart(song).heading.tempo == round(120 * factor)
    assert 8 in bar_lines(song)
    assert song.outputs["sections"].labels == ["A", "Chorus"] * 2
    assert set(song.outputs["sections"].intervals[1:, 0]) <= set(bar_lines(song))
    assert "E:7" in song.chords.labels


def test_the_recognisers_sections_are_found_again_in_new_bars():
    doubled = editing.change_speed(SONG, 2)
    lumped = replace(doubled, outputs=doubled.outputs | {"sections": regions("A", len(BARS) * BAR)})
    again = editing.change_speed(lumped, 1 / 2)
    assert bar_lines(again) == bar_lines(SONG)
    assert len(again.outputs["sections"]) > 1


def test_sections_are_named_split_joined_and_equated():
    def names(analysis):
        return [(start, label) for start, _, label in analysis.outputs["sections"]]

    song = editing.rename_section(SONG, 17, "Chorus")
    assert names(song) == [(0, "A"), (16, "Chorus"), (32, "A"), (48, "Chorus")]
    song = editing.rename_section(editing.split_section(song, 8.2), 50, "Outro", alone=True)
    assert names(song) == [(0, "A"), (8, "B"), (16, "Chorus"), (32, "A"), (48, "Outro")]
    song = editing.equate_sections(editing.join_sections(song, 9), 50, 20)
    assert names(song) == [(0, "A"), (16, "Chorus"), (32, "A"), (48, "Chorus")]
