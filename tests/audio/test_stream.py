"""Arrays and blocks: the mix, the level and the independence of block sizes."""

import numpy as np
import pytest

from chordplugins.audio import AudioStream, read_array
from chordplugins.audio.mixdown import Mixer
from chordplugins.errors import AudioError, UsageError
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import LEVEL
from tests.recordings import drums, likeness, song, stereo, voice

RATE = 44100
MUSIC = song()
COUNT = len(MUSIC)
SPECTRA = FrameTransform(512, 220.5, lambda frames: np.abs(np.fft.rfft(frames)))


def mix(*channels):
    mixer = Mixer(RATE, len(channels))
    return np.concatenate([*mixer.push(np.column_stack(channels)), mixer.flush()])


def weakest_share(mono, part):
    """The smallest gain that ``part`` has in ``mono`` in any tenth of a second."""
    tenths = zip(np.split(mono, 80), np.split(part, 80), strict=True)
    return min(abs(a @ b) / (b @ b) for a, b in tenths)


def reverberation(seed):
    tail = np.random.default_rng(seed).standard_normal(RATE) * np.exp(-np.arange(RATE) / 8000)
    wet = np.fft.irfft(np.fft.rfft(MUSIC) * np.fft.rfft(tail, COUNT))
    return (wet * MUSIC.std() / wet.std()).astype(np.float32)


@pytest.mark.parametrize(
    "channels",
    [
        lambda: (MUSIC, MUSIC),
        lambda: (MUSIC, 0 * MUSIC),
        lambda: (MUSIC, drums(COUNT)),
        lambda: (MUSIC + 0.1 * voice(COUNT), 0.3 * MUSIC + 0.1 * voice(COUNT)),
        lambda: (MUSIC + 0.5 * reverberation(1), MUSIC + 0.5 * reverberation(2)),
    ],
    ids=["centred", "one side", "one each side", "panned", "in a hall"],
)
def test_ordinary_stereo_is_the_plain_mean(channels):
    left, right = channels()
    np.testing.assert_allclose(mix(left, right), (left + right) / 2, atol=1e-6)


@pytest.mark.parametrize("centre", [drums, voice])
@pytest.mark.parametrize("decibels", [-20, 0, 10])
def test_an_antiphase_accompaniment_survives_under_a_centred_part(centre, decibels):
    part = centre(COUNT)
    part *= 10 ** (decibels / 20) * MUSIC.std() / part.std()
    mono = mix(part + MUSIC, part - MUSIC)
    assert max(likeness(mono, part + MUSIC), likeness(mono, part - MUSIC)) > 0.999


@pytest.mark.parametrize(("start", "end"), [(0, 3.3), (2.2, 8), (4.1, 5.4)])
def test_antiphase_in_part_of_the_audio(start, end):
    right = MUSIC.copy()
    right[int(start * RATE) : int(end * RATE)] *= -1
    assert weakest_share(mix(MUSIC, right), MUSIC) > 0.7


def test_the_other_channel_comes_back_when_the_kept_one_dies():
    left = np.where(np.arange(COUNT) < 3 * RATE, MUSIC, 0)
    assert weakest_share(mix(left, -MUSIC), MUSIC) > 0.4


def test_channels_that_cancel_among_many():
    speech, silence = 0.1 * voice(COUNT), 0 * MUSIC
    assert weakest_share(mix(MUSIC, -MUSIC, speech, silence, silence, silence), MUSIC) > 0.2
    assert weakest_share(mix(MUSIC, -MUSIC, MUSIC, -MUSIC), MUSIC) > 0.25
    assert weakest_share(mix(MUSIC, -MUSIC / 2, -MUSIC / 2), MUSIC) > 0.2


@pytest.mark.parametrize("rate", [8000, 11025, 44100, 48000])
@pytest.mark.parametrize("size", [61, 1024, 100_000])
def test_the_signal_does_not_depend_on_block_sizes(rate, size):
    samples = stereo(song(rate)[: 4 * rate])
    samples[2 * rate :, 1] *= -1
    stream = AudioStream(rate, 2, [SPECTRA])
    buffer = np.empty((2, size), np.float32).T  # planar and reused, as a host's is
    for start in range(0, len(samples), size):
        block = samples[start : start + size]
        buffer[: len(block)] = block
        stream.push(buffer[: len(block)])
    streamed, whole = stream.finish(), read_array(samples, rate, [SPECTRA])
    np.testing.assert_array_equal(streamed.samples, whole.samples)
    np.testing.assert_array_equal(streamed.spectrogram(SPECTRA), whole.spectrogram(SPECTRA))


def test_a_streamed_spectrogram_is_that_of_the_finished_signal():
    signal = read_array(MUSIC * 0.03, RATE, [SPECTRA])
    streamed, afterwards = signal.spectrogram(SPECTRA), signal.spectrogram(SPECTRA)
    assert streamed is not afterwards
    np.testing.assert_allclose(streamed[:, 1:], afterwards[:, 1:], atol=1e-3)


@pytest.mark.parametrize(
    "convert",
    [
        lambda x: x.astype(np.float64) / 100,
        lambda x: x * 2**15,
        lambda x: (x * 128 + 128).astype(np.uint8),
        lambda x: (x * 2**15).astype(">i2"),
        lambda x: (x * 2**15).astype(np.int32),
        lambda x: (x * 2**31).astype(np.int32),
        lambda x: (x * 2**15).astype(int).tolist(),
        lambda x: x[None],
    ],
)
def test_every_scale_and_type_comes_to_one_level(convert):
    signal = read_array(convert(MUSIC), RATE)
    assert likeness(signal.samples, read_array(MUSIC, RATE).samples) > 0.999
    assert LEVEL / 2 < signal.samples.std() < LEVEL
    assert not len(signal.silences)


def test_the_callers_array_is_left_alone():
    samples = MUSIC + 0.25
    read_array(samples, 11025)
    np.testing.assert_array_equal(samples, MUSIC + 0.25)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 1e35])
@pytest.mark.parametrize("position", [0, 100_000, -1])
def test_samples_that_are_not_finite_are_named(value, position):
    samples = stereo(MUSIC)
    samples[position, 1] = value
    with pytest.raises(AudioError, match="NaN, infinite"):
        read_array(samples, RATE)


@pytest.mark.parametrize(
    ("samples", "rate", "message"),
    [
        (np.zeros(0), RATE, "no audio samples"),
        (np.zeros((0, 2)), RATE, "no audio samples"),
        (np.zeros((2, 2, 9)), RATE, r"shape \(2, 2, 9\)"),
        (np.zeros((300, 300)), RATE, "at most 256 channels"),
        (np.zeros(9, complex), RATE, "floats or integers"),
        ([[0.0], [0.0, 1.0]], RATE, "not an array"),
        (MUSIC, 44.1, "44.1 Hz is outside the limits"),
        (MUSIC, np.nan, "outside the limits"),
        (MUSIC, 10**9, "outside the limits"),
        (np.broadcast_to(np.float32(0), 13 * 3600 * RATE), RATE, "12 hours"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_array_is_refused(samples, rate, message):
    with pytest.raises(AudioError, match=message):
        read_array(samples, rate)


def test_a_rate_must_be_a_number():
    with pytest.raises(UsageError, match="rate must be a number"):
        read_array(MUSIC, "44100")
