"""Models that users saved with a release keep opening. Add samples; never change or remove one."""

from pathlib import Path

import pytest

import chordplugins
from chordplugins.models.modelfile import format_version
from chordplugins.training.trainer import trainable_methods
from tests.recordings import CHORDS, song

SAMPLES = sorted(Path(__file__).with_name("models").glob("*.npz"))
USING_THE_MODEL = {"papadopoulos": {"observations": 1, "transitions": "D"}}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_saved_model_still_recognises_chords(sample):
    method = sample.stem.partition("-")[0]
    settings = {"method": method, "model": sample, **USING_THE_MODEL.get(method, {})}
    assert chordplugins.analyse(song(), 44100, outputs=(), **settings).chords.labels == CHORDS


def test_every_trainer_has_a_sample_of_the_current_format():
    wanted = {f"{method}-format-{format_version(method)}" for method in trainable_methods()}
    assert wanted <= {sample.stem for sample in SAMPLES}
