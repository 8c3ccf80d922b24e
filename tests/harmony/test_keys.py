import numpy as np
import pytest

from chordplugins import Regions
from chordplugins.decoding import timeline
from chordplugins.harmony import FULL, Chord, Key
from chordplugins.harmony.keys import KEYS
from chordplugins.harmony.notation import parse_chord


def bars(names):
    labels = [parse_chord(name).harte() for name in names.split()]
    starts = 2.0 * np.arange(len(labels))
    return Regions(np.column_stack([starts, starts + 2]), labels)


def test_the_key_changes_only_where_the_evidence_pays_for_it(monkeypatch):
    chords = bars("E G#m A B E A B E Eb Ab Bb Eb Cm Ab Bb Eb")
    evidence = np.zeros((16, 24))
    evidence[range(16), [4, 4, 11, 11, 4, 4, 4, 4] + [3] * 8] = 6
    monkeypatch.setattr(timeline, "key_evidence", lambda *_: evidence)
    keys = timeline.key_regions(chords)
    assert list(keys) == [(0, 16, "E:major"), (16, 32, "Eb:major")]
    spelled = timeline.spell(chords, keys).labels
    assert (spelled[1], spelled[9]) == ("G#:min", "Ab:maj")


def test_without_chords_there_is_no_key():
    keys = timeline.key_regions(bars("N X"))
    assert list(keys) == [(0, 4, "N")]
    assert timeline.spell(bars("F#m"), keys).labels == ["F#:min"]


@pytest.mark.parametrize(
    ("key", "labels"),
    [
        ("E:major", "E:maj G#:min C#:min D#:dim G#:7 C:maj"),
        ("B:major", "G#:min D#:min F#:maj A#:dim"),
        ("Eb:major", "Ab:maj Db:maj Gb:maj B:maj"),
        ("C:major", "Eb:maj Ab:maj Bb:maj Db:7 C#:dim7 G#:dim F#:hdim7"),
        ("D:minor", "Bb:maj C#:dim7 Eb:maj"),
        ("Db:major", "Gb:maj B:maj A:maj E:maj"),
        ("Eb:minor", "B:maj F#:maj G#:min D#:min"),
    ],
)
def test_roots_are_spelled_as_the_key_asks(key, labels):
    assert [Key.parse(key).spell(Chord.parse(label)) for label in labels.split()] == labels.split()


def test_odd_roots_come_only_from_a_signature():
    spelled = {(key.label, key.spell(c).split(":")[0]) for key in KEYS for c in FULL.chords}
    odd = {pair for pair in spelled if len(pair[1]) > 2 or pair[1] in ("Cb", "Fb", "E#", "B#")}
    assert odd == {("F#:major", "E#"), ("D#:minor", "E#")}


def test_key_labels_read_back_and_others_are_refused():
    assert tuple(Key.parse(key.label) for key in KEYS) == KEYS
    with pytest.raises(ValueError, match="'H:dur' is not a key"):
        Key.parse("H:dur")


@pytest.mark.parametrize(
    ("typed", "label", "symbol", "fifths"),
    [
        ("E:phrygian", "E:phrygian", "Em", 0),
        ("Bb:Mixolydian", "Bb:mixolydian", "Bb", -3),
        ("Gb:dorian", "F#:dorian", "F#m", 4),
        ("A:aeolian", "A:minor", "Am", 0),
        ("ebm", "D#:minor", "D#m", 6),
        ("Db major", "Db:major", "Db", -5),
    ],
)
def test_a_mode_keeps_its_tonic_and_has_its_own_signature(typed, label, symbol, fifths):
    key = Key.parse(typed)
    assert (key.label, key.symbol, key.fifths) == (label, symbol, fifths)
