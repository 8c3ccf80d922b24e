"""The page's lyrics view, and the editor's tapping, in Chromium."""

import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from chordplugins.formats import read_annotation
from tests.editing.running import Editor
from tests.lyrics.songs import LRC, SONG, VERSE, sung
from tests.musicians.pieces import in_sections
from tests.page.browser import Page, shared_chromium
from tests.page.pages import save_page


@pytest.fixture
def open_page():
    opened = []

    def open_page(address):
        opened.append(Page(shared_chromium(), address))
        return opened[-1]

    yield open_page
    opened[-1].leave()
    assert opened[-1].complaints() == []


def test_the_page_lights_the_line_and_the_chord_and_transposes(open_page, tmp_path):
    page = open_page(save_page(sung(LRC.replace("quay", "</script><b>")), tmp_path))
    page.seek(10.5)
    page.wait_for("lyrics.querySelector('[aria-current] [data-lit]')?.textContent == 'D'")
    assert "".join(page.texts("#lyrics [aria-current] [data-place]")) == "over the water"
    chord, word = page.box("#lyrics [data-lit]"), page.box('[data-line="0"] [data-place="9"]')
    assert chord["left"] == pytest.approx(word["left"], abs=1)
    assert chord["bottom"] <= word["top"] + 2
    assert "".join(page.texts('[data-line="5"] [data-place]')).endswith("</script><b>")
    page.press("t", "t")
    assert page.texts('[data-line="0"] .over') == ["A", "E"]
    page.press("w")
    assert (page.find("#chart").is_displayed(), page.find("#lyrics").is_displayed()) == (
        True,
        False,
    )


@pytest.mark.parametrize(("lines", "pages"), [(40, 1), (110, 2)])
def test_the_words_print_on_one_or_two_pages(open_page, tmp_path, lines, pages):
    song = in_sections(*[("A", f"{VERSE} | {VERSE}")] * -(-lines // 8), seconds=0.25)
    words = "".join(f"[{n // 60}:{n % 60}]Far over the water, line {n}\n" for n in range(lines))
    printed = PdfReader(io.BytesIO(open_page(save_page(sung(words, song), tmp_path)).pdf())).pages
    assert len(printed) == pages
    assert str(lines - 1) in printed[-1].extract_text()


def test_words_are_pasted_tapped_in_and_exported(open_page, tmp_path):
    save_page(SONG, tmp_path)
    replace(SONG, source=tmp_path / "song.wav").save(tmp_path / "song.jams")
    editor = Editor(tmp_path / "song.jams")

    def exported():
        return editor.request("/export/chordpro")[1].decode()

    def paste(text):
        page.click("#open-words")
        page.ask("document.querySelector('textarea').select()")
        page.driver.execute_cdp_cmd("Input.insertText", {"text": text})
        page.click("[name=lyrics]")
        page.wait_for("!document.querySelector('dialog[open]')")

    try:
        page = open_page(editor.address)
        paste("[Verse]\nover the water\ndown to the sea\n\n[Refrain]\nrow me home\n")
        page.wait_for("document.activeElement.id == 'tap'")
        for left, time in zip((2, 1, 0), (8.1, 11.9, 16.05), strict=True):
            page.seek(time)
            page.press("x")
            page.wait_for(f"lyrics.querySelectorAll('.unplaced').length == {left}")
        assert (
            "{start_of_verse: Verse}\n[G]over the [D]water\n[Em]down to the [C]sea\n" in exported()
        )
        assert "{start_of_chorus: Refrain}\n[C]row me [G]home" in exported()

        page.click('[data-line="0"] .over[data-time^="10"]')
        page.click('[data-line="0"] [data-place="11"]')
        page.wait_for("""lyrics.querySelector('[data-line="0"] [data-piece="11"]')""")
        page.click('[data-line="1"] [data-place="0"]')
        page.click("#line-later")
        page.wait_for("""lyrics.querySelector('[data-line="1"]').dataset.start > 11.95""")
        paste("[Verse]\nover the water\ndown to the seas\n\n[Refrain]\nrow me home\n")
        assert "[G]over the wa[D]ter\n[Em]down to the [C]seas\n" in exported()
    finally:
        shared_chromium().get(
            (tmp_path / "song.html").as_uri()
        )  # so that nothing calls it any more
        editor.stop()
    lines = read_annotation(tmp_path / "song.jams").analysis.lyrics.lines
    assert [line.start for line in lines] == pytest.approx([8.1, 12, 16.05], abs=0.03)
