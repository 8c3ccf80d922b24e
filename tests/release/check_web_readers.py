"""OpenSheetMusicDisplay draws our MusicXML, and ChordSheetJS parses our ChordPro."""

import json
import subprocess
import unicodedata
from dataclasses import replace

import pytest

from chordplugins.charts import build_chart
from chordplugins.charts.song_sheet import build_sheet
from tests.lyrics.songs import LRC, sung
from tests.musicians.pieces import text_of
from tests.musicians.scores import FOUR_PASSES, JAZZ, SONG, UNUSUAL
from tests.page.browser import start_chromium

PACKAGES = ("opensheetmusicdisplay@2.1.3", "chordsheetjs@15.5.2")
DRAW = """
const [score, done] = arguments;
const display = new opensheetmusicdisplay.OpenSheetMusicDisplay(document.body);
await display.load(score);
display.render();
const texts = [...document.querySelectorAll("text")];
// It draws words twice in one place.
done(Object.values(Object.fromEntries(texts.map((text) => [text.outerHTML, text.textContent]))));
"""
PARSE = """
const { Chord, ChordProParser } = require("chordsheetjs");
const song = new ChordProParser().parse(require("fs").readFileSync(0, "utf8"));
const rows = song.lines.filter((line) => line.type === "grid").flatMap((line) => line.items);
const cells = rows.flatMap((row) => (row.string ?? "").replace(/[|][^|]*$/, "").split(" "));
const names = cells.filter((cell) => !/^$|^[.:|]|N.C./.test(cell));
const chords = names.map((name) => Chord.parse(name));
console.log(JSON.stringify([song.warnings, song.title, chords.map((chord) => chord?.root.type)]));
"""
PARSE_WORDS = """
const { ChordProParser } = require("chordsheetjs");
const song = new ChordProParser().parse(require("fs").readFileSync(0, "utf8"));
const pairsOf = (line) => line.items.filter((item) => "lyrics" in item);
const rows = song.lines.filter((line) => pairsOf(line).length).map((line) => [
  line.type,
  pairsOf(line).map((pair) => [pair.chords, pair.lyrics]),
]);
console.log(JSON.stringify([song.warnings, rows]));
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("npm")
    install = ["npm", "install", "--prefix", folder, "--ignore-scripts", "--omit=optional"]
    subprocess.run([*install, *PACKAGES], check=True, timeout=600)
    return folder


def test_open_sheet_music_display_shows_the_heading_the_capo_and_each_symbol_once(folder):
    script = "node_modules/opensheetmusicdisplay/build/opensheetmusicdisplay.min.js"
    (folder / "score.html").write_text(f'<meta charset="utf-8"><script src="{script}"></script>')
    score = text_of(UNUSUAL, "musicxml", title="Title", artist="Artist", capo=12)
    with start_chromium() as browser:
        browser.get((folder / "score.html").as_uri())
        texts = browser.execute_async_script(DRAW, score)
    for text in ("Title", "Artist", "Capo 12: the chords are shapes in C major", "N.C.", "C7sus4"):
        assert texts.count(text) == 1


@pytest.mark.parametrize(("notation", "kind"), [("leadsheet", "symbol"), ("nashville", "numeric")])
@pytest.mark.parametrize("piece", [SONG, JAZZ, FOUR_PASSES], ids=["song", "jazz", "four passes"])
def test_chord_sheet_js_reads_every_chord_of_a_grid(folder, piece, notation, kind):
    song = text_of(replace(piece, parameters={"notation": notation}), "chordpro")
    done = subprocess.run(
        ["node", "-e", PARSE], input=song, cwd=folder, capture_output=True, text=True, check=True
    )
    symbols = [symbol for bar in build_chart(piece).bars for symbol in bar.symbols]
    count = sum(symbol.chord.root is not None for symbol in symbols)
    assert json.loads(done.stdout) == [[], "song", [kind] * count]


def test_chord_sheet_js_finds_the_same_chords_over_the_same_words(folder):
    words = LRC.replace("Under a heavy", "#1 [G] {eov} <b> %{x} a=b \\ שלום")
    analysis = sung(words.replace("Nothing is left", "Déjà 空 so").replace("09.80", "09.50"))
    song = text_of(analysis, "chordpro")
    done = subprocess.run(
        ["node", "-e", PARSE_WORDS], input=song, cwd=folder, capture_output=True, encoding="utf-8"
    )
    warnings, rows = json.loads(done.stdout)
    blocks = build_sheet(build_chart(analysis))
    lines = [(block.label.lower(), line) for block in blocks for line in block.lines]
    assert (warnings, len(rows)) == ([], 8)
    for (kind, pairs), (label, line) in zip(rows, lines, strict=True):
        text, chords = "", []
        for chord, lyrics in pairs:
            chords += [(len(text), chord)] if chord else []
            text += unicodedata.normalize("NFKC", lyrics)
        assert (kind, text) == (label, line.paced.line.text)
        assert chords == [(chord.place, chord.symbol.name) for chord in line.chords]
