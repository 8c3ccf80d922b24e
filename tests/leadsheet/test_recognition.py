"""Known chords through the shipped model."""

import subprocess

import numpy as np
import pytest

import chordplugins
from chordplugins import Chord, Events, Grid
from chordplugins.audio.synth import play_chords, play_notes
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS

RATE = 22050
PROGRESSION = ["C:maj", "A:min", "F:maj", "G:7", "E:min7", "D:min"]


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


@pytest.mark.parametrize("quality", [name for name in FULL.qualities if name != "1"])
@pytest.mark.parametrize("root", [2, 7])
def test_every_quality_in_a_clip_of_two_seconds(root, quality):
    chord = Chord(root, quality)
    assert chords_of(play_chords([chord.harte()], rate=RATE)) == [chord]


@pytest.mark.parametrize("note", [45, 57, 64])
def test_a_lone_note_is_a_bare_root(note):
    assert chords_of(play_notes([note], 2, rate=RATE)) == [Chord(note % 12, "1")]


def test_inversions_are_named_and_can_be_switched_off():
    labels = ["C:maj", "G:maj/3", "A:min", "C:maj/5", "G:min/b3", "F:maj", "F:maj/3"]
    audio = play_chords(labels, rate=RATE)
    assert chords_of(audio) == parsed(labels)
    plain = ["C:maj", "G:maj", "A:min", "C:maj", "G:min", "F:maj"]
    assert chords_of(audio, inversions=False) == parsed(plain)


@pytest.mark.parametrize(
    "line", [(36, 38, 40, 41, 43, 45, 47, 48), (36, 40, 43, 45, 48, 45, 43, 40), (36, 43) * 4]
)
def test_one_chord_over_a_walking_bass(line):
    beats = [play_notes([bass, 60, 64, 67], 0.5, rate=RATE) for bass in line * 2]
    assert analyse(np.concatenate(beats)).chords.labels == ["C:maj"]


def test_plain_sine_tones():
    time = np.arange(2 * RATE) / RATE
    triads = [(60, 64, 67), (57, 60, 64), (53, 57, 60), (55, 59, 62)]
    audio = np.concatenate(
        [sum(np.sin(2 * np.pi * 440 * 2 ** ((n - 69) / 12) * time) for n in t) for t in triads]
    )
    assert analyse(audio / 4).chords.labels == ["C:maj", "A:min", "F:maj", "G:maj"]


@pytest.mark.parametrize("hz", [432, 446, 440 * 2 ** (-45 / 1200)])
def test_detuning_changes_no_chord_and_is_reported(hz):
    audio = play_chords(PROGRESSION, rate=RATE, cents=1200 * np.log2(hz / 440))
    analysis = analyse(audio, ["tuning"])
    assert analysis.chords.labels == PROGRESSION
    assert analysis.output("tuning", Events).values == pytest.approx([hz], abs=1)


@pytest.mark.parametrize("semitones", [1, 4, 6, 9])
def test_transposed_audio_gives_transposed_chords(semitones):
    moved = [chord.transpose(semitones) for chord in parsed(PROGRESSION)]
    assert chords_of(play_chords([chord.harte() for chord in moved], rate=RATE)) == moved


def test_a_silent_gap_is_no_chord():
    labels = ["C:maj", "N", "G:maj"]
    assert analyse(play_chords(labels, rate=RATE)).chords.labels == labels


def hum(mains):
    time = np.arange(8 * RATE) / RATE
    return sum(0.1 / k * np.sin(2 * np.pi * mains * k * time) for k in range(1, 8))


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
        pytest.param(lambda: hum(50), id="hum at 50 Hz"),
        pytest.param(lambda: hum(60), id="hum at 60 Hz"),
        pytest.param(drums, id="drums"),
    ],
)
def test_sounds_without_harmony_are_no_chord(sound):
    assert analyse(sound()).chords.labels == ["N"]


def test_speech_is_no_chord(tmp_path):
    words = "The rehearsal has moved to Thursday evening, so please bring your own music stand."
    subprocess.run(["espeak-ng", "-w", tmp_path / "speech.wav", words * 2], check=True)
    assert share_of_no_chord(chordplugins.analyse(tmp_path / "speech.wav").chords) > 0.95


@pytest.mark.parametrize(
    ("vocabulary", "expected"),
    [
        ("full", ["C:maj6", "A:7", "D:min9", "G:maj7"]),
        ("sevenths", ["C:maj", "A:7", "D:min7", "G:maj7"]),
        ("majmin", ["C:maj", "A:maj", "D:min", "G:maj"]),
    ],
)
def test_vocabularies(vocabulary, expected):
    audio = play_chords(["C:maj6", "A:7", "D:min9", "G:maj7"], rate=RATE)
    analysis = analyse(audio, ["subchords"], vocabulary=vocabulary)
    assert analysis.chords.labels == expected
    allowed = {"full": FULL, "sevenths": SEVENTHS, "majmin": MAJMIN}[vocabulary]
    assert set(parsed(analysis.subchords.labels)) <= set(allowed.chords)


def test_steadiness_trades_changes_against_detail():
    audio = play_chords(["C:maj", "G:maj"] * 6, [1.6, 0.4] * 6, rate=RATE, beat=0.4)
    counts = [len(analyse(audio, steadiness=value).chords) for value in (0, 1, 10)]
    assert counts[0] >= counts[1] == 12 > counts[2]


def test_confidence_is_high_for_clean_chords_and_lower_in_noise():
    audio = play_chords(PROGRESSION, rate=RATE)
    clean = analyse(audio, ["confidence"])
    events = clean.output("confidence", Events)
    assert events.times == pytest.approx(clean.chords.intervals[:, 0])
    assert events.values == pytest.approx(clean.chords.confidence)
    assert 0.7 < events.values.min() <= events.values.max() <= 1
    noisy = analyse(audio + np.random.default_rng(0).normal(0, 0.7, len(audio)))
    assert noisy.chords.confidence.mean() < events.values.mean()


def test_triad_probabilities_sum_to_one_and_follow_the_chords():
    triads = analyse(play_chords(["D:7", "N", "B:min7"], rate=RATE), ["triads"]).output(
        "triads", Grid
    )
    assert triads.values.sum(axis=1) == pytest.approx(1, abs=1e-4)
    likeliest = triads.values[np.searchsorted(triads.times, [1, 3, 5])].argmax(axis=1)
    assert [MAJMIN.labels[index] for index in likeliest] == ["D:maj", "N", "B:min"]
