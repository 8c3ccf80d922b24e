"""Driving real Vamp hosts: vamp-simple-host, the vamp module and Sonic Visualiser."""

import csv
import os
import pickle
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from chordplugins.host import installation
from chordplugins.registry import find_method
from tests.command import wait_until

# Hosts show errors in modal dialogs, so a run that goes wrong never ends by itself.
TIMEOUT = 180


class Feature(NamedTuple):
    start: float
    duration: float | None
    values: list[float]
    label: str


def install_plugins(folder, names=None):
    """Install the named plugins, or all of them, into ``folder``, and return it."""
    methods = [find_method(name) for name in names] if names else installation.hostable_methods()
    installation.install(Path(folder), methods)
    return Path(folder)


def host_environment(plugins, **variables):
    """That of a host started from the desktop: it knows nothing of our virtual environment."""
    # With other BLAS settings than this process has, the worker would round differently.
    kept = {
        name: value for name, value in os.environ.items() if "BLAS_" in name or "_THREADS" in name
    }
    return {**kept, "PATH": os.defpath, "VAMP_PATH": str(plugins), **variables}


def run_host(command, plugins, **options):
    options = {"env": host_environment(plugins), "timeout": TIMEOUT, **options}
    return subprocess.run(
        [str(word) for word in command], capture_output=True, errors="replace", **options
    )


def simple_host(plugins, key, audio, bins=0, **options):
    """The features, each of ``bins`` values, for a ``key`` such as ``mauch:chords``."""
    done = run_host(["vamp-simple-host", f"chordplugins:{key}", audio], plugins, **options)
    assert done.returncode == 0, done.stderr
    return parse_simple_host(done.stdout, bins)


def parse_simple_host(printed, bins=0):
    line = re.compile(rf" *([\d.]+)(?:, ([\d.]+))?:((?: \S+){{{bins}}}) (.*)")
    return [
        Feature(float(start), duration and float(duration), [*map(float, values.split())], label)
        for start, duration, values, label in (
            line.fullmatch(text).groups() for text in printed.splitlines()
        )
    ]


_PRELUDE = """
import os, pickle, sys
import numpy as np, soundfile, vamp, vampyhost

def plain(feature):
    duration = float(feature["duration"]) if "duration" in feature else None
    values = [*map(float, feature.get("values", ()))]
    return float(feature["timestamp"]), duration, values, feature["label"]

arguments = pickle.load(sys.stdin.buffer)
"""


def run_vamp_script(plugins, script, *arguments):
    """Run Python with the vamp module, and return what it leaves in ``result``.

    It is a process of its own because the module remembers where it first found a plugin.
    """
    program = f"{_PRELUDE}\n{script}\npickle.dump(result, sys.stdout.buffer)"
    done = subprocess.run(
        [sys.executable, "-c", program],
        input=pickle.dumps(arguments),
        env=host_environment(plugins),
        capture_output=True,
        timeout=TIMEOUT,
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return pickle.loads(done.stdout)


_COLLECT = """
audio, keys, options = arguments
samples, rate = soundfile.read(audio, dtype="float32", always_2d=True)
result = []
for key in keys:
    method, output = key.split(":")
    found = vamp.collect(samples.T, rate, f"chordplugins:{method}", output, **options)
    if "matrix" in found:
        step, rows = found["matrix"]
        result.append([(i * float(step), None, row.tolist(), "") for i, row in enumerate(rows)])
    else:
        result.append([*map(plain, found["list"])])
"""


def vamp_collect(plugins, keys, audio, **options):
    """For each of ``keys``, the features from ``vamp.collect``, which is given ``options``."""
    collected = run_vamp_script(plugins, _COLLECT, str(audio), list(keys), options)
    return [[Feature(*feature) for feature in features] for features in collected]


class SonicVisualiser:
    """Sonic Visualiser with a ``home`` folder of its own, run by scripts of OSC commands."""

    def __init__(self, home, plugins=None):
        self._home = Path(home)
        self._exported = 0
        self._environment = host_environment(plugins or home, HOME=str(home), LANG="C.UTF-8")
        settings = self._home / ".config/sonic-visualiser/Sonic Visualiser.conf"
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text(
            f"[Preferences]\nnetwork-permission-{_sonic_visualiser_version()}=false\n"
            "show-splash=false\n"
        )

    @property
    def log(self):
        file = self._home / ".local/share/sonic-visualiser/Sonic Visualiser/log/sv-debug.log"
        return file.read_text(errors="replace")

    def transform(self, audio, keys):
        """For each of ``keys``, such as ``mauch:chords``, the rows of the layer that it makes."""
        steps = [[f"/transform vamp:chordplugins:{key}"] for key in keys]
        return self.export([f'/open "{audio}"'], steps)

    def export(self, opening, steps, dialog=None):
        """Run ``opening``; then each list of commands in ``steps``, and export the current layer.

        Regions give rows of start, value, duration and label; grids give rows of values.
        """
        commands, files = list(opening), []
        for step in steps:
            self._exported += 1
            files.append(self._home / f"layer-{self._exported}.csv")
            commands += [*step, f'/exportlayer "{files[-1]}"']
        self.run(commands, dialog)
        # An empty layer writes no file.
        texts = (file.read_text("utf-8") if file.exists() else "" for file in files)
        return [list(csv.reader(text.splitlines())) for text in texts]

    def run(self, commands, dialog=None):
        """Run ``commands`` and quit. A window named ``dialog`` is awaited, and accepted."""
        if dialog is None:
            with self.start([*commands, "/quit"]) as process:
                assert process.wait(TIMEOUT) == 0, self.log
            return
        with virtual_display() as display, self.start([*commands, "/quit"], display) as process:
            accept_dialog(display, dialog)
            assert process.wait(TIMEOUT) == 0, self.log

    @contextmanager
    def start(self, commands, display=None):
        """The running program, on an X ``display`` or on none."""
        script = self._home / "script.osc"
        script.write_text("".join(f"{command}\n" for command in commands), "utf-8")
        screen = {"DISPLAY": display} if display else {"QT_QPA_PLATFORM": "offscreen"}
        flags = ["--no-audio", "--no-splash", "--no-osc", "--osc-script", script]
        with running(["sonic-visualiser", *flags], env={**self._environment, **screen}) as process:
            yield process


@cache
def _sonic_visualiser_version():
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    said = subprocess.run(
        ["sonic-visualiser", "--version"], env=environment, capture_output=True, text=True
    )
    return re.search(r"\d+\.\d+(\.\d+)?", said.stdout + said.stderr).group()


@contextmanager
def running(command, **options):
    """A process that is killed, if it still runs, when the block ends."""
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(command, **{**quiet, **options}) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def virtual_display(size="1400x900"):
    """The name of an X display that lasts for the block."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{size}x24"]
    with running(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()
            server.wait()


def xdotool(display, *words):
    environment = {**os.environ, "DISPLAY": display}
    done = subprocess.run(["xdotool", *words], env=environment, capture_output=True, text=True)
    return done.stdout.split()


def find_windows(display, name):
    time.sleep(0.3)  # This is always called in a loop, and each search is a process.
    return xdotool(display, "search", "--onlyvisible", "--name", name)


def accept_dialog(display, name, key="Return"):
    """Wait for the window, and press ``key`` in it until it goes."""
    window = wait_until(lambda: find_windows(display, name))[0]

    def press():
        xdotool(display, "windowfocus", window, "key", key)
        return window not in find_windows(display, name)

    wait_until(press)


def screenshot(display, picture):
    subprocess.run(["import", "-display", display, "-window", "root", picture], check=True)
