import sys

import pytest

from chordplugins.cli import main
from chordplugins.cli.train import make_job
from chordplugins.errors import ChordPluginsWarning
from chordplugins.training import validation
from tests.training.corpora import PROGRESSIONS, write_corpus, write_ready_chroma


@pytest.fixture
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return write_corpus(tmp_path / "corpus", PROGRESSIONS * 2)


def test_cross_validation_scores_each_song_with_a_model_that_never_saw_it(
    corpus, monkeypatch, capsys
):
    trained_on, run_job = [], validation.run_job

    def watched(job):
        trained_on.append({song.name for song in job.songs})
        run_job(job)

    monkeypatch.setattr(validation, "run_job", watched)
    assert main(["train", "papadopoulos", "corpus", "--folds", "2", "-o", "model.npz"]) == 0
    header, *rows = (line.split() for line in capsys.readouterr().out.splitlines())
    assert [row[:2] for row in rows] == [["1", "4"], ["2", "4"], ["all", "8"]]
    assert float(rows[-1][header.index("majmin")]) > 0.8
    assert sorted(name for fold in trained_on for name in fold) == list("01234567")
    assert main(["analyse", "corpus/0.wav", "-m", "papadopoulos", "-p", "model=model.npz"]) == 0


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("chordino corpus -o m.npz", 2, "'chordino' is not a method; allowed: "),
        ("glazyrin corpus -o m.npz", 2, "has nothing to train"),
        ("korzeniowski corpus", 2, "name the model file with -o"),
        ("korzeniowski corpus -o corpus", 2, "corpus: a folder"),
        ("korzeniowski corpus -o corpus/0.lab", 2, "0.lab: a file of the corpus"),
        ("korzeniowski corpus -o corpus/0.wav/m.npz", 1, "cannot write"),
        ("korzeniowski nowhere -o m.npz", 1, "nowhere: no such folder"),
        ("korzeniowski corpus --folds 9", 2, "8 songs cannot be split into 9 folds"),
        ("korzeniowski corpus -o m.npz -p colour=red", 2, "no parameter 'colour'"),
        ("korzeniowski corpus -o m.npz --degraded 1 2", 2, "one number for each"),
        ("korzeniowski corpus -o m.npz --init corpus/0.lab", 1, "0.lab: not a model file"),
        ("korzeniowski chroma -o m.npz", 1, "korzeniowski needs audio"),
    ],
)
def test_a_mistake_is_told_before_any_training(line, status, message, corpus, tmp_path, capsys):
    write_ready_chroma(tmp_path / "chroma", ["train"])
    assert main(["train", *line.split()]) == status
    assert message in capsys.readouterr().err
    assert not list(tmp_path.glob("m.npz*"))


def test_a_bad_annotation_is_named_with_its_line(corpus, capsys):
    (corpus / "5.lab").write_text("0 1 C:maj\n1 2 H:what\n")
    assert main(["train", "korzeniowski", "corpus", "-o", "model.npz"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "5.lab" in line
    assert "H:what" in line


def test_missing_pytorch_is_named_with_its_cure(corpus, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "torch", None)
    monkeypatch.delitem(sys.modules, "chordplugins.training.korzeniowski.acoustic", raising=False)
    assert main(["train", "korzeniowski", "corpus", "-o", "model.npz"]) == 1
    assert "pip install 'chordplugins[train]'" in capsys.readouterr().err


def test_help_shows_a_trainers_own_flags(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["train", "korzeniowski", "--help"])
    assert "--smoothing" in capsys.readouterr().out


def test_labels_that_far_outlast_their_audio_are_pointed_out(corpus):
    (corpus / "0.lab").write_text("0 1500 C\n1500 3000 F\n")
    with pytest.warns(ChordPluginsWarning, match=r"0\.lab: lasts 3000 s, but its audio only 6 s"):
        make_job("papadopoulos", ["corpus", "-o", "model.npz"])
