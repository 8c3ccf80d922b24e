import numpy as np
import pytest

from chordplugins import Events
from chordplugins.charts.writers.chordpro import strict_name
from chordplugins.errors import UsageError
from chordplugins.formats import Options
from chordplugins.harmony import FULL, Key
from chordplugins.harmony.guitar import suggest_capo
from chordplugins.harmony.notation import parse_chord
from tests.formats.examples import regions
from tests.musicians.pieces import (
    body_of,
    in_sections,
    text_of,
    with_confidence,
    with_outputs,
    written,
)

SONG = "Bb | Eb . . . | Bb/D . . . | Cm7 . Ab . | Bb7 . . . | Eb . | Ab . . Bb | Eb . . ."
IN_C = "C . . . | F . . . | G . . . | C . . ."
IN_E = "E . . . | G#m . . . | A . B . | E . . ."


def test_a_chart_has_four_bars_to_a_line_under_the_key_tempo_and_metre():
    assert text_of(written(SONG, start=5)).splitlines() == [
        "song",
        "Key: Eb major   Tempo: 120 bpm   Metre: 4/4",
        "Suggested capo: 1, for shapes in D major",
        "",
        " 0:05   Bb  (upbeat)",
        " 0:05 | Eb         | Bb/D       | Cm7 . Ab . | Bb7        |",
        " 0:13 | (2/4) Eb   | Ab . . Bb  | Eb         |",
    ]


def test_transposing_changes_the_key_and_a_capo_only_the_shapes():
    transposed = text_of(written(SONG), transpose=1)
    assert "Key: E major" in transposed
    assert "Transposed +1 from Eb major" in transposed
    assert "| B/D#       | C#m7 . A . |" in transposed
    with_capo = text_of(written(SONG), capo=3)
    assert "Key: Eb major" in with_capo
    assert "Capo 3: the chords are shapes in C major" in with_capo
    assert "| G/B       | Am7 . F . |" in with_capo


@pytest.mark.parametrize("option", [{"capo": -1}, {"capo": 13}, {"transpose": 1.5}])
def test_an_impossible_capo_or_transposition_is_refused(option):
    with pytest.raises(UsageError, match="allowed: a whole number from"):
        Options(**option)


@pytest.mark.parametrize(
    ("names", "fret"),
    [("G C D Em", 0), ("C F G Am", 0), ("Ab Db Eb Fm", 1), ("Bb Eb F Gm", 3), ("N", 0)],
)
def test_the_suggested_capo_gives_open_shapes(names, fret):
    assert suggest_capo(dict.fromkeys(map(parse_chord, names.split()), 1.0)) == fret


def test_a_chart_can_be_in_roman_numerals():
    chart = text_of(written(SONG, parameters={"notation": "roman"}))
    assert "| I          | V6         | vi7 . IV . | V7         |" in chart


def test_a_chart_can_be_in_nashville_numbers_which_no_transposition_changes():
    piece = written(SONG, parameters={"notation": "nashville"})
    assert "| 1         | 5/7       | 6m7 . 4 . | 5(7)      |" in text_of(piece)
    assert body_of(piece, transpose=3, capo=1) == body_of(piece)
    assert "| 1 . . . | 5/7 . . . | 6m7 . 4 . | 57 . . . |" in text_of(piece, "chordpro")


def test_a_new_key_starts_a_new_line():
    lines = text_of(written("|".join([IN_C, IN_C, "G . . .", "C . . .", IN_E, IN_E]))).splitlines()
    assert lines[1].startswith("Key: C major")
    assert lines[-4:] == [
        " 0:16 | G       | C       |",
        "",
        "Key: E major",
        " 0:20 |: E      | G#m     | A . B . | E      :|",
    ]


def test_a_changing_tempo_is_given_as_a_range():
    assert "Tempo: 96 to 133 bpm" in text_of(written(IN_C, 60 / np.linspace(85, 145, 16)))


def test_bars_without_chords_at_the_ends_are_left_out():
    chart = text_of(written(f"N . . . | {IN_C} | N . . ."))
    assert chart.splitlines()[4:] == [" 0:02 | C       | F       | G       | C       |"]


@pytest.mark.parametrize(
    ("beats", "reason"), [(slice(0), "No steady beat"), (None, "Beats not tracked")]
)
def test_without_beats_chords_have_times_and_no_bars(beats, reason):
    lines = text_of(written(IN_C, 1.0, beats=beats)).splitlines()
    assert lines[1] == f"Key: C major   {reason}"
    assert lines[4:] == [" 0:00 C   0:04 F   0:08 G   0:12 C"]
    chordpro = text_of(written(IN_C, 1.0, beats=beats), "chordpro")
    assert f"{{comment: {reason}}}" in chordpro
    assert "{start_of_verse}\n[C] [F] [G] [C]\n{end_of_verse}" in chordpro
    assert "grid" not in chordpro


def test_a_long_free_introduction_is_a_block_before_the_bars():
    seconds = [2.0] * 8 + [0.5] * 16
    lines = text_of(
        written(f"Am . . . | G . . . | {IN_C}", seconds, beats=slice(8, None))
    ).splitlines()
    assert lines[4:7] == ["No steady beat:", " 0:00 Am   0:08 G", ""]
    assert lines[7].startswith(" 0:16 | C ")


def test_a_few_free_seconds_at_either_end_make_no_block():
    piece = written(f"Am . . . | G . . . | {IN_C} | F . G . | C . . .", beats=slice(8, 24))
    assert text_of(piece).splitlines()[4:] == [
        " 0:00   Am  G  (freely)",
        " 0:04 | C       | F       | G       | C       |",
        " 0:12   F  G  C  (freely)",
    ]
    early = text_of(written(f"C . . . | {IN_C}", beats=slice(4, None)))
    assert early.splitlines()[4:] == [" 0:02 | C       | F       | G       | C       |"]


def test_silence_has_no_key():
    assert text_of(written("N . . .", beats=slice(0))) == "song\nNo chords\n"


def test_chordpro_has_the_bars_as_a_grid():
    waltz = written("Gm . . | Cm . D7 | Gm . . | Eb . . | D7 . . | Gm . .")
    assert text_of(waltz, "chordpro", capo=3).splitlines() == [
        "{title: song}",
        "{time: 3/4}",
        "{tempo: 120}",
        "{capo: 3}",
        "{key: Em}",
        "",
        "{start_of_grid: 4x3}",
        "| Em . . | Am . B7 | Em . . | C . . |",
        "| B7 . . | Em . . |",
        "{end_of_grid}",
    ]


def test_a_title_stays_one_line_of_text():
    title = '=曲 <b>"R&B"}\n{key: F\t\x1b[2J'
    assert text_of(written(IN_C), title=title).splitlines()[0] == '=曲 <b>"R&B"} {key: F [2J'
    directive = text_of(written(IN_C), "chordpro", title=title).splitlines()[0]
    assert directive == '{title: =曲 ‹b›"R&B") (key: F [2J}'


def test_a_last_chord_after_the_beats_is_written_once():
    rings_on = text_of(written(f"{IN_C} | . . . .", beats=slice(16)))
    assert rings_on.endswith("| G       | C       |\n")
    new = text_of(written(f"{IN_C} | Fm . . .", beats=slice(16)))
    assert new.endswith("| G       | C       |\n 0:08 Fm  (last chord)\n")


def test_a_stray_beat_lengthens_the_bar_before_it():
    assert "| (5/4) F . . . G | C " in text_of(written("C . . . | F . . . | G | C . . . | C . . ."))


@pytest.mark.parametrize(
    ("metre", "bar", "tempo"),
    [
        ("2/4", "C .", "120 bpm"),
        ("6/8", "C .", "120 bpm (dotted quarter)"),
        ("9/8", "C . .", "120 bpm (dotted quarter)"),
        ("12/8", "C . . .", "120 bpm (dotted quarter)"),
    ],
)
def test_a_chart_shows_the_metre_and_its_beat(metre, bar, tempo):
    piece = in_sections(("A", " | ".join([bar] * 4)), metre=metre)
    assert f"Tempo: {tempo}   Metre: {metre}\n" in text_of(piece)
    assert f"{{time: {metre}}}" in text_of(piece, "chordpro")


@pytest.mark.parametrize("is_stated", [True, False])
def test_a_change_of_metre_is_announced_once(is_stated):
    piece = written(f"C . . | Am . . | Dm . . | G . . | {IN_C}")
    if is_stated:
        piece = with_outputs(piece, metre=regions([(0, 6, "3/4"), (6, 14, "4/4")]))
    assert "Metre: 3/4, 4/4" in text_of(piece)
    assert body_of(piece) == [
        " 0:00 | C       | Am      | Dm      | G       |",
        "",
        "Metre: 4/4",
        " 0:06 | C       | F       | G       | C       |",
    ]
    assert "{time: 4/4}\n{start_of_grid: 4x4}" in text_of(piece, "chordpro")


def test_a_close_call_of_the_beat_is_in_words_with_its_flag():
    close = Events(np.zeros(2), ["", ""], np.array([120.0, 60.2]))
    for name in ("chart", "chordpro", "musicxml"):
        assert "you may count it slower, at 60 (-p tempo=60)" in text_of(
            with_outputs(written(IN_C), tempo=close), name
        )
    clear = Events(np.zeros(1), [""], np.array([120.0]))
    assert "-p tempo" not in text_of(with_outputs(written(IN_C), tempo=clear))


@pytest.mark.parametrize(
    ("hz", "label", "rows"),
    [
        ([442.5], "", []),
        ([432], "", ["Tuning: A = 432.0 Hz (-32 cents)"]),
        ([440, 447.7], "", ["Tuning: A = 440.0 Hz (+0 cents), from 0:02 447.7 Hz (+30 cents)"]),
        (
            [440, 436, 431, 427],
            "",
            ["Tuning: A moves from 440.0 Hz (+0 cents) to 427.0 Hz (-52 cents)"],
        ),
        (
            [428],
            "428.0 Hz (close call)",
            [
                "Tuning: A = 428.0 Hz (-48 cents)",
                "The semitone was a close call: it may be one lower (--transpose -1)",
            ],
        ),
    ],
)
def test_the_tuning_is_given_when_it_is_off(hz, label, rows):
    tuning = Events(2.0 * np.arange(len(hz)), [label] * len(hz), np.array(hz, float))
    assert text_of(with_outputs(written(IN_C), tuning=tuning)).splitlines()[2:-3] == rows


@pytest.mark.parametrize(
    ("end", "beats", "confidence", "is_written"),
    [
        (". . Em .", None, 0.4, False),
        ("Em . . .", 16, 0.9, False),
        (". . Em .", None, 0.9, True),
        ("Ab . . .", None, 0.4, True),
        ("Ab . . .", 16, 0.9, True),
    ],
)
def test_a_dying_last_chord_does_not_turn_into_another(end, beats, confidence, is_written):
    piece = written(f"{IN_C} | {end} | N . . .", beats=slice(beats))
    chart = text_of(with_confidence(piece, Em=confidence, Ab=confidence))
    assert ("Em" in chart or "Ab" in chart) == is_written


def test_a_doubtful_resolution_after_the_beats_is_kept():
    piece = written("C . . . | F . . . | G . . . | Csus4 . . . | C . . .", beats=slice(16))
    assert text_of(with_confidence(piece, C=0.4)).endswith("C  (last chord)\n")


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("C:minmaj7", "Cmmaj7"),
        ("C:maj6(9)", "C69"),
        ("C:min6(9)", "Cm69"),
        ("C:7(b9)/3", "C7b9/E"),
        ("C:sus4(b7,9)", "C9sus"),
        ("C:min(9)", "Cmadd9"),
        ("C:maj(9,11)", "Cadd9"),
        ("C:1", "/C"),
        ("F:dim", "Fdim"),
    ],
)
def test_chordpro_gets_names_that_its_strict_parser_knows(label, name):
    assert strict_name(parse_chord(label), Key.parse("F#:major" if "dim" in label else "C")) == name


def test_chordpro_loses_no_note_of_the_vocabulary():
    chords = [chord for chord in map(parse_chord, FULL.labels) if len(chord.degrees) > 1]
    assert [parse_chord(strict_name(chord, Key(0))) for chord in chords] == chords


def test_a_first_bar_whose_downbeat_was_missed_is_no_upbeat():
    assert body_of(written(IN_C, beats=slice(1, None))) == body_of(written(IN_C))


def test_a_short_rest_between_free_chords_is_not_written():
    piece = written("C . N . | C . N . | G . N . | . . . . | F . . .", 1.0, beats=slice(0))
    assert body_of(piece) == [" 0:00 C      0:08 G      0:10 N.C.   0:16 F"]


def test_a_beat_counted_while_the_last_chord_rings_makes_no_bar():
    assert body_of(written(f"{IN_C} | .")) == body_of(written(IN_C))
    assert "| G7 " in text_of(written(f"{IN_C} | G7"))
