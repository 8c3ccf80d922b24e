"""The recipes of the shipped models, and trials with them, on corpora of one song each."""

import shutil

import numpy as np
import pytest
import soundfile

from benchmarks import korzeniowski_training
from chordplugins.features.frames import RATE
from chordplugins.methods.korzeniowski.model import load_arrays
from chordplugins.models.modelfile import shipped_model
from chordplugins.training import paper_recipes, work_folder
from tests.papers.pieces import POP, assert_heard, hear, played
from tests.training.corpora import write_lab


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    for name in ("billboard", "music/train", "music/nochord"):
        (folder / name).mkdir(parents=True)
        audio = played(("N",)) if "nochord" in name else played()
        soundfile.write(folder / name / "song.wav", audio, RATE)
    write_lab(folder / "billboard/song.lab", POP, 2.0)
    credits = "file\tlicence\ntrain/song.wav\tCC0\nnochord/song.wav\tCC0\n"
    (folder / "music/CREDITS.tsv").write_text(credits)
    return folder


@pytest.fixture(autouse=True)
def small_recipes(monkeypatch):
    one_song = (1, "combo --seconds 4 --soundfonts timgm6mb")
    monkeypatch.setattr(work_folder, "RENDERED", dict.fromkeys(work_folder.RENDERED, one_song))
    flags = "--degraded 0 0 0 0 0 --dropout 0.1 --batch 4"
    monkeypatch.setattr(paper_recipes, "_NETWORK_FLAGS", flags)
    first_round = "--shares 1 1 1 1 6 --steps 1 --init shipped"
    monkeypatch.setattr(paper_recipes, "_FIRST_ROUND", first_round)
    monkeypatch.setattr(paper_recipes, "_SECOND_ROUND", "--shares 1 1 1 1 1 --steps 1")


@pytest.mark.filterwarnings("ignore:.*too little audio")
@pytest.mark.parametrize("method", paper_recipes.METHODS)
def test_a_recipe_makes_a_model_that_hears_known_chords(method, data, tmp_path):
    model = tmp_path / "model.npz"
    assert paper_recipes.main([method, str(data), "-o", str(model)]) == 0
    settings = {"observations": 1} if method == "papadopoulos" else {}
    assert_heard(hear(method, played(), model=model, **settings), POP, tolerance=0.4)


def test_a_wrong_data_folder_is_named_before_any_work(tmp_path, capsys):
    assert paper_recipes.main(["mauch", str(tmp_path), "-o", str(tmp_path / "model.npz")]) == 1
    assert str(tmp_path / "billboard") in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_another_teacher_gets_a_first_round_of_its_own(data, tmp_path):
    other = shutil.copy(shipped_model("leadsheet"), tmp_path / "other.npz")
    for teacher in (shipped_model("leadsheet"), other):
        words = ["korzeniowski", data, "--teacher", teacher, "-o", tmp_path / "model.npz"]
        assert paper_recipes.main(list(map(str, words))) == 0
    assert len(list(data.glob("rendered/korzeniowski-first*.npz"))) == 2


def test_every_trial_trains_another_network_and_is_scored(data, capsys):
    assert korzeniowski_training.main([str(data), str(data / "billboard")]) == 0
    lines = capsys.readouterr().out.splitlines()
    rows = {cells[0]: cells[1:] for cells in (line.strip("| ").split(" | ") for line in lines)}
    folder = data / "rendered/korzeniowski-trials-by-leadsheet"
    models = {path.stem: load_arrays(path) for path in folder.iterdir()}
    assert set(models) == set(korzeniowski_training.TRIALS)
    assert len({arrays["kernel3"].tobytes() for arrays in models.values()}) == len(models)
    assert not np.any(models.pop("no-offsets")["offsets"])
    assert all(float(rows[f"`{name}`"][0]) > 0.85 for name in models)
    assert rows["Smearing does harm"] == ["majmin", "undecided: too few songs"]

    assert korzeniowski_training.main([str(data), str(data / "billboard"), "--trials", "adam"]) == 0
    assert "training" not in capsys.readouterr().err
