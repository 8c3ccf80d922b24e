"""On each system that the manual claims, pip needs no compiler for any dependency.

pip takes the newest version of a package even if that has only a source archive for the system.
So resolving from wheels alone must give the same versions as resolving from everything.
"""

import os
import sys

import pytest

from tests.host.environments import ROOT, run

MACOS = "13.0"
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]


def resolve(platform, python, *options):
    command = [sys.executable, "-m", "uv", "pip", "compile", ROOT / "pyproject.toml", "--quiet"]
    command += ["--python-platform", platform, "--python-version", python]
    command += ["--python", sys.executable, "--no-python-downloads"]
    command += ["--system-certs", "--no-annotate", "--no-header", *options]
    return run(*command, env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": MACOS}).split()


@pytest.mark.parametrize("python", ["3.10", "3.11", "3.12", "3.13"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_dependency_has_a_wheel(platform, python):
    assert resolve(platform, python) == resolve(platform, python, "--only-binary", ":all:")
