"""Tunings that jump, drift, or lie between two semitones."""

import numpy as np
import pytest

import chordplugins
from chordplugins import Chord, Events
from chordplugins.audio.synth import play_chords
from chordplugins.errors import UsageError

RATE = 11025
VERSE = ["C:maj", "G:maj", "A:min", "F:maj"]


def hear(audio, **parameters):
    """The chords, and the tuning's events with their values in cents."""
    analysis = chordplugins.analyse(audio, RATE, outputs=["tuning"], **parameters)
    tuning = analysis.output("tuning", Events)
    return parsed(analysis.chords.labels), tuning, 1200 * np.log2(tuning.values / 440)


def parsed(labels, semitones=0):
    return [Chord.parse(label).transpose(semitones) for label in labels]


def played(chords, cents):
    """Each chord at its own tuning, or all at one."""
    pairs = zip(chords, np.broadcast_to(cents, len(chords)), strict=True)
    return np.concatenate([play_chords([str(c)], rate=RATE, cents=own) for c, own in pairs])


@pytest.mark.parametrize(("key", "first", "second"), [(0, 30, -32), (1, -28, 25), (6, 0, 30)])
def test_each_piece_of_a_medley_has_its_own_tuning(key, first, second):
    chords = parsed(VERSE * 4, key)
    found, tuning, cents = hear(played(chords, [first] * 8 + [second] * 8))
    assert found == chords
    assert cents == pytest.approx([first, second], abs=3)
    assert tuning.times == pytest.approx([0, 16], abs=0.3)


@pytest.mark.parametrize(("key", "drift"), [(0, -100), (8, 120)])
def test_a_drift_renames_no_chord(key, drift):
    chords = parsed(VERSE * 6, key)
    found, _, cents = hear(played(chords, np.linspace(0, drift, 24)))
    assert found == chords
    assert len(cents) > 3
    assert (np.diff(cents) * drift > 0).all()
    assert cents[[0, -1]] == pytest.approx([0, drift], abs=20)


def test_a_passage_out_of_tune_does_not_begin_a_new_piece():
    found, _, cents = hear(played(parsed(VERSE * 4), [25] * 6 + [-15] * 4 + [25] * 6))
    assert found == parsed(VERSE * 4)
    assert len(cents) == 1


@pytest.mark.parametrize(("cents", "step"), [(-53, -1), (-47, 0), (47, 0), (53, 1)])
def test_halfway_between_semitones_the_nearer_is_taken_with_a_note(cents, step):
    found, tuning, reported = hear(played(parsed(VERSE), cents))
    assert found == parsed(VERSE, step)
    assert reported == pytest.approx([cents - 100 * step], abs=3)
    assert tuning.labels[0].endswith("Hz (close call)")


def test_a_flat_record_in_a_rare_key_keeps_its_names():
    labels = ["B:maj9", "D#:min9"] * 4
    analysis = chordplugins.analyse(played(parsed(labels), -45), RATE, outputs=())
    assert analysis.chords.labels == labels


def test_a_given_tuning_names_the_chords():
    found, tuning, _ = hear(played(parsed(VERSE), 1200 * np.log2(415 / 440)), tuning=415)
    assert found == parsed(VERSE)
    assert tuning.labels == ["415.0 Hz"]


def test_cents_in_place_of_hertz_are_refused():
    with pytest.raises(UsageError, match="tuning cannot be 30; allowed: the frequency of A4"):
        hear(np.zeros(RATE), tuning=30)
