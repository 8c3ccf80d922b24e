import numpy as np
import pytest
from scipy.signal import correlate

from chordplugins.audio.synth import play_chords
from chordplugins.training import effects

RATE = 11025
MUSIC = play_chords(["C:maj", "A:min"], 1.0, rate=RATE)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def decibels(audio, other):
    return 20 * np.log10(effects.rms(audio) / effects.rms(other))


def test_noise_has_the_level_asked_for(rng):
    noise = effects.add_noise(MUSIC, RATE, rng, snr_db=20) - MUSIC
    assert decibels(MUSIC, noise) == pytest.approx(20, abs=0.01)


def test_a_room_rings_for_as_long_as_asked(rng):
    click = np.eye(1, 2 * RATE, dtype=np.float32)[0]
    room = effects.reverberate(click, RATE, rng, seconds=1, wet_db=-6)
    assert room[0] == pytest.approx(1)
    assert np.linalg.norm(room[1:]) == pytest.approx(0.5, abs=0.01)
    assert decibels(room[1000:2000], room[1000 + RATE // 2 :][:1000]) == pytest.approx(30, abs=2)


@pytest.mark.parametrize(
    "effect",
    [
        lambda rng: effects.equalise(MUSIC, RATE, rng, depth_db=6),
        lambda rng: effects.distort(MUSIC, drive=1),
        lambda rng: effects.code_lossily(MUSIC, RATE, kilobits=24),
    ],
)
def test_an_effect_changes_the_sound_and_not_its_timing(effect, rng):
    changed = effect(rng)
    assert (changed.shape, changed.dtype) == (MUSIC.shape, np.float32)
    assert 0.8 < np.corrcoef(changed, MUSIC)[0, 1] < 0.9999
    assert abs(correlate(changed, MUSIC).argmax() - len(MUSIC) + 1) <= 1


@pytest.mark.parametrize("length", [1, 100, RATE])
def test_silence_and_scraps_survive_every_effect(length):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        degraded = effects.degrade(np.zeros(length, np.float32), RATE, rng, lossy_share=1)
        assert len(degraded) == length
        assert np.isfinite(degraded).all()
