"""Corrections as a musician makes them, in Chromium."""

import json
import resource
from dataclasses import replace

import pytest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

from chordplugins.errors import UsageError
from chordplugins.formats import FORMATS, Options, read_annotation
from tests.command import wait_until
from tests.editing.songs import CHORUS, VERSE, bar_lines, heard_song, record, written
from tests.page.browser import Page, shared_chromium

TABLET = (768, 1024)
_SHOWN = """[...document.querySelectorAll('#chart .bar')].map(bar =>
    [...bar.querySelectorAll('.symbol')].map(symbol =>
        symbol.firstChild.textContent.replace('♯', '#').replace('♭', 'b')
        + ' .'.repeat(symbol.style.getPropertyValue('--beats') - 1)).join(' '))"""
_DEAFEN = """window.realFetch = fetch, window.isDeaf = true, window.fetch = async (address, how) =>
    isDeaf && address.startsWith('/poll') ? new Response('{}') : realFetch(address, how), 0"""


class EditorPage(Page):
    def shown(self):
        """Each bar, as `written` gives it."""
        return self.ask(_SHOWN)

    def choose(self, bar, beat=0):
        self.click(f'.bar[data-bar="{bar}"] .symbol[data-beat="{beat}"]')
        self.wait_for_choices()

    def wait_for_choices(self):
        self.wait_for("!document.querySelector('[aria-busy]')")

    def edit(self, action, *arguments):
        """Do something, and wait until the page is drawn anew."""
        self.ask("window.oldFact = facts.firstChild, 0")
        action(*arguments)
        self.wait_for("facts.firstChild !== oldFact && !document.querySelector(':modal')")
        self.wait_for_choices()

    def hold(self, modifier, key):
        ActionChains(self.driver).key_down(modifier).send_keys(key).key_up(modifier).perform()

    def text_of(self, selector):
        return self.texts(selector)[0]


@pytest.fixture
def open_editor(start_editor):
    """No script may fail. Refused requests are logged too, and some tests make those."""
    pages = []

    def open_editor(path, **options):
        editor = start_editor(path)
        pages.append(EditorPage(shared_chromium(), editor.address, **options))
        return editor, pages[-1]

    yield open_editor
    page = pages[-1]
    page.leave()
    page.driver.get("about:blank")
    page.requests()
    assert [text for text in page.complaints() if "Failed to load resource" not in text] == []


def saved(path):
    return read_annotation(path).analysis


def test_each_kind_of_correction_is_in_the_page_the_file_and_every_export(song, open_editor):
    record(song.with_suffix(".wav"))
    editor, page = open_editor(song)

    page.choose(10)
    assert page.texts(".choose")[:3] == ["Emkeep", "Cmaj730%", "G10%"]
    page.edit(page.click, '.choose[data-label="C:maj7"]')
    assert page.text_of("#accept-offers") == "Change this one too"
    assert page.texts(".offered .name") == ["Em"]
    page.edit(page.click, "#accept-offers")
    page.choose(1)
    page.click("#split")
    page.edit(page.press, "f#m7/a", Keys.ENTER)
    page.choose(3)
    page.edit(page.click, "#join")
    page.choose(5)
    page.edit(page.click, "#move-later")
    page.choose(6)
    page.click('.bar[data-bar="7"] .symbol', holding=Keys.SHIFT)
    page.edit(page.click, "#no-chord")
    assert page.shown()[1:8] == [
        *("Am . F#m7/A .", "F . . .", "F . . .", "C . . .", "C Am . .", "N.C. . . .", "N.C. . . .")
    ]
    assert [page.shown()[bar] for bar in (10, 26)] == ["Cmaj7 . . ."] * 2
    assert page.texts("#chart .corrected .name") == [
        *("F♯m7/A", "F", "C", "N.C.", "N.C.", "Cmaj7", "Cmaj7")
    ]

    page.click('.section[data-start="16"] .label')
    page.edit(page.press, "<Chorus>", Keys.ENTER)
    for bar, edit in ((20, "split-section"), (4, "split-section"), (4, "join-sections")):
        page.choose(bar)
        page.click("#open-section")
        page.edit(page.click, f"[name={edit}]")
    page.choose(20)
    page.click("#open-section")
    page.find("[name=model]").send_keys("<")
    page.edit(page.click, "[name=equate-sections]")
    page.click("#open-key")
    page.find("[name=tonic]").send_keys("A")
    page.find("[name=mode]").send_keys("minor")
    page.edit(page.click, "[name=key][value=here]")
    page.click("#open-key")
    page.edit(page.click, '[name=semitone][value="1"]')
    page.choose(24)
    page.click("#open-bars")
    page.find("[name=signature]").send_keys("3/4")
    page.edit(page.click, "[name=metre][value=here]")
    page.click("#open-title")
    page.edit(page.press, "Tune", Keys.TAB, "Ann & Co", Keys.ENTER)

    before = page.shown()
    page.reload()
    analysis = saved(song)
    assert page.shown() == before == written(analysis)
    assert before[1] == "Bbm . Gm7/Bb ."
    assert [label for _, _, label in analysis.outputs["sections"]] == [
        *("A", "<Chorus>", "A", "<Chorus>", "<Chorus>")
    ]
    assert [(round(start), key) for start, _, key in analysis.keys] == [
        (0, "Db:major"),
        (40, "Bb:minor"),
    ]
    assert list(analysis.outputs["metre"]) == [(0, 48, "4/4"), (48, 64, "3/4")]
    assert (analysis.title, analysis.artist) == ("Tune", "Ann & Co")
    assert (page.text_of("#title"), page.text_of("#path")) == ("Tune", str(song))
    assert_exports_are_of(analysis, editor, page, song)


def assert_exports_are_of(analysis, editor, page, song):
    assert set(page.texts("[data-format] b")) == set(FORMATS)
    exports = {name: editor.request(f"/export/{name}") for name in FORMATS}
    with_audio = replace(analysis, source=song.with_suffix(".wav"))
    for name in set(FORMATS) - {"png", "jams"}:  # the editor's picture has the chroma too
        try:
            expected = 200, FORMATS[name].render(with_audio, Options())
        except UsageError as error:  # it needs words
            expected = 400, json.dumps({"error": str(error)}, separators=(",", ":")).encode()
        assert exports[name] == expected, name
    assert exports["jams"][1] == song.read_bytes()
    assert exports["png"][1].startswith(b"\x89PNG")
    assert b"G:min7/b3" in exports["lab"][1]

    folder = {"behavior": "allow", "downloadPath": str(song.parent)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", folder)
    page.edit(page.click, "#capo-up")
    page.click("#open-export")
    page.click("[data-format=chart]")
    wait_until(song.with_suffix(".chart").exists)
    assert "F#m7/A" in song.with_suffix(".chart").read_text()


def test_bar_lines_and_speed_by_finger_on_a_tablet(song, open_editor):
    _, page = open_editor(song, size=TABLET)
    page.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def tap(selector):
        box = page.box(selector)
        assert min(box["width"], box["height"]) >= 24
        assert 0 <= box["left"] < box["right"] <= TABLET[0]
        page.tap(page.spot(selector))

    tap('.bar[data-bar="2"]')
    page.wait_for("beats.children.length")
    tap("#beats :nth-child(3)")
    page.wait_for("!document.getElementById('bar-here').disabled")
    page.edit(tap, "#bar-here")
    assert bar_lines(saved(song))[:4] == [1, 3, 5, 7]
    tap("#open-bars")
    page.wait_for("document.querySelector(':modal')")
    page.edit(tap, '[name=speed][value="2"]')
    page.reload()
    assert bar_lines(saved(song))[:4] == [0, 1, 2, 3]
    assert page.shown() == written(saved(song))
    assert "240 bpm" in page.text_of("#facts")


def test_by_keyboard_alone_under_a_capo_while_the_music_goes_on(song, open_editor):
    heard_song(source=record(song.with_suffix(".wav")), source_rate=8000).save(song)
    _, page = open_editor(song)
    original = song.read_bytes()
    page.ask(
        "window.tones = [], window.OscillatorNode = class extends OscillatorNode {"
        "constructor(context, tone) { super(context, tone); tones.push(tone.frequency) } }, 0"
    )
    page.press("ccn")
    page.wait_for_choices()
    assert page.texts(".looped .selected .name") == ["Dm"]
    page.press(Keys.ARROW_DOWN)
    page.wait_for("tones.length")
    pitches = page.ask("tones.map(hz => Math.round(12 * Math.log2(hz / 452) + 69) % 12)")
    assert set(pitches) == {0, 4, 7, 11}  # Cmaj7, in the recording's tuning
    page.ask("window.pauses = 0, audio.onpause = () => pauses++, 0")

    page.press("am9x", Keys.ENTER)
    page.wait_for("document.getElementById('chord-refusal').textContent.includes('not a chord')")
    assert song.read_bytes() == original
    page.edit(page.press, "am", Keys.ENTER)
    assert page.shown()[10] == "Am . . ."
    assert page.ask("[audio.paused, pauses]") == [False, 0]
    page.edit(page.press, "y")
    assert [written(saved(song))[bar] for bar in (10, 26)] == ["Bm . . ."] * 2
    assert page.text_of("#doubt-count") == "0"

    corrected = song.read_bytes()
    for _ in range(2):
        page.edit(page.hold, Keys.CONTROL, "z")
    assert song.read_bytes() == original
    assert (page.texts("#chart .corrected"), page.text_of("#doubt-count")) == ([], "2")
    for _ in range(2):
        page.edit(page.hold, Keys.CONTROL, "y")
    assert song.read_bytes() == corrected


def test_an_offered_place_can_be_heard_and_left_out(song, open_editor):
    heard_song((VERSE + CHORUS) * 3).save(song)
    _, page = open_editor(song)
    page.choose(10)
    page.edit(page.press, "c", Keys.ENTER)
    assert page.texts("#offer-list label") == ["C in bar 27", "C in bar 43"]
    assert page.text_of("#accept-offers") == "Change these 2 too"
    page.click("#offer-list .hear")
    page.wait_for("document.querySelector('.bar[aria-current]')?.dataset.bar == 26")
    page.click("#offer-list input")
    page.edit(page.click, "#accept-offers")
    assert [written(saved(song))[bar][:2] for bar in (10, 26, 42)] == ["C ", "Em", "C "]


def test_a_bar_in_which_no_chord_was_heard_can_be_given_one(song, open_editor):
    heard_song(["N", *VERSE[1:], *CHORUS]).save(song)
    _, page = open_editor(song)
    assert page.shown()[0] == "Am . . ."
    page.edit(page.click, ".add-bar")
    page.edit(page.press, "c", Keys.ENTER)
    assert page.shown()[:2] == written(saved(song))[:2] == ["C . . .", "Am . . ."]


def test_without_beats_a_chord_is_moved_and_split_in_time(tmp_path, open_editor):
    (tmp_path / "free.lab").write_text("0 3 C:maj\n3 7.25 G:maj\n")
    _, page = open_editor(tmp_path / "free.lab")
    page.choose(1)
    page.edit(page.press, "]")
    page.edit(page.press, "/", "em", Keys.ENTER)
    assert list(saved(tmp_path / "free.jams").chords) == [
        *((0, 3.25, "C:maj"), (3.25, 5.25, "G:maj"), (5.25, 7.25, "E:min"))
    ]


def test_another_tab_a_full_disk_and_a_stopped_server_are_told(song, open_editor):
    editor, page = open_editor(song)
    page.choose(0)
    # This tab is kept from hearing of the other's edit until it makes its own.
    page.ask(_DEAFEN)
    editor.edit("chord", start=4, end=6, name="B7")
    page.edit(page.press, "e7", Keys.ENTER)
    assert "changed elsewhere" in page.text_of("#news")
    assert page.shown()[:3] == ["C . . .", "Am . . .", "B7 . . ."]
    page.ask("isDeaf = false")
    wait_until(lambda: editor.state() and "another tab" in page.text_of("#news"))

    usual = resource.prlimit(editor.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(editor.process.pid, resource.RLIMIT_FSIZE, (1000, usual[1]))
    page.edit(page.press, Keys.ENTER)  # what was typed is still in the field
    assert page.find("#trouble").text.startswith("Not saved")
    resource.prlimit(editor.process.pid, resource.RLIMIT_FSIZE, usual)
    page.wait_for("trouble.hidden")

    editor.process.kill()
    editor.stop()
    page.press("d", Keys.ENTER)
    page.wait_for("document.getElementById('chord-refusal').textContent.includes('stopped')")
    assert "The editor has stopped" in page.find("#trouble").text
    assert page.shown() == written(saved(song))
    assert page.shown()[:3] == ["E7 . . .", "Am . . .", "B7 . . ."]
