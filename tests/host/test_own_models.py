"""A model that the user trained, as a plugin of its own in real hosts."""

import shutil

import pytest
import rdflib

import chordplugins
from chordplugins.cli import main
from chordplugins.host.own_models import FOLDER_NAME
from chordplugins.models.modelfile import shipped_model
from tests import hosts
from tests.recordings import CHORDS, write_song

#: The model is taught to name every chord a tone too high, which no shipped one does.
TAUGHT = ["D:maj", "G:maj", "B:min", "A:maj"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    corpus = tmp_path_factory.mktemp("corpus")
    write_song(corpus / "song.wav")
    rows = (f"{2 * place} {2 * place + 2} {chord}\n" for place, chord in enumerate(TAUGHT))
    (corpus / "song.lab").write_text("".join(rows))
    path = corpus / "mine.npz"
    assert main(["train", "papadopoulos", str(corpus), "--no-cache", "-o", str(path)]) == 0
    return path


@pytest.fixture
def plugins(tmp_path, monkeypatch, model):
    folder = tmp_path / "my  plugins ä"
    monkeypatch.setenv("VAMP_PATH", str(folder))
    original = shutil.copy(model, tmp_path / "a=b.npz")
    assert main(["install", "--model", f"mine={original}"]) == 0
    original.unlink()
    return folder


def listed(plugins):
    return hosts.run_host(["vamp-simple-host", "--list-ids"], plugins).stdout.split()


def test_hosts_run_the_model_also_after_a_later_install(plugins, audio, tmp_path):
    assert main(["install"]) == 0
    own, shipped = hosts.vamp_collect(plugins, ["mine:chords", "papadopoulos:chords"], audio)
    assert [feature.label for feature in own] == TAUGHT
    assert [feature.label for feature in shipped] == CHORDS
    (rows,) = hosts.SonicVisualiser(tmp_path / "home", plugins).transform(audio, ["mine:chords"])
    assert [row[3] for row in rows] == TAUGHT


def test_a_network_gives_what_it_gives_in_python_with_the_defaults_asked_for(plugins, audio):
    file = shipped_model("leadsheet")
    assert main(["install", "--model", f"net-2={file}", "-p", "notation=roman"]) == 0
    expected = chordplugins.analyse(audio, outputs=["key"], model=file, notation="roman")
    found = hosts.simple_host(plugins, "net-2:chords", audio)
    assert [feature.label for feature in found] == expected.notated().labels
    assert "vamp:chordplugins:mine" in listed(plugins)


def test_hosts_are_told_what_its_outputs_mean(plugins):
    graph = rdflib.Graph().parse(plugins / "chordplugins.n3", format="turtle", publicID="urn:ours")
    meanings = graph.objects(
        predicate=rdflib.URIRef("http://purl.org/ontology/vamp/computes_event_type"),
        subject=rdflib.URIRef("urn:ours#plugin_mine_output_chords"),
    )
    assert [*map(str, meanings)] == ["http://purl.org/ontology/af/ChordSegment"]
    assert "vamp:chordplugins:mine::" in (plugins / "chordplugins.cat").read_text()


def test_doctor_tries_it_and_says_how_to_mend_it(plugins, capsys):
    assert main(["doctor", "mine"]) == 0
    assert "mine loads, and hears D:maj" in capsys.readouterr().out
    (plugins / FOLDER_NAME / "mine.npz").write_text("damaged")
    assert main(["doctor", "mine"]) == 1
    *_, problem, cure = capsys.readouterr().out.splitlines()
    assert "mine.npz: not a model file" in problem
    assert "install --model mine=FILE" in cure


def test_uninstall_removes_one_model_or_everything(plugins, model):
    assert main(["install", "--model", f"other={model}"]) == 0
    assert main(["uninstall", "--model", "nobody"]) == 2
    assert main(["uninstall", "--model", "mine"]) == 0
    assert [name for name in listed(plugins) if name.endswith(("mine", "other"))] == [
        "vamp:chordplugins:other"
    ]
    assert main(["uninstall"]) == 0
    assert not list(plugins.iterdir())
    assert model.exists()


def test_a_damaged_description_keeps_out_only_its_own_model(plugins, capsys):
    (plugins / FOLDER_NAME / "broken.json").write_text("[")
    assert main(["install"]) == 0
    assert "broken is left out" in capsys.readouterr().err
    assert "vamp:chordplugins:mine" in listed(plugins)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--model", "mauch={model}"], "already a method"),
        (["--model", "../up={model}"], "cannot name a plugin"),
        (["--model", "good={model}", "--model", "bad=missing.npz"], "missing.npz: cannot read"),
        (["--model", "mine={audio}"], "not a model file"),
        (["--model", "mine={model}", "-p", "nothing=1"], "has no parameter 'nothing'"),
        (["--model", "mine={model}", "-p", "model=other.npz"], "hosts cannot set model"),
        (["-p", "notation=roman"], "that --model names"),
    ],
)
def test_what_hosts_could_not_run_is_refused_whole(tmp_path, capsys, model, audio, words, cause):
    words = [word.format(model=model, audio=audio) for word in words]
    assert main(["install", "--dir", str(tmp_path), *words]) in (1, 2)
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
