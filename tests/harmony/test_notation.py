import numpy as np
import pytest

from chordplugins import Analysis, Regions
from chordplugins.harmony import FULL, Chord, Key
from chordplugins.harmony.chord import QUALITY_DEGREES
from chordplugins.harmony.keys import KEYS
from chordplugins.harmony.notation import parse_chord, write_chord


@pytest.mark.parametrize(
    ("names", "harte"),
    [
        ("F♯:min F#m F♯- Gbmin F#mi", "F#:min"),
        ("B♭ Bb A#maj BbM", "Bb:maj"),
        ("Cb", "B:maj"),
        ("E#", "F:maj"),
        ("Am7 A-7 Amin7", "A:min7"),
        ("D/F# D/F♯ D:maj/F# D/3", "D:maj/3"),
        ("Gm/Bb", "G:min/b3"),
        ("Cmaj7 CM7 CΔ CΔ7 Cma7", "C:maj7"),
        ("Bm7b5 Bø Bø7 Bm7(♭5) Bm7-5", "B:hdim7"),
        ("Bdim B° Bo", "B:dim"),
        ("Bdim7 B°7", "B:dim7"),
        ("C+ Caug", "C:aug"),
        ("C7#5 C+7 Caug7 C7+", "C:aug(b7)"),
        ("CmM7 Cm(maj7) Cminmaj7", "C:minmaj7"),
        ("Dsus Dsus4 D4", "D:sus4"),
        ("G7sus4 G7sus", "G:sus4(b7)"),
        ("Cadd9 C(add9)", "C:maj(9)"),
        ("Cmadd9", "C:min(9)"),
        ("C6/9 C69", "C:maj6(9)"),
        ("E7#9 E7(#9)", "E:7(#9)"),
        ("E5 E(no3)", "E:5"),
        ("N N.C. NC n.c.", "N"),
    ],
)
def test_lead_sheet_names_are_read_as_the_chords_they_name(names, harte):
    assert {parse_chord(name).harte() for name in names.split()} == {harte}


@pytest.mark.parametrize("text", ["", "Chorus", "Bridge", "End", "C/", "C:maj/3/E", "1.5", "C8"])
def test_other_words_are_refused_by_name(text):
    with pytest.raises(ValueError, match=f"'{text}' is not a chord"):
        parse_chord(text)


@pytest.mark.parametrize(
    ("key", "harte", "lead_sheet", "roman"),
    [
        ("A:major", "F#:min7/b3", "F#m7/A", "vi65"),
        ("D:major", "D:maj/3", "D/F#", "I6"),
        ("F:major", "G:min/b3", "Gm/Bb", "ii6"),
        ("C:major", "G:7/b7", "G7/F", "V42"),
        ("C:major", "F:maj/2", "F/G", "IV/2"),
        ("C:major", "Bb:maj", "Bb", "bVII"),
        ("C:major", "F#:hdim7", "F#m7b5", "#ivø7"),
        ("C:major", "C:maj6", "C6", "Iadd6"),
        ("C:major", "G:sus4(b7)", "G7sus4", "V7sus4"),
        ("C:major", "D:min9", "Dm9", "ii9"),
        ("C:major", "D:7(*5,b5)", "D7(b5)", "II7(b5)"),
        ("C:minor", "Ab:maj7", "Abmaj7", "VImaj7"),
        ("A:minor", "G#:dim7", "G#dim7", "#viio7"),
        ("B:major", "D#:maj/3", "D#/G", "III6"),
        ("Db:major", "Gb:min/b3", "Gbm/A", "iv6"),
        ("C:major", "N", "N.C.", "N.C."),
    ],
)
def test_chords_are_written_in_three_notations(key, harte, lead_sheet, roman):
    chord, key = Chord.parse(harte), Key.parse(key)
    written = [write_chord(chord, key, notation) for notation in ("harte", "leadsheet", "roman")]
    assert written == [harte, lead_sheet, roman]


def test_every_lead_sheet_name_reads_back_and_has_no_double_accidental():
    chords = [Chord(3, quality, bass) for quality in QUALITY_DEGREES for bass in range(12)]
    for key in KEYS:
        for chord in (*chords, *FULL.chords):
            name = write_chord(chord, key, "leadsheet")
            assert parse_chord(name) == chord
            assert "##" not in name and "bb" not in name
            assert "Cb" not in name and "Fb" not in name


def test_an_analysis_shows_its_notation_and_keeps_harte():
    labels = ["E:maj", "G#:min7", "A:maj/3", "B:7", "N"]
    chords = Regions(np.column_stack([np.arange(5.0), np.arange(5.0) + 1]), labels)

    def shown(notation):
        return Analysis({"chords": chords}, 5, parameters={"notation": notation}).notated().labels

    assert shown("harte") == labels
    assert shown("leadsheet") == ["E", "G#m7", "A/C#", "B7", "N.C."]
    assert shown("roman") == ["I", "iii7", "IV6", "V7", "N.C."]


@pytest.mark.parametrize(
    ("key", "names", "numbers"),
    [
        ("A:major", "A F#m7 E/G# E7 D6 G C#7/E# D#dim", "1 6m7 5/7 5(7) 4(6) b7 3(7)/#5 #4dim"),
        ("C:minor", "Cm Eb Ab Bb/D G7b9 Fm/Ab Bdim7 N", "1m b3 b6 b7/2 5(7b9) 4m/b6 7dim7 N.C."),
    ],
)
def test_nashville_numbers_count_on_the_major_scale_of_the_tonic(key, names, numbers):
    chords = map(parse_chord, names.split())
    assert " ".join(write_chord(chord, Key.parse(key), "nashville") for chord in chords) == numbers
