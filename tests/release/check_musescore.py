"""MuseScore opens our MusicXML without complaint, understands it, and engraves it."""

import os
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import mido
import numpy as np
import pytest

from chordplugins.harmony import PITCH_NAMES
from tests.musicians.pieces import written
from tests.musicians.scores import PIECES, UNUSUAL

PROGRESS = ("convert <", "to <", "... success!")


def musescore(source, target):
    """Convert a file, and give what MuseScore has to say besides its progress."""
    home = {"HOME": str(source.parent), "XDG_RUNTIME_DIR": str(source.parent)}
    done = subprocess.run(
        ["mscore3", "-o", target, source],
        env=os.environ | home | {"QT_QPA_PLATFORM": "offscreen"},
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
    )
    lines = (line.strip() for line in (done.stdout + done.stderr).splitlines())
    return [line for line in lines if line and not line.startswith(PROGRESS)]


def signs(path):
    """What must survive a trip through MuseScore, measure by measure."""
    return [
        (
            [
                (harmony.findtext("root/root-step"), harmony.findtext("bass/bass-step"))
                for harmony in measure.iter("harmony")
                if harmony.findtext("kind") != "none"
            ],
            [mark.text for mark in measure.iter("rehearsal")],
            [repeat.get("direction") for repeat in measure.iter("repeat")],
            [ending.get("type") for ending in measure.iter("ending")],
            [time.findtext("beats") for time in measure.iter("time")],
            len(measure.findall("note[notehead='slash']")),
        )
        for measure in ElementTree.parse(path).iter("measure")
    ]


@pytest.mark.parametrize("name", PIECES)
def test_musescore_opens_and_engraves_a_score(name, tmp_path):
    ours, theirs = tmp_path / "ours.musicxml", tmp_path / "theirs.musicxml"
    PIECES[name].save(ours, capo=2)
    assert musescore(ours, tmp_path / "page.png") == []
    assert [page.name for page in tmp_path.glob("page*.png")] == ["page-1.png"]
    musescore(ours, theirs)  # its exporter chatters about every ending and fermata
    assert signs(theirs) == signs(ours)


def system_starts(path):
    measures = ElementTree.parse(path).iter("measure")
    return [
        index
        for index, measure in enumerate(measures)
        if index
        and any(
            "yes" in (each.get("new-system"), each.get("new-page"))
            for each in measure.iter("print")
        )
    ]


@pytest.mark.parametrize(
    "bar", ["{} . . .", "{}m7 . G7 .", "{}maj7 F#m7b5/A Bbmaj7 Eb7sus4", "{} . . . . . ."]
)
def test_musescore_breaks_lines_only_where_we_do(bar, tmp_path):
    ours, theirs = tmp_path / "ours.musicxml", tmp_path / "theirs.musicxml"
    roots = np.random.default_rng(0).choice(PITCH_NAMES, 62)
    written(" | ".join(map(bar.format, roots))).save(ours)
    musescore(ours, theirs)
    assert system_starts(theirs) == system_starts(ours)


def test_musescore_plays_no_audible_note(tmp_path):
    UNUSUAL.save(tmp_path / "a.musicxml")
    musescore(tmp_path / "a.musicxml", tmp_path / "a.mid")
    played = list(mido.MidiFile(tmp_path / "a.mid"))
    assert max(each.velocity for each in played if each.type == "note_on") == 1
    assert {each.value for each in played if each.is_cc(7)} == {0}


def test_musescore_names_unusual_chords_and_keeps_the_artist_off_the_title(tmp_path):
    replace(UNUSUAL, title="Title", artist="Artist").save(tmp_path / "a.musicxml")
    musescore(tmp_path / "a.musicxml", tmp_path / "a.mscx")
    score = ElementTree.parse(tmp_path / "a.mscx")
    shown = [
        each.findtext("name") for each in score.iter("Harmony") if each.find("visible") is None
    ]
    assert shown[:5] == ["no3no5", "7sus4", "add9", "69", "7b9"]
    styles = {
        "".join(each.find("text").itertext()): each.findtext("style")
        for each in score.iterfind(".//VBox/Text")
    }
    assert styles == {"Title": "Title", "Artist": "Composer"}
