"""Audio files of known chords, in the shapes that users have them."""

from functools import cache

import av
import numpy as np
import soundfile

from chordplugins.audio.synth import play_chords
from chordplugins.harmony import Chord

CHORDS = ["C:maj", "F:maj", "A:min", "G:maj"]
SECONDS = 8


@cache
def song(rate=44100, cents=0.0):
    samples = play_chords(CHORDS, SECONDS / len(CHORDS), rate=rate, cents=cents)
    samples.flags.writeable = False
    return samples


def stereo(samples):
    return np.column_stack([samples, samples])


def write_song(path, labels=CHORDS, seconds=2.0):
    """A small file in the format of its suffix, whatever bytes its name has."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w+b") as file:
        samples = play_chords(labels, seconds, rate=22050)
        soundfile.write(file, samples, 22050, format=path.suffix[1:].upper())
    return path


def encode(path, codec, samples, rate, *, bit_rate=None, video=False, container=None, options=None):
    """Write (samples, channels) with FFmpeg's encoders."""
    with av.open(str(path), "w", container, options or {}) as output:
        picture = output.add_stream("mpeg4", rate=1, width=32, height=32) if video else None
        layout = {1: "mono", 2: "stereo", 6: "5.1", 8: "7.1"}[samples.shape[1]]
        track = output.add_stream(codec, rate=rate, layout=layout)
        track.codec_context.bit_rate = bit_rate or 64000 * samples.shape[1]
        if codec == "aac":
            track.codec_context.options = {"aac_coder": "fast"}
        if picture:
            for _ in range(SECONDS + 2):
                black = av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8), "rgb24")
                output.mux(picture.encode(black))
            output.mux(picture.encode(None))
        packed = np.ascontiguousarray(samples, np.float32).reshape(1, -1)
        frame = av.AudioFrame.from_ndarray(packed, "flt", layout)
        frame.rate, frame.pts = rate, 0
        output.mux(track.encode(frame))
        output.mux(track.encode(None))
    return path


def drums(count, rate=44100):
    """Bursts of noise over a falling thump, four a second."""
    time = np.arange(count) / rate % 0.25
    noise = np.random.default_rng(0).standard_normal(count)
    thump = np.sin(2 * np.pi * 6 * (1 - np.exp(-20 * time)))
    return ((noise / 2 + thump) * np.exp(-25 * time)).astype(np.float32)


def voice(count, rate=44100):
    """A bright tone that glides about, as speech does."""
    time = np.arange(count) / rate
    phase = 2 * np.pi * np.cumsum(190 + 60 * np.sin(2 * np.pi * 1.3 * time)) / rate
    return sum(np.sin(k * phase) / k for k in range(1, 9)).astype(np.float32)


def assert_same_chords(found, expected, tolerance=0.05):
    assert [Chord.parse(x) for x in found.labels] == [Chord.parse(x) for x in expected.labels]
    np.testing.assert_allclose(found.intervals, expected.intervals, atol=tolerance)


def likeness(first, second):
    """The correlation of two signals' samples."""
    count = min(len(first), len(second))
    return np.corrcoef(first[:count], second[:count])[0, 1]
