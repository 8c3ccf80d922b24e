"""The recipes of the shipped models, on corpora of one song each."""

import pytest
import soundfile

from chordplugins.features.frames import RATE
from chordplugins.training import paper_recipes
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
    one_song = "combo --count 1 --seconds 4 --soundfonts timgm6mb"
    monkeypatch.setattr(
        paper_recipes, "_RENDERED", dict.fromkeys(paper_recipes._RENDERED, one_song)
    )
    monkeypatch.setattr(paper_recipes, "_NETWORK_FLAGS", "--degraded 0 0 0 0 0 --batch 1")
    monkeypatch.setattr(paper_recipes, "_FIRST_ROUND", "--steps 1 --init shipped")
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
