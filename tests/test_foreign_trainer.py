"""Another package's plugin is trained, and then used, through its entry point."""

import os
import subprocess
import sys

import pytest

from tests.recordings import write_song

PACKAGE = """
import numpy as np
from chordplugins.models.modelfile import load_model
from chordplugins.parameters import Parameter
from chordplugins.plugin import Plugin
from chordplugins.results import Regions

LABELS = ["C:maj", "A:min"]

class Prior(Plugin):
    identifier = name = description = "prior"
    parameters = (Parameter.path("model", "Model", "A model file"),)
    trainer = "TRAINER"

    def analyse(self, signal):
        counts = load_model(self.settings["model"], "prior", {"counts": (2,)})["counts"]
        return {"chords": Regions(np.array([[0, signal.duration]]), [LABELS[counts.argmax()]])}

def train(job):
    heard = [label for song in job.songs for label in song.chords.labels]
    return {"counts": np.array([heard.count(label) for label in LABELS])}
"""


@pytest.fixture
def run(tmp_path):
    about = tmp_path / "prior-1.dist-info"
    about.mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: prior\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[chordplugins.methods]\nprior = prior:Prior\n")
    write_song(tmp_path / "corpus/a.wav", ["A:min"], 2.0)
    (tmp_path / "corpus/a.lab").write_text("0 2 A:min\n")

    def run_with_trainer(trainer, words):
        (tmp_path / "prior.py").write_text(PACKAGE.replace("TRAINER", trainer))
        command = [sys.executable, "-m", "chordplugins", *words.split()]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
        )

    return run_with_trainer


def test_it_is_trained_and_used(run):
    trained = run("prior", "train prior corpus -o model.npz --no-cache")
    assert trained.returncode == 0, trained.stderr
    used = run("prior", "analyse corpus/a.wav -m prior -p model=model.npz")
    assert "A:min" in used.stdout, used.stderr


@pytest.mark.parametrize(
    ("trainer", "fault"),
    [("absent", "cannot import its trainer absent"), ("json", "json has no train function")],
)
def test_a_faulty_trainer_is_named(run, trainer, fault):
    done = run(trainer, "train prior corpus -o model.npz --no-cache")
    assert done.returncode == 1
    assert fault in done.stderr
    assert "Traceback" not in done.stderr
