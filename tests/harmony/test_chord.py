import jams
import mir_eval
import numpy as np
import pytest

from chordplugins.harmony import FULL, MAJMIN, NO_CHORD, SEVENTHS, UNKNOWN, Chord
from chordplugins.harmony.chord import QUALITY_DEGREES
from chordplugins.harmony.keys import KEYS

QUALITIES = [*QUALITY_DEGREES, "sus4(b7,9)", "7(*5,#9)", "(1,5)", "aug7", "maj11"]
EVERY_QUALITY_AND_BASS = [
    Chord(7, Chord.parse(f"G:{quality}").quality, bass)
    for quality in QUALITIES
    for bass in range(12)
]
EVERY_ROOT_SPELLING = {key.spell(chord) for key in KEYS for chord in FULL.chords}


@pytest.mark.parametrize("quality", QUALITIES)
def test_a_chord_has_the_notes_that_mir_eval_reads_in_its_label(quality):
    for bass in range(12):
        chord = Chord(7, Chord.parse(f"G:{quality}").quality, bass)
        root, tones, read_bass = mir_eval.chord.encode(chord.harte(), reduce_extended_chords=True)
        assert (root, read_bass) == (7, bass)
        assert {(root + tone) % 12 for tone in np.flatnonzero(tones)} == chord.pitch_classes
        assert Chord.parse(chord.harte()) == chord


def test_every_label_that_can_be_written_passes_mir_eval_and_jams():
    labels = [*EVERY_ROOT_SPELLING, *map(str, EVERY_QUALITY_AND_BASS), "X"]
    roots, _, _ = mir_eval.chord.encode_many(labels)
    assert roots.tolist() == [-1 if (r := Chord.parse(x).root) is None else r for x in labels]
    annotation = jams.Annotation("chord")
    for time, label in enumerate(labels):
        annotation.append(time=time, duration=1, value=label)
    assert annotation.validate()


@pytest.mark.parametrize(
    ("label", "chord"),
    [
        ("C", Chord(0)),
        ("C#:min", Chord(1, "min")),
        ("Cb:7/b7", Chord(11, "7", 10)),
        ("E#/5", Chord(5, "maj", 7)),
        ("D:9/9", Chord(2, "9", 2)),
        ("N", NO_CHORD),
        ("X", UNKNOWN),
    ],
)
def test_harte_labels_are_read(label, chord):
    assert Chord.parse(label) == chord


@pytest.mark.parametrize("label", ["", "H:maj", "C:", "C:major", "C:maj/", "C:maj(14)", "Am7"])
def test_other_text_is_not_harte(label):
    with pytest.raises(ValueError, match="not a chord in Harte syntax"):
        Chord.parse(label)


def test_the_bass_is_spelled_as_a_degree_of_the_chord():
    assert Chord(7, "min", 3).harte() == "G:min/b3"
    assert Chord(0, "aug", 8).harte() == "C:aug/#5"


def test_a_vocabulary_takes_a_chord_as_the_richest_quality_that_it_extends():
    ninth = Chord.parse("D:9/3")
    assert SEVENTHS.labels[SEVENTHS.index(ninth)] == "D:7"
    assert MAJMIN.labels[MAJMIN.index(ninth)] == "D:maj"
    assert MAJMIN.index(Chord.parse("D:sus4")) is None
    assert MAJMIN.index(UNKNOWN) is None
    assert [FULL.index(chord) for chord in FULL.chords] == list(range(len(FULL)))
