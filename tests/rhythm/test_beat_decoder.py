"""The beat tracker, on hand-made activations."""

import numpy as np
import pytest

from chordplugins import Regions
from chordplugins.features.onsets import FRAME_RATE
from chordplugins.rhythm.activations import Activations
from chordplugins.rhythm.bars import usual_bpm
from chordplugins.rhythm.harmonic_rhythm import Harmony
from chordplugins.rhythm.time_signature import TimeSignature
from chordplugins.rhythm.tracker import track_beats


def grid(bpm, count=64, start=1.0):
    return start + np.append(0, np.cumsum(60 / np.broadcast_to(bpm, count)))[:-1]


def offbeats(times):
    return (times[1:] + times[:-1]) / 2


def tracked(*peaks, silences=(), compound=-5.0, **options):
    """Track a network's output that has ``peaks``: pairs of times and their logits."""
    duration = max(times[-1] for times, _ in peaks) + 1
    beat = np.full(round(duration * FRAME_RATE), -6, np.float32)
    for times, logits in peaks:
        frames = np.round(times * FRAME_RATE).astype(int)[:, None] + np.arange(-3, 4)
        bumps = np.reshape(logits, (-1, 1)) - (frames - times[:, None] * FRAME_RATE) ** 2 / 1.5
        np.maximum.at(beat, frames, bumps)
    activations = Activations(beat, 0 * beat, 0 * beat + compound, 0 * beat - 5, beat + 6)
    return track_beats(activations, np.array([(0, 0.5), *silences]), duration, **options)


def assert_beats(found, times, within=0.025):
    assert found.times == pytest.approx(times, abs=within)


@pytest.mark.parametrize("bpm", [44, 61, 97, 120, 163, 205])
def test_a_steady_beat_is_found_without_a_rival(bpm):
    found = tracked((grid(bpm), 4))
    assert_beats(found, grid(bpm))
    assert found.rival_bpm == 0


def test_a_drifting_tempo_is_followed():
    times = grid(np.linspace(85, 150, 64))
    assert_beats(tracked((times, 4)), times)


@pytest.mark.parametrize("tempi", [(96, 128), (67, 107), (140, 100)])
def test_a_new_tempo_is_taken_up_within_a_bar(tempi):
    times = grid(np.repeat(tempi, 32))
    found = tracked((times, 4)).times
    assert found[:28] == pytest.approx(times[:28], abs=0.025)
    assert found[-28:] == pytest.approx(times[-28:], abs=0.025)


def test_a_busier_verse_is_counted_at_the_same_level():
    times = grid(70, 160)
    assert_beats(tracked((times, 4), (offbeats(times[110:]), 4)), times)


def test_a_syncopated_passage_makes_no_slip():
    times, logits = grid(125, 80), np.repeat([4, -3, 4], [32, 16, 32])
    assert_beats(tracked((times, logits), (offbeats(times[32:49]), 3)), times)


@pytest.mark.parametrize(("between", "bpm", "rival"), [(-4, 60, 0), (1, 60, 120), (2.5, 120, 60)])
def test_a_close_call_of_level_names_the_other_tempo(between, bpm, rival):
    found = tracked((grid(60), 4), (offbeats(grid(60)), between))
    assert (usual_bpm(found.times), found.rival_bpm) == pytest.approx((bpm, rival), rel=0.02)


@pytest.mark.parametrize(("rough", "bpm"), [(55, 60), (105, 120), (140, 120), (230, 240)])
def test_a_rough_tempo_sets_the_level(rough, bpm):
    assert usual_bpm(tracked((grid(120), 4), bpm=rough).times) == pytest.approx(bpm, rel=0.02)


@pytest.mark.parametrize(
    ("heard", "compound", "metre", "bpm"), [(180, -5, "6/8", 60), (60, 5, "3/4", 180)]
)
def test_a_named_metre_tells_a_quick_waltz_from_six_eight(heard, compound, metre, bpm):
    found = tracked((grid(heard), 4), compound=compound, metre=TimeSignature.parse(metre))
    assert usual_bpm(found.times) == pytest.approx(bpm, rel=0.02)


def test_soft_and_uneven_playing_gets_its_beats():
    times = grid(84 * np.exp(0.04 * np.sin(np.arange(40))), 40)
    assert_beats(tracked((times, -0.7)), times, within=0.06)


def test_faint_peaks_are_no_beat():
    assert not len(tracked((grid(100), -2.5)).times)


def test_chords_struck_in_free_time_have_no_beat():
    edges = np.cumsum(np.random.default_rng(0).uniform(0.8, 1.4, 25))
    chords = Regions(np.column_stack([edges[:-1], edges[1:]]), ["C:maj", "G:maj"] * 12)
    assert not len(tracked((edges[:-1], 0), harmony=Harmony(chords)).times)


def test_a_quiet_passage_is_counted_through_and_a_pause_is_not():
    times = grid(120, 100)
    played = np.delete(times, range(48, 60))
    assert_beats(tracked((played, 4), (times, -4)), times)
    assert_beats(tracked((played, 4), silences=[(times[48], times[60])]), played)


def test_each_piece_of_a_long_recording_has_its_own_level():
    slow, quick = grid(70, 100), grid(140, 200, start=90)
    found = tracked((slow, 4), (quick, 4), silences=[(slow[-1] + 0.8, 90)])
    assert_beats(found, np.append(slow, quick))


@pytest.mark.parametrize("seconds", [0.71, 3.0])
def test_added_silence_moves_no_beat(seconds):
    logits = np.random.default_rng(0).normal(2, 1.5, 64)
    later = tracked((grid(113) + seconds, logits))
    assert_beats(later, tracked((grid(113), logits)).times + seconds)
