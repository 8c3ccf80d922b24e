import shutil
from pathlib import Path

import pytest
import soundfile

from tests.command import run_command
from tests.recordings import song


@pytest.fixture(scope="session")
def audio(tmp_path_factory):
    """Eight seconds: far more than the socket to a worker holds."""
    path = tmp_path_factory.mktemp("audio") / "song.wav"
    soundfile.write(path, song(), 44100, "FLOAT")
    return path


@pytest.fixture(scope="session")
def toy_package(tmp_path_factory):
    """The variables under which Python finds a distribution that registers the toys."""
    folder = tmp_path_factory.mktemp("toy package")
    shutil.copy(Path(__file__).with_name("toys.py"), folder)
    about = folder / "toys-1.dist-info"
    about.mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: toys\nVersion: 1\n")
    (about / "entry_points.txt").write_text(
        "[chordplugins.methods]\ntoy = toys:Toy\ndoomed = toys:Doomed\nbroken = toys:Missing\n"
        "meter = toys:Meter\n"
    )
    return {"PYTHONPATH": str(folder)}


@pytest.fixture(scope="session")
def toys(tmp_path_factory, toy_package):
    """A plugin folder that holds our plugins and the toys."""
    folder = tmp_path_factory.mktemp("toys")
    done = run_command("install", "--dir", folder, env=toy_package)
    assert done.returncode == 0, done.stderr
    assert "broken is left out" in done.stderr
    return folder
