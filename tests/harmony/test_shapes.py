"""Chord shapes have the right notes, and a hand can play them."""

from dataclasses import replace
from itertools import combinations

import pytest

from chordplugins.harmony import FULL, NO_CHORD, Chord, Key
from chordplugins.harmony.chord import QUALITY_DEGREES
from chordplugins.harmony.notation import parse_chord
from chordplugins.harmony.shapes import guitar_shape, piano_keys, ukulele_shape
from chordplugins.harmony.simpler import simplify
from chordplugins.harmony.usual_shapes import GUITAR_MOVABLE

EADGBE, GCEA = (40, 45, 50, 55, 59, 64), (67, 60, 64, 69)


def written(shape):
    return "".join("x" if fret is None else str(fret) for fret in shape.frets)


def notes_of(shape, strings):
    return [own + fret for own, fret in zip(strings, shape.frets, strict=True) if fret is not None]


def assert_playable(shape):
    stops = [(finger, fret, i) for i, (fret, finger) in enumerate(zip(*shape, strict=True)) if fret]
    assert [bool(fret) for fret in shape.frets] == [bool(finger) for finger in shape.fingers]
    assert all(1 <= finger <= 4 and fret <= 15 for finger, fret, _ in stops)
    for (finger, fret, string), (later, higher, other) in combinations(sorted(stops), 2):
        assert 0 <= higher - fret <= 3
        if finger == later:  # only the index lies flat, and nothing under it can ring open
            assert (finger, fret) == (1, higher)
            assert None not in shape.frets[string:other]
            assert 0 not in shape.frets[string:]
    assert written(shape).strip("x").count("x") <= 1


def assert_has_the_notes(notes, chord, room):
    """No wrong note. A rich chord may go without its fifth, and then without its root."""
    sounded = {note % 12 for note in notes}
    assert sounded <= chord.pitch_classes, chord
    missing = {(pitch - chord.root) % 12 for pitch in chord.pitch_classes - sounded}
    size = len(chord.pitch_classes)
    assert missing <= ({0, 7} if size > room else {7} if size > 3 else set()), chord


@pytest.mark.parametrize("quality", FULL.qualities)
def test_every_chord_of_the_vocabulary_over_every_bass(quality):
    for chord in (Chord(root, quality, bass) for root in range(12) for bass in range(12)):
        bass = (chord.root + chord.bass) % 12
        guitar, ukulele, piano = guitar_shape(chord), ukulele_shape(chord), piano_keys(chord)
        assert_playable(guitar)
        assert_has_the_notes(notes_of(guitar, EADGBE), chord, room=4 if chord.bass else 6)
        assert min(notes_of(guitar, EADGBE)) % 12 == bass, chord
        assert_playable(ukulele)
        assert_has_the_notes(notes_of(ukulele, GCEA), replace(chord, bass=0), room=4)
        assert {note % 12 for note in piano} == chord.pitch_classes
        assert piano[0] % 12 == bass
        assert len(piano) <= 6
        assert piano[-1] - piano[0] < 15


@pytest.mark.parametrize(
    ("shape_of", "usual"),
    [
        (
            guitar_shape,
            "C x32010 A x02220 G 320003 E 022100 D xx0232 Am x02210 Em 022000 Dm xx0231 F 133211 "
            "Bm x24432 F#m 244222 Bb x13331 B7 x21202 Fmaj7 xx3210 Asus2 x02200 Dsus4 xx0233 "
            "A7sus4 x02030 Cadd9 x32030 D/F# 2x0232 G/B x20003 F/G 3x321x E5 022xxx G5 355xxx "
            "Bm7b5 x2323x C9 x3233x E7#9 x7678x C:(3,5) x32010",
        ),
        (
            ukulele_shape,
            "C 0003 F 2010 G 0232 Am 2000 Dm 2210 G7 0212 Bb 3211 C6 0000 Dsus4 0230 F#m7 2424 "
            "Bdim 4212 G/B 0232",
        ),
    ],
    ids=["guitar", "ukulele"],
)
def test_the_usual_shapes(shape_of, usual):
    names, shapes = usual.split()[::2], usual.split()[1::2]
    assert [written(shape_of(parse_chord(name))) for name in names] == shapes


def test_the_usual_fingers():
    usual = {"C": "032010", "G": "210003", "D": "000132", "F": "134211", "Bm7": "010203"}
    for name, fingers in usual.items():
        assert "".join(map(str, guitar_shape(parse_chord(name)).fingers)) == fingers


RARE = ["7(b9,#9,#11,b13)", "(b2,2,b3,3,4,b5,5,b6,6,b7,7)", "maj(*1)", "1(*1)", "min(*b3)/b2"]


@pytest.mark.parametrize("quality", sorted({*QUALITY_DEGREES, *GUITAR_MOVABLE, *RARE}))
def test_any_other_label_gets_a_shape_without_a_wrong_note(quality):
    for root in ("C", "Eb", "F#", "A"):
        chord = Chord.parse(f"{root}:{quality}")
        for shape, strings in ((guitar_shape(chord), EADGBE), (ukulele_shape(chord), GCEA)):
            assert_playable(shape)
            sounded = {(note - chord.root) % 12 for note in notes_of(shape, strings)}
            assert sounded
            assert sounded <= {0, chord.bass, *(step % 12 for step in chord.intervals)}
            if len(chord.degrees) <= 7:
                assert sounded >= {3, 4, 10, 11} & set(chord.intervals)
        assert {note % 12 for note in piano_keys(chord)} <= chord.pitch_classes


def test_no_chord_has_no_shape():
    for shape_of in (guitar_shape, ukulele_shape, piano_keys):
        with pytest.raises(ValueError, match="no notes"):
            shape_of(NO_CHORD)


def test_simpler_chords_are_triads_that_suit_the_key():
    pairs = "Am9/G Am  Cmaj7 C  Bm7b5 Bdim  Dsus2 Dm  Gsus4 G  E7sus4 E  G7#5 Gaug  A:1 A5  N N"
    for rich, simple in map(str.split, pairs.split("  ")):
        assert simplify(parse_chord(rich), Key.parse("A:minor")) == parse_chord(simple)
