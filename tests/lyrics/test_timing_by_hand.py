"""The editor's corrections of words, and how it opens them."""

import json

import pytest

from chordplugins import editing
from chordplugins.errors import UsageError
from chordplugins.formats import read_annotation
from chordplugins.lyrics.loading import parse_lyrics
from tests.editing.running import Editor
from tests.lyrics.songs import LRC, SONG, sung
from tests.musicians.pieces import text_of
from tests.page.pages import save_page


def starts(analysis):
    return [line.start for line in analysis.lyrics.lines]


def test_a_nudge_moves_the_words_of_a_line_but_not_past_its_neighbours():
    nudged = editing.nudge_line(sung(), 1, -0.5)
    assert nudged.lyrics.lines[1].word_times[:2] == ((0, 11.5), (5, 12.5))
    assert nudged.is_corrected
    for seconds in (-4, 4):
        with pytest.raises(UsageError, match="a line must start"):
            editing.nudge_line(sung(), 1, seconds)


def test_a_late_tap_leaves_the_lines_that_it_passes_to_be_tapped_again():
    assert starts(editing.time_line(sung(), 1, 17))[:4] == [8, 17, None, 20]


def test_new_words_keep_the_times_of_the_lines_that_stay():
    before = sung("[00:08]over the water\n[00:12]down to the sea\n[00:16]row me home")
    words = parse_lyrics("a new line\nover the water\ndown to the seas\nquite another")
    assert starts(editing.set_lyrics(before, words)) == [None, 8, 12, None]


def test_a_moved_chord_pushes_those_that_it_passes():
    moved = editing.pin_chord(sung(), 12, 0, 5)
    assert "[G]over [D][Em]the water\ndown to the [C]sea" in text_of(moved, "chordpro")


def test_the_editor_opens_the_lrc_beside_a_song_but_never_in_place_of_corrected_times(tmp_path):
    save_page(SONG, tmp_path)
    SONG.save(song := tmp_path / "song.jams")
    (tmp_path / "song.lrc").write_text(LRC)
    editor = Editor(song)
    try:
        editor.edit("nudge-line", line=0, seconds=0.25)
        status, answer = editor.request(
            "/edit/lyrics", {"revision": editor.state()["revision"], "text": "{\\rtf1 a}"}
        )
    finally:
        assert "using the lyrics in" in editor.stop()
    assert (status, "rich text" in json.loads(answer)["error"]) == (400, True)
    assert "going on from the times" in Editor(song, "--lyrics", tmp_path / "song.lrc").stop()
    assert starts(read_annotation(song).analysis)[:2] == [8.25, 12]
