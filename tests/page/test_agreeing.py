"""*Now*, *Next*, the chart and the printout show the same chords, all through a song."""

from dataclasses import replace

import numpy as np
import pytest

from chordplugins import Regions
from tests.musicians.pieces import in_sections, with_confidence, with_outputs, written
from tests.page.pages import save_page

VERSE = "C . . . | Am . . . | F . G . | C . . . | F . . . | Dm7 . . . | G . . . | {}"
CHORUS = "F . . . | G . . . | Em . Am . | Dm . . ."
STEP_THROUGH = """(() => {
    const text = (selector) => document.querySelector(selector)?.textContent;
    return [...chart.querySelectorAll('.symbol')].map((symbol) => {
        position.value = (Number(symbol.dataset.start) + Number(symbol.dataset.end)) / 2;
        position.dispatchEvent(new Event('input'));
        return {
            name: symbol.querySelector('.name').textContent,
            now: text('#now .chord-name'),
            next: text('#next .chord-name'),
            isLit: 'lit' in symbol.dataset,
        };
    });
})()"""
PRINTED = """[...paper.children].map((section) => ({
    label: section.querySelector('.label').textContent,
    recall: section.querySelector('.recall')?.textContent,
    bars: [...section.querySelectorAll('.bar')].map((bar) => ({
        names: [...bar.querySelectorAll('.name')].map((name) => name.textContent),
        signs: [...bar.classList],
        times: bar.querySelector('.times')?.textContent,
    })),
}))"""


def with_blip(piece, start, end, label):
    """With a chord that is too short for any beat."""
    rows = []
    for first, last, own in piece.chords:
        is_cut = first < start and end < last
        cut = [(first, start, own), (start, end, label), (end, last, own)]
        rows += cut if is_cut else [(first, last, own)]
    chords = Regions(np.array([row[:2] for row in rows]), [row[2] for row in rows])
    return with_outputs(piece, chords=chords)


def misheard_song():
    """One verse has a doubtful E minor that its repeats overrule, and one has another ending."""
    verse = VERSE.format("C . . .")
    piece = in_sections(
        ("A", verse),
        ("B", f"{CHORUS}|{CHORUS}|{CHORUS}"),
        ("A", verse.replace("Am", "E")),
        ("A", VERSE.format("Bb . G7 .")),
        ("B", f"{CHORUS}|{CHORUS}|{CHORUS}"),
        ("A", verse),
    )
    piece = with_confidence(with_blip(piece, 2.55, 2.65, "F#:maj"), E=0.2)
    return replace(piece, recognised=piece.chords.copy())


def as_a_player_reads(sections):
    """The names on the printout, with its repeat signs and its references followed."""
    read, by_label = [], {}
    for section in sections:
        bars, repeated = [], 0
        if section["recall"]:
            label, _, part = section["recall"].removeprefix("as ").partition(", ")
            count = int(part.split()[1]) if part.startswith("first") else None
            bars += by_label[label][:count]
        for bar in section["bars"]:
            repeated = len(bars) if "starts-repeat" in bar["signs"] else repeated
            bars.append(bar["names"])
            if "ends-repeat" in bar["signs"]:
                bars += bars[repeated:] * (int((bar["times"] or "×2")[1:]) - 1)
        by_label.setdefault(section["label"], bars)
        read += [name for bar in bars for name in bar]
    return read


@pytest.mark.parametrize("unfold", [False, True])
def test_all_through_a_song(open_page, tmp_path, unfold):
    page = open_page(save_page(misheard_song(), tmp_path, unfold=unfold))
    for keys in ("t", "s"):
        page.press(keys)
        steps, printed = page.ask(STEP_THROUGH), page.ask(PRINTED)
        names = [step["name"] for step in steps]
        assert len(names) > 56
        for index, step in enumerate(steps):
            coming = next((name for name in names[index:] if name != step["name"]), "End")
            assert (step["now"], step["next"], step["isLit"]) == (step["name"], coming, True)
        assert as_a_player_reads(printed) == names
        assert page.texts("#chart .label") == [section["label"] for section in printed]
        assert "G" not in names  # the short chord, a semitone up
        assert ("F" in names) == unfold  # the overruled one
    assert ("A2" in page.texts("#chart .label")) != unfold


def test_next_comes_round_with_a_loop(open_page, tmp_path):
    piece = written("F . . . | C . . . | G . . . | C . . . | Am . . .")
    early = np.where(piece.chords.intervals == 8, 7.8, piece.chords.intervals)
    page = open_page(
        save_page(with_outputs(piece, chords=replace(piece.chords, intervals=early)), tmp_path)
    )
    for selector in ("#loop", '[data-bar="1"]', '[data-bar="3"]', "#play"):
        page.click(selector)
    for time, wait in ((6.1, "in 8 beats"), (7.9, "in 5 beats")):
        page.seek(time)
        assert page.texts("#stage .chord-name, #countdown") == ["C", wait, "G"]
