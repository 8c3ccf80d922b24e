"""The page plays, seeks, loops and slows down in Firefox and in WebKitGTK, Safari's engine."""

import time
from base64 import b64decode
from dataclasses import replace

import pytest
import soundfile

from chordplugins.audio.synth import play_chords
from tests.command import wait_until
from tests.live.test_devices import sound_server
from tests.musicians.scores import SONG
from tests.page.probes import BAR_IS_IN_VIEW, CURRENT_BAR, LISTEN, LIT
from tests.release.other_browsers import firefox, webkit

LOOPED = "[...document.querySelectorAll('.looped')].map(bar => Number(bar.dataset.bar))"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Of a page that holds an MP3, as most do. After an upbeat, its bars last two seconds."""
    folder = tmp_path_factory.mktemp("page")
    samples = play_chords(SONG.chords.labels, SONG.chords.durations, rate=16000)
    soundfile.write(folder / "song.aiff", samples, 16000)
    replace(SONG, source=folder / "song.aiff").save(folder / "song.html")
    return (folder / "song.html").as_uri()


@pytest.fixture(params=[firefox, webkit], ids=lambda start: start.__name__)
def browser(request, tmp_path):
    with sound_server() as (_, variables), request.param(tmp_path, variables) as browser:
        yield browser


def wait_for(browser, expression):
    return wait_until(lambda: browser.ask(expression))


def click(browser, selector, across=0.5):
    box = browser.ask(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")
    browser.click_at(round(box["x"] + across * box["width"]), round(box["y"] + box["height"] / 2))


def pace(browser):
    """Seconds of the recording in one of the clock. A busy machine may play fewer than asked."""
    start = browser.ask("audio.currentTime")
    wait_for(browser, f"audio.currentTime > {start} + 0.5")
    times = "[audio.currentTime, performance.now() / 1000]"
    before = browser.ask(times)
    time.sleep(3)
    after = browser.ask(times)
    return (after[0] - before[0]) / (after[1] - before[1])


def test_a_practice(browser, address, tmp_path):
    browser.open(address)
    wait_for(browser, "!app.hidden && audio.readyState >= 3")
    browser.ask("window.faults = [], addEventListener('error', e => faults.push(e.message))")
    click(browser, "#play")
    assert 0.6 < pace(browser) < 1.1

    browser.press(" ")
    click(browser, "#position", across=0.8)
    wait_for(browser, f"audio.paused && !audio.seeking && {CURRENT_BAR} > 30 && {BAR_IS_IN_VIEW}")
    assert browser.ask("audio.currentTime") == pytest.approx(0.8 * SONG.duration, abs=1)
    browser.press("0")
    wait_for(browser, f"{CURRENT_BAR} == 0 && {BAR_IS_IN_VIEW}")
    browser.press("..")
    wait_for(browser, f"{CURRENT_BAR} == 2")
    assert browser.ask(f"document.querySelector('{LIT}').textContent") == "Am"

    browser.ask(f"{LISTEN}, 0")
    browser.press("mab")
    assert browser.ask(LOOPED) == [2]
    downbeats = "tones.filter(([, hz]) => hz == 1760).map(tone => tone[2])"
    wait_for(browser, f"{downbeats}.length > 3")
    first, second, third = browser.ask(downbeats)[1:4]
    assert min(second - first, third - second) > 1.9
    assert 2.45 < browser.ask("audio.currentTime") < 4.6

    browser.press("k")
    wait_for(browser, "count.textContent == '3' && audio.paused")
    wait_for(browser, "!audio.paused && audio.currentTime > 3")
    (tmp_path / "screen.png").write_bytes(b64decode(browser.screenshot()))

    browser.press("kl-----t")
    assert 0.3 < pace(browser) < 0.56
    assert browser.ask("[audio.preservesPitch, faults]") == [True, []]

    browser.press(" ")
    wait_for(browser, "audio.paused")
    bar = browser.ask(CURRENT_BAR)
    browser.open(address)
    wait_for(browser, f"!app.hidden && audio.readyState >= 3 && {CURRENT_BAR} == {bar}")
    assert browser.ask("[audio.playbackRate, transpose.value]") == [0.5, "+1"]
