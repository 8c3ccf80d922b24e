"""Audacity, driven through its scripting pipe, makes a label track of the chords."""

import json
import os
import re
import select
import tempfile
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path

import pytest
import soundfile

from chordplugins import find_method, method_names
from chordplugins.registry import DEFAULT_METHOD
from tests import hosts
from tests.command import wait_until
from tests.recordings import CHORDS, song, stereo

MODULE = Path("/usr/lib/audacity/modules/mod-script-pipe.so")
PIPES = [Path(f"/tmp/audacity_script_pipe.{way}.{os.getuid()}") for way in ("to", "from")]


def write_settings(home, scripted):
    """Audacity turns a module off again unless it knows the file's date."""
    changed = datetime.fromtimestamp(MODULE.stat().st_mtime).isoformat(timespec="seconds")
    temp = tempfile.mkdtemp(dir=home)  # a new one holds no project to recover
    (home / ".audacity-data").mkdir(exist_ok=True)
    (home / ".audacity-data/audacity.cfg").write_text(
        f"PrefsVersion=1.1.1r1\n[GUI]\nShowSplashScreen=0\n[Directories]\nTempDir={temp}\n"
        "[Effects]\nMaxPerGroup=0\n"
        f"[Module]\n{MODULE.stem}={scripted:d}\n[ModulePath]\n{MODULE.stem}={MODULE}\n"
        f"[ModuleDateTime]\n{MODULE.stem}={changed}\n"
    )


def ask(commands, answers, command):
    commands.write(f"{command}\n".encode())
    said = b""
    while not (end := re.search(rb"BatchCommand finished: (\w+)", said)):
        assert select.select([answers], [], [], hosts.TIMEOUT)[0], f"no answer to {command}"
        said += answers.read(1 << 16)
    assert end[1] == b"OK", said
    return said[: end.start()].decode()


@contextmanager
def audacity(home, audio, display):
    """A function that sends one command, and returns the answer."""
    assert not PIPES[0].exists(), f"close Audacity, or remove {PIPES[0]}"
    plugins = hosts.install_plugins(home / "vamp")
    environment = hosts.host_environment(plugins, HOME=str(home), DISPLAY=display, LANG="C.UTF-8")

    @contextmanager
    def started(scripted):
        write_settings(home, scripted)
        with hosts.running(["audacity", audio], env=environment):
            wait_until(lambda: hosts.find_windows(display, f"^{audio.stem}$"))
            yield

    # The first start finds the plugins, in a second process that would take over the pipes.
    with started(False):
        assert "chordplugins" in (home / ".audacity-data/pluginregistry.cfg").read_text()
    try:
        # Opened both ways, a pipe does not wait for its other end.
        with started(True), PIPES[0].open("r+b", 0) as commands, PIPES[1].open("r+b", 0) as answers:
            yield partial(ask, commands, answers)
    finally:
        for pipe in PIPES:
            pipe.unlink(missing_ok=True)


def test_audacity_lists_every_plugin_and_labels_a_selection(tmp_path):
    audio = tmp_path / "song.wav"
    soundfile.write(audio, stereo(song()), 44100)
    with hosts.virtual_display() as display, audacity(tmp_path, audio, display) as send:
        menus = json.loads(send("GetInfo: Type=Menus"), strict=False)
        ours = [item["label"] for item in menus if item.get("id", "").startswith("Effect_Vamp")]
        titles = {name: f"{find_method(name).name}: Chords" for name in method_names()}
        assert {f"{title}..." for title in titles.values()} <= set(ours)

        send("Select: Start=2 End=8 Track=0")
        # A script cannot name a Vamp effect, so this goes through the last part of Analyze.
        down = ["Down"] * ours.index(f"{titles[DEFAULT_METHOD]}...")
        hosts.xdotool(display, "key", "--delay", "500", "alt+a", "Up", "Right", *down, "Return")
        hosts.accept_dialog(display, titles[DEFAULT_METHOD], key="alt+a")
        [[_, labels]] = wait_until(lambda: json.loads(send("GetInfo: Type=Labels")))
    starts, ends, texts = zip(*labels, strict=True)
    assert list(texts) == CHORDS[1:]
    assert (starts, ends) == (
        pytest.approx([2, 4, 6], abs=0.15),
        pytest.approx([4, 6, 8], abs=0.15),
    )
