from itertools import pairwise

from chordplugins.harmony import FULL, NO_CHORD, UNKNOWN, Chord
from chordplugins.harmony.notation import parse_chord
from chordplugins.harmony.voicing import voice_chords


def test_every_chord_has_all_its_notes_over_its_bass():
    chords = [Chord(c.root, c.quality, bass) for c in FULL.chords[:-1] for bass in (0, 2, 7)]
    for chord, notes in zip(chords, voice_chords(chords), strict=True):
        assert {note % 12 for note in notes} == chord.pitch_classes
        assert min(notes) % 12 == (chord.root + chord.bass) % 12
        assert 36 <= min(notes) <= max(notes) <= 76


def test_upper_voices_move_by_small_steps():
    voicings = voice_chords(map(parse_chord, ["C", "Am", "F", "G", "C", "F", "C/G", "G", "C"]))
    for before, after in pairwise(voicings):
        assert max(abs(old - new) for old, new in zip(before[1:], after[1:], strict=True)) <= 3


def test_no_chord_and_an_unknown_one_are_silent():
    assert list(voice_chords([NO_CHORD, UNKNOWN])) == [(), ()]
