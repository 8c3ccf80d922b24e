"""A whole practice at a laptop: what is kept, loops, scrolling, keys and the page's own sounds."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from selenium.webdriver.common.keys import Keys

from chordplugins import Events
from tests.musicians.pieces import with_confidence, with_outputs, written
from tests.page.pages import save_page
from tests.page.probes import (
    BAR_IS_IN_VIEW,
    CURRENT_BAR,
    LISTEN,
    let_time_pass,
    looped_bars,
    play_on,
)

CLICKS = "tones.filter(([type]) => type == 'sine')"
DOWNBEAT_HZ = 1760


def settings_of(page):
    switched_on = "[...document.querySelectorAll(':checked, #transport [aria-pressed=true]')]"
    return {
        "numbers": page.texts("#transpose, #capo, #speed"),
        "switches": page.ask(f"{switched_on}.map(node => node.id || node.value)"),
        "names": page.texts("#chart .name"),
        "loop": looped_bars(page),
        "bar": page.ask(CURRENT_BAR),
        "rate": page.ask("audio.playbackRate"),
    }


def test_each_song_keeps_its_settings_and_its_place(open_page, song_page, tmp_path):
    page = open_page(song_page)
    page.seek(80)
    page.press("ttcs--ma", Keys.RIGHT, Keys.RIGHT, "b ", Keys.RIGHT)
    chosen = settings_of(page)
    assert chosen["numbers"] == ["80%", "+2", "1"]
    assert chosen["switches"] == ["loop", "click", "simpler", "leadsheet", "guitar"]
    assert chosen["loop"] == [chosen["bar"] - 1, chosen["bar"], chosen["bar"] + 1]
    page.reload()
    assert settings_of(page) == chosen
    page.wait_for(BAR_IS_IN_VIEW)

    other = open_page(save_page(written("C . . . | G . . ."), tmp_path))
    assert settings_of(other)["numbers"] == ["100%", "0", "0"]
    other.driver.back()
    other.wait_until_ready()
    assert settings_of(page) == chosen
    page.requests()
    page.click("#speed")
    assert page.ask("audio.playbackRate") == 1


def test_damaged_storage_is_ignored_and_new_options_win(open_page, tmp_path):
    piece = written("C . . . | G . . .")
    page = open_page(save_page(piece, tmp_path))
    page.press("tc-r", Keys.RIGHT, "ab ")
    page.ask("Object.keys(localStorage).forEach((key, i) => localStorage[key] = ['{', 99][i % 2])")
    page.reload()
    assert (settings_of(page)["numbers"], looped_bars(page)) == (["100%", "0", "0"], [])
    page.press("c")
    assert open_page(save_page(piece, tmp_path, capo=3)).texts("#capo") == ["3"]


def test_shift_click_loops_from_the_bar_that_was_clicked(page):
    page.press("+++++")
    page.click('[data-bar="23"]')
    page.wait_for(f"{CURRENT_BAR} > 23")
    page.click('[data-bar="26"]', holding=Keys.SHIFT)
    assert looped_bars(page) == [23, 24, 25, 26]


def test_the_chart_waits_for_the_reader_and_then_comes_back(page):
    page.seek(3)
    page.press("ab")
    for scroll in (lambda: page.press(Keys.PAGE_DOWN), lambda: page.wheel(900)):
        scroll()
        page.wait_for("sheet.scrollTop > 400")
        play_on(page)
        assert not page.ask(BAR_IS_IN_VIEW)
        let_time_pass(page, 5)
        page.wait_for(BAR_IS_IN_VIEW)


def test_the_chart_waits_for_as_long_as_a_loop_is_being_chosen(page):
    for selector in ("#play", "#loop", '[data-bar="2"]'):
        page.click(selector)
    page.wheel(900)
    page.wait_for("sheet.scrollTop > 400")
    play_on(page, 0.3)
    let_time_pass(page, 60)
    play_on(page)
    assert not page.ask(BAR_IS_IN_VIEW)
    page.click('[data-bar="40"]')
    assert looped_bars(page) == list(range(2, 41))
    page.wait_for(BAR_IS_IN_VIEW)


def test_seeking_while_paused_shows_the_bar(page):
    for time in (90, 90.1, 3):
        page.press(Keys.HOME if time > 50 else Keys.END)
        page.seek(time)
        assert page.ask(BAR_IS_IN_VIEW)


def tab_to(page, selector):
    """On the way, nothing that gets the focus is covered."""
    is_on_top = """(node => {
        const { x, y, width, height } = node.getBoundingClientRect();
        return node.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    })(document.activeElement.closest('label') ?? document.activeElement)"""
    for stops in range(1, 40):
        page.press(Keys.TAB)
        is_seen, is_there = page.ask(f"[{is_on_top}, document.activeElement.matches({selector!r})]")
        assert is_seen
        if is_there:
            return stops
    raise AssertionError(f"Tab never came to {selector}")


def test_the_keyboard_alone_chooses_loops_and_space_always_pauses(page):
    assert tab_to(page, "#play") == 1
    tab_to(page, "#loop")
    page.press(Keys.ENTER, Keys.RIGHT, Keys.RIGHT, Keys.ENTER, Keys.DOWN, Keys.ENTER)
    assert looped_bars(page) == [2, 3, 4, 5, 6]
    page.press(Keys.SPACE)
    tab_to(page, '[data-section="4"]')
    page.press(Keys.ENTER)
    assert not page.ask("audio.paused")
    page.press(Keys.SPACE)
    assert (page.ask("audio.paused"), len(looped_bars(page))) == (True, 16)
    page.press("?")
    assert "Esc" in page.texts("#keys kbd")


def test_each_round_of_a_loop_has_one_click_on_its_downbeat(open_page, tmp_path):
    page = open_page(save_page(written("C . . | G . . | F . .", seconds=0.3), tmp_path))
    page.ask(f"{LISTEN}, navigator.audioSession = {{ type: 'auto' }}")
    page.press("m", Keys.RIGHT, "ab")
    page.wait_for(f"{CLICKS}.filter(([, hz]) => hz == {DOWNBEAT_HZ}).length > 3")
    page.press(Keys.SPACE)
    clicks = page.ask(CLICKS)
    assert min(later[2] - earlier[2] for earlier, later in pairwise(clicks)) > 0.1
    assert (DOWNBEAT_HZ, DOWNBEAT_HZ) not in pairwise(hz for _, hz, _ in clicks)
    assert page.ask("navigator.audioSession.type") == "playback"


def test_a_bar_is_counted_before_each_round_at_the_speed_of_the_music(open_page, tmp_path):
    page = open_page(save_page(written("C . . | G . . | F . .", seconds=0.2), tmp_path))
    page.ask(f"""{LISTEN}, window.counted = [], new MutationObserver(() => count.textContent &&
        counted.push([count.textContent, audio.paused, audio.currentTime])
    ).observe(count, {{ childList: true }})""")
    page.press("k--", Keys.RIGHT, "ab")
    page.wait_for(f"{CLICKS}.length >= 9")
    clicks = page.ask(CLICKS)[:9]  # before the pause, which cancels those still to come
    page.press(Keys.SPACE)
    for _, is_paused, time in page.ask("counted"):
        assert (is_paused, time) == (True, pytest.approx(0.6, abs=0.03))
    assert {beat for beat, _, _ in page.ask("counted")} == {"1", "2", "3"}
    _, pitches, starts = zip(*clicks, strict=True)
    assert [hz == DOWNBEAT_HZ for hz in pitches].count(True) == 3
    assert np.median(np.diff(starts)) == pytest.approx(0.25, abs=0.03)
    let_time_pass(page, 5)
    assert page.ask("[audio.paused, play.ariaLabel, count.textContent]") == [True, "Play", ""]


def test_a_doubtful_chord_late_in_a_bar_is_stopped_on_and_compared(open_page, tmp_path):
    piece = with_confidence(written("C . . . | F . . Dm | G . . ."), Dm=0.4)
    piece = with_outputs(piece, alternatives=Events(np.array([3.5]), ["Bb:maj"], np.array([0.3])))
    page = open_page(save_page(replace(piece, recognised=piece.chords.copy()), tmp_path))
    page.ask(LISTEN)
    page.click("#play")
    page.click("#chart .doubtful")
    assert (page.ask("audio.paused"), page.texts("#doubt .name")) == (True, ["Dm", "B♭"])
    for button, notes in (
        ("#doubt .written", {2, 5, 9}),
        ("#doubt :last-of-type:is(button)", {10, 2, 5}),
    ):
        page.ask("tones = []")
        page.click(button)
        assert {round(69 + 12 * np.log2(hz / 440)) % 12 for _, hz, _ in page.ask("tones")} == notes
    for key, name in ((",", "F"), (".", "Dm"), (".", "G")):
        page.press(key)
        assert page.texts("#now .name") == [name]
