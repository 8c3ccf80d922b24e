"""A built wheel in an environment of its own, which is then moved, upgraded and damaged.

The dependencies are borrowed from the tests' environment; `make check-install` fetches them too.
"""

import os
import shutil
import sysconfig
import venv
import zipfile

import numpy as np
import pytest

from chordplugins.registry import DEFAULT_METHOD
from tests import hosts
from tests.command import run_command
from tests.host.environments import build_wheel, command_of
from tests.recordings import CHORDS


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build_wheel(tmp_path_factory.mktemp("dist"))


class Installed:
    def __init__(self, wheel, folder, audio):
        self.environment, self.plugins, self._audio = folder / "env", folder / "vamp", audio
        venv.create(self.environment, symlinks=True)
        [packages] = self.environment.glob("lib/*/site-packages")
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(packages)
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        self.package = packages / "chordplugins"
        self.command = command_of(self.environment, self.plugins)
        assert self.command("install").returncode == 0

    def in_host(self):
        command = ["vamp-simple-host", f"chordplugins:{DEFAULT_METHOD}", self._audio]
        return hosts.run_host(command, self.plugins)

    def assert_works(self):
        assert [f.label for f in hosts.parse_simple_host(self.in_host().stdout)] == CHORDS

    def assert_refuses(self, cause):
        done = self.in_host()
        assert (done.returncode, done.stdout) == (1, "")
        assert cause in done.stderr


@pytest.fixture
def installed(wheel, tmp_path, audio):
    return Installed(wheel, tmp_path, audio)


def test_a_moved_environment_is_diagnosed_and_cured(installed, tmp_path):
    installed.assert_works()
    moved = command_of(installed.environment.rename(tmp_path / "moved"), installed.plugins)
    installed.assert_refuses("cannot start")
    done = moved("doctor")
    assert done.returncode == 1
    assert "moved or deleted" in done.stdout
    assert "cure: run 'chordplugins install'" in done.stdout
    moved("install")
    installed.assert_works()


def test_an_environment_that_has_lost_the_package_is_diagnosed(installed):
    shutil.rmtree(installed.package)
    installed.assert_refuses("No module named 'chordplugins'")
    done = run_command("doctor", DEFAULT_METHOD, env={"VAMP_PATH": str(installed.plugins)})
    assert done.returncode == 1
    assert "not on this environment's" in done.stdout
    assert "No module named 'chordplugins'" in done.stdout


def test_an_upgrade_works_on_or_is_diagnosed(installed):
    (installed.package / "_support/version.py").write_text('__version__ = "99.0"\n')
    assert installed.command("doctor", DEFAULT_METHOD).returncode == 0

    plugin = installed.package / "plugin.py"
    plugin.write_text(plugin.read_text().replace('"roman"', '"roman", "nashville"'))
    installed.assert_works()
    assert "chordplugins install" in installed.command("doctor", DEFAULT_METHOD).stdout

    playing = installed.package / "methods/leadsheet/playing.py"
    playing.write_text(playing.read_text().replace('unit="bpm"', 'unit="beats a second"'))
    installed.assert_refuses("has changed since it was installed")
    done = installed.command("doctor", DEFAULT_METHOD)
    assert done.returncode == 1
    assert "out of date after an upgrade" in done.stdout
    installed.command("install")
    installed.assert_works()


def test_a_missing_model_is_diagnosed(installed):
    (installed.package / "models" / f"{DEFAULT_METHOD}.npz").unlink()
    installed.assert_refuses(f"{DEFAULT_METHOD}.npz: cannot read the model")
    done = installed.command("doctor", DEFAULT_METHOD)
    assert done.returncode == 1
    assert f"{DEFAULT_METHOD}.npz" in done.stdout
    assert "cure: reinstall the package" in done.stdout


def test_a_model_that_holds_a_pickle_is_refused_unread(installed, tmp_path):
    class LeavesAMark:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "mark"),)

    np.savez(installed.package / "models" / f"{DEFAULT_METHOD}.npz", weights=[LeavesAMark()])
    installed.assert_refuses("pickled objects")
    assert not (tmp_path / "mark").exists()
