"""Wheels, and Python environments outside the checkout."""

import os
import subprocess
import sys
from pathlib import Path

from tests import hosts

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    """Run a command that must succeed, and return what it prints."""
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_wheel(folder, target=""):
    command = [sys.executable, "-m", "build", "--no-isolation", "--wheel", "-o", folder, ROOT]
    run(*command, env={**os.environ, "CHORDPLUGINS_TARGET": target})
    [wheel] = folder.glob("*.whl")
    return wheel


def command_of(environment, plugins):
    """Runs an environment's own ``chordplugins``, away from the checkout."""

    def run_it(*words):
        command = [environment / "bin/python", "-m", "chordplugins", *words]
        return hosts.run_host(command, plugins, cwd="/")

    return run_it
