"""The shipped networks, by pass rates: a retrained one may miss other pieces, but not more."""

import numpy as np
import pytest

from chordplugins import Chord, Key, Regions
from chordplugins.decoding.timeline import key_regions
from chordplugins.harmony.notation import parse_chord
from chordplugins.rhythm import activations
from chordplugins.rhythm.form import sections_for_chords
from chordplugins.rhythm.metre import bars_for_chords
from chordplugins.rhythm.temporal_network import TemporalNetwork, shipped_weights
from tests.musicians.pieces import written
from tests.rhythm.families import FAMILIES, number_right

PARTS = (
    "C Am F G C Am Dm G",
    "F G Em Am F G Bb C",
    "Dm Dm Ab Ab Eb Bb G G",
)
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
        moved = (Chord.parse(label).transpose(semitones) for label in in_a_row(PARTS[0]).labels * 2)
        keys = key_regions(in_a_row(" ".join([PARTS[0], PARTS[0], *map(Chord.harte, moved)])))
        return keys.labels == ["C:major", Key(semitones).label] and abs(keys[1][0] - 32) <= 2

    assert sum(map(is_found, (1, 2, 3, 4, 8, 9, 10, 11))) >= 6


def test_most_forms_get_most_of_their_letters():
    def is_found(seed):
        rng = np.random.default_rng(seed)
        form = ("ABABCB", "ABABC", "ABCABC")[seed % 3]
        parts = dict(zip("ABC", PARTS, strict=True))
        bars = [f"{name} . . ." for letter in form for name in parts[letter].split()]
        analysis = written("|".join(bars), rng.uniform(0.42, 0.6))
        sections = sections_for_chords(analysis.chords, analysis.outputs["beats"])
        middles = (np.arange(len(form)) + 0.5) * analysis.duration / len(form)
        letters = np.array(sections.labels)[sections.index_at(middles)]
        played = np.array(list(form))
        return np.mean((letters[:, None] == letters) == (played[:, None] == played)) > 0.6

    assert sum(map(is_found, range(12))) >= 6


def test_most_unnumbered_beats_get_the_bars_that_their_chords_spell_out():
    def is_found(groups, upbeat):
        length, beats = sum(groups), np.arange(upbeat + 16 * sum(groups))
        chords = in_a_row("C G Am F " * 4 * len(groups), np.array(groups) / 2, upbeat / 2)
        counted = bars_for_chords(chords, np.column_stack([beats / 2, 0 * beats]))
        return counted.values.tolist() == ((beats - upbeat) % length + 1).tolist()

    metres = ([7], [4, 3], [3, 4], [5], [3, 2], [4], [3])
    assert sum(is_found(groups, upbeat) for groups in metres for upbeat in (0, 2)) >= 12
