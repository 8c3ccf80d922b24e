"""What recorders and editors write, and the decoding libraries or browsers take amiss."""

import struct
import subprocess

import numpy as np
import pytest

from chordplugins.audio import read_file
from chordplugins.audio.decoded import Findings
from chordplugins.audio.for_browsers import audio_for_browsers
from chordplugins.listening.recorded import read_blocks
from tests.recordings import drums, encode, likeness, song, stereo

RATE = 22050
SAMPLES = stereo(song(RATE)[:RATE])


def wav_of(samples, bits, order="<", encoding=1, is_extensible=False):
    """``samples`` are (frames, 2, bytes), with the least significant byte first."""
    frame = 2 * samples.shape[2]
    tag = 0xFFFE if is_extensible else encoding
    layout = struct.pack(f"{order}HHIIHH", tag, 2, RATE, RATE * frame, frame, bits)
    if is_extensible:
        layout += struct.pack(f"{order}HHIH", 22, bits, 3, encoding)
        layout += bytes.fromhex("000000001000800000aa00389b71")
    data = (samples if order == "<" else samples[..., ::-1]).tobytes()
    body = b"WAVE" + b"".join(
        kind + struct.pack(f"{order}I", len(content)) + content
        for kind, content in ((b"fmt ", layout), (b"data", data))
    )
    return (b"RIFF" if order == "<" else b"RIFX") + struct.pack(f"{order}I", len(body)) + body


def bytes_of(values, dtype="<i4"):
    return values.astype(dtype).view("u1").reshape(len(values), 2, -1)


IN_24_BITS = (SAMPLES * 2**23).astype(int)
RECORDINGS = {
    "arecord -f S24_LE": wav_of(bytes_of(IN_24_BITS), 24),
    "S24_LE with an empty top byte": wav_of(bytes_of(IN_24_BITS & 0xFFFFFF), 24),
    "S24_LE from a 16-bit device": wav_of(bytes_of(IN_24_BITS & ~0xFF), 24),
    "24 bits at the top of 32": wav_of(bytes_of(IN_24_BITS << 8), 24),
    "sox -B": wav_of(bytes_of(IN_24_BITS >> 8, "<i2"), 16, ">"),
    "sox -B -b 24": wav_of(bytes_of(IN_24_BITS)[..., :3], 24, ">", is_extensible=True),
    "sox -B -b 32": wav_of(bytes_of(IN_24_BITS << 8), 32, ">", is_extensible=True),
    "sox -B -e float": wav_of(bytes_of(SAMPLES, "<f4"), 32, ">", encoding=3),
}


@pytest.fixture(params=["file", "pipe"])
def recording(request, tmp_path, kind):
    path = tmp_path / "take.wav"
    path.write_bytes(RECORDINGS[kind])
    if request.param == "file":
        yield path
        return
    with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as writer:
        yield type(path)(f"/dev/fd/{writer.stdout.fileno()}")


@pytest.mark.parametrize("kind", RECORDINGS)
def test_listening_hears_the_samples_at_their_level(recording):
    found = np.concatenate([block.samples for block in read_blocks(recording, Findings())])
    np.testing.assert_allclose(found, SAMPLES, atol=1e-4)


@pytest.mark.parametrize("kind", RECORDINGS)
def test_analysis_hears_the_same(recording):
    assert likeness(read_file(recording).samples, SAMPLES[::2, 0]) > 0.99


@pytest.mark.parametrize("kind", ["arecord -f S24_LE", "sox -B"])
def test_a_page_plays_the_same(tmp_path, kind):
    (path := tmp_path / "take.wav").write_bytes(RECORDINGS[kind])
    content, media_type = audio_for_browsers(path, 1)
    path.write_bytes(content)
    assert media_type == "audio/mpeg"
    assert likeness(read_file(path).samples, SAMPLES[::2, 0]) > 0.99


def test_sound_cut_from_a_video_starts_in_a_page_when_its_chords_do(tmp_path):
    plain = encode(tmp_path / "plain.m4a", "aac", stereo(drums(RATE, RATE) / 2), RATE)
    late, played = tmp_path / "late.m4a", tmp_path / "played"
    words = ["ffmpeg", "-v", "error", "-itsoffset", "2", "-i", plain, "-c", "copy", late]
    subprocess.run(words, check=True)
    content, media_type = audio_for_browsers(late, 1)
    played.write_bytes(content)
    # A browser would wait for the M4A's edit list. An MP3 cannot have one.
    assert media_type == "audio/mpeg"
    assert likeness(read_file(played).samples, read_file(late).samples) > 0.9
