"""The page on a phone, either way up. A finger taps a spot, whatever has come to be there."""

import numpy as np
import pytest

from chordplugins import Events
from tests.musicians.pieces import with_confidence, with_outputs, written
from tests.page.browser import PHONE, PHONES
from tests.page.pages import save_page
from tests.page.probes import BAR_IS_IN_VIEW, play_on

SIDEWAYS = (844, 390)
CONTROLS = "#transport button, #position, #settings :is(button, label), #doubt button"
BOXES_ON_SHOW = """(selector) => [...document.querySelectorAll(selector)]
    .map((node) => node.getBoundingClientRect().toJSON()).filter((box) => box.width)"""
SURVEY = f"""((boxes, press) => {{
    const seen = {{ sheet: boxes('#sheet'), stage: boxes('#stage'), lines: boxes('.line') }};
    seen.marks = ['piano', 'guitar'].flatMap((instrument) => {{
        press(`[value=${{instrument}}]`);
        return boxes('#stage .diagram svg > *');
    }});
    seen.diagrams = boxes('#stage .diagram svg');
    seen.others = boxes('#sheet button, #doubt button');
    seen.spillsOver = sheet.scrollWidth > sheet.clientWidth;
    press('#show-settings');
    seen.settings = boxes('#settings :is(button, label)');
    seen.player = boxes('#transport :is(button, input)');
    press('#show-settings');
    return seen;
}})({BOXES_ON_SHOW}, (selector) => document.querySelector(selector).click())"""


def boxes(page, selector):
    return page.ask(f"({BOXES_ON_SHOW})({selector!r})")


def is_inside(box, frame):
    starts = all(box[side] >= frame[side] - 0.5 for side in ("left", "top"))
    return starts and all(box[side] <= frame[side] + 0.5 for side in ("right", "bottom"))


@pytest.mark.parametrize("size", [PHONE, (667, 331)])
def test_one_tap_opens_the_settings_in_mid_song_and_they_stay_put(open_page, song_page, size):
    page = open_page(song_page, size=size)
    page.seek(60)
    page.tap(page.spot("#play"))
    page.tap(page.spot("#show-settings"))
    page.wait_for("settings.offsetHeight")
    down, capo = page.spot("#transpose-down"), page.spot("#capo-up")
    for _ in range(3):
        page.tap(down)
    play_on(page)
    page.tap(capo)
    page.wait_for("capo.value == '1'")
    assert page.texts("#transpose, #instrument :checked + span") == ["−3", "Guitar"]
    assert (page.spot("#transpose-down"), page.spot("#capo-up")) == (down, capo)
    page.wait_for(BAR_IS_IN_VIEW)


def test_at_every_size_the_chart_the_diagrams_and_the_controls_are_whole(open_page, song_page):
    page = open_page(song_page, size=PHONES[0])
    page.seek(13)  # on a doubtful chord
    page.press("t")  # where a capo is advised
    for size in [(360, 640), (568, 280), (667, 331), SIDEWAYS, (1366, 625)]:
        page.resize(size)
        page.wait_for(f"innerWidth == {size[0]} && {BAR_IS_IN_VIEW}")
        seen = page.ask(SURVEY)
        (sheet,), (stage,) = seen["sheet"], seen["stage"]
        assert sum(is_inside(line, sheet) for line in seen["lines"]) >= 3, size
        assert all(is_inside(mark, stage) for mark in seen["marks"]), size
        assert min(diagram["height"] for diagram in seen["diagrams"]) > 70, size
        window = {"left": 0, "top": 0, "right": size[0], "bottom": size[1]}
        assert len(seen["settings"]) >= 12, size
        assert all(is_inside(box, window) for box in seen["settings"] + seen["player"]), size
        for box in seen["settings"] + seen["player"] + seen["others"]:
            assert min(box["width"], box["height"]) >= 39.5, (size, box)
        assert not seen["spillsOver"], size


def test_turning_the_phone_shows_the_bar_and_keeps_clear_of_the_notch(open_page, song_page):
    page = open_page(song_page, size=PHONE)
    page.seek(80)
    page.ask("sheet.scrollTop = 0")
    insets = {"left": 47, "right": 47, "bottom": 21}
    page.resize(SIDEWAYS)
    page.driver.execute_cdp_cmd("Emulation.setSafeAreaInsetsOverride", {"insets": insets})
    try:
        page.wait_for(f"innerWidth == {SIDEWAYS[0]} && {BAR_IS_IN_VIEW}")
        safe = {"left": 47, "top": 0, "right": SIDEWAYS[0] - 47, "bottom": SIDEWAYS[1] - 21}
        assert all(is_inside(box, safe) for box in boxes(page, f"{CONTROLS}, #sheet, #stage"))
    finally:
        page.driver.execute_cdp_cmd("Emulation.setSafeAreaInsetsOverride", {"insets": {}})
    page.resize(PHONE)
    page.wait_for(f"innerWidth == {PHONE[0]} && {BAR_IS_IN_VIEW}")


def test_runners_up_are_written_in_full_and_a_tap_stops_on_one(open_page, tmp_path):
    piece = written("|".join(["C . . . | F . G Am | C . . . | G . . ."] + ["C . . ."] * 4))
    others = Events(np.array([3.0, 3.5]), ["Bb:maj7/3", "F#:hdim7"], np.array([0.3, 0.3]))
    piece = with_outputs(with_confidence(piece, G=0.4, Am=0.4), alternatives=others)
    page = open_page(save_page(piece, tmp_path), size=PHONES[0])
    assert page.texts("#chart .or") == ["B♭maj7/D", "F♯m7♭5"]
    first, second = boxes(page, "#chart .runner-up")
    assert all(is_inside(box, page.box('[data-bar="1"]')) for box in (first, second))
    assert first["right"] <= second["left"] or first["bottom"] <= second["top"]
    page.tap((second["left"] + 5, second["top"] + 5))
    page.wait_for("audio.currentTime > 3.4")
    assert page.texts("#doubt .name") == ["Am", "F♯m7♭5"]
    assert [is_inside(box, page.box("#stage")) for box in boxes(page, "#doubt button")] == [
        True
    ] * 2
