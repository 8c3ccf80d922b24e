"""Bands play in known metres and forms, and leadsheet counts and divides them as a player would."""

import numpy as np
import pytest

from chordplugins import Regions, analyse
from chordplugins.audio.synth import play_notes, voice
from chordplugins.harmony.notation import parse_chord
from chordplugins.rhythm.bars import bar_lengths_in_force
from chordplugins.rhythm.form import sections_for_chords
from chordplugins.rhythm.metre import bars_for_chords
from tests.musicians.band import RATE, play
from tests.musicians.pieces import beats_of, text_of, written

CHORDS = ["D", "Bm", "G", "A", "D", "G", "A", "D"]
VERSE = "C . . . | Am . . . | F . . . | G . . . | C . . . | Am . . . | Dm . . . | G . . ."
CHORUS = "F . . . | G . . . | Em . . . | Am . . . | F . G . | C . E . | Bb . . . | C . . ."
BRIDGE = "Dm . . . | Dm . . . | Ab . . . | Ab . . . | Eb . . . | Bb . . . | G . . . | G . . ."
FORM = " | ".join([VERSE, CHORUS, VERSE, CHORUS, BRIDGE, CHORUS])


def groove(names, bpm, steps_a_beat, **patterns):
    """A bar for each chord, where each part strikes the steps that its pattern marks with x."""
    step = 60 / bpm / steps_a_beat
    steps = len(patterns["chord"])
    audio = np.zeros(round((len(names) * steps + 4) * step * RATE))
    time = np.arange(RATE // 6) / RATE
    noise = np.random.default_rng(0).normal(size=len(time))
    drums = {
        "kick": 0.5 * np.sin(2 * np.pi * 55 * time) * np.exp(-time / 0.04),
        "snare": 0.15 * noise * np.exp(-time / 0.04),
        "hat": 0.03 * np.diff(noise, prepend=0) * np.exp(-time / 0.01),
    }
    for bar, name in enumerate(names):
        bass, *upper = voice(parse_chord(name))
        sounds = {
            "chord": play_notes(upper, step, rate=RATE),
            "bass": 2 * play_notes([bass], steps_a_beat * step, rate=RATE),
            **drums,
        }
        for part, pattern in patterns.items():
            for index in np.flatnonzero(np.array(list(pattern)) == "x"):
                start = round((bar * steps + index) * step * RATE)
                audio[start : start + len(sounds[part])] += sounds[part]
    return audio


def assert_heard(analysis, bpm, metre, bars):
    beats = analysis.outputs["beats"]
    assert analysis.outputs["tempo"].values[0] == pytest.approx(bpm, rel=0.02)
    assert analysis.outputs["metre"].labels == [metre]
    assert beats.times[beats.values == 1][: len(bars)] == pytest.approx(bars, abs=0.05)
    assert f"Metre: {metre}" in text_of(analysis)


@pytest.mark.parametrize("bpm", [52, 66])
def test_six_eight_is_counted_in_two(bpm):
    parts = {"chord": "xxxxxx", "bass": "x..x..", "kick": "x.....", "snare": "...x.."}
    analysis = analyse(groove(CHORDS * 2, bpm, 3, **parts, hat="xxxxxx"), RATE)
    assert_heard(analysis, bpm, "6/8", np.arange(16) * 120 / bpm)


def test_twelve_eight_is_counted_in_four():
    parts = {"bass": "x....xx.....", "kick": "x....xx.....", "snare": "...x.....x.."}
    analysis = analyse(groove(CHORDS, 64, 3, **parts, chord="x" * 12, hat="x" * 12), RATE)
    assert_heard(analysis, 64, "12/8", np.arange(8) * 240 / 64)


@pytest.mark.parametrize("bpm", [72, 88])
def test_offbeat_chords_do_not_double_the_tempo(bpm):
    parts = {"chord": ".x.x.x.x", "bass": "x...x...", "kick": "..x...x.", "snare": "..x...x."}
    analysis = analyse(groove(CHORDS, bpm, 2, **parts, hat="x" * 8), RATE)
    assert_heard(analysis, bpm, "4/4", np.arange(8) * 240 / bpm)


def test_a_busier_second_verse_is_counted_in_the_same_unit():
    plain = {"chord": "x.x.x.x.", "bass": "x...x...", "kick": "x...x...", "snare": "..x...x."}
    busy = {"chord": "x" * 8, "bass": "x.x.x.x.", "kick": "x.x.x.x.", "snare": ".x.x.x.x"}
    verses = [
        groove(CHORDS, 70, 2, **parts)[: round(8 * 240 / 70 * RATE)] for parts in (plain, busy)
    ]
    lengths = np.diff(analyse(np.concatenate(verses), RATE).outputs["beats"].times)
    assert lengths.max() / lengths.min() < 1.1


def test_a_true_change_of_tempo_is_followed():
    song = f"{VERSE} | {VERSE}"
    audio, times = play(song, np.repeat([96, 128], 32))
    assert analyse(audio, RATE).outputs["beats"].times == pytest.approx(times, abs=0.05)


def test_a_change_of_metre_is_found():
    song = " | ".join([f"{name} . ." for name in CHORDS] + [f"{name} . . ." for name in CHORDS])
    analysis = analyse(play(song)[0], RATE)
    assert analysis.outputs["beats"].values.tolist() == beats_of(song)[1].tolist()
    assert analysis.outputs["metre"].labels == ["3/4", "4/4"]
    assert analysis.outputs["metre"].intervals[1, 0] == pytest.approx(12, abs=0.05)


@pytest.mark.parametrize(("metre", "beats"), [("6/8", 2), ("9/8", 3), ("12/8", 4)])
def test_a_compound_metre_can_be_named(metre, beats):
    eighths = 3 * beats
    parts = {"chord": "x" * eighths, "bass": "x.." * beats, "kick": "x".ljust(eighths, ".")}
    analysis = analyse(groove(CHORDS, 60, 3, **parts), RATE, metre=metre)
    assert_heard(analysis, 60, metre, np.arange(8) * beats)


@pytest.mark.parametrize(("played", "named"), [(4, 3), (4, 5), (3, 4), (2, 4)])
def test_a_named_metre_holds_against_what_is_heard(played, named):
    song = " | ".join(name + " ." * (played - 1) for name in CHORDS * 2)
    analysis = analyse(play(song)[0], RATE, metre=named)
    lengths = np.diff(np.flatnonzero(analysis.outputs["beats"].values == 1))
    assert set(lengths) == {named}
    assert f"Metre: {named}/4\n" in text_of(analysis)


def test_verses_and_choruses_get_their_own_letters():
    analysis = analyse(play(FORM, 132)[0], RATE)
    sections, beats = analysis.outputs["sections"], analysis.outputs["beats"]
    assert sections.labels == list("ABABCB")
    assert sections.intervals[:, 0] == pytest.approx(np.arange(6) * 8 * 240 / 132, abs=0.05)
    assert set(sections.intervals[1:, 0]) <= set(beats.times[beats.values == 1])
    (stored,) = analysis.to_jams().search(namespace="segment_open")
    assert [segment.value for segment in stored.data] == sections.labels


def test_an_annotation_gets_bars_and_sections_without_its_audio():
    analysis = written(FORM)
    times = analysis.outputs["beats"].times
    beats = bars_for_chords(analysis.chords, np.column_stack([times, np.zeros(len(times))]))
    assert beats.values.tolist() == beats_of(FORM)[1].tolist()
    assert sections_for_chords(analysis.chords, beats).labels == list("ABABCB")


def test_silence_has_no_metre_tempo_or_letter():
    outputs = analyse(np.zeros(3 * RATE), RATE).outputs
    assert isinstance(outputs["metre"], Regions)
    assert (len(outputs["metre"]), len(outputs["tempo"].times)) == (0, 0)
    assert list(outputs["sections"]) == [(0, 3, "N")]


def test_one_odd_bar_in_a_users_beats_is_no_change_of_metre():
    positions = np.array([1, 2, 3, 4] * 4 + [1, 2] + [1, 2, 3, 4] + [1, 2, 3] * 4 + [1])
    assert bar_lengths_in_force(positions) == [4] * 22 + [3] * 13


def test_a_polka_is_in_two():
    names = ["F", "C7", "F", "Bb", "F", "G7", "C7", "F"] * 3
    parts = {"chord": ".x.x", "bass": "x.x.", "kick": "x.x.", "snare": ".x.x"}
    assert_heard(
        analyse(groove(names, 116, 2, **parts), RATE), 116, "2/4", np.arange(24) * 120 / 116
    )
