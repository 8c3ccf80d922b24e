"""A few plain progressions, which any model that we ship must name exactly."""

import subprocess

import numpy as np
import pytest

import chordplugins
from chordplugins import Chord, Events
from chordplugins.audio.synth import play_chords

RATE = 22050
PROGRESSION = ["C:maj", "A:min", "F:maj", "G:maj", "E:min", "D:min"]


def analyse(audio, outputs=(), **parameters):
    return chordplugins.analyse(audio, RATE, outputs=outputs, **parameters)


def chords_of(audio, **parameters):
    return [Chord.parse(label) for label in analyse(audio, **parameters).chords.labels]


def parsed(labels):
    return [Chord.parse(label) for label in labels]


def share_of_no_chord(chords):
    return chords.durations[np.array(chords.labels) == "N"].sum() / chords.durations.sum()


def test_it_is_the_default_and_finds_the_changes():
    analysis = analyse(play_chords(PROGRESSION, rate=RATE))
    assert analysis.method == "leadsheet"
    assert analysis.chords.labels == PROGRESSION
    assert analysis.chords.intervals[:, 0] == pytest.approx(np.arange(0, 12, 2), abs=0.07)


@pytest.mark.parametrize("hz", [432, 446, 440 * 2 ** (-45 / 1200)])
def test_detuning_changes_no_chord_and_is_reported(hz):
    audio = play_chords(PROGRESSION, rate=RATE, cents=1200 * np.log2(hz / 440))
    analysis = analyse(audio, ["tuning"])
    assert analysis.chords.labels == PROGRESSION
    assert analysis.output("tuning", Events).values == pytest.approx([hz], abs=1)


@pytest.mark.parametrize("semitones", [1, 6])
def test_transposed_audio_gives_transposed_chords(semitones):
    moved = [chord.transpose(semitones) for chord in parsed(PROGRESSION)]
    assert chords_of(play_chords([chord.harte() for chord in moved], rate=RATE)) == moved


def test_a_silent_gap_is_no_chord():
    labels = ["C:maj", "N", "G:maj"]
    assert analyse(play_chords(labels, rate=RATE)).chords.labels == labels


def drums():
    rng = np.random.default_rng(0)
    time = np.arange(RATE // 4) / RATE
    kick = np.sin(2 * np.pi * (50 * time + 4 * (1 - np.exp(-30 * time)))) * np.exp(-14 * time)
    snare = (rng.normal(0, 0.4, len(time)) + np.sin(2 * np.pi * 190 * time) / 2) * np.exp(
        -22 * time
    )
    hat = np.diff(rng.normal(0, 0.1, len(time) + 1)) * np.exp(-70 * time)
    return np.tile(np.concatenate([kick + hat, hat, snare + hat, hat]), 8) / 2


@pytest.mark.parametrize(
    "sound",
    [
        pytest.param(lambda: np.zeros(4 * RATE), id="silence"),
        pytest.param(
            lambda: np.random.default_rng(0).integers(-1, 2, 4 * RATE) / 32768, id="dither"
        ),
        pytest.param(lambda: np.random.default_rng(0).normal(0, 0.1, 8 * RATE), id="white noise"),
        pytest.param(drums, id="drums"),
    ],
)
def test_sounds_without_harmony_are_no_chord(sound):
    assert analyse(sound()).chords.labels == ["N"]


def test_speech_is_no_chord(tmp_path):
    words = "The rehearsal has moved to Thursday evening, so please bring your own music stand."
    subprocess.run(["espeak-ng", "-w", tmp_path / "speech.wav", words * 2], check=True)
    assert share_of_no_chord(chordplugins.analyse(tmp_path / "speech.wav").chords) > 0.9


def test_confidence_is_high_for_clean_chords_and_lower_in_noise():
    audio = play_chords(PROGRESSION, rate=RATE)
    clean = analyse(audio, ["confidence"])
    events = clean.output("confidence", Events)
    assert events.times == pytest.approx(clean.chords.intervals[:, 0])
    assert events.values == pytest.approx(clean.chords.confidence)
    assert 0.7 < events.values.mean() <= 1
    noisy = analyse(audio + np.random.default_rng(0).normal(0, 0.7, len(audio)))
    assert noisy.chords.confidence.mean() < events.values.mean()
