"""A folder of music: the mirrored tree, names, failures, and what a second run skips."""

import json
import os
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from chordplugins import find_method
from chordplugins.batch.destinations import Tree
from chordplugins.batch.jobs import Recipe
from chordplugins.batch.record import RECORD_NAME, fingerprint
from chordplugins.batch.sources import find_sources
from chordplugins.cli import main
from chordplugins.formats import Options, read_chords
from tests.recordings import write_song


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capfd):
    def run(line):
        return main(["analyse", *line.split()]), capfd.readouterr().err

    return run


def make(**chords):
    for name, chord in chords.items():
        write_song(Path(name), [chord])


def results(folder="out"):
    files = (path for path in Path(folder).rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): read_chords(path).labels for path in files}


def recipe(method="leadsheet", **settings):
    return Recipe(method, find_method(method)(**settings).settings, ("lab",))


def test_the_tree_is_mirrored_and_a_bad_file_costs_only_itself(run):
    make(**{"in/a.wav": "C:maj", "in/b/c/d.v2.FLAC": "D:min", "in/z.mp3": "E:maj"})
    for name in ("in/b/text.wav", "in/notes.txt", "in/._a.wav"):
        Path(name).write_text("not audio")
    status, err = run("in -o out/ -j 2")
    assert status == 1
    assert results() == {"a.jams": ["C:maj"], "b/c/d.v2.jams": ["D:min"], "z.jams": ["E:maj"]}
    assert err.startswith("chordplugins: in/b/text.wav: not audio")
    assert err.endswith("3 analysed, 0 skipped as up to date, 1 failed:\n  in/b/text.wav\n")


def test_walking_follows_links_once_and_passes_over_pipes():
    make(**{"in/a.wav": "C:maj", "elsewhere/b.wav": "C:maj"})
    Path("in/linked").symlink_to("../elsewhere")
    Path("in/loop").symlink_to(".")
    Path("in/dangling.wav").symlink_to("nowhere")
    os.mkfifo("in/pipe.wav")
    sources, errors = find_sources([Path("in"), Path("in/a.wav")])
    assert [str(source.place) for source in sources] == ["a.wav", "dangling.wav", "linked/b.wav"]
    assert not errors


def test_a_folder_without_audio_fails(run):
    Path("in").mkdir()
    assert run("in") == (1, "chordplugins: in: there are no audio files in this folder\n")


def test_results_that_would_share_a_name_are_all_kept(run):
    make(**{"a.wav": "C:maj", "a.mp3": "D:min", "x/a.wav": "E:maj", "a.mp3.flac": "G:maj"})
    assert run("a.wav a.mp3 x/a.wav a.mp3.flac -o out/")[0] == 0
    assert results() == {
        "a.wav.jams": ["C:maj"],
        "a.mp3-2.jams": ["D:min"],
        "a.wav-2.jams": ["E:maj"],
        "a.mp3.jams": ["G:maj"],
    }
    assert run("x/a.wav a.mp3 -o out/")[1].startswith("0 analysed, 2 skipped")


def test_albums_whose_tracks_share_names_keep_their_folders(run):
    make(**{"x/01.wav": "C:maj", "x/02.wav": "D:min", "y/01.wav": "E:maj"})
    assert run("x y -o out/")[0] == 0
    assert results() == {"x/01.jams": ["C:maj"], "x/02.jams": ["D:min"], "y/01.jams": ["E:maj"]}


def test_a_later_run_does_not_take_an_earlier_results_name(run):
    make(**{"a.wav": "C:maj", "a.mp3": "D:min"})
    run("a.wav -o out/")
    run("a.mp3 -o out/")
    assert results() == {"a.jams": ["C:maj"], "a.mp3.jams": ["D:min"]}
    assert run("a.mp3 a.wav -o out/")[1].startswith("0 analysed, 2 skipped")


@pytest.mark.parametrize(
    ("change", "options", "analysed"),
    [
        (lambda: None, "", 0),
        (lambda: None, "-p notation=harte", 0),
        (lambda: None, "--force", 1),
        (lambda: None, "-m papadopoulos", 1),
        (lambda: None, "-p notation=roman", 1),
        (lambda: None, "--include chroma", 1),
        (lambda: None, "-f jams -f lab", 1),
        (lambda: make(**{"in/a.wav": "D:min"}), "", 1),
        (lambda: Path("out/a.jams").unlink(), "", 1),
        (lambda: Path("out/a.jams").write_text(""), "", 1),
        (lambda: Path("out", RECORD_NAME).write_bytes(b'\xff[\n7\n{"version": 1, "res'), "", 1),
    ],
)
def test_a_second_run_redoes_only_what_is_out_of_date(run, change, options, analysed):
    make(**{"in/a.wav": "C:maj"})
    run("in -o out/")
    change()
    summary = f"{analysed} analysed, {1 - analysed} skipped as up to date, 0 failed\n"
    assert run(f"in -o out/ {options}") == (0, summary)
    assert run(f"in -o out/ {options.replace('--force', '')}")[1].startswith("0 analysed")


def test_the_fingerprint_knows_the_version_and_a_retrained_model():
    Path("model.npz").write_text("first")
    plain, trained = recipe(), recipe(model="model.npz")
    before = fingerprint(trained)
    Path("model.npz").write_text("retrained")
    others = [trained, replace(plain, version="99"), replace(plain, options=Options(capo=2))]
    assert len({before, fingerprint(plain), *map(fingerprint, others)}) == 5


def test_music_and_results_can_move_together(run):
    make(**{"old/in/a.wav": "C:maj"})
    run("old/in -o old/out/")
    shutil.move("old", "new")
    assert run("new/in -o new/out/")[1].startswith("0 analysed, 1 skipped")


@pytest.mark.parametrize(("version", "is_read"), [(1, True), (2, False)])
def test_a_record_of_the_first_version_is_still_read(version, is_read):
    Path("out").mkdir()
    for name in ("a.wav", "out/a.lab"):
        Path(name).write_text("12345")
        os.utime(name, ns=(0, 10**18))
    Path("out", RECORD_NAME).write_text(
        f'{{"version": {version}, "result": "a.lab", "result_stamp": "5:{10**18}", '
        f'"audio": "../a.wav", "audio_stamp": "5:{10**18}", "recipe": "{fingerprint(recipe())}"}}\n'
    )
    tree = Tree(Path("out"), find_sources([Path("a.wav")])[0], recipe(), [])
    assert tree.is_up_to_date(Path("a.wav")) == is_read


def test_the_record_does_not_grow_for_ever(run):
    make(**{"a.wav": "C:maj"})
    for _ in range(8):
        run("a.wav -o out/ --force")
    lines = Path("out", RECORD_NAME).read_text().splitlines()
    assert len(lines) <= 3
    assert json.loads(lines[-1])["result"] == "a.jams"


def test_a_result_that_cannot_be_written_costs_only_itself(run):
    make(**{"in/a.wav": "C:maj", "in/b.wav": "D:min"})
    Path("out/a.jams").mkdir(parents=True)
    status, err = run("in -o out/")
    assert (status, results()) == (1, {"b.jams": ["D:min"]})
    assert re.match("chordplugins: out/a.jams: cannot write: Is a directory\n1 analysed", err)
