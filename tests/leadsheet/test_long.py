"""Recordings that go through in several spans, and whose samples are not kept."""

import tracemalloc

import numpy as np
import pytest

import chordplugins
from chordplugins import Chord
from chordplugins.audio import read_array
from chordplugins.audio.synth import play_chords
from chordplugins.features.frames import RATE, FrameTransform
from chordplugins.features.nnls import LOG_SPECTRUM
from chordplugins.features.onsets import BAND_SPECTRA
from chordplugins.methods.leadsheet import Leadsheet

VERSE = ["C:maj", "A:min", "F:maj", "G:maj"]
VERSE_SECONDS = 8


def verses(count, cents=0):
    return np.tile(play_chords(VERSE, rate=RATE, cents=cents), count)


def test_no_seam_shows_and_a_piece_keeps_its_names_across_one():
    audio = np.concatenate([verses(40), np.zeros(VERSE_SECONDS * RATE), verses(50, cents=-45)])
    plugin = Leadsheet()
    analysis = plugin.run(read_array(audio, RATE), ["alternatives", "triads", "tuning"])
    chords = analysis.chords
    expected = [*VERSE * 40, "N", *VERSE * 50]
    assert [*map(Chord.parse, chords.labels)] == [*map(Chord.parse, expected)]
    starts = [*range(0, 322, 2), *range(328, 728, 2)]
    np.testing.assert_allclose(chords.intervals[:, 0], starts, atol=0.1)
    assert analysis.outputs["tuning"].values == pytest.approx([440, 428.7], abs=1)
    triads = analysis.outputs["triads"]
    middles = np.array(starts) + 1
    likeliest = triads.values[middles * triads.frame_rate].argmax(axis=1)
    assert likeliest.tolist() == [*[0, 21, 5, 7] * 40, 24, *[0, 21, 5, 7] * 50]
    with_runners_up = set(analysis.outputs["alternatives"].times)
    assert with_runners_up == {start for start, _, label in chords if label != "N"}


def test_memory_grows_by_less_than_the_samples_would_take():
    def peak_bytes(audio):
        tracemalloc.start()
        try:
            chordplugins.analyse(audio, RATE, outputs=())
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    shorter, longer = verses(117), verses(156)  # three full spans, and four
    assert peak_bytes(longer) - peak_bytes(shorter) < (len(longer) - len(shorter)) * 4 / 2


def test_onsets_are_streamed_only_for_what_needs_them():
    assert Leadsheet().streamed_for(["key", "chroma"]) == (LOG_SPECTRUM,)
    assert BAND_SPECTRA in Leadsheet().streamed_for(["beats"])
    assert BAND_SPECTRA in Leadsheet(on_beat=True).streamed_for([])


@pytest.mark.parametrize("output", [output.identifier for output in Leadsheet.outputs])
def test_each_output_can_be_had_alone(output):
    analysis = chordplugins.analyse(verses(1), RATE, outputs=iter([output]))
    assert set(analysis.outputs) == {"chords", output}
    assert analysis.chords.labels == VERSE


def test_a_long_spectrogram_that_was_set_aside_comes_back_to_three_digits():
    samples = FrameTransform(256, 1, np.abs)  # 90 MB for one verse
    whole, halved = (read_array(verses(1), RATE, [samples], keep_samples=False) for _ in range(2))
    tracemalloc.start()
    halved.set_aside(samples)
    kept_bytes = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    expected, found = whole.spectrogram(samples), halved.spectrogram(samples)
    assert kept_bytes == pytest.approx(expected.nbytes / 2, rel=0.01)
    assert found.dtype == np.float32
    np.testing.assert_allclose(found[::99], expected[::99], rtol=1e-3, atol=1e-7)


def test_a_subclass_gets_the_samples_unless_it_says_otherwise():
    class Listener(Leadsheet):
        pass

    assert Listener.needs_samples
    assert not Leadsheet.needs_samples


def test_a_signal_without_samples_refuses_to_make_up_a_spectrogram():
    lean = read_array(verses(1), RATE, [LOG_SPECTRUM], keep_samples=False)
    whole = read_array(verses(1), RATE, [LOG_SPECTRUM])
    assert not len(lean.samples)
    np.testing.assert_array_equal(lean.spectrogram(LOG_SPECTRUM), whole.spectrogram(LOG_SPECTRUM))
    with pytest.raises(ValueError, match="needs_samples"):
        lean.spectrogram(BAND_SPECTRA)
