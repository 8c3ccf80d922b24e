"""A band plays known pieces, and leadsheet finds their beats, bars and keys."""

import mir_eval
import numpy as np
import pytest

from chordplugins import analyse
from chordplugins.audio.synth import play_chords
from chordplugins.errors import ChordPluginsWarning
from chordplugins.rhythm import findings
from tests.musicians.band import RATE, play
from tests.musicians.pieces import beats_of, text_of

IN_FOUR = "C . . . | Am . . . | F . G . | C . . . | F . . . | G . . . | C . G . | C . . ."
WALTZ = "Eb . . | Ab . . | Bb . . | Eb . . | Cm . . | Ab . . | Bb . . | Eb . ."
IN_B = "B . . . | G#m . . . | E . . . | F# . . . | B . . . | E . . . | F# . . . | B . . ."
IN_E_FLAT = "Eb . . . | Ab . . . | Bb . . . | Eb . . . | Cm . . . | Ab . . . | Bb . . . | Eb . . ."


def heard(audio, **settings):
    return analyse(audio, RATE, vocabulary="majmin", inversions=False, **settings)


def assert_counted(analysis, text, times, within=0.03):
    beats = analysis.outputs["beats"]
    assert beats.values.tolist() == beats_of(text)[1].tolist()
    assert beats.times == pytest.approx(times, abs=within)


def chart_bars(analysis):
    rows = [line.split("|")[1:-1] for line in text_of(analysis, unfold=True).splitlines()]
    return [bar.strip() for row in rows for bar in row]


@pytest.mark.parametrize("drums", [True, False])
@pytest.mark.parametrize("bpm", [84, 156])
def test_a_waltz_is_in_three(bpm, drums):
    audio, times = play(WALTZ, bpm, drums=drums)
    analysis = heard(audio)
    assert_counted(analysis, WALTZ, times)
    assert f"Key: Eb major   Tempo: {bpm} bpm   Metre: 3/4" in text_of(analysis)
    assert chart_bars(analysis) == ["Eb", "Ab", "Bb", "Eb", "Cm", "Ab", "Bb", "Eb"]


@pytest.mark.parametrize("drums", [True, False])
def test_an_upbeat_comes_before_the_first_bar(drums):
    audio, times = play(f"G | {IN_FOUR}", 100, start=1.0, drums=drums)
    analysis = heard(audio)
    assert_counted(analysis, f"G | {IN_FOUR}", times)
    assert "(upbeat)" in text_of(analysis)
    assert chart_bars(analysis)[:4] == ["C", "Am", "F . G .", "C"]


def test_the_beats_follow_a_song_that_speeds_up():
    song = f"{IN_FOUR} | {IN_FOUR}"
    audio, times = play(song, np.linspace(85, 150, 64))
    analysis = heard(audio)
    assert_counted(analysis, song, times)
    assert chart_bars(analysis)[8:] == ["C", "Am", "F . G .", "C", "F", "G", "C . G .", "C"]
    assert "Tempo: 93 to 142 bpm" in text_of(analysis)


def test_a_change_of_key_changes_the_spelling():
    audio, times = play(f"{IN_B} | {IN_E_FLAT}")
    analysis = heard(audio)
    assert_counted(analysis, f"{IN_B} | {IN_E_FLAT}", times)
    keys = analysis.outputs["key"]
    assert keys.labels == ["B:major", "Eb:major"]
    assert keys.intervals[1, 0] == pytest.approx(16, abs=0.2)
    assert {"G#:min", "F#:maj", "Ab:maj", "Bb:maj"} <= set(analysis.chords.labels)
    by_namespace = {a.namespace: [o.value for o in a.data] for a in analysis.to_jams().annotations}
    assert by_namespace["beat"] == [1, 2, 3, 4] * 16
    assert by_namespace["key_mode"] == keys.labels


def test_a_short_bar_keeps_the_rest_in_step():
    song = f"{IN_FOUR} | F . | {IN_FOUR}"
    audio, times = play(song)
    assert_counted(heard(audio), song, times)


def test_no_beats_are_counted_through_a_long_silence():
    audio, times = play(IN_FOUR)
    pause = round(6.3 * RATE)
    analysis = heard(np.concatenate([audio, np.zeros(pause), audio]))
    later = times + (len(audio) + pause) / RATE
    assert_counted(analysis, f"{IN_FOUR} | {IN_FOUR}", np.append(times, later))


def test_the_beats_are_librosas(librosa):
    audio, _ = play(IN_FOUR, 112, start=0.5)
    _, theirs = librosa.beat.beat_track(y=audio, sr=RATE, hop_length=128, units="time")
    ours = heard(audio).outputs["beats"].times
    assert mir_eval.beat.f_measure(theirs, ours) > 0.9


def unmeasured():
    lengths = np.random.default_rng(1).uniform(0.8, 3.2, 8)
    pairs = zip(["C", "A:min", "F", "G"] * 2, lengths, strict=True)
    return np.concatenate([play_chords([c], s, rate=RATE, beat=s) for c, s in pairs])


@pytest.mark.parametrize(
    "make",
    [
        unmeasured,
        lambda: play_chords(["C"], 15, rate=RATE, beat=15),
        lambda: np.random.default_rng(0).normal(0, 0.1, 15 * RATE),
        lambda: np.zeros(5 * RATE),
        lambda: np.ones(1),
    ],
    ids=["free time", "a drone", "noise", "silence", "one sample"],
)
def test_without_a_steady_beat_no_bars_are_invented(make):
    analysis = heard(make())
    assert len(analysis.outputs["beats"].times) == 0
    assert "|" not in text_of(analysis)


def test_chords_in_free_time_stay_where_they_are():
    with pytest.warns(ChordPluginsWarning, match="no steady beat"):
        analysis = heard(unmeasured(), on_beat=True)
    assert list(analysis.chords) == list(heard(unmeasured()).chords)
    assert "No steady beat" in text_of(analysis)


def test_on_beat_puts_every_change_on_a_beat():
    audio, _ = play(IN_FOUR, 97, start=0.7)
    analysis = heard(audio, on_beat=True)
    assert analysis.chords.labels == heard(audio).chords.labels
    assert set(analysis.chords.intervals[1:, 0]) <= set(analysis.outputs["beats"].times)


def test_a_given_metre_is_counted():
    song = "|".join(f"{name} . . . ." for name in ["Em", "C", "D", "Em"] * 2)
    audio, times = play(song, 132)
    assert_counted(heard(audio, metre=5), song, times)
    assert heard(audio, metre="5/4").outputs["metre"].labels == ["5/4"]


@pytest.mark.parametrize(("rough", "found"), [(55, 60), (230, 240)])
def test_a_rough_tempo_halves_or_doubles_the_beat(rough, found):
    beats = heard(play(IN_FOUR, 120)[0], tempo=rough).outputs["beats"]
    assert 60 / np.diff(beats.times).mean() == pytest.approx(found, rel=0.02)


def test_a_run_for_chords_alone_tracks_no_beats(monkeypatch):
    monkeypatch.delattr(findings, "Rhythm")
    analysis = heard(play(WALTZ)[0], outputs=["key"])
    assert analysis.outputs["key"].labels == ["Eb:major"]
