"""leadsheet's outputs of time, and its parameters, on one plain piece."""

import mir_eval
import numpy as np
import pytest

from chordplugins import analyse
from chordplugins.audio.synth import play_chords
from chordplugins.decoding import timeline
from chordplugins.errors import ChordPluginsWarning, UsageError
from chordplugins.rhythm import findings
from tests.musicians.band import RATE, play
from tests.musicians.pieces import text_of

AUDIO, TIMES = play("|".join(f"{name} . . ." for name in ["C", "Am", "F", "G"] * 2), 112, 0.5)
NOISE = np.random.default_rng(0).normal(0, 0.1, 15 * RATE)


@pytest.fixture(scope="module")
def analysis():
    return analyse(AUDIO, RATE)


def test_a_plain_piece_is_counted(analysis):
    beats = analysis.outputs["beats"]
    assert beats.times == pytest.approx(TIMES, abs=0.04)
    assert beats.labels == list("1234") * 8
    assert "Key: C major   Tempo: 112 bpm   Metre: 4/4" in text_of(analysis)
    assert set(analysis.outputs["sections"].intervals[1:, 0]) <= set(beats.times[::4])


def test_jams_holds_the_beats_keys_and_sections(analysis):
    stored = {a.namespace: [o.value for o in a.data] for a in analysis.to_jams().annotations}
    assert (stored["beat"], stored["key_mode"]) == ([1, 2, 3, 4] * 8, ["C:major"])
    assert stored["segment_open"] == analysis.outputs["sections"].labels


def test_the_beats_are_librosas(analysis, librosa):
    _, theirs = librosa.beat.beat_track(y=AUDIO, sr=RATE, hop_length=128, units="time")
    assert mir_eval.beat.f_measure(theirs, analysis.outputs["beats"].times) > 0.9


@pytest.mark.parametrize(
    "audio",
    [play_chords(["C"], 15, rate=RATE, beat=15), NOISE, np.ones(1)],
    ids=["a drone", "noise", "one sample"],
)
def test_without_a_steady_beat_no_bars_are_invented(audio):
    analysis = analyse(audio, RATE)
    assert len(analysis.outputs["beats"].times) == 0
    assert "|" not in text_of(analysis)


def test_silence_has_no_metre_tempo_or_letter():
    outputs = analyse(np.zeros(3 * RATE), RATE).outputs
    assert (len(outputs["metre"]), len(outputs["tempo"].times)) == (0, 0)
    assert list(outputs["sections"]) == [(0, 3, "N")]


def test_on_beat_puts_every_change_on_a_beat(analysis):
    moved = analyse(AUDIO, RATE, on_beat=True)
    assert moved.chords.labels == analysis.chords.labels
    assert set(moved.chords.intervals[1:, 0]) <= set(moved.outputs["beats"].times)
    with pytest.warns(ChordPluginsWarning, match="no steady beat"):
        analyse(NOISE, RATE, on_beat=True)


@pytest.mark.parametrize(("metre", "beats"), [("3/4", 3), ("5/4", 5), ("6/8", 2), ("12/8", 4)])
def test_a_named_metre_holds_against_what_is_heard(metre, beats):
    outputs = analyse(AUDIO, RATE, metre=metre).outputs
    assert set(np.diff(np.flatnonzero(outputs["beats"].values == 1))) == {beats}
    assert outputs["metre"].labels == [metre]


def test_a_rough_tempo_halves_the_beat():
    assert analyse(AUDIO, RATE, tempo=60).outputs["tempo"].labels == ["56 bpm"]


def test_one_downbeat_moves_every_bar_line():
    beats = analyse(AUDIO, RATE, downbeats=[TIMES[13]]).outputs["beats"]
    assert beats.labels == list("4123") * 8


def test_a_downbeat_halfway_between_two_beats_moves_the_beats():
    beats = analyse(AUDIO, RATE, downbeats=[TIMES[12:14].mean()]).outputs["beats"]
    assert beats.times[beats.values == 1] == pytest.approx(TIMES[::4] + 30 / 112, abs=0.04)


def test_a_downbeat_that_cannot_be_used_is_refused():
    with pytest.raises(UsageError, match="no bar can start at 99 s"):
        analyse(AUDIO, RATE, downbeats=[99])
    with pytest.raises(UsageError, match="papadopoulos has no beats"):
        analyse(AUDIO, RATE, method="papadopoulos", downbeats=[1])


def test_a_run_for_chords_alone_tracks_no_beats(monkeypatch):
    monkeypatch.delattr(findings, "Rhythm")
    assert analyse(AUDIO, RATE, outputs=["key"]).outputs["key"].labels == ["C:major"]


def test_the_key_is_found_once(monkeypatch):
    calls, evidence = [], timeline.key_evidence
    monkeypatch.setattr(timeline, "key_evidence", lambda *args: calls.append(1) or evidence(*args))
    text_of(analyse(AUDIO, RATE))
    assert len(calls) == 1
