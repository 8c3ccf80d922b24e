"""pip, pipx and uv install the package from a wheel and from a git URL, with no C compiler.

The URL gives the last commit, not the working tree.
"""

import os
import shutil
import sys

import jams
import pytest
import soundfile

from chordplugins.registry import DEFAULT_METHOD
from tests import hosts
from tests.host.environments import ROOT, build_wheel, run
from tests.recordings import CHORDS, song


@pytest.fixture(scope="module", params=["wheel", "git"])
def source(request, tmp_path_factory):
    is_wheel = request.param == "wheel"
    return build_wheel(tmp_path_factory.mktemp("dist")) if is_wheel else f"git+{ROOT.as_uri()}"


def with_pip(source, folder, variables):
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "--no-compile", source, env=variables)


def with_pipx(source, folder, variables):
    homes = {f"PIPX_{name}": str(folder / name) for name in ("HOME", "MAN_DIR")}
    variables = {**variables, **homes, "PIPX_BIN_DIR": str(folder / "bin")}
    run(sys.executable, "-m", "pipx", "install", source, env=variables)


def with_uv(source, folder, variables):
    homes = {"UV_TOOL_DIR": str(folder / "tools"), "UV_TOOL_BIN_DIR": str(folder / "bin")}
    command = ["uv", "tool", "install", "--python", sys.executable, source]
    run(sys.executable, "-m", *command, env={**variables, **homes})


def without_compilers(folder):
    """A folder with git, the programs that git's own scripts call, and nothing else."""
    folder.mkdir()
    for program in ("basename", "git", "sed", "sh", "uname"):
        (folder / program).symlink_to(shutil.which(program))
    return str(folder)


@pytest.mark.parametrize("install", [with_pip, with_pipx, with_uv])
def test_it_installs_analyses_an_mp3_and_loads_in_sonic_visualiser(install, source, tmp_path):
    path = without_compilers(tmp_path / "path")
    variables = {**os.environ, "PATH": path, "VAMP_PATH": str(tmp_path / "vamp")}
    install(source, tmp_path / "installed", variables)

    def chordplugins(*words):
        return run(tmp_path / "installed/bin/chordplugins", *words, env=variables, cwd=tmp_path)

    soundfile.write(tmp_path / "song.mp3", song(), 44100)
    chordplugins("analyse", "song.mp3", "-o", "out/")
    annotation = jams.load(str(tmp_path / "out/song.jams"), validate=True).annotations[0]
    assert [chord.value for chord in annotation.data] == CHORDS

    chordplugins("install")
    assert "problem" not in chordplugins("doctor", DEFAULT_METHOD)
    program = hosts.SonicVisualiser(tmp_path, tmp_path / "vamp")
    [rows] = program.transform(tmp_path / "song.mp3", [f"{DEFAULT_METHOD}:chords"])
    assert [label for *_, label in rows if label != "N"] == CHORDS
    shutil.rmtree(tmp_path / "installed")
