"""Chords over words, in each format that shows them."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import jams
import numpy as np
import pytest

from chordplugins import Regions
from chordplugins.errors import UsageError
from chordplugins.formats import read_annotation
from chordplugins.lyrics.loading import parse_lyrics
from chordplugins.lyrics.words import Mark
from tests.lyrics.songs import CHORUS, LRC, SONG, VERSE, sung
from tests.musicians.pieces import in_sections, text_of, with_outputs, written

SIGNS = "#1 [G] {soc} <b> a=b [00:09] %{x} \\"


def body(analysis, format="sheet", **options):
    return text_of(analysis, format, **options).partition("\n\n")[2].splitlines()


def inline(words, chords="C . . . | G . . . | F . . . | C . . ."):
    """The rows of ChordPro that have words."""
    return [row for row in body(sung(words, written(chords)), "chordpro") if row[:1] not in "{|"]


def with_headings(headings):
    lyrics = parse_lyrics(LRC)
    lines = [
        replace(line, heading=headings.get(n, ""), starts_stanza=n % 2 == 0)
        for n, line in enumerate(lyrics.lines)
    ]
    return replace(lyrics, lines=tuple(lines))


def test_the_sheet_has_each_chord_over_its_word_and_bars_where_nobody_sings():
    rows = body(sung())
    assert rows[:14] == [
        "[Intro]",
        "| G     | G     | C     | D     |",
        "",
        "[Verse]",
        "G        D",
        "over the water",
        "Em          C",
        "down to the sea",
        "",
        "[Chorus]",
        "C      G",
        "Row me home",
        "Am   D      G",
        "long before dark",
    ]
    assert rows[-2:] == ["[Outro]", "| C     | Cm    | G     | G     |"]
    assert body(sung(), transpose=2)[4] == "A        E"


def test_chordpro_has_real_verses_and_choruses():
    text = text_of(sung(), "chordpro")
    assert "{start_of_verse: Verse}\n[G]over the [D]water\n[Em]down to the [C]sea\n{end" in text
    assert "{start_of_chorus: Chorus}\n[C]Row me [G]home\n" in text
    assert "{start_of_grid: 4x4 Intro}\n| G . . . | G . . . | C . . . | D . . . |\n" in text


@pytest.mark.parametrize(
    ("time", "row"),
    [(1.75, "[C]one [G]water"), (2.25, "[C]one [G]water"), (0.9, "[C]one wa[G]ter")],
)
def test_a_chord_within_half_a_beat_of_a_word_goes_on_it(time, row):
    assert inline(f"[00:00]one <00:{time}>water <00:03.5>")[0] == row


def test_a_chord_goes_before_a_late_line_or_after_one_that_has_ended():
    words = "[00:00]one <00:00.5>two<00:01>\n[00:04.6]three <00:06>four<00:08>"
    assert inline(words) == ["[C]one two [G]", "[F] three [C]four"]


@pytest.mark.parametrize(
    ("first", "chords"),
    [("de\u0301ja\u0300 ", "C    G"), ("さくら", "C     G"), ("x\u0323\u0304y ", "C  G")],
)
def test_columns_line_up_for_accents_and_wide_characters(first, chords):
    assert body(sung(f"[00:00]{first}<00:02>空<00:04>", written("C . . . | G . . .")))[0] == chords


def test_long_names_push_the_words_apart():
    analysis = sung("[00:00]a <00:01>wa<00:02>ter<00:04>", written("Cmaj7 . F#m7 . | G . . ."))
    assert body(analysis) == ["Cmaj7 F#m7 G", "a     wa---ter"]


def test_a_right_to_left_line_has_each_chord_at_its_word():
    (row,) = body(sung("[00:00]שלום <00:02>עולם<00:04>", written("D . . . | F#m . . .")))
    assert row == "\u200f\u200e[D]\u200fשלום \u200e[F#m]\u200fעולם"


def test_words_stay_text_in_every_format(tmp_path):
    analysis = SONG.with_lyrics(
        replace(
            lyrics := parse_lyrics(SIGNS), lines=(replace(lyrics.lines[0], start=8.0, end=9.0),)
        )
    )
    assert SIGNS in text_of(analysis, "sheet")
    assert "\n[G]＃1 ［G］ ｛soc｝ ＜b＞ a=b ［00:09］ %｛x｝ ＼\n" in text_of(analysis, "chordpro")
    (line,) = parse_lyrics(text_of(analysis, "lrc")).lines
    assert (line.start, line.text) == (8, SIGNS.replace("[00:09]", "［00:09］"))
    points = ElementTree.fromstring(text_of(analysis, "svl")).iter("point")
    assert SIGNS in [point.get("label") for point in points]


def test_a_line_that_was_not_placed_is_marked_and_gets_an_estimate():
    analysis = sung("[00:08]the first\nand next\n[00:16]the third\n[00:20]the last")
    assert [row for row in body(analysis) if "not placed" in row] == ["and next  (not placed)"]
    assert "{comment: The next line was not placed}\n[" in text_of(analysis, "chordpro")
    assert text_of(analysis, "lrc").splitlines()[1:4] == [
        "[00:08.00]the first",
        "[00:12.00]and next",
        "[00:16.00]the third",
    ]


def test_words_without_any_time_get_no_chords():
    rows = body(sung("one line\nand the next"))
    assert rows[:5] == ["one line  (not placed)", "and the next  (not placed)", "", "[A]", rows[4]]
    assert rows[4].startswith("| G ")


def test_chords_without_beats_are_set_too():
    analysis = sung("[00:00]one <00:02>two<00:04>", written("C . . . | G . . .", beats=None))
    assert body(analysis) == ["C   G", "one two"]


def test_a_moved_chord_stays_where_it_was_put():
    lyrics = parse_lyrics(LRC)
    first = replace(lyrics.lines[0], pins=(Mark(11, 10.0),))
    analysis = SONG.with_lyrics(replace(lyrics, lines=(first, *lyrics.lines[1:])))
    assert "[G]over the wa[D]ter" in text_of(analysis, "chordpro")


def test_jams_keeps_the_lyrics_whole(tmp_path):
    lyrics = with_headings({0: "Strophe"})
    lines = [*lyrics.lines]
    lines[1] = replace(lines[1], pins=(Mark(5, 14.0),), interlude="Solo")
    lines[4:6] = replace(lines[4], start=None), replace(lines[5], is_estimated=True)
    analysis = SONG.with_lyrics(replace(lyrics, lines=tuple(lines), ending="Coda"))
    analysis.save(tmp_path / "a.jams")
    (annotation,) = jams.load(str(tmp_path / "a.jams")).search(namespace="lyrics")
    assert annotation.data[0][:3] == (8, 3.5, "over the water")
    again = read_annotation(tmp_path / "a.jams").analysis
    assert [*again.lyrics.lines] == lines
    assert again.lyrics == analysis.lyrics
    assert list(again.with_lyrics(None).outputs["sections"]) == list(SONG.outputs["sections"])


def test_a_layer_of_words_is_never_read_as_chords(tmp_path):
    sung("[00:08]A\n[00:10]Am").save(tmp_path / "a.svl")
    assert len(read_annotation(tmp_path / "a.svl").annotators) == 1


@pytest.mark.parametrize("format", ["sheet", "lrc"])
def test_a_format_of_words_asks_for_them(format):
    with pytest.raises(UsageError, match="--lyrics"):
        text_of(SONG, format)


def names(analysis):
    return " ".join(analysis.outputs["sections"].labels)


def test_words_name_the_sections():
    assert names(sung()) == "Intro Verse Chorus Verse Chorus Outro"
    assert re.findall(r"^\[(.*?)\]", text_of(sung()), re.MULTILINE) == names(sung()).split()


def test_a_heading_names_its_section_and_other_words_start_from_the_letters():
    analysis = SONG.with_lyrics(with_headings({0: "Couplet 1", 2: "Refrain"}))
    assert names(analysis) == "Intro Couplet 1 Refrain Verse Chorus Outro"
    assert names(sung(song=analysis)) == names(sung())


def test_in_doubt_a_section_keeps_its_letter():
    once = "".join(LRC.splitlines(keepends=True)[:4]).replace("[00:32.00]", "")
    assert names(sung(once.replace("[00:36.00]", ""))) == "Intro B C Outro Outro Outro"
    assert names(sung("no times\nat all")) == "A B C B C D"


def test_a_name_that_a_person_gave_stands():
    sections = SONG.outputs["sections"]
    song = with_outputs(SONG, sections=replace(sections, labels=[*"ABC", "Quiet part", *"CD"]))
    song = replace(song, corrections={"sections": Regions(np.array([[16.0, 24.0]]), ["C"])})
    analysis = song.with_lyrics(with_headings({4: "Verse 2"}))
    assert names(analysis) == "Intro B C Quiet part Chorus Outro"
    assert "[Quiet part]" in body(analysis)


def test_a_heading_in_the_middle_of_a_section_divides_it():
    song = in_sections(("A", f"{VERSE} | {CHORUS}"))
    analysis = sung("[Verse]\n[00:00]one\n[00:04]two\n[Chorus]\n[00:07.6]three\n[00:12]four", song)
    assert list(analysis.outputs["sections"]) == [(0, 8, "Verse"), (8, 16, "Chorus")]
    assert list(analysis.with_lyrics(None).outputs["sections"]) == [(0, 16, "A")]
