"""The lowest versions that we declare on the oldest Python, and the newest on the newest.

uv finds those Pythons on the PATH, or fetches them. PyTorch is left out: the lowest version that
we declare is the one that `make test` runs.
"""

import os
import shutil
import sys

import pytest

from tests.host.environments import ROOT, build_wheel, run

# Between them these use every dependency, every plugin and a real host.
TESTS = [
    "tests/audio/test_files.py",
    "tests/batch/test_workers.py",
    "tests/evaluation/test_evaluate.py",
    "tests/formats/test_writing.py",
    "tests/host/test_same_results.py::test_every_output_of_every_plugin_reaches_a_host",
    "tests/musicians/test_charts.py",
    "tests/musicians/test_midi.py",
    "tests/papers/test_trainers.py",
]


def uv(*words):
    return run(sys.executable, "-m", "uv", *words)


@pytest.mark.parametrize(("python", "resolution"), [("3.10", "lowest-direct"), ("3.13", "highest")])
def test_the_tests_pass_with_other_versions(tmp_path, python, resolution):
    wheel, environment = build_wheel(tmp_path / "dist"), tmp_path / "environment"
    uv("venv", "--python", python, environment)
    install = ["pip", "install", "--python", environment]
    wanted = ["-r", ROOT / "pyproject.toml", "--extra", "dask"]
    uv(*install, "--resolution", resolution, *wanted)
    uv(*install, wheel, "pytest", "hypothesis", "psutil")
    print(*uv("pip", "freeze", "--python", environment).split())

    # Away from the checkout, so that it is the wheel that is tested.
    shutil.copytree(ROOT / "tests", tmp_path / "tests")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    path = os.pathsep.join([str(environment / "bin"), os.environ["PATH"]])
    command = [
        environment / "bin/python",
        "-m",
        "pytest",
        "-q",
        "--tb=short",
        "--disable-warnings",
        *TESTS,
    ]
    print(run(*command, cwd=tmp_path, env={**os.environ, "PATH": path}))
    shutil.rmtree(environment)
