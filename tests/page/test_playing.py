"""The page plays in Chromium, and follows the recording."""

from dataclasses import replace
from itertools import pairwise

import jams
import numpy as np
import pytest
import soundfile
from selenium.webdriver.common.keys import Keys

from chordplugins.cli import main
from chordplugins.errors import ChordPluginsWarning
from chordplugins.harmony.notation import parse_chord
from tests.musicians import band
from tests.musicians.pieces import with_outputs, written
from tests.musicians.scores import FREE
from tests.page.pages import save_page
from tests.page.probes import CURRENT_BAR, LISTEN, LIT, looped_bars

# The bar under "now" and "next" moves whenever the page has drawn a new time.
WATCH = f"""window.seen = [], new MutationObserver(() => seen.push([
    audio.currentTime, performance.now() / 1000, document.querySelector('{LIT}')?.textContent
])).observe(approach, {{attributes: true}})"""


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    """The folder of a page and a JAMS file of one analysis."""
    folder = tmp_path_factory.mktemp("analysed")
    audio, _ = band.play("|".join(["C . . . | Am . . . | F . G . | Em . . ."] * 3))
    soundfile.write(folder / "song.ogg", audio, band.RATE)
    words = ["analyse", f"{folder}/song.ogg", "-f", "html", "-f", "jams", "-o", f"{folder}/out/"]
    assert main(words) == 0
    return folder / "out"


def chord_in_jams(folder, time):
    chords = jams.load(str(folder / "song.jams"), validate=False).search(namespace="chord")[0]
    return next(parse_chord(o.value) for o in reversed(chords.data) if o.time <= time)


def test_the_lit_chord_is_that_of_the_jams_file(open_page, analysed):
    page, lit = open_page(analysed / "song.html"), []
    for time in (0.7, 3.1, 4.4, 5.5, 7.0, 13.6, 22.5):
        page.seek(time)
        (name,) = page.texts(LIT)
        assert parse_chord(name) == chord_in_jams(analysed, time)
        assert page.texts("#now .name") == [name]
        lit.append(name)
    assert lit == ["C", "Am", "F", "G", "Em", "G", "Em"]


@pytest.mark.parametrize("speed", [1, 0.5])
def test_it_plays_and_follows_the_chords(open_page, analysed, speed):
    page = open_page(analysed / "song.html")
    page.press("-" * round(10 * (1 - speed)))
    assert page.ask("[audio.playbackRate, audio.preservesPitch]") == [speed, True]
    assert page.texts("#speed") == [f"{speed:.0%}"]
    page.seek(4.5)
    page.ask(WATCH)
    page.click("#play")
    page.wait_for("audio.currentTime > 6.3")
    page.click("#play")
    assert page.ask("audio.paused")
    seen = [row for row in page.ask("seen") if row[0] < 20]
    assert len({name for _, _, name in seen}) >= 2
    for time, _, name in seen[::4]:
        near = {chord_in_jams(analysed, time + slack) for slack in (-0.05, 0.05)}
        assert parse_chord(name) in near
    # A busy machine may play it more slowly than asked, but never faster.
    assert seen[-1][0] - seen[0][0] < 1.2 * speed * (seen[-1][1] - seen[0][1])


def test_a_chord_that_comes_early_is_lit_early(open_page, tmp_path):
    piece = written("C . . . | G . . . | F . . . | C . . .")
    intervals = np.where(piece.chords.intervals == 2, 1.8, piece.chords.intervals)
    early = with_outputs(piece, chords=replace(piece.chords, intervals=intervals))
    page = open_page(save_page(early, tmp_path))
    page.seek(1.9)
    assert (page.ask(CURRENT_BAR), page.texts(f'[data-bar="1"] {LIT}')) == (0, ["G"])


def test_clicking_a_bar_plays_from_there_and_announces_the_next_chord(page):
    page.ask(WATCH)
    page.click('[data-bar="19"]')
    page.wait_for("audio.currentTime > 36.6")
    assert page.ask("seen[0]")[::2] == [pytest.approx(36.5, abs=0.01), "C"]
    page.press(Keys.SPACE)
    page.seek(36.6)
    assert page.ask(CURRENT_BAR) == 19
    assert page.texts("#next .name, #countdown") == ["in 2 beats", "C/E"]
    assert page.texts("[aria-live]") == ["Next: C over E"]


def comes_round(page, shortly_before_the_end):
    """The time that playing jumps back to."""
    page.ask(WATCH)
    page.seek(shortly_before_the_end)
    jump = "seen.find(([time], i) => i && time < seen[i - 1][0] - 1 && seen[i - 1][0] >= {})"
    return page.wait_for(jump.format(shortly_before_the_end))[0]


def test_a_run_of_bars_loops_until_it_is_left(page):
    for selector in ("#loop", '[data-bar="2"]', '[data-bar="3"]'):
        page.click(selector)
    assert looped_bars(page) == [2, 3]
    assert comes_round(page, 6.2) == pytest.approx(2.5, abs=0.01)
    page.click('[data-bar="6"]', holding=Keys.SHIFT)
    assert looped_bars(page) == [2, 3, 4, 5, 6]
    page.click('[data-bar="9"]')
    assert looped_bars(page) == []
    assert page.find("#loop").get_attribute("aria-pressed") == "false"


def test_a_section_loops_even_at_the_end_of_the_recording(page):
    page.click('[aria-label="Loop section A from 1:05"]')
    assert len(looped_bars(page)) == 16
    assert comes_round(page, 97.2) == pytest.approx(65.5, abs=0.01)
    page.wait_for("audio.currentTime > 65.6 && !audio.paused")


def test_the_click_is_on_the_beats_and_the_chords_are_in_tune_with_the_recording(page):
    page.ask(LISTEN)
    page.seek(2.6)
    page.press("mhtab")  # loops the bar of Am; transposing must not change what is sounded
    clicks = "tones.filter(([type]) => type == 'sine')"
    page.wait_for(f"{clicks}.length > 4 && new Set({clicks}.map(tone => tone[1])).size == 2")
    page.press(Keys.SPACE)
    gaps = [later[2] - earlier[2] for earlier, later in pairwise(page.ask(clicks))]
    assert min(abs(gap - 0.5) for gap in gaps) < 0.05
    hz = np.array([hz for kind, hz, _ in page.ask("tones") if kind == "triangle"])
    notes = 69 + 12 * np.log2(hz / 432)
    np.testing.assert_allclose(notes, notes.round(), atol=0.01)
    assert set(notes.round() % 12) == {9, 0, 4}


def test_the_keyboard_reaches_the_chart_and_moves_through_it(page):
    for _ in range(30):
        page.press(Keys.TAB)
        if page.ask("document.activeElement.matches('.bar')"):
            break
    page.press(Keys.DOWN, Keys.RIGHT, Keys.DOWN, "t", Keys.RIGHT)
    focused = "document.activeElement.getAttribute('aria-label')"
    assert page.ask(focused) == "Bar 8: E flat minor 7, doubtful, or G flat 6, or E flat minor"
    page.press(Keys.LEFT, "a", Keys.RIGHT, Keys.RIGHT, "b")
    assert looped_bars(page) == [6, 7, 8]
    page.press(Keys.SPACE, Keys.ESCAPE, "0")
    assert (looped_bars(page), page.ask(CURRENT_BAR), page.ask("audio.paused")) == ([], 0, True)
    page.press(Keys.ENTER)
    page.wait_for("!audio.paused")


def test_without_beats_each_chord_stands_at_its_time(open_page, tmp_path):
    page = open_page(save_page(FREE, tmp_path))
    assert page.texts("#chart .bar")[:3] == ["C0:00", "F0:04", "G70:08"]
    assert page.ask("click.disabled")
    page.seek(9)
    assert page.texts(f"#next .name, #countdown, {LIT}") == ["in 3 s", "Am", "G7"]


def test_without_a_recording_the_chart_runs_and_one_can_be_chosen(open_page, tmp_path):
    save_page(FREE, tmp_path)
    with pytest.warns(ChordPluginsWarning, match="no recording"):
        replace(FREE, source=None).save(tmp_path / "bare.html")
    page = open_page(tmp_path / "bare.html")
    assert "has no recording" in page.find("#notice").text
    page.seek(3.8)
    page.click("#play")
    page.wait_for(f"{CURRENT_BAR} > 0")
    page.find("#recording-file").send_keys(str(tmp_path / "song.wav"))
    assert page.wait_for("audio.duration") == pytest.approx(FREE.duration)


def test_a_long_recording_is_linked_and_found_beside_the_page_after_a_move(open_page, tmp_path):
    first, moved = tmp_path / "first", tmp_path / "moved"
    first.mkdir()
    name, seconds = "a #1 100%.wav", 31 * 60
    soundfile.write(first / name, np.zeros(seconds * 8000, np.int16), 8000)
    with pytest.warns(ChordPluginsWarning, match="too long to embed"):
        replace(FREE, source=first / name, duration=seconds).save(first / "song.html")
    assert (first / "song.html").stat().st_size < 300_000
    page = open_page(first / "song.html")
    assert page.wait_for("audio.duration") == seconds
    assert f"too long to embed, so this page links to {name}" in page.find("#notice").text
    first.rename(moved)
    page = open_page(moved / "song.html", [(place / name).as_uri() for place in (first, moved)])
    assert page.wait_for("audio.duration") == seconds
