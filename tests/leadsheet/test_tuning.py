"""Tunings that jump, drift, or lie between two semitones."""

import numpy as np
import pytest

import chordplugins
from chordplugins import Chord, Events
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords
from chordplugins.errors import UsageError
from chordplugins.features import nnls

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


def followed(cents, seconds=2):
    """The times and cents of the curve, where each of ``cents`` lasts for ``seconds``."""
    chords = zip(
        np.resize(VERSE, len(cents)), np.broadcast_to(seconds, len(cents)), cents, strict=True
    )
    audio = np.concatenate([play_chords([c], s, rate=RATE, cents=own) for c, s, own in chords])
    curve = nnls.find_tuning(read_array(audio, RATE).spectrogram(nnls.LOG_SPECTRUM))
    return curve.starts * nnls.LOG_SPECTRUM.hop / RATE, 100 * curve.semitones


@pytest.mark.parametrize("late", [0, 0.5, 1, 1.3, 1.6])
@pytest.mark.parametrize(("first", "second"), [(30, -32), (0, 30), (35, -38), (-38, 38)])
def test_each_piece_of_a_medley_has_its_own_tuning_wherever_it_starts(first, second, late):
    times, cents = followed([first] * 6 + [second] * 6, [2 + late] + [2] * 11)
    assert cents == pytest.approx([first, second], abs=3)
    assert times == pytest.approx([0, 12 + late], abs=0.3)


@pytest.mark.parametrize("drift", [-100, 120])
def test_a_drift_is_followed_past_the_next_semitone(drift):
    _, cents = followed(np.linspace(0, drift, 24))
    assert len(cents) > 3
    assert (np.diff(cents) * drift > 0).all()
    assert cents[[0, -1]] == pytest.approx([0, drift], abs=20)


def test_a_passage_out_of_tune_does_not_begin_a_new_piece():
    assert len(followed([25] * 6 + [-15] * 4 + [25] * 6)[1]) == 1


def test_a_later_passage_that_strays_to_halfway_is_a_close_call():
    _, tuning, cents = hear(played(parsed(VERSE * 4), [30] * 8 + [46] * 8))
    assert cents == pytest.approx([30, 46], abs=3)
    assert [label.endswith("(close call)") for label in tuning.labels] == [False, True]


@pytest.mark.parametrize(("cents", "step"), [(-53, -1), (-47, 0), (47, 0), (53, 1)])
def test_halfway_between_semitones_the_nearer_is_taken_with_a_note(cents, step):
    found, tuning, reported = hear(played(parsed(VERSE), cents))
    assert found == parsed(VERSE, step)
    assert reported == pytest.approx([cents - 100 * step], abs=3)
    assert tuning.labels[0].endswith("Hz (close call)")


def test_a_given_tuning_names_the_chords():
    found, tuning, _ = hear(played(parsed(VERSE), 1200 * np.log2(415 / 440)), tuning=415)
    assert found == parsed(VERSE)
    assert tuning.labels == ["415.0 Hz"]


def test_cents_in_place_of_hertz_are_refused():
    with pytest.raises(UsageError, match="tuning cannot be 30; allowed: the frequency of A4"):
        hear(np.zeros(RATE), tuning=30)
