"""Which file holds the corrections, and that no mishap loses them."""

import json
import resource
import time
from pathlib import Path

from chordplugins import editing
from chordplugins.cli import main
from chordplugins.formats import read_annotation, read_chords
from chordplugins.training.corpus import load_corpus
from tests.editing.songs import VERSE, heard_song, record

FIRST_BAR = {"start": 0, "end": 2}


def first_chord(path):
    return read_chords(path).labels[0]


def test_a_recording_goes_on_from_its_file_which_others_read_and_analyse_leaves(
    tmp_path, start_editor
):
    import jams

    audio, kept = record(tmp_path / "song.wav", VERSE), tmp_path / "song.jams"
    editor = start_editor(audio)
    assert editor.request("/recording", headers={"Range": "bytes=8-11"}) == (206, b"WAVE")
    editor.edit("chord", **FIRST_BAR, name="e7")
    editor.stop()
    start_editor(audio).edit("title", title="Tune", artist="")
    content = kept.read_bytes()
    assert main(["analyse", str(audio), "-o", str(kept)]) == 1
    assert kept.read_bytes() == content
    assert {path.name for path in tmp_path.glob("song*")} == {"song.wav", "song.jams"}

    document = jams.load(str(kept))
    corrected, recognised = document.search(namespace="chord")
    assert (corrected.data[0].value, recognised.data[0].value) == ("E:7", "C:maj")
    assert document.file_metadata.title == "Tune"
    assert load_corpus(tmp_path)[0].chords.labels[0] == "E:7"


def test_an_annotation_of_another_kind_stays_and_so_does_a_strangers_file(tmp_path, start_editor):
    lab, stranger = tmp_path / "song.lab", tmp_path / "song.jams"
    lab.write_text("0 2 C:maj\n2 4 G:maj\n")
    stranger.write_text("{}")
    for name in ("Am", "Dm"):
        editor = start_editor(lab)
        editor.edit("chord", start=2 * (name == "Dm"), end=2 + 2 * (name == "Dm"), name=name)
        editor.stop()
    assert read_chords(tmp_path / "song.corrected.jams").labels == ["A:min", "D:min"]
    assert (first_chord(lab), stranger.read_text()) == ("C:maj", "{}")


def test_starting_again_from_the_recognisers_chords_leaves_the_corrections(song, start_editor):
    editing.set_chord(heard_song(), 0, 2, "E7").save(song)
    content = song.read_bytes()
    start_editor(song, "--annotator", 1).edit("title", title="Again", artist="")
    assert song.read_bytes() == content
    assert first_chord(song.with_suffix(".corrected.jams")) == "C:maj"


def test_killed_in_mid_edit_it_leaves_a_whole_file(song, start_editor):
    before = first_chord(song)
    for share, name in ((0.3, "D:min"), (0.9, "E:min")):
        editor = start_editor(song)
        began = time.monotonic()
        revision = editor.edit("title", title=name, artist="")["revision"]
        usual = time.monotonic() - began
        pending = editor.send("/edit/chord", {**FIRST_BAR, "name": name, "revision": revision})
        time.sleep(share * usual / 2)
        editor.process.kill()
        editor.stop()
        pending.close()
        assert read_annotation(song).title == name
        assert first_chord(song) in (before, name)
        before = first_chord(song)


def test_another_programs_change_is_shown_and_neither_version_is_lost(song, start_editor):
    editor = start_editor(song)
    revision = editor.edit("chord", **FIRST_BAR, name="E7")["revision"]
    editing.set_chord(heard_song(), 0, 2, "B7").save(song)
    theirs = json.loads(song.read_text())
    theirs["annotations"].append({"namespace": "tag_open", "data": []})
    song.write_text(json.dumps(theirs))

    status, content = editor.request("/edit/undo", {"revision": revision})
    assert status == 409
    assert "Another program changed song.jams" in json.loads(content)["news"]
    assert (first_chord(song), first_chord(f"{song}.bak")) == ("B:7", "E:7")
    editor.edit("undo")
    assert first_chord(song) == "E:7"
    assert json.loads(Path(f"{song}.2.bak").read_text()) == theirs

    song.write_text("no chart")
    assert "wrote over" in editor.state()["news"]
    assert not editor.state()["unsaved"]
    assert (first_chord(song), Path(f"{song}.3.bak").read_text()) == ("E:7", "no chart")
    song.unlink()
    assert "saved again" in editor.state()["news"]
    assert first_chord(song) == "E:7"


def test_an_edit_that_the_disk_cannot_take_is_saved_when_it_can(song, start_editor):
    editor, before = start_editor(song), song.read_bytes()
    usual = resource.prlimit(editor.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(editor.process.pid, resource.RLIMIT_FSIZE, (1000, usual[1]))
    assert "cannot write" in editor.edit("chord", **FIRST_BAR, name="E7")["unsaved"]
    assert (song.read_bytes(), list(song.parent.iterdir())) == (before, [song])
    assert b"E:7" in editor.request("/export/jams")[1]
    resource.prlimit(editor.process.pid, resource.RLIMIT_FSIZE, usual)
    assert not editor.state()["unsaved"]
    assert first_chord(song) == "E:7"


def test_what_is_unsaved_at_the_end_goes_to_another_folder(song, start_editor, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(song.parent))
    editor = start_editor(song)
    song.unlink()
    song.mkdir()
    editor.edit("chord", **FIRST_BAR, name="E7")
    assert first_chord(editor.stop().split("your corrections are in ")[1].strip()) == "E:7"
    assert editor.process.returncode == 1
