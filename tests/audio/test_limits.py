"""Past a limit the refusal is quick, and a header's claims cost nothing: all under caps."""

import struct

import numpy as np
import pytest
import soundfile

from tests.command import run_command
from tests.recordings import song, write_song

CAPS = ["prlimit", f"--as={1536 << 20}", "--cpu=20"]


def patch(path, position, content):
    with path.open("r+b") as file:
        file.seek(position)
        file.write(content)


def write_sparse_wav(path, hours, rate=8000):
    soundfile.write(path, np.zeros(1), rate, "PCM_16")
    length = hours * 3600 * rate * 2
    patch(path, 4, struct.pack("<I", length + 36))
    patch(path, 40, struct.pack("<I", length))
    patch(path, 44 + length - 1, b"\0")


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    write_sparse_wav(folder / "long.wav", hours=13)
    write_sparse_wav(folder / "unclosed.wav", hours=13)
    patch(folder / "unclosed.wav", 40, bytes(4))
    soundfile.write(folder / "slow.wav", song(), 1)
    soundfile.write(folder / "fast.wav", song(), 2_000_000_000)
    soundfile.write(folder / "wide.wav", np.zeros((10, 1000)), 44100)
    soundfile.write(folder / "widest.wav", np.zeros((10, 256)), 1_536_000)
    patch(write_song(folder / "claims.wav"), 40, struct.pack("<I", 2**32 - 2))
    patch(write_song(folder / "boasts.flac"), 21, b"\xff" * 5)  # 2**36 samples: 36 days
    return folder, run_command("analyse", folder, "-o", folder, prefix=CAPS)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("long.wav", "longer than the limit of 12 hours"),
        ("unclosed.wav", "longer than the limit of 12 hours"),
        ("slow.wav", "a sample rate of 1 Hz is outside the limits, 1000 to 1536000 Hz"),
        ("fast.wav", "a sample rate of 2000000000 Hz is outside the limits"),
        ("wide.wav", "1000 channels is outside the limits, 1 to 256"),
    ],
)
def test_past_a_limit(batch, name, message):
    _, result = batch
    assert f"{name}: {message}" in result.stderr
    assert result.returncode == 1


@pytest.mark.parametrize("name", ["claims.wav", "boasts.flac"])
def test_a_header_that_claims_far_more_than_the_file_holds(batch, name):
    _, result = batch
    assert (
        f"{name}: it is cut off, or its header gives a wrong length; using the 8.0 s"
        in result.stderr
    )


def test_what_is_within_the_limits_is_analysed(batch):
    folder, _ = batch
    assert {path.stem for path in folder.glob("*.jams")} == {"widest", "claims", "boasts"}
