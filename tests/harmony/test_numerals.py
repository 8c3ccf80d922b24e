from itertools import product

import music21
import pytest

from chordplugins.harmony import FULL, Chord, Key
from chordplugins.harmony.chord import QUALITY_DEGREES
from chordplugins.harmony.keys import KEYS
from chordplugins.harmony.notation import parse_chord
from chordplugins.harmony.numerals import analyst_numeral

ALTERED = ("7(b9)", "7(#9)", "7(#11)", "7(*5,b5)", "aug(b7)", "aug(7)", "sus4(b7,9)", "min(9)")
QUALITIES = sorted(
    {*QUALITY_DEGREES, *ALTERED, *(Chord.parse(label).quality for label in FULL.labels)}
    - {"N", "X"}
)
MODAL_KEYS = [Key(2, "dorian"), Key(4, "phrygian"), Key(10, "lydian"), Key(9, "mixolydian")]


def misread(keys, every=1):
    """The numerals, of ``every`` so many chords in ``keys``, that music21 reads as other notes."""
    theirs = {
        key: music21.key.Key(key.tonic_name[0] + key.tonic_name[1:].replace("b", "-"), key.mode)
        for key in keys
    }
    wrong = []
    for key, *parts in list(product(keys, range(12), QUALITIES, range(12)))[::every]:
        chord = Chord(*parts)
        if numeral := analyst_numeral(chord, key, chord.transpose(5) if chord.bass % 2 else None):
            read = music21.roman.RomanNumeral(numeral, theirs[key])
            bass = (chord.root + chord.bass) % 12
            if (set(read.pitchClasses), read.bass().pitchClass) != (chord.pitch_classes, bass):
                wrong.append((key.label, str(chord), numeral))
    return wrong


def test_music21_gives_back_the_notes_and_the_bass():
    """A sample; the release check has every chord in every key."""
    assert misread([*KEYS, *MODAL_KEYS], every=97) == []


def test_every_quality_has_a_numeral_on_every_root():
    for key, root, quality in product([Key(0), Key(9, "minor")], range(12), QUALITIES):
        assert analyst_numeral(Chord(root, quality), key)


@pytest.mark.parametrize(
    ("key", "names", "numerals"),
    [
        ("C", "C Am7 Dm7/F G7/B Fmaj7 Bm7b5 G9", "I vi7 ii65 V65 IVM7 viiø7 V9"),
        ("C", "E7 A D7/F# C7 C/Bb F#dim7", "V7/vi V/ii V65/V V7/IV V42/IV viio7/V"),
        ("C", "Bb Fm Ab/C F7 Csus4 C6", "bVII iv bVI6 IVd7 I[no3][add4] I[add6]"),
        ("A:minor", "Am E7 G F G#dim7 B7 D A", "i V7 VII VI viio7 V7/V IV I"),
        ("A:minor", "A Dm", "V/iv iv"),
    ],
)
def test_numerals_are_those_that_an_analyst_writes(key, names, numerals):
    chords = [parse_chord(name) for name in names.split()]
    pairs = zip(chords, [*chords[1:], None], strict=True)
    assert " ".join(analyst_numeral(a, Key.parse(key), b) for a, b in pairs) == numerals


@pytest.mark.parametrize("name", ["N", "X", "Bb/C", "Csus4/F"])
def test_a_chord_that_no_figure_gives_has_no_numeral(name):
    assert analyst_numeral(parse_chord(name), Key(0)) == ""
