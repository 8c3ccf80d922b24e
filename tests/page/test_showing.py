"""What the page shows in Chromium: on the screen, to a screen reader and on paper."""

from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from pypdf import PdfReader

from chordplugins import Events
from tests.musicians.pieces import in_sections, with_outputs, written
from tests.musicians.scores import JAZZ, SILENT
from tests.page.browser import PHONE
from tests.page.pages import save_page


def first_line(page):
    return page.texts("#chart .name")[1:5]


def facts(page):
    return dict(zip(page.texts("#facts dt"), page.texts("#facts dd"), strict=True))


def diagram(page):
    return page.find("#now svg").get_attribute("aria-label")


def test_the_heading_and_the_sections(page):
    assert page.texts("h1, #artist") == ["Song", "Band"]
    assert facts(page) == {
        "Key": "C major",
        "Tempo": "120 bpm",
        "Metre": "4/4",
        "Tuning": "A = 432.0 Hz (-32 cents)",
    }
    assert page.texts("#chart .label") == ["A", "B", "C", "A"]
    assert page.texts("#chart .metre") == ["24", "44"]


def test_transposing_and_the_capo_change_names_key_and_shapes(page):
    page.seek(1)
    assert first_line(page) == ["C", "Am", "F", "G"]
    page.click("#transpose-up", times=3)
    assert first_line(page) == ["E♭", "Cm", "A♭", "B♭"]
    assert diagram(page) == "E flat on the guitar: muted, 6, 8, 8, 8, 6"
    page.click("#suggested-capo")
    assert first_line(page) == ["D", "Bm", "G", "A"]
    assert (facts(page)["Key"], facts(page)["Capo"]) == ("E♭ major", "1, shapes in D major")
    page.click("#capo-up", times=2)
    assert (page.texts("#capo"), first_line(page)) == (["3"], ["C", "Am", "F", "G"])
    assert diagram(page) == "C on the guitar: muted, 3, 2, open, 1, open"
    page.click("[value=ukulele] + span")
    assert diagram(page) == "C on the ukulele: open, open, open, 3"
    page.click("[value=piano] + span")  # which has no capo
    assert diagram(page) == "E flat on the piano: E♭, G, B♭"
    assert page.ask("document.querySelectorAll('#now .black.down').length") == 2


def test_a_capo_that_no_longer_helps_is_advised_off(open_page, tmp_path):
    page = open_page(save_page(written("Eb . . . | Ab . Bb . | Eb . . ."), tmp_path, capo=1))
    assert page.ask("document.getElementById('suggested-capo').hidden")
    page.click("#transpose-down", times=3)
    assert page.find("#suggested-capo").text == "Take the capo off"
    page.click("#suggested-capo")
    assert page.texts("#capo, #chart .name") == ["0", "C", "F", "G", "C"]


def test_a_close_call_is_told_in_a_players_words(open_page, tmp_path):
    piece = with_outputs(
        written("C . . . | G . . ."),
        tempo=Events(np.zeros(2), ["120 bpm", "240 bpm"], np.array([120.0, 240.0])),
        tuning=Events(np.zeros(1), ["452 Hz (close call)"], np.array([452.0])),
    )
    page = open_page(save_page(piece, tmp_path))
    semitone, beat = page.texts("#remarks p")
    assert "higher" in semitone and "faster" in beat
    assert "-" not in semitone + beat and "=" not in beat
    assert "chordplugins edit corrects" in page.find("#correcting").text


def test_nashville_numbers_say_which_diagram_is_which(open_page, tmp_path):
    piece = written("D . . . | Bm7 . . . | C . D/F# . | A7 . . . | D . . .")
    page = open_page(save_page(replace(piece, parameters={"notation": "nashville"}), tmp_path))
    numbers = ["1", "6m7", "♭7", "1/3", "57", "1"]
    assert page.texts("#chart .name") == page.texts("#paper .name") == numbers
    assert page.texts("#chart .quality") == ["7", "7"]  # which are raised
    assert page.find('[data-bar="3"]').get_attribute("aria-label") == "Bar 4: 5(7)"
    page.press("cc")
    assert page.texts("#shape-list .name") == numbers[:-1]
    assert page.texts("#shape-list .in-letters") == ["C", "Am7", "B♭", "C/E", "G7"]
    page.press("r")
    assert page.texts("#stage .chord-name > *") == ["I", "C", "vi7", "Am7"]


def test_it_opens_as_the_options_ask(open_page, tmp_path):
    roman = replace(JAZZ, parameters={"notation": "roman"})
    page = open_page(save_page(roman, tmp_path, transpose=-2, capo=3))
    assert page.texts("#chart .name")[:2] == ["Imaj9", "♯ivø7"]
    page.click("[value=leadsheet] + span")
    assert page.texts("#chart .name")[:3] == ["Gmaj9", "C♯m7♭5", "F♯7(♭9)"]
    page.click("#simpler")
    assert page.texts("#chart .name")[:5] == ["G", "C♯dim", "F♯", "Bm", "E"]


def test_doubtful_chords_are_marked_and_show_their_alternatives(page):
    assert page.texts("#chart .doubtful") == ["Dm7"] * 4
    assert page.texts("#chart .or") == ["F6"] * 4
    page.seek(13)
    assert page.texts("#doubt button") == ["Dm7as written", "F630%", "Dm20%"]
    page.press("s")  # Dm7 or Dm, the triad is no longer in doubt
    assert page.texts("#chart .doubtful, #doubt button") == []
    assert page.texts('[data-bar="19"] .name') == ["C"]


def test_hostile_text_stays_text(open_page, tmp_path):
    title = (
        "</script></title></pre></noscript><img src=x onerror=alert(1)><!-- place for the data -->"
    )
    artist, label = '"><script>alert(2)</script> &amp; \\1 ♭', "<b>x</b>'\"</script>"
    piece = in_sections((label, "C . . . | G . . ."))
    page = open_page(save_page(piece, tmp_path, title=title, artist=artist))
    assert page.driver.title == title
    assert page.texts("h1, #artist, #chart .label") == [title, artist, label]
    assert page.ask("[document.scripts.length, document.querySelectorAll('img, b').length]") == [
        3,
        0,
    ]


def test_every_control_has_a_name_for_a_screen_reader(page):
    tree = page.driver.execute_cdp_cmd("Accessibility.getFullAXTree", {})["nodes"]
    roles = {"button", "checkbox", "radio", "slider", "image"}
    controls = [node for node in tree if not node["ignored"] and node["role"]["value"] in roles]
    assert {node["role"]["value"] for node in controls} == roles
    assert all(sum(map(str.isalpha, node["name"]["value"])) > 2 for node in controls)


def contrast(page, ink, ground):
    def luminance(name):
        code = page.ask(f"getComputedStyle(document.body).getPropertyValue('--{name}')")[1:]
        code = code if len(code) == 6 else "".join(2 * digit for digit in code)
        linear = ((np.frombuffer(bytes.fromhex(code), np.uint8) / 255 + 0.055) / 1.055) ** 2.4
        return linear @ [0.2126, 0.7152, 0.0722] + 0.05

    return luminance(ground) / luminance(ink)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_is_legible_in_the_systems_colours_and_the_button_swaps_them(
    open_page, song_page, scheme
):
    page = open_page(song_page, scheme=scheme)
    for ink in ("ink", "soft", "accent", "doubt"):
        for ground in ("ground", "card", "well", "accent-wash", "loop-wash"):
            ratio = contrast(page, ink, ground)
            assert (ratio if scheme == "light" else 1 / ratio) >= 4.5, (ink, ground)
    page.click("#theme")
    assert (contrast(page, "ink", "ground") < 1) == (scheme == "light")


def test_full_bars_fit_on_a_phone(open_page, tmp_path):
    page = open_page(save_page(JAZZ, tmp_path), size=PHONE)
    spill = "n.getBoundingClientRect().right - n.closest('.bar').getBoundingClientRect().right"
    assert max(page.ask(f"[...chart.querySelectorAll('.name')].map(n => {spill})")) < 0


def printed(page):
    """The text of each sheet, without its spaces."""
    return ["".join(sheet.extract_text().split()) for sheet in PdfReader(BytesIO(page.pdf())).pages]


def test_printing_gives_a_lead_sheet_with_repeats_and_without_controls(page):
    page.press("tt")
    (sheet,) = printed(page)
    for wanted in ("Song", "Dmajor", "120bpm", "Em7", "asA", "×3"):
        assert wanted in sheet
    for unwanted in ("Loop", "Guitar", "NEXT", "Dm7"):
        assert unwanted not in sheet


def test_a_song_of_120_bars_without_a_repeat_prints_on_one_page(open_page, tmp_path):
    names = np.random.default_rng(0).choice(["C", "Dm7", "Em", "F", "G7", "Am", "Bb"], (10, 12))
    parts = ["|".join(f"{name} . . ." for name in part) for part in names]
    piece = in_sections(*zip("ABCDEFGHIJ", parts, strict=True), seconds=0.25)
    page = open_page(save_page(piece, tmp_path, unfold=True))
    assert len(page.texts("#paper .bar")) == 120
    assert len(printed(page)) == 1


def test_a_recording_without_chords_says_so(open_page, tmp_path):
    page = open_page(save_page(SILENT, tmp_path))
    assert page.find("#chart").text == "No chords were heard."
    page.press("labtcsri0 ")
    page.wait_for("audio.currentTime > 0.1")
