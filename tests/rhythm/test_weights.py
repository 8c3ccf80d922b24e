"""The shipped networks, by pass rates: a retrained one may miss other pieces, but not more."""

import numpy as np
import pytest

from chordplugins import Chord, Key, Regions, analyse
from chordplugins.decoding.timeline import key_regions
from chordplugins.harmony.notation import parse_chord
from chordplugins.rhythm import activations
from chordplugins.rhythm.metre import bars_for_chords
from chordplugins.rhythm.temporal_network import TemporalNetwork, shipped_weights
from tests.musicians.band import RATE, play
from tests.rhythm.families import FAMILIES, number_right

VERSE = "C Am F G C Am Dm G"
# Each name lasts half a bar.
PARTS = {
    "A": "C C Am Am F F G G C C Am Am Dm Dm G G",
    "B": "F F G G Em Em Am Am F G C E Bb Bb C C",
    "C": "Dm Dm Dm Dm Ab Ab Ab Ab Eb Eb Bb Bb G G G G",
}
IN_C_MAJOR = (
    *("C F G C", "C G Am F C G Am F", "Dm7 G7 Cmaj7 Cmaj7", "C E7 Am D7 F Fm C G C"),
    *("C7 C7 C7 C7 F7 F7 C7 C7 G7 F7 C7 C7", "C Am Dm Fm C Am Dm Fm"),
)
IN_A_MINOR = (
    *("Am Dm E7 Am", "Am G F E Am G F E", "N Am F G Am X Am Em Am N", "Am"),
    *("Am Dm G C F Bdim E7 Am", "Am Bdim E Am F Bb E E"),
)


def in_a_row(names, seconds=2.0, start=0.0, semitones=0):
    labels = [parse_chord(name).transpose(semitones).harte() for name in names.split()]
    edges = start + np.cumsum([0, *np.resize(seconds, len(labels))])
    return Regions(np.column_stack([edges[:-1], edges[1:]]), labels)


@pytest.mark.parametrize("name", FAMILIES)
def test_most_pieces_of_a_family_are_counted_as_they_are_played(name):
    assert number_right(name) >= FAMILIES[name][1]


def test_a_beat_network_that_has_lost_a_layer_fails(monkeypatch):
    weights = shipped_weights("beats")
    broken = TemporalNetwork(weights | {"narrow.weight": 0 * weights["narrow.weight"]})
    monkeypatch.setattr(activations, "shipped_network", lambda _: broken)
    assert number_right("upbeat") < FAMILIES["upbeat"][1]


def test_most_progressions_get_their_key():
    keys = dict.fromkeys(IN_C_MAJOR, "C:major") | dict.fromkeys(IN_A_MINOR, "A:minor")
    assert sum(key_regions(in_a_row(names)).labels == [keys[names]] for names in keys) >= 10


@pytest.mark.parametrize("names", [IN_C_MAJOR[3], IN_A_MINOR[1]])
def test_no_key_is_favoured_over_another(names):
    (label,) = key_regions(in_a_row(names)).labels
    for semitones in range(12):
        moved = Key.parse(label).transpose(semitones).label
        assert key_regions(in_a_row(names, semitones=semitones)).labels == [moved]


def test_most_changes_of_key_are_found_within_a_bar():
    def is_found(semitones):
        moved = (Chord.parse(label).transpose(semitones) for label in in_a_row(VERSE).labels * 2)
        keys = key_regions(in_a_row(" ".join([VERSE, VERSE, *map(Chord.harte, moved)])))
        return keys.labels == ["C:major", Key(semitones).label] and abs(keys[1][0] - 32) <= 2

    assert sum(map(is_found, (1, 2, 3, 4, 8, 9, 10, 11))) >= 6


def test_most_forms_get_their_letters():
    def is_found(seed):
        rng, form = np.random.default_rng(seed), ("ABABCB", "ABCAB")[seed % 2]
        names = " ".join(PARTS[letter] for letter in form)
        labels = in_a_row(names, semitones=int(rng.integers(12))).labels
        bars = (f"{one} . {other} ." for one, other in zip(labels[::2], labels[1::2], strict=True))
        audio, _ = play("|".join(bars), rng.uniform(115, 145))
        return analyse(audio, RATE, outputs=["sections"]).outputs["sections"].labels == list(form)

    assert sum(map(is_found, range(6))) >= 3


def test_most_unnumbered_beats_get_the_bars_that_their_chords_spell_out():
    def is_found(groups, upbeat):
        length, beats = sum(groups), np.arange(upbeat + 16 * sum(groups))
        chords = in_a_row("C G Am F " * 4 * len(groups), np.array(groups) / 2, upbeat / 2)
        counted = bars_for_chords(chords, np.column_stack([beats / 2, 0 * beats]))
        return counted.values.tolist() == ((beats - upbeat) % length + 1).tolist()

    metres = ([7], [4, 3], [3, 4], [5], [3, 2], [4], [3])
    assert sum(is_found(groups, upbeat) for groups in metres for upbeat in (0, 2)) >= 12
