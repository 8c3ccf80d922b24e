"""Sections, phrases and repeats."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordplugins import Events
from chordplugins.charts import build_chart, write_out
from chordplugins.formats import FORMATS
from tests.formats.examples import regions, seeded
from tests.musicians.pieces import (
    body_of,
    in_sections,
    text_of,
    with_confidence,
    with_outputs,
    written,
)
from tests.musicians.scores import FOUR_PASSES, SONG


def bars(names):
    """Bars of four beats with one chord each."""
    return " | ".join(f"{name} . . ." for name in names.split())


VERSE, CHORUS = "C Am F G C Am Dm G7", "F G C Am F G C C"


def test_a_song_has_headings_repeat_signs_endings_and_references():
    assert body_of(SONG) == [
        " 0:00   G7  (upbeat)",
        "",
        "[A]",
        " 0:00 |: C      | Am      | F       | G       |",
        " 0:08 | C       | Am      | Dm7     | 1. G7  :|",
        " 0:30                               | 2. C    |",
        "",
        "[B]",
        " 0:32 |: F      | G       | C . C/E . | F      :| x3",
        "",
        "[C]",
        " 0:56 | Ab      | Bb      | (2/4) Eb | N.C.    | G7      |",
        "",
        "[A] 1:05  as A",
    ]


def test_chordpro_has_a_labelled_grid_for_each_section():
    assert text_of(SONG, "chordpro").partition("{end_of_grid}\n\n")[2].splitlines() == [
        "{start_of_grid: 4x4 A}",
        "|: C . . . | Am . . . | F . . . | G . . . |",
        "| C . . . | Am . . . | Dm7 . . . |1 G7 . . . :|",
        "|2> C . . . |",
        "{end_of_grid}",
        "",
        "{start_of_grid: 4x4+2 B}",
        "|: F . . . | G . . . | C . C/E . | F . . . :| x3",
        "{end_of_grid}",
        "",
        "{start_of_grid: 5x4+2 C}",
        "| Ab . . . | Bb . . . | Eb . | N.C. . . . | G7 . . . | (2/4)",
        "{end_of_grid}",
        "",
        "{comment: A: as A}",
    ]


def test_unfolding_writes_every_bar_with_its_time():
    rows = body_of(SONG, unfold=True)
    assert sum(row.count("|") - 1 for row in rows if "|" in row) == 16 + 12 + 5 + 16
    assert [row for row in rows if row.startswith("[")] == ["[A]", "[B]", "[C]", "[A]"]
    assert rows[-1].startswith(" 1:29 | C ")
    assert not any("|:" in row or " as " in row for row in rows)


def test_lines_start_where_sections_and_phrases_do():
    piece = in_sections(("Intro", bars("G G7")), ("Verse", bars("C Am F G G7 C Am F E")))
    lines = [line for section in build_chart(piece).sections for line in section.lines]
    assert [(line.start, len(line.bars)) for line in lines] == [(0, 2), (4, 5), (14, 4)]


@pytest.mark.parametrize(
    ("again", "heading"),
    [
        (f"{VERSE} {VERSE}", "[A] 0:32  as A, 2 times"),
        (f"{VERSE} E7", "[A2] 0:32  as A, then:"),
        ("C Am F G C Am Bb C", "[A2]"),
    ],
)
def test_a_section_refers_back_as_far_as_it_is_the_same(again, heading):
    piece = in_sections(("A", bars(VERSE)), ("B", bars(CHORUS)), ("A", bars(again)))
    assert [row for row in body_of(piece) if row.startswith("[")] == ["[A]", "[B]", heading]


def test_a_section_that_starts_again_is_a_repeat_or_gets_a_heading():
    verse, other = ("A", bars(VERSE)), ("A", bars("C Em F Fm C A7 D7 G"))
    chart = build_chart(in_sections(verse, verse, other, verse))
    assert [section.label for section in chart.sections] == ["A", "A2", "A"]
    assert chart.sections[0].lines[-1].times == 2
    assert chart.sections[2].recall.words == "as A, no repeat"


def test_chordpro_notes_the_passes_of_an_ending_in_the_margin():
    assert "|1 G7 . :| x4 (ending 1-3)\n|4> C . |" in text_of(FOUR_PASSES, "chordpro")


@pytest.mark.parametrize(
    ("same", "words"), [(11, "as A, first 2 lines"), (12, "as A, first 3 lines")]
)
def test_a_reference_ends_with_a_phrase(same, words):
    long = f"{VERSE} Em A7 Dm Bb Ab Eb Fm G".split()
    piece = in_sections(
        ("A", bars(" ".join(long))), ("B", bars(CHORUS)), ("A", bars(" ".join(long[:same])))
    )
    assert build_chart(piece).sections[2].recall.words == words


def names_of(piece):
    return [section.label for section in build_chart(piece).sections]


def test_different_sections_have_different_names():
    verse, chorus, other = bars(VERSE), bars(CHORUS), bars("Dm E7 Am Bb Dm E7 Am Am")
    assert names_of(in_sections(("A", verse), ("A", other), ("A2", chorus))) == ["A", "A3", "A2"]
    piece = in_sections(("A", verse), ("B", verse), ("C", chorus), ("B", other))
    assert names_of(piece) == ["A", "B", "C", "B2"]


def test_names_that_a_person_typed_stand_as_typed_and_no_reference_is_ambiguous():
    parts = [("Chorus", bars(names)) for names in (CHORUS, CHORUS, VERSE, CHORUS)]
    piece = in_sections(*parts)
    typed = replace(piece, corrections={"sections": piece.outputs["sections"]})
    assert names_of(typed) == ["Chorus"] * 4
    assert [bool(each.recall) for each in build_chart(typed).sections] == [
        False,
        True,
        False,
        False,
    ]


def repeated_with(name, confidence):
    odd = VERSE.replace("F", name)
    piece = in_sections(("A", bars(odd)), ("B", bars(CHORUS)), ("A", bars(VERSE)))
    return with_confidence(piece, **{name: confidence}) if confidence else piece


@pytest.mark.parametrize(("name", "confidence"), [("Em", 0.4), ("Fmaj7", 0.7)])
def test_the_surer_reading_of_a_repeat_stands(name, confidence):
    piece = repeated_with(name, confidence)
    assert name not in text_of(piece)
    assert body_of(piece)[-1] == "[A] 0:32  as A"
    assert name in text_of(piece, unfold=True)


@pytest.mark.parametrize(("name", "confidence"), [("Em", 0.8), ("Fmaj7", 0.9), ("Em", None)])
def test_a_true_difference_is_kept(name, confidence):
    chart = text_of(repeated_with(name, confidence))
    assert name in chart
    assert "as A" not in chart


def test_doubt_about_a_seventh_does_not_change_the_root():
    runners_up = Events(np.array([4.0]), ["E:min7"], np.array([0.35]))
    assert "Em" in text_of(with_outputs(repeated_with("Em", 0.4), alternatives=runners_up))


def test_a_doubtful_chord_that_comes_every_time_stays():
    piece = in_sections(("A", bars("C C Fm C " * 2)), ("B", bars("C " * 16)))
    assert "Fm" in text_of(with_confidence(piece, Fm=0.3))


def test_a_loop_is_folded_without_sections():
    piece = with_confidence(written(bars("C G Am F C G Em F C G Am F")), Em=0.3)
    assert body_of(piece) == [" 0:00 |: C      | G       | Am      | F      :| x3"]


def test_a_new_key_comes_with_its_section_and_a_new_tempo_is_given():
    piece = written(bars(f"{VERSE} {VERSE} D Bm G A D Bm Em A7"), [0.5] * 64 + [0.4] * 32)
    sections = regions([(0, 32, "A"), (32, 44.8, "B")])
    keys = regions([(0, 33.6, "C:major"), (33.6, 44.8, "D:major")])
    piece = with_outputs(piece, sections=sections, key=keys)
    assert body_of(piece)[-4:-2] == ["Key: D major   Tempo: 150 bpm", "[B]"]
    assert "{key: D}\n{tempo: 150}\n{start_of_grid" in text_of(piece, "chordpro")


def as_a_player_reads(lines):
    """The bars in the order that the repeat signs and endings give."""
    order, repeated = [], []
    for line in lines:
        repeated = [*line.bars] if line.starts_repeat else [*repeated, *line.bars]
        order += line.bars
        if line.times:
            ending = len(line.bars) - line.ending_start if line.ending else 0
            order += repeated * (line.times - 2) + repeated[: len(repeated) - ending]
    return order


a_bar = st.sampled_from(["C . . .", "G . . .", "F . Am .", "N . . .", "E .", "B7 . ."])
a_section = st.tuples(
    st.sampled_from("ABN"),
    st.lists(a_bar, min_size=1, max_size=9),
    st.integers(1, 4),
    st.lists(a_bar, max_size=2),
)


@seeded
@given(
    st.lists(a_section, min_size=1, max_size=3), st.lists(st.integers(0, 2), min_size=1, max_size=6)
)
def test_following_the_signs_plays_every_bar_of_the_recording(kinds, order):
    sections = []
    for index in order:
        label, phrase, times, last = kinds[index % len(kinds)]
        whole = phrase * times
        sections.append((label, " | ".join(whole[: len(whole) - len(last)] + last)))
    piece = in_sections(*sections)
    chart = build_chart(piece)
    read = [bar for section in chart.sections for bar in as_a_player_reads(section.written_out)]
    played = [bar for bar in chart.played if bar.bar is not None]
    assert read == [bar.heard for bar in played] == [chart.bars[bar.bar] for bar in played]
    assert [time for bar in chart.played for time in bar.times[:-1] if bar.heard.metre] == list(
        piece.outputs["beats"].times if len(piece.outputs["beats"].times) > 1 else []
    )
    out = write_out(chart)
    assert [bar for each in out.sections for line in each.lines for bar in line.bars] == read
    assert [bar.number for bar in out.bars] == list(range(len(read)))
    assert [each.label for each in out.sections] == [each.label for each in chart.sections]
    assert not any(" bars" in each.recall.words for each in chart.sections if each.recall)
    for name in ("chart", "chordpro", "mid", "musicxml"):
        assert FORMATS[name].render(piece)
