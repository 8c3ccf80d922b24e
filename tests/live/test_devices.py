"""``chordplugins listen`` on a real device: the null sink of a private PulseAudio server."""

import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import pytest

from chordplugins.formats import read_chords
from tests.command import run_command, wait_until
from tests.hosts import running
from tests.live.listening import labels_of, listening
from tests.recordings import CHORDS, write_song

DEVICE = "stage"


def alsa_settings(folder, devices):
    """The variables under which ALSA has these devices and none of the machine's."""
    # PortAudio aborts unless some device is called default, so here is one that does not open.
    (folder / "alsa.conf").write_text(f"pcm.default {{ type hw card 31 }}\n{devices}")
    return {"ALSA_CONFIG_PATH": str(folder / "alsa.conf"), "JACK_NO_START_SERVER": "1"}


@contextmanager
def sound_server():
    """The server's process, and the variables that lead to it."""
    # Not pytest's folder: the path of a socket must be short.
    with tempfile.TemporaryDirectory(prefix="pulse") as name:
        folder, socket = Path(name), Path(name, "socket")
        device = f'pcm.{DEVICE} {{ type pulse device "room.monitor" hint.description "Stage" }}'
        variables = alsa_settings(folder, device) | {"PULSE_SERVER": f"unix:{socket}"}
        variables |= dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), name)
        command = [
            *("pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"),
            *("--realtime=no", "--high-priority=no"),
            "--load=module-null-sink sink_name=room norewinds=1",
            f"--load=module-native-protocol-unix auth-anonymous=1 socket={socket}",
        ]
        with running(command, env={"PATH": os.environ["PATH"], **variables}) as server:
            wait_until(lambda: socket.exists() or server.poll() is not None)
            assert server.poll() is None
            yield server, variables


def play(folder, labels, variables):
    audio = write_song(folder / "played.wav", labels)
    subprocess.run(["paplay", "-d", "room", audio], env=os.environ | variables, check=True)


def chords_among(labels):
    """A busy machine may leave a gap in the sound, which is rightly no chord."""
    return [label for label, _ in groupby(label for label in labels if label != "N")]


def test_chords_played_into_a_device_are_named_and_saved_on_ctrl_c(tmp_path):
    with sound_server() as (_, variables):
        assert DEVICE in run_command("listen", "--list-devices", env=variables).stdout
        with listening("--device", "STAG", "-o", tmp_path / "take.lab", env=variables) as take:
            take.wait_for("N")
            play(tmp_path, CHORDS, variables)
            take.wait_for(CHORDS[-1])
            take.process.send_signal(signal.SIGINT)
            status, said = take.ending()
    assert status == 0, said
    assert chords_among(labels_of(take.printed)) == CHORDS
    assert read_chords(tmp_path / "take.lab").labels == labels_of(take.printed)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=["goes away", "freezes"])
def test_a_device_that_fails_is_reported_and_the_take_is_kept(tmp_path, number):
    with (
        sound_server() as (server, variables),
        listening("-o", tmp_path / "take.lab", env=variables) as take,
    ):
        take.wait_for("N")
        play(tmp_path, CHORDS[:1], variables)
        take.wait_for(CHORDS[0])
        server.send_signal(number)
        status, said = take.ending()
    assert status == 1
    assert said.splitlines()[-1].startswith(f"chordplugins: {DEVICE}: the device has gone away")
    assert all(line.startswith("chordplugins: ") for line in said.splitlines())
    assert chords_among(read_chords(tmp_path / "take.lab").labels) == CHORDS[:1]


def test_an_unknown_device_or_none_at_all_names_the_cure(tmp_path):
    none = run_command("listen", env=alsa_settings(tmp_path, ""))
    assert none.returncode == 1
    assert none.stderr.startswith("chordplugins: there is no audio input device; connect a micro")
    with sound_server() as (_, variables):
        unknown = run_command("listen", "--device", "theremin", env=variables)
    assert unknown.returncode == 2
    assert "no input device 'theremin'; 'chordplugins listen --list-devices'" in unknown.stderr


@pytest.mark.parametrize(
    ("removal", "cure"),
    [
        ("sys.modules['sounddevice'] = None", "pip install 'chordplugins[live]'"),
        ("import ctypes.util; ctypes.util.find_library = lambda _: None", "libportaudio2"),
    ],
    ids=["sounddevice", "PortAudio"],
)
def test_a_missing_library_names_the_cure(removal, cure):
    program = (
        f"import sys; {removal}; from chordplugins.cli import main; sys.exit(main(['listen']))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 1
    [said] = done.stderr.splitlines()
    assert cure in said
